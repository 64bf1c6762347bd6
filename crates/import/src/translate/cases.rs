//! Finds a telling name for each alternative of a rule.

use std::collections::{HashMap, HashSet};

use super::names;
use crate::output::{Alternative, Expr};

const LONGEST_WORD: usize = 32;

/// For each alternative, the word in it that the fewest others have, or two words if another
/// wants it too. A keyword or an operator is best, then a rule that is no filler, then a label.
pub(super) fn words(alternatives: &[Alternative], fillers: &HashSet<String>) -> Vec<String> {
    let candidates = |alternative: &Alternative| {
        let mut found = Vec::new();
        collect(&alternative.expr, fillers, &mut found);
        found.retain(|(_, word)| word.len() <= LONGEST_WORD);
        found
    };
    let all: Vec<_> = alternatives.iter().map(candidates).collect();
    let mut counts = HashMap::<&str, usize>::new();
    for found in &all {
        for word in found.iter().map(|(_, word)| word.as_str()).collect::<HashSet<_>>() {
            *counts.entry(word).or_default() += 1;
        }
    }
    let mut ranked = all.clone();
    for found in &mut ranked {
        found.retain(|(_, word)| counts[word.as_str()] < all.len());
        found.sort_by_key(|(rank, word)| (*rank == Rank::Filler, counts[word.as_str()], *rank));
    }
    let mut claims = HashMap::<&str, usize>::new();
    for (_, best) in ranked.iter().filter_map(|found| found.first()) {
        *claims.entry(best).or_default() += 1;
    }
    let name = |found: &Vec<(Rank, String)>| {
        let Some((_, best)) = found.first() else { return "plain".to_owned() };
        match found.iter().find(|(rank, word)| word != best && *rank < Rank::Filler) {
            Some((_, next)) if claims[best.as_str()] > 1 => {
                best.clone() + &names::capitalized(next)
            }
            _ => best.clone(),
        }
    };
    ranked.iter().map(name).collect()
}

/// The word that an alternative of a table spells.
pub(super) fn spelled(expr: &Expr) -> String {
    fn spell(expr: &Expr, word: &mut String) {
        match expr {
            Expr::Terminal(points) => {
                word.extend(points.iter().filter_map(|&it| char::from_u32(it)))
            }
            Expr::Range(first, _) => word.extend(char::from_u32(*first)),
            Expr::Choice(branches) => spell(&branches[0], word),
            Expr::Apply(..)
            | Expr::Sequence(_)
            | Expr::Repeat(..)
            | Expr::Not(_)
            | Expr::Lookahead(_)
            | Expr::Labelled(..)
            | Expr::Whole(_)
            | Expr::BackReference(_)
            | Expr::Hook(_) => expr.parts().iter().for_each(|part| spell(part, word)),
        }
    }
    let mut word = String::new();
    spell(expr, &mut word);
    names::label(&word.to_lowercase())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Keyword,
    Operator,
    Rule,
    Label,
    Separator,
    Filler,
}

fn collect(expr: &Expr, fillers: &HashSet<String>, found: &mut Vec<(Rank, String)>) {
    match expr {
        Expr::Terminal(points) => {
            let text: String = points.iter().filter_map(|&it| char::from_u32(it)).collect();
            found.extend(terminal(text.trim_matches(' ')));
        }
        Expr::Range(0x61.., ..=0x7A) | Expr::Range(0x41.., ..=0x5A) => {
            found.push((Rank::Label, "letter".to_owned()));
        }
        Expr::Range(0x30.., ..=0x39) => found.push((Rank::Label, "digit".to_owned())),
        Expr::Apply(name, arguments) if arguments.is_empty() && name != "any" => {
            let rank = if fillers.contains(name) { Rank::Filler } else { Rank::Rule };
            let stem = name.strip_suffix("Token").or(name.strip_suffix("_token"));
            found.push((rank, stem.unwrap_or(name).to_owned()));
        }
        Expr::Labelled(Some(name), _) => found.push((Rank::Label, name.clone())),
        Expr::Not(_) => return,
        Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::Repeat(..)
        | Expr::Lookahead(_)
        | Expr::Labelled(..)
        | Expr::Whole(_)
        | Expr::BackReference(_)
        | Expr::Hook(_) => {}
    }
    expr.parts().iter().for_each(|part| collect(part, fillers, found));
}

fn terminal(text: &str) -> Option<(Rank, String)> {
    let word = text.trim_matches(|it: char| !it.is_ascii_alphabetic());
    if !word.is_empty() && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_') {
        return Some((Rank::Keyword, names::lower_first_word(word)));
    }
    let separator = |name: &str| Some((Rank::Separator, name.to_owned()));
    let name = match text {
        "," => return separator("comma"),
        ";" => return separator("semicolon"),
        "\n" | "\r\n" | "\r" => return separator("newline"),
        "}" => return separator("close"),
        "(" | "()" => "paren",
        "[" | "[]" => "bracket",
        "{" | "{}" => "brace",
        "\"" => "doubleQuote",
        "'" => "singleQuote",
        "`" => "backquote",
        "\\" => "escape",
        "+" => "plus",
        "-" => "minus",
        "*" => "star",
        "/" => "slash",
        "%" => "percent",
        "^" => "caret",
        "**" => "power",
        "++" => "increment",
        "--" => "decrement",
        "=" => "equals",
        "==" | "===" => "equal",
        "!=" | "!==" | "<>" => "notEqual",
        "<" => "less",
        ">" => "greater",
        "<=" => "atMost",
        ">=" => "atLeast",
        "<<" => "shiftLeft",
        ">>" => "shiftRight",
        "->" | "=>" | "<-" => "arrow",
        "!" => "not",
        "&" | "&&" => "and",
        "|" | "||" => "or",
        "~" => "tilde",
        "?" => "question",
        ":" | "::" => "colon",
        "." => "dot",
        ".." | "..." => "dots",
        "@" => "at",
        "#" => "hash",
        "$" => "dollar",
        "_" => "underscore",
        "//" => "line",
        "/*" => "block",
        "0" => "zero",
        _ => return None,
    };
    Some((Rank::Operator, name.to_owned()))
}
