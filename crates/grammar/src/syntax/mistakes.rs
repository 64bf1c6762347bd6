//! Syntax errors, with Ohm's spelling for what other notations and word processors write.

use super::ast::Name;
use super::scanner::Parser;
use crate::diagnostic::{abridge, quote};
use crate::{Diagnostic, Span, unicode};

/// Longer strings and classes get a general hint, not a translation.
const LONGEST_TRANSLATION: usize = 200;

impl Parser<'_> {
    /// The error for the token at hand.
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let rest = self.rest();
        let span = |length: usize| Span::new(self.offset, self.offset + length);
        let error = |length: usize, found: &str| {
            self.syntax_error(span(length), format!("expected {expected}, found {found}"))
        };
        let Some(first) = rest.chars().next() else {
            return self.mind_line_ends(error(0, "the end of the text"));
        };
        if rest.starts_with("/*") {
            return self.syntax_error(span(2), "this comment has no closing `*/`");
        }
        if let Some(name) = self.name_at(self.offset) {
            let what = if self.starts_rule(name) { "the start of the rule " } else { "" };
            return error(name.span.len(), &format!("{what}`{}`", abridge(name.text)));
        }
        let (length, hint) = match foreign_spelling(rest, first) {
            Some((length, hint)) => (length, Some(hint)),
            None => (first.len_utf8(), self.misplaced(first).map(str::to_owned)),
        };
        let found = match first {
            '\n' | '\r' => "a line break".to_owned(),
            '"' => "a terminal".to_owned(),
            '\u{a0}' | '\u{202f}' => format!("a no-break space (U+{:04X})", u32::from(first)),
            _ if is_unseen(first) || unicode::has_no_width(first) => {
                format!("U+{:04X}", u32::from(first))
            }
            _ => format!("`{}`", abridge(&rest[..length])),
        };
        hint.into_iter().fold(error(length, &found), Diagnostic::with_hint)
    }

    /// The error for a rule's head that no `=` follows.
    pub(super) fn missing_operator(&self) -> Diagnostic {
        let error = self.unexpected("`=`, `:=` or `+=`");
        match self.peek() {
            Some(b':') if error.hints().is_empty() => error.with_hint(DEFINE),
            Some(b'"') => error.with_hint("a description stands in parentheses: `name (a name) =`"),
            _ => error,
        }
    }

    /// The error for `C <: A, B`, and for the same with another sign between the parents.
    pub(super) fn second_parent(&self, child: Name<'_>, first: Name<'_>) -> Option<Diagnostic> {
        let sign = [",", "<:", "+", "&", "|"].into_iter().find(|it| self.rest().starts_with(it))?;
        let second = self.name_at(self.skip(self.offset + sign.len()))?;
        let span = Span::new(self.offset, second.span.end());
        let [child, first, second] = [child, first, second].map(|name| abridge(name.text));
        let (middle, parent) = if sign == "<:" { (first, second) } else { (second, first) };
        Some(self.syntax_error(span, "a grammar has only one parent").with_hint(format!(
            "chain them: declare `{middle} <: {parent} {{ ... }}`, then `{child} <: {middle} {{ ... }}`"
        )))
    }

    /// Only a line feed ends a comment or a case name, which old Macintosh files lack.
    pub(super) fn mind_line_ends(&self, error: Diagnostic) -> Diagnostic {
        match self.text.contains('\r') && !self.text.contains('\n') {
            true => error.with_hint("the lines end in CR alone: save the file with LF or CRLF"),
            false => error,
        }
    }

    /// A hint for a sign that Ohm has, but not here.
    fn misplaced(&self, first: char) -> Option<&'static str> {
        let last = self.text[..self.last_end].chars().next_back()?;
        Some(match (last, first) {
            ('*' | '+' | '?' | '}', '*' | '+' | '?') => {
                "repeating a repetition needs parentheses, and none is lazy: `(~stop any)*`"
            }
            ('~' | '&' | '#', '~' | '&' | '#') => "a second prefix needs parentheses: `~(&a)`",
            ('"', '-') => r#"a range is written `"a".."z"`"#,
            (_, '{') if self.rest()[1..].starts_with(',') => "a count has a least: `{0,5}`",
            ('=', '{') => "a rule's body stands without braces",
            (_, '{')
                if self
                    .name_at(self.skip(self.offset + 1))
                    .is_some_and(|name| self.starts_rule(name)) =>
            {
                "if a new grammar starts here, the one before it lacks its `}`"
            }
            (_, '{') => "a grammar holds no code: name the case with `-- name` and add an action",
            (_, '=') => "a rule starts with a name of letters, digits and `_`",
            (_, ')') => "no `(` is open here, and a description cannot hold a `)`",
            (_, ',') if self.depth == 0 => "the parts of a sequence stand without commas",
            _ => return None,
        })
    }
}

const DEFINE: &str = "a rule is defined with `=`";

