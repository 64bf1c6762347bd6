use ohmic_grammar::Grammar;
use ohmic_semantics::{Actions, Semantics};
use pretty_assertions::assert_eq;

use crate::{calculator, grammar, sum_actions, sums};

fn missing(grammar: &Grammar, actions: Actions<u64>) -> Vec<String> {
    let mut semantics = Semantics::new(grammar);
    let operation = semantics.add_operation("op", actions).unwrap();
    semantics.missing_actions(operation).unwrap().iter().map(|rule| rule.name().into()).collect()
}

#[test]
fn all_mistakes_are_reported_together_and_nothing_is_added() {
    let mut semantics = Semantics::new(&sums());
    let actions = Actions::<()>::new()
        .on_node(["Sum_plsu", "paren", "Number", "_iter", "Nothing"], |_| Ok(()))
        .on_node(["Exp", "Exp"], |_| Ok(()))
        .on_terminal(|_| Ok(()))
        .on_terminal(|_| Ok(()))
        .on("Sum_plus", |_, [_, _]| Ok(()));
    let error = semantics.add_operation("op", actions).unwrap_err();
    let found: Vec<_> =
        error.diagnostics().iter().map(|d| (d.code(), d.hints().join(""))).collect();
    let expected = [
        ("unknown-rule", "did you mean `Sum_plus`?"),
        ("unknown-rule", "did you mean `Term_paren`?"),
        ("unknown-rule", "did you mean `number`?"),
        ("unknown-rule", "use `Actions::on_iteration`"),
        ("unknown-rule", ""),
        ("duplicate-action", ""),
        ("duplicate-action", ""),
        ("wrong-arity", r#"the children are [Sum, "+", Term]"#),
    ];
    assert_eq!(found, expected.map(|(code, hint)| (code, hint.to_owned())));
    assert!(error.diagnostics().iter().all(|d| d.message().contains("checks.rs:")), "{error}");
    assert_eq!(semantics.names().count(), 0);
}

#[test]
fn an_arity_error_explains_each_child() {
    let mut semantics = Semantics::new(&grammar(r#"L = ~end x:digit ("," digit)* ("a" | "b")?"#));
    let actions = Actions::<()>::new().on("L", |_, [_, _, _]| Ok(()));
    let error = semantics.add_operation("op", actions).unwrap_err();
    assert_eq!(
        error.diagnostics()[0].hints(),
        [
            r#"the children are [x: digit, iteration of ",", iteration of digit, optional "a" or "b"]"#,
            r#"`("," digit)*` gives 2 children, one for each part inside it; `Node::rows` zips them together"#,
        ]
    );
    assert!(error.report().to_string().contains("this gives 4 children"));
}

#[test]
fn a_failed_addition_changes_nothing() {
    let (mut semantics, eval) = calculator();
    let actions = Actions::new().on_node("number", |_| Ok(0)).forward("Sum_plus", 3);
    assert_eq!(semantics.add_actions(eval, actions).unwrap_err().code(), "wrong-arity");
    assert_eq!(
        semantics.add_operation("eval", sum_actions()).unwrap_err().code(),
        "duplicate-name"
    );
    let tree = semantics.grammar().parse("1+2").unwrap();
    assert_eq!(semantics.run(eval, &tree, &mut ()).unwrap(), 3);
}

#[test]
fn a_look_up_checks_name_and_types() {
    let (semantics, _) = calculator();
    assert!(semantics.operation::<u64, (), ()>("eval").is_ok());
    let error = semantics.operation::<u64, (), ()>("evla").unwrap_err();
    assert_eq!(error.to_string(), "this semantics has no operation or attribute `evla`");
    assert_eq!(error.diagnostics()[0].hints(), ["did you mean `eval`?"]);
    assert_eq!(
        semantics.operation::<f64, (), ()>("eval").unwrap_err().to_string(),
        "`eval` is an Operation<u64, (), ()>, not an Operation<f64, (), ()>"
    );
    assert_eq!(semantics.attribute::<u64>("eval").unwrap_err().code(), "wrong-type");
}

#[test]
fn lists_the_rules_without_action_or_default() {
    let none: [&str; 0] = [];
    assert_eq!(missing(&sums(), sum_actions()), none);
    assert_eq!(missing(&sums(), Actions::new().on_any_rule(|_| Ok(0))), none);
    let mut all = missing(&sums(), Actions::new());
    all.sort();
    assert_eq!(all, ["Sum_plus", "Term_list", "Term_paren", "number"]);

    let lists = grammar(
        r#"S = "(" Items digit ~Unused  Items = ListOf<Item, comma>  Item = Null | letter
           Null = "null"  comma = ","  Unused = "a" "b""#,
    );
    let start = || Actions::new().on_node("S", |_| Ok(0));
    assert_eq!(missing(&lists, start().on_node("letter", |_| Ok(0))), ["Null"]);
    assert_eq!(missing(&lists, start().on_terminal(|_| Ok(0))), none);

    let lexical = grammar(r#"file = row+  row = digit ";""#);
    assert_eq!(missing(&lexical, Actions::new().on("file", |_, [_]| Ok(0))), ["row"]);
}
