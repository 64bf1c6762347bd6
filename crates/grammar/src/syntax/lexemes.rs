//! A grammar's text as a flat list of names, marks and comments, for the formatter and for editors.
//!
//! Unlike the parser it takes any text, since one that is being typed is broken most of the time.
//! In a text without errors, both give each name the same role.

use super::ast::Name;
use super::scanner::Parser;
use crate::{Limits, Source, Span};

/// A name, a terminal, a mark or a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// Its role.
    pub kind: LexemeKind,
    /// Its place. That of a `//` comment leaves out the white space at the end of the line.
    pub span: Span,
}

/// The role of a [`Lexeme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    /// The `A` of `A <: B {`.
    GrammarName,
    /// The `B` of `A <: B {`.
    ParentName,
    /// The brace before a grammar's rules.
    GrammarOpen,
    /// The brace after a grammar's rules.
    GrammarClose,
    /// The name that starts a rule.
    RuleName,
    /// A name between the angle brackets of a rule's head.
    Parameter,
    /// A rule's description, with its parentheses.
    Description,
    /// `=`, `:=` or `+=`.
    Operator,
    /// A rule or a parameter, applied in a body.
    Application,
    /// The `a` of `a:b`.
    Label,
    /// The `a` of `$a`.
    BackReference,
    /// `--`
    CaseMark,
    /// The name after `--`.
    CaseName,
    /// A quoted text. One that is not closed ends with its line.
    Terminal,
    /// The digits of a count.
    Number,
    /// A comment of either kind. A `/*` that is not closed ends with the text.
    Comment,
    /// Any other mark, or a character that has no place in a grammar.
    Punctuation,
}

/// Everything in `source` but its white space, in order.
pub fn lexemes(source: &Source) -> Vec<Lexeme> {
    let mut lexer = Lexer {
        parser: Parser::new(source, &Limits::default()),
        place: Place::Outside,
        last: None,
    };
    let text = source.text();
    let mut offset = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    let mut lexemes = Vec::new();
    while let Some(blanks) = text[offset..].bytes().position(|byte| byte > b' ') {
        let start = offset + blanks;
        let (kind, length) = lexer.next(start);
        offset = start + length;
        let lexeme = Lexeme { kind, span: Span::new(start, offset) };
        if kind != LexemeKind::Comment {
            lexer.last = Some(lexeme);
        }
        lexemes.push(lexeme);
    }
    lexemes
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    /// Between a rule's name and its operator.
    Head,
    Body,
    /// Between the braces of `{2,5}`.
    Count,
}

struct Lexer<'s> {
    parser: Parser<'s>,
    place: Place,
    /// The last lexeme that is no comment.
    last: Option<Lexeme>,
}

impl<'s> Lexer<'s> {
    /// The kind and the length of the lexeme at `start`.
    fn next(&mut self, start: usize) -> (LexemeKind, usize) {
        use LexemeKind::*;
        if let Some(name) = self.parser.name_at(start) {
            return (self.role(name), name.text.len());
        }
        let rest = &self.parser.text[start..];
        let (kind, length) = match (rest.as_bytes(), self.place) {
            ([b'/', b'/', ..], _) => {
                let line = &rest[..self.parser.line_end(start) - start];
                (Comment, line.trim_end_matches(|c| c <= ' ').len())
            }
            ([b'/', b'*', ..], _) => {
                (Comment, rest[2..].find("*/").map_or(rest.len(), |it| it + 4))
            }
            ([b'"', ..], _) => (Terminal, terminal_length(rest)),
            ([b'0'..=b'9', ..], _) => (Number, rest.bytes().take_while(u8::is_ascii_digit).count()),
            ([b'(', ..], Place::Head) => match self.parser.closing_parenthesis(start) {
                Some(close) => (Description, close + 1 - start),
                None => (Punctuation, 1),
            },
            ([b'=', ..], Place::Head) => (Operator, 1),
            ([b':' | b'+', b'=', ..], Place::Head) => (Operator, 2),
            ([b'{', ..], Place::Outside) => (GrammarOpen, 1),
            ([b'}', ..], Place::Head | Place::Body) => (GrammarClose, 1),
            ([b'-', b'-', ..], _) => (CaseMark, 2),
            ([b'.', b'.', b'.', ..], _) => (Punctuation, 3),
            ([b'.', b'.', ..] | [b'<', b':', ..], _) => (Punctuation, 2),
            _ => (Punctuation, rest.chars().next().map_or(1, char::len_utf8)),
        };
        self.place = match (kind, &rest[..length], self.place) {
            (GrammarOpen | Operator, ..) | (_, "}", Place::Count) => Place::Body,
            (GrammarClose, ..) => Place::Outside,
            (_, "{", Place::Body) => Place::Count,
            (.., place) => place,
        };
        (kind, length)
    }

    fn role(&mut self, name: Name<'s>) -> LexemeKind {
        use LexemeKind::*;
        let text = self.parser.text;
        let last = self.last.map(|last| (last.kind, &text[last.span.range()]));
        let gap = &text[self.last.map_or(0, |last| last.span.end())..name.span.start()];
        let following = &text[self.parser.skip(name.span.end())..];
        let is_case_name = |mark: Lexeme| {
            mark.kind == CaseMark && self.parser.skip_in_line(mark.span.end()) == name.span.start()
        };
        let kind = match (last, self.place) {
            (Some((Punctuation, "<:")), _) => ParentName,
            (_, Place::Outside) => GrammarName,
            // The grammar before it lacks its closing brace.
            _ if gap.contains('\n') && following.starts_with("<:") => GrammarName,
            (Some((Punctuation, "<" | ",")), Place::Head) => Parameter,
            _ if self.last.is_some_and(is_case_name) => CaseName,
            (Some((GrammarOpen | CaseName, _) | (Punctuation, "...")), _) => RuleName,
            (Some((Punctuation, "$")), _) if gap.is_empty() => BackReference,
            _ if self.parser.starts_rule(name) => RuleName,
            _ if following.starts_with(':') => Label,
            _ => Application,
        };
        self.place = match kind {
            GrammarName | ParentName => Place::Outside,
            RuleName | Parameter => Place::Head,
            _ => Place::Body,
        };
        kind
    }
}

/// The length of the terminal that `text` starts with.
fn terminal_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (index, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return text[..index].trim_end_matches('\r').len(),
            b'"' if !is_escaped => return index + 1,
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    text.len()
}
