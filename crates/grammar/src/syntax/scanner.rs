//! The parser's state, and the smallest pieces of the language: spaces, names and punctuation.

use std::cell::Cell;

use super::Parsed;
use super::ast::{Extension, Name, Notes};
use crate::{Diagnostic, Limits, Source, Span, unicode};

pub(super) type Parse<T> = Result<T, Diagnostic>;

pub(super) struct Parser<'s> {
    pub(super) source: &'s Source,
    pub(super) text: &'s str,
    /// The start of the next token.
    pub(super) offset: usize,
    /// The end of the last token.
    pub(super) last_end: usize,
    pub(super) depth: usize,
    pub(super) depth_limit: usize,
    pub(super) errors: Vec<Diagnostic>,
    /// Whether some text was skipped after an error.
    pub(super) has_skipped: bool,
    /// The notes of the grammar that is being read.
    pub(super) notes: Notes,
    /// `//+` and `//-` comments that belong to no rule yet.
    pub(super) example_comments: Vec<Span>,
    closing_parenthesis: Search,
    comment_end: Search,
}

impl<'s> Parser<'s> {
    pub(super) fn new(source: &'s Source, limits: &Limits) -> Parser<'s> {
        Parser {
            source,
            text: source.text(),
            offset: 0,
            last_end: 0,
            depth: 0,
            depth_limit: limits.grammar_nesting,
            errors: Vec::new(),
            has_skipped: false,
            notes: Notes::default(),
            example_comments: Vec::new(),
            closing_parenthesis: Search::new(")"),
            comment_end: Search::new("*/"),
        }
    }

    pub(super) fn run<T>(mut self, parse: fn(&mut Self) -> Parse<T>) -> Parsed<T> {
        const MARK: char = '\u{feff}';
        let start = if self.text.starts_with(MARK) { MARK.len_utf8() } else { 0 };
        if start > 0 {
            self.note(Extension::ByteOrderMark, Span::new(0, start));
        }
        self.advance_to(start);
        let tree = parse(&mut self).map_err(|error| self.errors.push(error)).ok();
        Parsed { tree: tree.filter(|_| !self.has_skipped), errors: self.errors }
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.text[self.offset..]
    }

    pub(super) fn byte(&self, offset: usize) -> Option<u8> {
        self.text.as_bytes().get(offset).copied()
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.byte(self.offset)
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        if is_next {
            self.advance_to(self.offset + token.len());
        }
        is_next
    }

    /// Ends a token at `end`, and moves to the next.
    pub(super) fn advance_to(&mut self, end: usize) {
        self.last_end = end;
        self.offset = end;
        while let Some(next) = self.space_end(self.offset) {
            if next - self.offset > 2
                && (self.rest().starts_with("//+") || self.rest().starts_with("//-"))
            {
                self.example_comments.push(Span::new(self.offset, next));
            }
            self.offset = next;
        }
    }

    /// The span from `start` to the end of the last token.
    pub(super) fn since(&self, start: usize) -> Span {
        Span::new(start, self.last_end)
    }

    /// The start of the first token from `offset` on.
    pub(super) fn skip(&self, mut offset: usize) -> usize {
        while let Some(next) = self.space_end(offset) {
            offset = next;
        }
        offset
    }

    /// Like `skip`, but stops at a line feed.
    pub(super) fn skip_in_line(&self, mut offset: usize) -> usize {
        while let Some(next) = self.space_end(offset).filter(|_| self.byte(offset) != Some(b'\n')) {
            offset = next;
        }
        offset
    }

    pub(super) fn line_end(&self, offset: usize) -> usize {
        let rest = &self.text.as_bytes()[offset..];
        offset + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
    }

    /// The offset of the first `)` from `offset` on.
    pub(super) fn closing_parenthesis(&self, offset: usize) -> Option<usize> {
        self.closing_parenthesis.find(self.text, offset)
    }

    /// The name that starts at `offset`, if one does.
    pub(super) fn name_at(&self, offset: usize) -> Option<Name<'s>> {
        let rest = &self.text[offset..];
        let length = rest.find(|c| !is_name_character(c)).unwrap_or(rest.len());
        (length > 0 && !rest.as_bytes()[0].is_ascii_digit())
            .then(|| Name { text: &rest[..length], span: Span::new(offset, offset + length) })
    }

    pub(super) fn name(&mut self, expected: &str) -> Parse<Name<'s>> {
        let name = self.name_at(self.offset).ok_or_else(|| self.unexpected(expected))?;
        self.advance_to(name.span.end());
        Ok(name)
    }

    pub(super) fn note(&mut self, extension: Extension, span: Span) {
        self.notes.extensions.push((extension, span));
    }

    pub(super) fn syntax_error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("syntax", message).at(self.source, span)
    }

    /// The end of the space character or the comment at `offset`, if there is one.
    #[inline]
    fn space_end(&self, offset: usize) -> Option<usize> {
        match self.byte(offset)? {
            0..=b' ' => Some(offset + 1),
            b'/' => match self.byte(offset + 1)? {
                b'/' => Some(self.line_end(offset)),
                b'*' => Some(self.comment_end.find(self.text, offset + 2)? + 2),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Remembers its last answer, so that many openings with one far end take linear time.
struct Search {
    needle: &'static str,
    /// Where the last search began, and what it found.
    last: Cell<(usize, Option<usize>)>,
}

impl Search {
    fn new(needle: &'static str) -> Search {
        Search { needle, last: Cell::new((usize::MAX, None)) }
    }

    fn find(&self, text: &str, from: usize) -> Option<usize> {
        let (start, found) = self.last.get();
        if start <= from && found.is_none_or(|found| from <= found) {
            return found;
        }
        let found = memchr::memmem::find(&text.as_bytes()[from..], self.needle.as_bytes());
        self.last.set((from, found.map(|index| from + index)));
        self.last.get().1
    }
}

#[inline]
fn is_name_character(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || character == '_';
    }
    unicode::is_letter(character)
}
