//! Every optimization is invisible: the programs give what the plain mode gives.
//!
//! `src/properties.rs` runs these tests again with small thresholds.

use std::cell::Cell;

use ohmic_grammar::{Grammar, Limits, Parser, Step};
use pretty_assertions::assert_eq;

use super::generate::{Dice, for_many};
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
                let mut pending = vec![Step::Enter(tree.root())];
                let by_children = std::iter::from_fn(|| {
                    let step = pending.pop()?;
                    if let Step::Enter(node) = step {
                        pending.push(Step::Leave(node));
                        pending.extend(node.children().rev().map(Step::Enter));
                    }
                    Some(step)
                });
                let steps = tree.root().walk().take(outline::MOST_NODES);
                assert!(steps.eq(by_children.take(outline::MOST_NODES)), "{text}\n{input:?}");
            }
            if fast.is_ok() { &matches } else { &mismatches }.update(|count| count + 1);
        }
    });
    assert!(matches.get() * 4 > mismatches.get(), "{matches:?} to {mismatches:?}");
}

/// Holds one parser to the plain mode on every input of up to `len` of these characters, so that what
/// it keeps from one input meets all the others. Returns how many match.
fn agree_on_all(grammar: &Grammar, characters: &str, len: usize) -> usize {
    let (parser, text) = (parser_of(grammar), grammar.source().text());
    let (mut inputs, mut matches) = (vec![String::new()], 0);
    for _ in 0..len {
        let longer = |input| characters.chars().map(move |last| format!("{input}{last}"));
        inputs = inputs.iter().flat_map(longer).collect();
        for input in &inputs {
            let fast = parser.parse(input);
            let expected = outline::result(&parser.parse_unoptimized(input));
            assert_eq!(expected, outline::result(&fast), "{text}\n{input:?}");
            matches += usize::from(fast.is_ok());
        }
    }
    matches
}

#[test]
fn tokens_share_an_inside_only_if_theirs_are_alike() {
    let may_be_empty = Grammar::new(r#"G { s = t "."  t = ("a" | "bb" | "é")* }"#).unwrap();
    assert!(agree_on_all(&may_be_empty, "abé.", 4) > 4);
    let matches = Cell::new(0);
    for_many(120, |dice| {
        let grammar =
            Grammar::new(dice.text(Dice::token_grammar)).unwrap_or_else(|_| dice.give_up());
        matches.update(|count| count + agree_on_all(&grammar, Dice::TOKEN_CHARACTERS, 4));
    });
    assert!(matches.get() > 2000, "{matches:?}");
}

#[test]
fn a_token_of_one_byte_shares_its_inside_only_with_those_that_saw_the_same() {
    for token in [
        r#""a" ~"bc" -- far | "a" -- near"#,
        r#""a" ~"b" -- far | "a" -- near"#,
        r#""a" ~("b"* "c") -- far | "a" -- near"#,
        r#""a" &any -- seen | "a" -- last"#,
        r#"&(letter+) "a" -- run | "a" -- other"#,
        r#""a" ""{40} -- rows | "a" -- other"#,
    ] {
        let token = token.replace(" | ", "\n | ");
        let grammar = Grammar::new(format!("G {{ S = (t | any)*\n t = {token}\n }}")).unwrap();
        assert!(agree_on_all(&grammar, "abcé", 4) > 4, "{token}");
    }
}

#[test]
fn a_space_that_may_go_on_takes_just_what_its_rule_does() {
    for more in [
        r#""/" (" " | "/" | note)*"#,
        r#""/" (" " "a" | "-" "a")*"#,
        r#""/" ("/" | "-"){0,1}"#,
        r#""/" (~"a" any)*"#,
    ] {
        let rules = format!(r#"space := " " | more  more = {more}  note = "-" "a""#);
        let grammar = Grammar::new(format!(r#"G {{ S = ("a" | "-")*  {rules} }}"#)).unwrap();
        assert!(agree_on_all(&grammar, "a-/ ", 5) > 5, "{more}");
    }
}

#[test]
fn what_is_foreseen_of_keywords_changes_nothing() {
    let matches = Cell::new(0);
    for_many(50, |dice| {
        let text = dice.text(Dice::wordy_grammar);
        let grammar = Grammar::new(&text).unwrap_or_else(|_| dice.give_up());
        let parser = parser_of(&grammar);
        for turn in 0..40 {
            let input = if turn % 4 == 0 { dice.input(&grammar) } else { dice.wordy_input() };
            let expected = outline::result(&parser.parse_unoptimized(&input));
            for fast in [parser.parse(&input), parser.matcher(&input).parse()] {
                assert_eq!(expected, outline::result(&fast), "{text}\n{input:?}");
                matches.update(|count| count + usize::from(fast.is_ok()));
            }
        }
    });
    assert!(matches.get() > 400, "{matches:?}");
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

/// A long list of small items that look past their ends, among comments that may not be closed.
fn far_sighted_list(dice: &mut Dice) -> String {
    const FACTORS: &[&str] = &[
        r#""a""#,
        r#""b""#,
        r#""/""#,
        r#""a"*"#,
        r#"("b" "a")?"#,
        r#"&((~"b" any)* "b" "b")"#,
        r#"~(any any any "b")"#,
        r#"~#((~" " any)* end)"#,
    ];
    let mut text = String::from("G {\n S = (A | b | C | any)*\n");
    for name in ["A", "b", "C"] {
        let factors: Vec<_> = (0..3).map(|_| *dice.pick(FACTORS)).collect();
        text += &format!(
            "{name} = {} {} {} {}\n",
            factors[0],
            dice.pick(&FACTORS[..3]),
            factors[1],
            factors[2]
        );
    }
    text + "space += \"/\" (~\"/\" any)* \"/\" -- comment\n}"
}

#[test]
fn an_edit_reaches_all_that_looked_at_it() {
    let letters = |dice: &mut Dice, most: usize| {
        dice.text(|dice| {
            (0..dice.below(most + 1))
                .map(|_| dice.pick(&['a', 'a', 'a', 'b', 'b', ' ', '/']))
                .collect()
        })
    };
    for_many(100, |dice| {
        let text = dice.text(far_sighted_list);
        let parser = parser_of(&Grammar::new(&text).unwrap_or_else(|_| dice.give_up()));
        let mut matcher = parser.matcher(letters(dice, 40));
        for _ in 0..20 {
            let input = matcher.text().to_owned();
            let expected = outline::result(&parser.parse_unoptimized(&input));
            assert_eq!(expected, outline::result(&matcher.parse()), "{text}\n{input:?}");
            let start = dice.below(input.len() + 1);
            let end = input.len().min(start + dice.below(3));
            matcher.replace(start..end, &letters(dice, 2)).unwrap();
        }
    });
}

#[test]
#[should_panic = "used up its budget"]
fn a_used_up_budget_agrees_with_nothing() {
    let parser = Grammar::new("G { s = (\"(\" s \")\")? }").unwrap().parser();
    outline::result(&parser.with_limits(Limits::default().with_budget(5)).parse("(".repeat(99)));
}
