//! Evaluating trees that recovery made.

use ohmic_grammar::Tree;
use ohmic_semantics::{Actions, Ast, EvalErrorKind, Semantics, to_ast};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{grammar, sums};

/// A grammar in which a gap has only one good repair.
fn pairs() -> Semantics {
    Semantics::new(&grammar(
        r#"Pair = "<" Value "," Value ">"  Value = number | Pair  number = digit+"#,
    ))
}

fn sum_actions() -> Actions<u64> {
    Actions::new()
        .on("Pair", |cx, [_, left, _, right, _]| Ok(cx.eval(left)? + cx.eval(right)?))
        .on_node("number", |cx| Ok(cx.text().parse()?))
}

fn recover(semantics: &Semantics, text: &str) -> Tree {
    semantics.grammar().parser().recover(text).unwrap().into_tree()
}

/// Writes a tree out, with `?` for what is missing.
fn outline() -> Actions<String> {
    Actions::<String>::new()
        .on_node("number", |cx| Ok(cx.text().parse::<u128>()?.to_string()))
        .on_terminal(|cx| Ok(cx.text()[..1].to_owned()))
        .on_iteration(|cx| Ok(cx.eval_all(cx.node())?.concat()))
        .on_any_rule(|cx| cx.node().children().map(|child| cx.eval(child)).collect())
        .on_missing(|_| Ok("?".to_owned()))
}

#[test]
fn without_a_hook_a_missing_node_is_a_typed_error() {
    let mut semantics = pairs();
    let eval = semantics.add_operation("eval", sum_actions()).unwrap();
    // The routes that a valid tree leaves behind must not serve a recovered one.
    semantics
        .run(eval, &recover(&semantics, &("<1,".repeat(99) + "1" + &">".repeat(99))), &mut ())
        .unwrap();
    let error = semantics.run(eval, &recover(&semantics, "<<1, >, 2>"), &mut ()).unwrap_err();
    assert_eq!((error.kind(), error.code()), (EvalErrorKind::MissingNode, "missing-node"));
    assert_eq!(error.message(), "`eval` met a missing `Value`");
    assert!(error.diagnostic().span().unwrap().is_empty());
    // A missing node that no action evaluates does no harm.
    assert_eq!(semantics.run(eval, &recover(&semantics, "<1, 2"), &mut ()).unwrap(), 3);
}

#[test]
fn the_hook_is_inherited_and_overridden_as_any_action() {
    let mut base = pairs();
    let eval = base.add_operation("eval", sum_actions().on_missing(|_| Ok(100))).unwrap();
    let child = base.grammar().extend("Child <: G {}").unwrap();
    let doubled = Actions::new().on_missing(|cx| Ok(2 * cx.inherited()?));
    let inherits = base.extend(&child).build().unwrap();
    let overrides = base.extend(&child).with_actions(eval, doubled).build().unwrap();
    for (semantics, sum) in [(&base, 103), (&inherits, 103), (&overrides, 203)] {
        assert_eq!(semantics.run(eval, &recover(semantics, "<<1, >, 2>"), &mut ()).unwrap(), sum);
    }

    let lone =
        base.add_operation("lone", Actions::<u64>::new().on_missing(|cx| cx.inherited())).unwrap();
    assert_eq!(base.run(lone, &recover(&base, ""), &mut ()).unwrap_err().code(), "missing-node");
    // The hook covers no rule of a valid tree.
    assert_eq!(base.missing_actions(lone).unwrap().len(), 2);
}

#[test]
fn a_broken_token_does_not_reach_an_action_that_reads_its_text() {
    let mut semantics = Semantics::new(&grammar(r#"S = string+  string = "'" letter* "'""#));
    let actions = Actions::<String>::new()
        .on("S", |cx, [strings]| Ok(cx.eval_all(strings)?.join(" ")))
        .on_node("string", |cx| Ok(cx.text()[1..cx.text().len() - 1].to_owned()));
    let text = semantics.add_operation("text", actions).unwrap();
    let tree = recover(&semantics, "'ab' 'cd");
    assert_eq!(
        semantics.run(text, &tree, &mut ()).unwrap_err().message(),
        "`text` met a broken `string`"
    );
    semantics
        .add_actions(text, Actions::new().on_missing(|cx| Ok(format!("<{}>", cx.text()))))
        .unwrap();
    assert_eq!(semantics.run(text, &tree, &mut ()).unwrap(), "ab <'cd>");
}

#[test]
fn an_ast_has_null_for_what_is_missing() {
    let mut semantics = pairs();
    let tree = recover(&semantics, "<1, >");
    assert_eq!(to_ast(&tree).to_string(), r#"{"type":"Pair","1":"1","3":null}"#);
    let mapping = Actions::to_ast().on_missing(|cx| Ok(Ast::from(cx.node().rule_name().unwrap())));
    let ast = semantics.add_operation("ast", mapping).unwrap();
    assert!(semantics.run(ast, &tree, &mut ()).unwrap().to_string().contains(r#""3":"Value""#));
}

#[test]
fn an_incremental_attribute_sees_a_missing_node_being_typed() {
    let mut semantics = pairs();
    let outline = semantics.add_incremental_attribute("outline", outline()).unwrap();
    let mut evaluator = semantics.evaluator();
    let mut matcher = semantics.grammar().parser().matcher("<<1,2>,3>");
    let mut after = |range, text| {
        matcher.replace(range, text).unwrap();
        evaluator.get(outline, matcher.recover().unwrap().tree()).unwrap()
    };
    assert_eq!(after(0..0, ""), "<<1,2>,3>");
    assert_eq!(after(8..9, ""), "<<1,2>,3?");
    assert_eq!(after(8..8, ">"), "<<1,2>,3>");
    assert_eq!(after(4..5, ""), "<<1,?>,3>");
    assert_eq!(after(4..4, "0"), "<<1,0>,3>");
}

proptest! {
    #![proptest_config(Config {
        cases: 25,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_text_evaluates_and_an_edit_gives_what_a_fresh_start_gives(
        edits in prop::collection::vec((0..30usize, 0..3usize, r"[0-2+,()\[\] x]{0,2}"), 1..12),
    ) {
        let mut semantics = Semantics::new(&sums());
        let outline = semantics.add_incremental_attribute("outline", outline()).unwrap();
        let mut evaluator = semantics.evaluator();
        let mut matcher = semantics.grammar().parser().matcher("[(1 + 2), [3, (4)], 5 + 6]");
        for (start, length, text) in edits {
            let end = matcher.text().len();
            matcher.replace(start.min(end)..(start + length).min(end), &text).unwrap();
            let (edited, fresh) = (matcher.recover().unwrap(), recover(&semantics, matcher.text()));
            let expected = semantics.evaluator().get(outline, &fresh).unwrap();
            prop_assert_eq!(evaluator.get(outline, edited.tree()).unwrap(), expected);
            prop_assert_eq!(to_ast(edited.tree()), to_ast(&fresh));
            for node in fresh.root().descendants().skip(1) {
                prop_assert!(node.parent().unwrap().children().any(|child| child == node));
            }
        }
    }
}
