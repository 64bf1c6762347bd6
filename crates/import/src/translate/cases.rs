//! Finds a telling name for each alternative of a rule.

use std::collections::{HashMap, HashSet};

use super::names;
use crate::output::{Alternative, Expr};

const LONGEST_WORD: usize = 32;

/// For each alternative, the word in it that the fewest others have. Of such words a keyword or an
/// operator is best, then a rule that is not among the `fillers`, then a label.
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
    let best = |found: &Vec<(Rank, String)>| {
        let best = found.iter().min_by_key(|(rank, word)| (counts[word.as_str()], *rank));
        best.map_or("other", |(_, word)| word).to_owned()
    };
    all.iter().map(best).collect()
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
            let is_filler = fillers.contains(name);
            if !is_filler || found.is_empty() {
                found.push((if is_filler { Rank::Filler } else { Rank::Rule }, name.clone()));
            }
        }
        Expr::Labelled(Some(name), _) => found.push((Rank::Label, name.clone())),
        Expr::Not(_) => return,
        _ => {}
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
