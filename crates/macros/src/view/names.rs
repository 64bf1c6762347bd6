//! From the names and terminals of a grammar to Rust identifiers.

use std::collections::HashSet;

use heck::ToSnakeCase;
use ohmic_grammar::{Grammar, Rule};
use unicode_normalization::UnicodeNormalization;

/// Hands out identifiers that differ from each other, and from Rust's keywords.
#[derive(Default)]
pub struct Scope(HashSet<String>);

/// The keywords of every edition, then the methods that no accessor may hide.
const RESERVED: &str = "Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield \
    clone into span text try_from try_into";

/// Where the name of a terminal is cut.
const LONGEST_TERMINAL: usize = 32;

impl Scope {
    /// `name` if it is free, else `name_`, `name_2` and so on.
    pub fn claim(&mut self, name: &str) -> String {
        let name = identifier(name);
        let mut candidate = name.clone();
        let mut attempt = 0;
        while !self.is_free(&candidate) {
            attempt += 1;
            candidate = if attempt == 1 { format!("{name}_") } else { format!("{name}_{attempt}") };
        }
        self.0.insert(candidate.clone());
        candidate
    }

    fn is_free(&self, name: &str) -> bool {
        !self.0.contains(name) && !RESERVED.split(' ').any(|reserved| reserved == name)
    }
}

/// The name of each rule's type, in the order of the rules.
///
/// Where rules would share a name, one that is spelt so keeps it, and a built-in one gives way.
pub fn rule_types(grammar: &Grammar, scope: &mut Scope) -> Vec<String> {
    let syntactic = grammar.rules().filter(|rule| rule.is_syntactic());
    let syntactic: HashSet<_> = syntactic.map(|rule| camel(rule.name())).collect();
    let wish = |rule: Rule<'_>| match camel(rule.name()) {
        name if !rule.is_syntactic() && syntactic.contains(&name) => (true, name + "Token"),
        name => (false, name),
    };
    let mut wishes: Vec<_> = grammar.rules().map(|rule| (rule, wish(rule))).collect();
    wishes.sort_by_key(|(rule, (is_second_choice, name))| {
        (name != rule.name(), *is_second_choice, rule.is_built_in())
    });
    let mut names = vec![String::new(); wishes.len()];
    for (rule, (_, name)) in wishes {
        names[rule.id().index()] = scope.claim(&name);
    }
    names
}

/// `AddExpPlus` for `AddExp_plus`. Capitals stay, so most rules keep their names.
pub fn camel(name: &str) -> String {
    let words = name.split('_').flat_map(|word| {
        let mut characters = word.chars();
        characters.next().into_iter().flat_map(char::to_uppercase).chain(characters)
    });
    Some(words.collect::<String>()).filter(|name| !name.is_empty()).unwrap_or("Underscore".into())
}

/// `logical_or_exp` for `LogicalORExp`.
pub fn snake(name: &str) -> String {
    Some(name.to_snake_case()).filter(|name| !name.is_empty()).unwrap_or("underscore".into())
}

/// `LessEquals` for `<=`, and `While` for `while`.
pub fn terminal(text: &str) -> String {
    // The compiler warns of a lone foreign letter that looks like another.
    let is_word = text.chars().count() > 1;
    let is_kept = |c: char| c.is_ascii_alphanumeric() || c == '_' || is_word && c.is_alphabetic();
    let mut words = String::new();
    for character in text.chars().take(LONGEST_TERMINAL) {
        match symbol(character) {
            Some(word) => words.extend(["_", word, "_"]),
            None if is_kept(character) => words.push(character),
            None => words += &format!("_U{:04X}_", u32::from(character)),
        }
    }
    if words.is_empty() { "Empty".into() } else { camel(&words) }
}

fn symbol(character: char) -> Option<&'static str> {
    const SYMBOLS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~ \t\n\r";
    const WORDS: &str = "Bang DoubleQuote Hash Dollar Percent Ampersand Quote OpenParen CloseParen \
        Star Plus Comma Minus Dot Slash Colon Semicolon Less Equals Greater Question At OpenBracket \
        Backslash CloseBracket Caret Backtick OpenBrace Bar CloseBrace Tilde Space Tab LineFeed \
        CarriageReturn";
    WORDS.split(' ').nth(SYMBOLS.find(character)?)
}

/// Spells out the letters that Ohm allows in a name and Rust does not.
fn identifier(name: &str) -> String {
    let mut valid = String::new();
    for character in name.chars() {
        match unicode_ident::is_xid_continue(character) {
            true => valid.push(character),
            false => valid += &format!("U{:04X}", u32::from(character)),
        }
    }
    if !valid.starts_with(unicode_ident::is_xid_start) {
        valid.insert(0, '_');
    }
    // The compiler normalizes identifiers, so two spellings can be one name to it.
    valid.nfc().collect()
}
