//! Operations whose types borrow from the tree.

use std::collections::HashMap;

use ohmic_grammar::Tree;
use ohmic_semantics::{Actions, Operation, Semantics};
use pretty_assertions::assert_eq;

use crate::grammar;

const LETS: &str = r#"Program = Let*  Let = name "=" Value? ";"  Value = name  name = letter+"#;

type Names<'t> = HashMap<&'t str, Option<&'t str>>;

fn add<'t>(semantics: &mut Semantics) -> Operation<(), Names<'t>, &'t Tree> {
    let text = Actions::<&'t str, Names<'t>, &'t Tree>::new().on_node("name", |cx| {
        let node = cx.node();
        let (names, tree) = cx.state_and_argument();
        let name = tree.borrow_node(node).unwrap().text();
        Ok(names.get(name).copied().flatten().unwrap_or(name))
    });
    let text = semantics.add_borrowing_operation("text", text).unwrap();
    let exec = Actions::<(), Names<'t>, &'t Tree>::new()
        .on("Program", |cx, [lets]| cx.eval_all(lets).map(drop))
        .on("Let", move |cx, [name, _, value, _]| {
            let (name, value) =
                (cx.call(text, name)?, cx.call_optional_with(text, value, *cx.argument())?);
            cx.state().insert(name, value);
            Ok(())
        });
    semantics.add_borrowing_operation("exec", exec).unwrap()
}

#[test]
fn results_and_state_borrow_from_the_tree_also_in_an_extension() {
    let mut base = Semantics::new(&grammar(LETS));
    let more = base.grammar().extend(r#"More <: G { Let += name "!" "!" ";" }"#).unwrap();
    let tree = more.parse("a = b; c = a; d = ;").unwrap();
    let exec = add(&mut base);
    let noisy = Actions::new().on_node("Let", |cx| cx.inherited());
    let extended = base.extend(&more).with_actions(exec, noisy).build().unwrap();
    let mut names = Names::new();
    extended.run_with(exec, &tree, &mut names, &tree).unwrap();
    assert_eq!(names, Names::from([("a", Some("b")), ("c", Some("b")), ("d", None)]));
    assert!(std::ptr::eq(names["c"].unwrap(), &tree.text()[4..5]));
}

#[test]
fn a_semantics_outlives_the_borrow_and_never_gives_the_operation_by_name() {
    let mut semantics = Semantics::new(&grammar(LETS));
    {
        let tree = semantics.grammar().parse("a = b;").unwrap();
        let exec = add(&mut semantics);
        semantics.run_with(exec, &tree, &mut Names::new(), &tree).unwrap();
    }
    let error = semantics.operation::<(), Names<'static>, &'static Tree>("exec").unwrap_err();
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