/// The length of the foreign token that `rest` starts with, and Ohm's way to write it.
fn foreign_spelling(rest: &str, first: char) -> Option<(usize, String)> {
    let plain = |length: usize, hint: &str| Some((length, hint.to_owned()));
    match first {
        '\'' | '`' | '“' | '”' | '„' | '‘' | '’' => Some(string(rest, first)),
        '[' => Some(class(rest)),
        '/' => plain(1, "alternatives are separated by `|`"),
        '!' => plain(1, "\"not followed by\" is written `~`"),
        ';' => plain(1, "a rule needs no `;`: it ends where the next one starts"),
        '$' => plain(1, "every node has its text without `$`; the end of the input is `end`"),
        '←' | '→' => plain(first.len_utf8(), DEFINE),
        '…' => plain(first.len_utf8(), "write three full stops, `...`"),
        '–' | '—' => plain(first.len_utf8(), "a case name follows two hyphens, `--`"),
        _ if rest.starts_with("<-") || rest.starts_with("->") => plain(2, DEFINE),
        _ if rest.starts_with("::=") => plain(3, DEFINE),
        _ if rest.starts_with("<:") => {
            plain(2, "if a new grammar starts here, the one before it lacks its `}`")
        }
        _ if rest.starts_with("--") => {
            plain(2, "a case name follows a top-level alternative, outside all brackets")
        }
        _ if rest.starts_with("...") => {
            plain(3, "`...` is a whole alternative of an override: `rule := a | ...`")
        }
        _ if rest.starts_with("..") => plain(2, r#"a range joins two terminals: `"a".."z"`"#),
        '.' => plain(1, "any character is written `any`"),
        _ if is_unseen(first) && !first.is_ascii() => {
            plain(first.len_utf8(), "replace it with an ordinary space, or delete it")
        }
        _ if unicode::has_no_width(first) => plain(
            first.len_utf8(),
            "a name holds no combining mark: write the letter as one character",
        ),
        _ => None,
    }
}

fn is_unseen(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// What stands between the first character of `rest` and a closing one on the same line.
fn enclosed<'a>(rest: &'a str, open: char, closers: &[char]) -> Option<(&'a str, usize)> {
    let inside = &rest[open.len_utf8()..];
    let mut characters = inside.char_indices().take(LONGEST_TRANSLATION);
    loop {
        match characters.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next(),
            (end, close) if closers.contains(&close) => {
                return Some((&inside[..end], open.len_utf8() + end + close.len_utf8()));
            }
            _ => {}
        }
    }
}

fn string(rest: &str, open: char) -> (usize, String) {
    const RULE: &str = "a terminal stands in straight double quotes";
    let closers: &[char] = match open {
        '\'' | '`' => &[open],
        '‘' | '’' => &['‘', '’', '\''],
        _ => &['“', '”', '"'],
    };
    match enclosed(rest, open, closers) {
        Some((inside, length)) => {
            let inside = inside.replace("\\\"", "\"").replace('"', "\\\"");
            (length, format!("{RULE}: `\"{inside}\"`"))
        }
        None => (open.len_utf8(), format!("{RULE}: `\"text\"`")),
    }
}

fn class(rest: &str) -> (usize, String) {
    const RULE: &str = "Ohm has no character classes";
    let general = format!(r#"{RULE}: `[a-z_]` is `("a".."z" | "_")`, and an option is `(a b)?`"#);
    let Some((inside, length)) = enclosed(rest, '[', &[']']) else { return (1, general) };
    let members = inside.strip_prefix('^');
    let Some(parts) = class_parts(members.unwrap_or(inside)) else { return (length, general) };
    let choice = match &parts[..] {
        [only] => only.clone(),
        _ => format!("({})", parts.join(" | ")),
    };
    match members {
        Some(_) => (length, format!("{RULE}: write `(~{choice} any)`")),
        None => (length, format!("{RULE}: write `{choice}`")),
    }
}

/// Each member of a class in Ohm's notation, unless one has no plain translation.
fn class_parts(members: &str) -> Option<Vec<String>> {
    let mut characters = members.chars();
    let next = |characters: &mut std::str::Chars<'_>| match characters.next()? {
        '\\' => match characters.next()? {
            letter @ ('n' | 'r' | 't') => Some(format!("\"\\{letter}\"")),
            sign if sign.is_ascii_punctuation() => Some(quote(&sign.to_string())),
            _ => None,
        },
        character => Some(quote(&character.to_string())),
    };
    let mut parts = Vec::new();
    while !characters.as_str().is_empty() {
        let mut part = next(&mut characters)?;
        if characters.as_str().len() > 1 && characters.as_str().starts_with('-') {
            characters.next();
            part = format!("{part}..{}", next(&mut characters)?);
        }
        parts.push(part);
    }
    (!parts.is_empty()).then_some(parts)
}
