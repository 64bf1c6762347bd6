//! Any text gives a tree of the grammar's shape, and a matcher gives what a fresh recovery gives.
//!
//! `src/properties.rs` runs these tests again with small thresholds.

use std::cell::Cell;

use ohmic_grammar::{Limits, MatchError, MatchErrorKind, Recovered};
use pretty_assertions::assert_eq;

use super::generate::for_many;
use super::recovered::{assert_sound, describe};

fn outcome(result: &Result<Recovered, MatchError>) -> String {
    assert!(result.as_ref().err().is_none_or(|error| error.code() != "limit"), "it ran away");
    result.as_ref().map_or_else(|error| error.code().to_owned(), describe)
}

#[test]
fn any_text_gives_a_sound_tree_and_a_matcher_agrees() {
    let (repaired, treeless) = (Cell::new(0), Cell::new(0));
    for_many(60, |dice| {
        let (grammar, source) = dice.any_grammar();
        let parser = grammar.parser().with_limits(Limits::default().with_budget(200_000_000));
        let mut text = dice.input(&grammar);
        let mut matcher = parser.matcher(&text);
        let has_tree = parser.parse(&text).is_ok();
        for _ in 0..6 {
            let (range, replacement) = dice.edit(&text);
            matcher.replace(range.clone(), &replacement).unwrap();
            text.replace_range(range, &replacement);
            let fresh = parser.recover(&text);
            assert_eq!(outcome(&fresh), outcome(&matcher.recover()), "{source}\n{text:?}");
            match fresh {
                Ok(recovered) => {
                    assert_sound(&parser, &recovered);
                    repaired.update(|count| count + usize::from(!recovered.errors().is_empty()));
                }
                Err(error) => {
                    assert_eq!(
                        parser.parse(&text).unwrap_err().kind(),
                        error.kind(),
                        "{source}\n{text:?}"
                    );
                    assert!(
                        !has_tree || error.kind() != MatchErrorKind::Mismatch,
                        "{source}\n{text:?}"
                    );
                    treeless.update(|count| count + 1);
                }
            }
            // Neither this nor the repairs may leave a trace in what the matcher remembers.
            _ = matcher.expected_at(dice.below(text.len() + 1));
            assert_eq!(matcher.parse().is_ok(), parser.parse(&text).is_ok(), "{source}\n{text:?}");
        }
    });
    assert!(repaired.get() > treeless.get(), "{repaired:?} to {treeless:?}");
}
