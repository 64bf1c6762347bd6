//! Every optimization is invisible: the programs give what the plain mode gives.
//!
//! `src/properties.rs` runs these tests again with small thresholds.

use std::cell::Cell;

use ohmic_grammar::{Grammar, Limits, Parser, Step};
use pretty_assertions::assert_eq;

use super::generate::for_many;
use super::outline;

/// With a budget, a match that runs away fails a test and does not hang it.
fn parser_of(grammar: &Grammar) -> Parser {
    // The engines count the steps of left recursion differently, so its limit is left to the budget.
    let limits = Limits::default().with_left_recursion(u64::MAX);
    grammar.parser().with_limits(limits.with_budget(20_000_000))
}

#[test]
fn the_optimized_program_agrees_with_the_plain_mode() {
    let (matches, mismatches) = (Cell::new(0), Cell::new(0));
    for_many(600, |dice| {
        let (grammar, text) = dice.any_grammar();
        let parser = parser_of(&grammar);
        for _ in 0..12 {
            let input = dice.doubtful_input(&grammar);
            let (plain, fast) = (parser.parse_unoptimized(&input), parser.parse(&input));
            assert_eq!(outline::result(&plain), outline::result(&fast), "{text}\n{input:?}");
            if let Ok(tree) = &fast {
                let entered = tree.root().walk().filter_map(|step| match step {
                    Step::Enter(node) => Some(node),
                    Step::Leave(_) => None,
                });
                let descendants = tree.root().descendants().take(outline::MOST_NODES);
                assert!(descendants.eq(entered.take(outline::MOST_NODES)), "{text}\n{input:?}");
            }
            if fast.is_ok() { &matches } else { &mismatches }.update(|count| count + 1);
        }
    });
    assert!(matches.get() * 4 > mismatches.get(), "{matches:?} to {mismatches:?}");
}

#[test]
fn matching_after_edits_agrees_with_a_fresh_match() {
    for_many(150, |dice| {
        let (grammar, text) = dice.any_grammar();
        let (parser, mut model) = (parser_of(&grammar), dice.input(&grammar));
        let mut matcher = parser.matcher(&model);
        let (mut undo, mut kept) = (Vec::new(), Vec::new());
        for _ in 0..80 {
            let (range, replacement) = match undo.pop_if(|_| dice.chance(60)) {
                Some(edit) => edit,
                None => {
                    let (range, replacement) = dice.edit(&model);
                    let replacement =
                        if dice.chance(10) { dice.input(&grammar) } else { replacement };
                    undo.push((
                        range.start..range.start + replacement.len(),
                        model[range.clone()].to_owned(),
                    ));
                    (range, replacement)
                }
            };
            matcher.replace(range.clone(), &replacement).unwrap();
            model.replace_range(range, &replacement);
            assert_eq!(matcher.text(), model);
            if !dice.chance(20) {
                let expected = outline::result(&parser.parse(&model));
                kept.push((matcher.parse(), expected, model.clone()));
            }
            // Some results are looked at only after later edits, and some are held for long.
            while let Some((result, expected, input)) = kept.pop_if(|_| !dice.chance(40)) {
                assert_eq!(expected, outline::result(&result), "{text}\n{input:?}");
            }
        }
        for (result, expected, input) in kept {
            assert_eq!(expected, outline::result(&result), "{text}\n{input:?}");
        }
    });
}

#[test]
#[should_panic = "used up its budget"]
fn a_used_up_budget_agrees_with_nothing() {
    let parser = Grammar::new("G { s = (\"(\" s \")\")? }").unwrap().parser();
    outline::result(&parser.with_limits(Limits::default().with_budget(5)).parse("(".repeat(99)));
}
