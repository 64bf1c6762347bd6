//! Operations whose types borrow from the tree.

use std::collections::HashMap;

use ohmic_grammar::Tree;
use ohmic_semantics::{Actions, Operation, Semantics};
use pretty_assertions::assert_eq;

use crate::grammar;

const LETS: &str = r#"Program = Let*  Let = name "=" Value? ";"  Value = name  name = letter+"#;

type Names<'t> = HashMap<&'t str, Option<&'t str>>;

/// An action cannot capture a handle that borrows, so it comes with the argument.
#[derive(Clone, Copy)]
struct Input<'t> {
    tree: &'t Tree,
    text: Operation<&'t str, Names<'t>, Input<'t>>,
}

fn add<'t>(
    semantics: &mut Semantics,
    tree: &'t Tree,
) -> (Operation<(), Names<'t>, Input<'t>>, Input<'t>) {
    let text = Actions::<&'t str, Names<'t>, Input<'t>>::new().on_node("name", |cx| {
        let node = cx.node();
        let (names, input) = cx.state_and_argument();
        let name = input.tree.borrow_node(node).unwrap().text();
        Ok(names.get(name).copied().flatten().unwrap_or(name))
    });
    let text = semantics.add_borrowing_operation("text", text).unwrap();
    let exec = Actions::<(), Names<'t>, Input<'t>>::new()
        .on("Program", |cx, [lets]| cx.eval_all(lets).map(drop))
        .on("Let", |cx, [name, _, value, _]| {
            let input = *cx.argument();
            let name = cx.call(input.text, name)?;
            let value = cx.call_optional_with(input.text, value, input)?;
            cx.state().insert(name, value);
            Ok(())
        });
    (semantics.add_borrowing_operation("exec", exec).unwrap(), Input { tree, text })
}

#[test]
fn results_and_state_borrow_from_the_tree_also_in_an_extension() {
    let mut base = Semantics::new(&grammar(LETS));
    let more = base.grammar().extend(r#"More <: G { Let += name "!" "!" ";" }"#).unwrap();
    let tree = more.parse("a = b; c = a; d = ;").unwrap();
    let (exec, input) = add(&mut base, &tree);
    let noisy = Actions::new().on_node("Let", |cx| cx.inherited());
    let extended = base.extend(&more).with_actions(exec, noisy).build().unwrap();
    let mut names = Names::new();
    extended.run_with(exec, &tree, &mut names, input).unwrap();
    assert_eq!(names, Names::from([("a", Some("b")), ("c", Some("b")), ("d", None)]));
    assert!(std::ptr::eq(names["c"].unwrap(), &tree.text()[4..5]));
}

#[test]
fn a_semantics_outlives_the_borrow_and_never_gives_the_operation_by_name() {
    let mut semantics = Semantics::new(&grammar(LETS));
    {
        let tree = semantics.grammar().parse("a = b;").unwrap();
        let (exec, input) = add(&mut semantics, &tree);
        semantics.run_with(exec, &tree, &mut Names::new(), input).unwrap();
    }
    let error = semantics.operation::<(), Names<'static>, Input<'static>>("exec").unwrap_err();
    assert_eq!(error.to_string(), "`exec` may borrow, so only its handle leads to it");
    let copy = semantics.extend(semantics.grammar()).build().unwrap();
    assert_eq!(Vec::from_iter(copy.names()), ["text", "exec"]);
}

#[test]
fn a_handle_of_a_sibling_clone_is_foreign_at_the_same_index() {
    let mut one = Semantics::new(&grammar(LETS));
    let mut other = one.clone();
    let number = one.add_borrowing_operation("op", Actions::<u8>::new()).unwrap();
    other.add_borrowing_operation("op", Actions::<String>::new()).unwrap();
    let tree = one.grammar().parse("").unwrap();
    assert_eq!(other.run(number, &tree, &mut ()).unwrap_err().code(), "foreign-handle");
    assert_eq!(other.add_actions(number, Actions::new()).unwrap_err().code(), "foreign-handle");
}
