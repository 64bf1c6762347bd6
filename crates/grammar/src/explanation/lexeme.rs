//! Reads one token of a text that may not match, by the lexicon alone.

use super::{Delimited, Lexicon};

/// A token as the lexicon sees it.
#[derive(Clone, Copy)]
pub(crate) struct Lexeme {
    pub(crate) class: Class,
    pub(crate) end: usize,
}

/// What kind of token it is. The numbers are indexes into the lexicon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Literal(u16),
    Word,
    Number,
    String(u16),
    Comment(u16),
    /// Only the opener, of a string that does not end in its line or a comment that never ends.
    Unclosed(u16),
    /// One character that starts no token.
    Other,
}

/// Whether the byte can be a part of a name or a number.
pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Lexicon {
    /// The token that starts at `start`, which lies in `text`.
    pub(crate) fn lexeme(&self, text: &[u8], start: usize) -> Lexeme {
        let rest = &text[start..];
        let starts = |kind: &Delimited| rest[0] == kind.open[0] && rest.starts_with(&kind.open);
        if let Some(index) = self.delimited.iter().position(starts) {
            return self.delimited_lexeme(text, start, index as u16);
        }
        self.bare_lexeme(text, start)
    }

    /// Where a match has most likely failed that looked up to `reach`: at the last word that it read.
    pub(crate) fn likely_failure(text: &[u8], reach: u32) -> usize {
        let last = (reach as usize).saturating_sub(1).min(text.len());
        last - text[..last].iter().rev().take(32).take_while(|&&byte| is_word_byte(byte)).count()
    }

    /// As `lexeme`, as if the language had no strings and no comments.
    pub(crate) fn bare_lexeme(&self, text: &[u8], start: usize) -> Lexeme {
        let rest = &text[start..];
        let word = word_length(rest);
        for &index in &self.by_first_byte[usize::from(rest[0])] {
            let literal = &self.literals[usize::from(index)];
            let len = literal.text.len();
            let is_here = len >= word
                && rest.get(..len).is_some_and(|here| match literal.is_any_case {
                    true => here.eq_ignore_ascii_case(&literal.text),
                    false => here == &*literal.text,
                });
            if is_here && !(is_word_byte(rest[len - 1]) && word_length(&rest[len..]) > 0) {
                return Lexeme { class: Class::Literal(index), end: start + len };
            }
        }
        match word {
            0 => Lexeme { class: Class::Other, end: start + character(rest).1 },
            _ if rest[0].is_ascii_digit() => Lexeme { class: Class::Number, end: start + word },
            _ => Lexeme { class: Class::Word, end: start + word },
        }
    }

    fn delimited_lexeme(&self, text: &[u8], start: usize, index: u16) -> Lexeme {
        let kind = &self.delimited[usize::from(index)];
        let inside = start + kind.open.len();
        let (class, end) = match (&kind.close, kind.is_comment) {
            (None, _) => {
                let len = memchr::memchr(b'\n', &text[inside..]);
                (Class::Comment(index), Some(len.map_or(text.len(), |len| inside + len)))
            }
            (Some(close), true) => {
                let len = memchr::memmem::find(&text[inside..], close);
                (Class::Comment(index), len.map(|len| inside + len + close.len()))
            }
            (Some(close), false) => (Class::String(index), self.string_end(text, inside, close)),
        };
        end.map_or(Lexeme { class: Class::Unclosed(index), end: inside }, |end| Lexeme {
            class,
            end,
        })
    }

    /// One quote that runs past its line is more likely a mistake than a long string.
    fn string_end(&self, text: &[u8], mut at: usize, close: &[u8]) -> Option<usize> {
        let spans_lines = close.len() > 1 || close == b"`";
        loop {
            at += memchr::memchr3(close[0], b'\\', b'\n', text.get(at..)?)?;
            match text[at] {
                b'\n' if !spans_lines => return None,
                b'\\' if self.has_escapes => at += 2,
                _ if text[at..].starts_with(close) => return Some(at + close.len()),
                _ => at += 1,
            }
        }
    }
}

/// The first character and its width. An indentation marker is no character, and one byte wide.
pub(super) fn character(text: &[u8]) -> (Option<char>, usize) {
    let valid = text[..text.len().min(4)].utf8_chunks().next().map(|chunk| chunk.valid());
    let first = valid.and_then(|valid| valid.chars().next());
    (first, first.map_or(1, char::len_utf8))
}

fn word_length(text: &[u8]) -> usize {
    let mut len = 0;
    while let Some(&byte) = text.get(len) {
        len += match byte {
            _ if is_word_byte(byte) => 1,
            ..0x80 => break,
            _ => match character(&text[len..]) {
                (Some(letter), width) if letter.is_alphanumeric() => width,
                _ => break,
            },
        };
    }
    len
}
