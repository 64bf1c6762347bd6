use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ohmic_semantics::{Actions, Attribute, Semantics};
use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{sum_actions, sums};

/// The sum as an incremental attribute, and a count of the calls of its actions.
fn counted_sum() -> (Semantics, Attribute<u64>, Arc<AtomicUsize>) {
    let (mut semantics, calls) = (Semantics::new(&sums()), Arc::new(AtomicUsize::new(0)));
    let value = semantics.add_incremental_attribute("value", sum_actions()).unwrap();
    let counter = calls.clone();
    let count =
        Actions::new().on_node(["Sum_plus", "Term_paren", "Term_list", "number"], move |cx| {
            counter.fetch_add(1, Relaxed);
            cx.inherited()
        });
    semantics.add_actions(value, count).unwrap();
    (semantics, value, calls)
}

/// A balanced tree of sums with `2^depth` ones.
fn balanced(depth: u32) -> String {
    (0..depth).fold("1".to_owned(), |half, _| format!("({half} + {half})"))
}

#[test]
fn only_the_changed_path_is_computed_again() {
    let (semantics, value, calls) = counted_sum();
    let mut matcher = semantics.grammar().parser().matcher(balanced(12));
    let mut evaluator = semantics.evaluator();
    assert_eq!(evaluator.get(value, &matcher.parse().unwrap()).unwrap(), 4096);
    assert_eq!(calls.swap(0, Relaxed), 3 * 4096 - 2);

    // Everything after the first number moves.
    matcher.replace(12..13, "101").unwrap();
    assert_eq!(evaluator.get(value, &matcher.parse().unwrap()).unwrap(), 4196);
    let again = calls.load(Relaxed);
    assert!((2 * 12 + 1..80).contains(&again), "{again} calls");
}

#[test]
fn a_plain_attribute_never_holds_a_stale_position() {
    let mut semantics = Semantics::new(&sums());
    let last = Actions::new()
        .forward("Sum_plus", 2)
        .forward("Term_paren", 1)
        .on_node("number", |cx| Ok(cx.node().position().to_string()));
    let last = semantics.add_attribute("last", last).unwrap();
    let mut matcher = semantics.grammar().parser().matcher(format!("1 + {}", balanced(6)));
    let mut evaluator = semantics.evaluator();
    assert_eq!(evaluator.get(last, &matcher.parse().unwrap()).unwrap(), "1:377");
    // No offset changes, but the line does.
    matcher.replace(1..2, "\n").unwrap();
    assert_eq!(evaluator.get(last, &matcher.parse().unwrap()).unwrap(), "2:375");
}

#[test]
fn the_cache_stays_flat_and_keeps_what_is_alive() {
    let mut semantics = Semantics::new(&sums());
    // Each kept value is one more owner of this.
    let witness = Arc::new(());
    let shared = Arc::downgrade(&witness);
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let visit = move |cx: &mut ohmic_semantics::Cx<Arc<()>>| {
        counter.fetch_add(1, Relaxed);
        cx.node().children().try_for_each(|child| cx.eval(child).map(drop))?;
        Ok(shared.upgrade().unwrap())
    };
    let actions = Actions::new().on_any_rule(visit.clone()).on_iteration(visit.clone());
    let all = semantics.add_incremental_attribute("all", actions.on_terminal(visit)).unwrap();

    let mut matcher = semantics.grammar().parser().matcher(balanced(8));
    let mut evaluator = semantics.evaluator();
    evaluator.get(all, &matcher.parse().unwrap()).unwrap();
    let nodes = calls.swap(0, Relaxed);
    for edit in 0..1000 {
        matcher.replace(8..9, &(edit % 10).to_string()).unwrap();
        evaluator.get(all, &matcher.parse().unwrap()).unwrap();
        assert!(Arc::strong_count(&witness) < 3 * nodes);
        let again = calls.swap(0, Relaxed);
        assert!(again < nodes / 5, "edit {edit}: {again} of {nodes}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(7), ..Config::default() })]

    #[test]
    fn kept_values_equal_fresh_ones(edits in prop::collection::vec((0..400usize, 0..4usize), 1..40)) {
        let (semantics, value, _) = counted_sum();
        let mut matcher = semantics.grammar().parser().matcher(balanced(6));
        let mut evaluator = semantics.evaluator();
        for (nth, choice) in edits {
            let digits: Vec<_> = matcher.text().match_indices(char::is_numeric).map(|(at, _)| at).collect();
            let at = digits[nth % digits.len()];
            matcher.replace(at..at + 1, ["2", "3 + 4", "5 + [6, (7)] + 8", "90"][choice]).unwrap();
            let fresh = semantics.grammar().parse(matcher.text()).unwrap();
            prop_assert_eq!(
                evaluator.get(value, &matcher.parse().unwrap()).unwrap(),
                semantics.evaluator().get(value, &fresh).unwrap()
            );
        }
    }
}
