//! Gives every rule a lexical name of its own, as near to the original as Ohm allows.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use ohmic_grammar::Grammar;
use once_cell::sync::Lazy;

use super::class;
use crate::check::Index;
use crate::output::Expr;
use crate::peg::{Document, Kind, Rule};
use crate::unicode::is_name_character;

static BUILT_IN: Lazy<HashSet<String>> = Lazy::new(|| {
    let empty = Grammar::new("Empty {}").expect("a grammar may be empty");
    empty.rules().map(|rule| rule.name().to_owned()).collect()
});

pub(super) struct Names {
    scope: Scope,
    /// The new name of each original rule.
    rules: HashMap<String, String>,
    collided: HashSet<String>,
    /// Whether the author joins words with `_` more often than by capitals.
    is_snake_case: bool,
}

/// Names that are in use.
#[derive(Default)]
pub(super) struct Scope {
    taken: HashSet<String>,
    /// The last number that was tried after each name.
    numbers: HashMap<String, usize>,
}

impl Names {
    pub fn new(index: &Index<'_>) -> Names {
        let wishes: Vec<_> = index.rules.iter().map(|&rule| (rule, lexical(&rule.name))).collect();
        let count = |mark: fn(char) -> bool| wishes.iter().filter(|it| it.1.contains(mark)).count();
        let mut names = Names {
            scope: Scope { taken: BUILT_IN.clone(), ..Scope::default() },
            rules: HashMap::new(),
            collided: HashSet::new(),
            is_snake_case: count(|it| it == '_') > count(char::is_uppercase),
        };
        // A name that needs no change has the first claim, and one that collides the last.
        let (unchanged, changed): (Vec<_>, _) = wishes.iter().partition(|it| it.0.name == it.1);
        let mut losers = Vec::new();
        for (rule, wish) in unchanged.into_iter().chain(changed) {
            let is_start = std::ptr::eq(*rule, index.rules[0]);
            if names.scope.taken.insert(wish.clone()) || !is_start && restates(rule, wish) {
                names.rules.insert(rule.name.clone(), wish.clone());
            } else {
                losers.push((rule, wish));
            }
        }
        for (rule, wish) in losers {
            let is_token =
                rule.name.contains(char::is_uppercase) && !rule.name.contains(char::is_lowercase);
            let name = match is_blank(&rule.name) {
                true => names.scope.claim("skip"),
                false => names.helper(wish, if is_token { "token" } else { "rule" }),
            };
            names.rules.insert(rule.name.clone(), name);
            names.collided.insert(rule.name.clone());
        }
        names
    }

    /// The new name of a rule of the original.
    pub fn rule(&self, original: &str) -> &str {
        &self.rules[original]
    }

    /// Whether a built-in rule stands in for this one.
    pub fn is_built_in(&self, original: &str) -> bool {
        BUILT_IN.contains(self.rule(original))
    }

    pub fn has_collided(&self, original: &str) -> bool {
        self.collided.contains(original)
    }

    /// A new name for the part of `owner` that plays `role`.
    pub fn helper(&mut self, owner: &str, role: &str) -> String {
        let (owner, role) = (owner.trim_end_matches('_'), role.trim_matches('_'));
        let name = match self.is_snake_case {
            true => format!("{owner}_{role}"),
            false => format!("{owner}{}", capitalized(role)),
        };
        self.scope.claim(&name)
    }

    /// A name for a case of `rule`, such that the rule `rule_case` is new.
    pub fn case(&mut self, rule: &str, word: &str) -> String {
        self.scope.claim(&format!("{rule}_{word}")).split_off(rule.len() + 1)
    }
}

impl Scope {
    /// Takes `wish`, with a number after it if it is taken.
    pub fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wish.to_owned()).or_insert(1);
            *number += 1;
            let gap = if wish.ends_with(|it: char| it.is_ascii_digit()) { "_" } else { "" };
            name = format!("{wish}{gap}{number}");
        }
        name
    }
}

/// The name that a document declares, or else its file's.
pub(super) fn grammar(document: &Document) -> String {
    let name = document.name.clone().unwrap_or_else(|| {
        let stem = Path::new(document.source.name()).file_stem().unwrap_or_default();
        let stem = stem.to_string_lossy();
        stem.split(|it| it == '_' || !is_name_character(it)).map(capitalized).collect()
    });
    // A name may be missing, start with a digit, or be that of a built-in grammar.
    let is_usable = Grammar::new(format!("{name} {{}}")).is_ok() && name != "IndentationSensitive";
    if is_usable { name } else { format!("Grammar{name}") }
}

pub(crate) fn label(original: &str) -> String {
    let name: String = original.chars().filter(|&it| is_name_character(it)).collect();
    if name.starts_with(|it: char| !it.is_ascii_digit()) { name } else { format!("value{name}") }
}

/// `Name` as `name`, `HTMLTag` as `htmlTag`, `JSON_text` as `json_text`, `END_TAG` as `end_tag`.
pub(super) fn lower_first_word(name: &str) -> String {
    let split = match name.find(char::is_lowercase) {
        None => name.len(),
        Some(lower) => match name[..lower].char_indices().next_back() {
            Some((last, capital)) if last > 0 && capital.is_uppercase() => last,
            _ => lower,
        },
    };
    let lower = name[..split].to_lowercase();
    lower.chars().filter(|&it| is_name_character(it)).chain(name[split..].chars()).collect()
}

/// A rule is lexical if its first character changes when upper-cased.
pub(super) fn lexical(original: &str) -> String {
    if is_blank(original) {
        return if original.len() > 1 { format!("ws{}", original.len()) } else { "ws".to_owned() };
    }
    let name: String =
        original.replace('$', "_").chars().filter(|&it| is_name_character(it)).collect();
    let name = lower_first_word(name.trim_start_matches('_'));
    let is_lexical = name.starts_with(|first: char| first.to_uppercase().ne([first]));
    if is_lexical { name } else { format!("rule{name}") }
}

/// By custom, `_` and `__` are white space.
fn is_blank(original: &str) -> bool {
    original.bytes().all(|byte| byte == b'_')
}

/// Whether a rule only says again what the built-in rule `name` is, as `digit = [0-9]` does.
fn restates(rule: &Rule, name: &str) -> bool {
    let Kind::Class(written) = &rule.body.kind else { return false };
    rule.description.is_none() && class::translate(written).0 == Expr::rule(name)
}

pub(super) fn capitalized(word: &str) -> String {
    let mut characters = word.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).filter(|&it| is_name_character(it)).collect()
}
