use ohmic_semantics::{Actions, EvalErrorKind, Semantics};
use pretty_assertions::assert_eq;

use crate::{calculator, sum_actions, sums};

#[test]
fn inherited_actions_call_the_extended_operation() {
    let (base, eval) = calculator();
    let dozens = base.grammar().extend("Dozens <: Sums { Term += \"dozen\" -- dozen\n }").unwrap();
    let actions = Actions::new()
        .on_node("Term_dozen", |_| Ok(12))
        .on_node("number", |cx| Ok(cx.inherited()? * 100));
    let child = base.extend(&dozens).with_actions(eval, actions).build().unwrap();
    let more = Actions::new().on_node(["number", "Term"], |cx| Ok(cx.inherited()? + 1));
    let grandchild = child.extend(&dozens).with_actions(eval, more).build().unwrap();

    let tree = dozens.parse("dozen + 3").unwrap();
    assert_eq!(child.run(eval, &tree, &mut ()).unwrap(), 312);
    assert_eq!(grandchild.run(eval, &tree, &mut ()).unwrap(), 315);
    assert_eq!(base.run(eval, &base.grammar().parse("3").unwrap(), &mut ()).unwrap(), 3);
    let error = base.run(eval, &tree, &mut ()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "input:1:1: the tree is of `Dozens`, but the semantics is for `Sums`"
    );
}

#[test]
fn inherited_goes_from_rule_to_fallback_to_child() {
    let mut semantics = Semantics::new(&sums());
    let tag = |tag: &'static str| {
        Actions::<String>::new().on_any_rule(move |cx| Ok(format!("{tag}{}", cx.inherited()?)))
    };
    let actions = tag("a")
        .on_node("Sum", |cx| Ok(format!("S{}", cx.inherited()?)))
        .on_node("Term", |cx| Ok(cx.text().into()));
    let trace = semantics.add_operation("trace", actions).unwrap();
    semantics.add_actions(trace, tag("b")).unwrap();
    let run = |input| semantics.run(trace, &semantics.grammar().parse(input).unwrap(), &mut ());
    assert_eq!(run("1").unwrap(), "baSba1");
    assert_eq!(run("1+1").unwrap_err().kind(), EvalErrorKind::MissingAction);
}

#[test]
fn inherited_actions_are_checked_against_the_subgrammar() {
    let (mut base, eval) = calculator();
    let value = base.add_attribute("value", sum_actions()).unwrap();
    let open = base.grammar().extend(r#"Open <: Sums { Term_paren := "(" Exp }"#).unwrap();
    let error = base.extend(&open).build().unwrap_err();
    assert_eq!(Vec::from_iter(error.diagnostics().iter().map(|d| d.code())), ["wrong-arity"; 2]);

    let fixed = base
        .extend(&open)
        .with_actions(value, Actions::new().on("Term_paren", |cx, [_, inner]| cx.eval(inner)))
        .with_actions(eval, Actions::new().on_node("Term_paren", |cx| cx.inherited()))
        .build()
        .unwrap();
    let tree = open.parse("(1 + 2").unwrap();
    assert_eq!(fixed.evaluator().get(value, &tree).unwrap(), 3);
    assert_eq!(fixed.run(eval, &tree, &mut ()).unwrap_err().kind(), EvalErrorKind::WrongArity);
}

#[test]
fn only_a_subgrammar_extends_and_its_handles_stay_its_own() {
    let (mut base, _) = calculator();
    assert_eq!(base.extend(&sums()).build().unwrap_err().code(), "not-a-subgrammar");

    let mut child = base.extend(base.grammar()).build().unwrap();
    let added = child.add_operation("more", sum_actions()).unwrap();
    base.add_operation("more", sum_actions()).unwrap();
    let tree = base.grammar().parse("1").unwrap();
    assert_eq!(base.run(added, &tree, &mut ()).unwrap_err().kind(), EvalErrorKind::ForeignHandle);
}
