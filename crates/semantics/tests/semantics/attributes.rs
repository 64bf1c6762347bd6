use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ohmic_semantics::{Actions, EvalErrorKind, Semantics};
use pretty_assertions::assert_eq;

use crate::{sum_actions, sums};

#[test]
fn a_value_is_computed_once_for_a_node() {
    let mut semantics = Semantics::new(&sums());
    let value = semantics.add_attribute("value", sum_actions()).unwrap();
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    // Without the cache this would take 2^40 calls.
    let doubling = Actions::new().on_node("Term_paren", move |cx| {
        counter.fetch_add(1, Relaxed);
        Ok(cx.inherited()? + cx.inherited()?)
    });
    semantics.add_actions(value, doubling).unwrap();
    let read = Actions::<u64>::new().on_node("Term", move |cx| cx.get(value, cx.node()));
    let read = semantics.add_operation("read", read).unwrap();

    let tree = semantics.grammar().parse("(".repeat(40) + "1" + &")".repeat(40)).unwrap();
    let mut evaluator = semantics.evaluator();
    assert_eq!(evaluator.get(value, &tree).unwrap(), 1 << 40);
    assert_eq!(evaluator.get(value, &tree.clone()).unwrap(), 1 << 40);
    assert_eq!(evaluator.run(read, &tree, &mut ()).unwrap(), 1 << 40);
    assert_eq!(calls.load(Relaxed), 40);
    assert_eq!(evaluator.get(value, &semantics.grammar().parse("(3)").unwrap()).unwrap(), 6);
}

#[test]
fn a_cycle_is_an_error_that_names_its_attributes() {
    let mut semantics = Semantics::new(&sums());
    let down = semantics.add_attribute("down", Actions::<u64>::new()).unwrap();
    let up = Actions::new().on_node("number", move |cx| cx.get(down, cx.node().tree()));
    let up = semantics.add_attribute("up", up).unwrap();
    let actions = Actions::new().on("Sum_plus", move |cx, [_, _, right]| cx.get(up, right));
    semantics.add_actions(down, actions).unwrap();

    let (tree, mut evaluator) =
        (semantics.grammar().parse("1 + 2").unwrap(), semantics.evaluator());
    for _ in 0..2 {
        let error = evaluator.get(down, &tree).unwrap_err();
        assert_eq!(error.kind(), EvalErrorKind::AttributeCycle);
        assert_eq!(
            error.to_string(),
            "input:1:1: the attribute `down` depends on itself, reached through \
             down: Exp > Sum > Sum_plus > up: Term > number > down: Exp > Sum > Sum_plus"
        );
    }
}

#[test]
fn a_panic_leaves_no_false_cycle() {
    let mut semantics = Semantics::new(&sums());
    let calls = AtomicUsize::new(0);
    let actions = Actions::new().on_node("number", move |_| match calls.fetch_add(1, Relaxed) {
        0 => panic!("only the first time"),
        count => Ok(count),
    });
    let count = semantics.add_attribute("count", actions).unwrap();
    let (tree, mut evaluator) = (semantics.grammar().parse("1").unwrap(), semantics.evaluator());
    assert!(catch_unwind(AssertUnwindSafe(|| evaluator.get(count, &tree))).is_err());
    assert_eq!(evaluator.get(count, &tree).unwrap(), 1);
}

#[test]
fn an_incremental_attribute_cannot_read_one_that_may_hold_positions() {
    let mut semantics = Semantics::new(&sums());
    let start = Actions::new().on_any_rule(|cx| Ok(cx.node().span().start()));
    let start = semantics.add_attribute("start", start).unwrap();
    let copy = Actions::new().on_any_rule(move |cx| cx.get(start, cx.node()));
    let copy = semantics.add_incremental_attribute("copy", copy).unwrap();
    let (tree, mut evaluator) = (semantics.grammar().parse(" 1").unwrap(), semantics.evaluator());
    for _ in 0..2 {
        let error = evaluator.get(copy, &tree).unwrap_err();
        assert_eq!(error.kind(), EvalErrorKind::PositionDependent);
        assert_eq!(evaluator.get(start, &tree).unwrap(), 1);
    }
}
