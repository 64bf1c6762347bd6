//! Missing actions, over several operations together.

use ohmic_semantics::{Actions, Operation, Semantics};
use pretty_assertions::assert_eq;

use crate::grammar;

const LANGUAGE: &str = r#"
    Program = Statement*
    Statement = let name "=" Exp  -- let
              | print Arguments   -- print
    Arguments = ListOf<Exp, ",">
    Exp = Exp "+" Term  -- plus
        | Term
    Term = number | variable
    variable = name
    name = letter+
    number = digit+
    let = "let"
    print = "print""#;

const STATEMENTS: [&str; 3] = ["Program", "Statement_let", "Statement_print"];
const EXPRESSIONS: [&str; 3] = ["Exp_plus", "number", "variable"];

fn acting_on(rules: &[&str]) -> Actions<()> {
    Actions::new().on_node(rules, |_| Ok(()))
}

fn language(statements: &[&str], expressions: &[&str]) -> (Semantics, [Operation<()>; 2]) {
    let mut semantics = Semantics::new(&grammar(LANGUAGE));
    let exec = semantics.add_operation("exec", acting_on(statements)).unwrap();
    let eval = semantics.add_operation("eval", acting_on(expressions)).unwrap();
    (semantics, [exec, eval])
}

fn missing(statements: &[&str], expressions: &[&str]) -> Vec<String> {
    let (semantics, _) = language(statements, expressions);
    let rules = semantics.missing_actions_among(&["exec", "eval"]).unwrap();
    rules.iter().map(|rule| rule.name().to_owned()).collect()
}

#[test]
fn lists_what_no_operation_covers_and_nothing_else() {
    assert_eq!(missing(&STATEMENTS, &EXPRESSIONS), [""; 0]);
    assert_eq!(missing(&STATEMENTS[..2], &EXPRESSIONS), ["Statement_print"]);
    assert_eq!(missing(&STATEMENTS[1..], &["Exp_plus", "variable"]), ["Program", "number"]);
    let misplaced = ["Statement_print", "Exp_plus", "number", "variable"];
    assert_eq!(missing(&STATEMENTS[..2], &misplaced), ["Statement_print"]);
}

#[test]
fn an_extension_can_require_actions_for_what_it_adds() {
    // The parent lacks `number`, which is not the extension's fault.
    let (base, [exec, eval]) = language(&STATEMENTS, &["Exp_plus", "variable"]);
    let more = "More <: G { Statement += skip Exp -- skip\n skip = \"skip\" }";
    let more = base.grammar().extend(more).unwrap();
    let extension = || base.extend(&more).require_actions(&["exec", "eval"]);
    let skip = || acting_on(&["Statement_skip"]);
    for forgetful in [extension(), extension().with_actions(eval, skip())] {
        let error = forgetful.build().unwrap_err();
        assert_eq!(error.code(), "missing-action");
        assert_eq!(
            error.to_string(),
            "input:1:26: `Statement_skip` needs an action in `exec` or `eval`"
        );
    }
    extension().with_actions(exec, skip()).build().unwrap();
    let error = base.extend(&more).require_actions(&["evil"]).build().unwrap_err();
    assert_eq!(error.diagnostics()[0].hints(), ["did you mean `eval`?"]);
}
