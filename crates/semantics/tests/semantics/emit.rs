//! Several errors and warnings from one run.

use ohmic_grammar::Diagnostic;
use ohmic_semantics::{ActionError, Actions, Semantics};
use pretty_assertions::assert_eq;

use crate::sums;

/// Sums from the right, warns of 0, reports 13, and fails at 99.
fn picky() -> Actions<u64> {
    Actions::new()
        .on("Sum_plus", |cx, [left, _, right]| Ok(cx.eval(right)? + cx.eval(left)?))
        .on("Term_paren", |cx, [_, inner, _]| cx.eval(inner).and_then(|_| cx.eval(inner)))
        .on_node("number", |cx| {
            match cx.text() {
                "0" => cx.emit(cx.warning("adds nothing").with_code("zero")),
                "13" => cx.emit(ActionError::new("unlucky").with_hint("try 14")),
                "99" => return Err(cx.error("too much")),
                _ => {}
            }
            Ok(cx.text().parse()?)
        })
}

fn lines(diagnostics: &[Diagnostic]) -> Vec<String> {
    diagnostics.iter().map(|it| format!("{} {} {it}", it.severity(), it.code())).collect()
}

#[test]
fn an_evaluator_keeps_them_in_the_order_of_the_text() {
    let mut semantics = Semantics::new(&sums());
    let check = semantics.add_operation("check", picky()).unwrap();
    let mut evaluator = semantics.evaluator();
    let parse = |text| semantics.grammar().parse(text).unwrap();
    assert_eq!(evaluator.run(check, &parse("(0) + 13"), &mut ()).unwrap(), 13);
    assert_eq!(
        lines(evaluator.diagnostics()),
        ["warning zero input:1:2: adds nothing", "error action input:1:7: unlucky"]
    );
    assert_eq!(evaluator.diagnostics()[1].hints(), ["try 14"]);
    assert_eq!(evaluator.run(check, &parse("99 + 0"), &mut ()).unwrap_err().message(), "too much");
    assert_eq!(lines(evaluator.diagnostics()), ["warning zero input:1:6: adds nothing"]);
    evaluator.run(check, &parse("1"), &mut ()).unwrap();
    assert!(evaluator.diagnostics().is_empty());
}

#[test]
fn a_plain_run_fails_with_all_of_them_if_one_is_an_error() {
    let run = |text| crate::run(&sums(), picky(), text);
    assert_eq!(run("0 + 1").unwrap(), 1);
    let error = run("0 + 13 + 13").unwrap_err();
    assert_eq!(error.to_string(), "input:1:5: unlucky");
    assert_eq!(error.diagnostics().len(), 3);
    assert!(error.report().to_string().contains("adds nothing"));
    let error = run("99 + 13").unwrap_err();
    assert_eq!(
        Vec::from_iter(error.diagnostics().iter().map(Diagnostic::message)),
        ["too much", "unlucky"]
    );
}

#[test]
fn a_cached_attribute_emits_again_and_at_its_new_place() {
    let mut semantics = Semantics::new(&sums());
    let plain = semantics.add_attribute("plain", picky()).unwrap();
    let lasting = semantics.add_incremental_attribute("lasting", picky()).unwrap();
    for attribute in [plain, lasting] {
        let mut matcher = semantics.grammar().parser().matcher("1 + (2 + (13))");
        let mut evaluator = semantics.evaluator();
        for column in [11, 12] {
            let tree = matcher.parse().unwrap();
            for _ in 0..2 {
                evaluator.get(attribute, &tree).unwrap();
                let expected = format!("error action input:1:{column}: unlucky");
                assert_eq!(lines(evaluator.diagnostics()), [expected]);
            }
            matcher.replace(0..0, "1").unwrap();
        }
    }
}

#[test]
fn a_value_that_read_one_which_emitted_is_computed_again_too() {
    let mut semantics = Semantics::new(&sums());
    let inner = semantics.add_attribute("inner", picky()).unwrap();
    let outer = Actions::new().on_node("Exp", move |cx| cx.get(inner, cx.node()));
    let outer = semantics.add_attribute("outer", outer).unwrap();
    let both = Actions::<u64>::new()
        .on_node("Exp", move |cx| Ok(cx.get(inner, cx.node())? + cx.get(outer, cx.node())?));
    let both = semantics.add_operation("both", both).unwrap();
    // Each pair of parentheses reads its inside twice, so this also needs the cache within a run.
    let tree =
        semantics.grammar().parse(format!("{}13{}", "(".repeat(50), ")".repeat(50))).unwrap();
    let mut evaluator = semantics.evaluator();
    assert_eq!(evaluator.run(both, &tree, &mut ()).unwrap(), 26);
    evaluator.get(outer, &tree).unwrap();
    assert_eq!(evaluator.diagnostics().len(), 1);
}
