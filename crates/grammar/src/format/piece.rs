//! Lexemes with the white space that they had, and the white space that they get.

use std::slice::SliceIndex;

use crate::Source;
use crate::syntax::{LexemeKind, lexemes};

/// A lexeme, and the gap before it.
#[derive(Clone, Copy)]
pub(super) struct Piece<'s> {
    pub(super) kind: LexemeKind,
    pub(super) text: &'s str,
    /// How many line breaks the author put before it.
    pub(super) breaks: usize,
    /// How the first of them is spelt.
    pub(super) line_end: Option<&'static str>,
    /// Whether the author's line break is next to a comment, and so has to stay.
    pub(super) must_start_line: bool,
    /// At first, the spaces that it gets if it stays on the line.
    pub(super) gap: Gap,
}

#[derive(Clone, Copy)]
pub(super) enum Gap {
    Spaces(usize),
    Line { indent: usize, is_after_blank: bool },
}

impl Gap {
    pub(super) fn line(indent: usize) -> Gap {
        Gap::Line { indent, is_after_blank: false }
    }
}

impl Piece<'_> {
    pub(super) fn is_comment(&self) -> bool {
        self.kind == LexemeKind::Comment
    }

    pub(super) fn is_bar(&self) -> bool {
        self.text == "|"
    }

    pub(super) fn starts_line(&self) -> bool {
        matches!(self.gap, Gap::Line { .. })
    }

    /// The column after this piece, if the one before it ends at `column`.
    pub(super) fn end_column(&self, column: usize) -> usize {
        match (self.text.rsplit_once('\n'), self.gap) {
            (Some((_, last_line)), _) => last_line.chars().count(),
            (None, Gap::Spaces(count)) => column + count + self.text.chars().count(),
            (None, Gap::Line { indent, .. }) => indent + self.text.chars().count(),
        }
    }
}

/// The pieces of a text, without the `|` before a first alternative that does not need it.
pub(super) fn pieces(source: &Source) -> Vec<Piece<'_>> {
    let (text, lexemes) = (source.text(), lexemes(source));
    let line_break = line_break(text);
    let is_code = |index: &usize| lexemes[*index].kind != LexemeKind::Comment;
    let text_at = |index: usize| &text[lexemes[index].span.range()];
    let mut pieces: Vec<Piece> = Vec::with_capacity(lexemes.len());
    let (mut end, mut breaks, mut line_end) = (0, 0, None);
    for (index, lexeme) in lexemes.iter().enumerate() {
        let gap = end..lexeme.span.start();
        breaks = breaks.max(text[gap.clone()].matches(line_break).count());
        line_end = line_end.or(line_end_in(&text[gap], line_break));
        end = lexeme.span.end();
        // In `a = | | b` the first alternative is empty, and only the first bar says so.
        let is_idle_bar = text_at(index) == "|"
            && (0..index).rfind(is_code).is_some_and(|it| lexemes[it].kind == LexemeKind::Operator)
            && (index + 1..lexemes.len()).find(is_code).is_some_and(|it| text_at(it) != "|");
        if is_idle_bar {
            continue;
        }
        let mut piece = Piece {
            kind: lexeme.kind,
            text: text_at(index),
            breaks: std::mem::take(&mut breaks),
            line_end: line_end.take(),
            must_start_line: false,
            gap: Gap::Spaces(0),
        };
        if let Some(last) = pieces.last() {
            piece.must_start_line = piece.breaks > 0 && (last.is_comment() || piece.is_comment());
            piece.gap = Gap::Spaces(spaces_between(last, &piece));
        }
        pieces.push(piece);
    }
    pieces
}

/// The first line end in a part of `text`.
pub(super) fn first_line_end(
    text: &str,
    part: impl SliceIndex<str, Output = str>,
) -> Option<&'static str> {
    line_end_in(&text[part], line_break(text))
}

/// A lone carriage return ends a line only in a text that has no line feed.
fn line_break(text: &str) -> char {
    if text.contains('\n') { '\n' } else { '\r' }
}

fn line_end_in(gap: &str, line_break: char) -> Option<&'static str> {
    let (before, _) = gap.split_once(line_break)?;
    Some(match line_break {
        '\r' => "\r",
        _ if before.ends_with('\r') => "\r\n",
        _ => "\n",
    })
}

fn spaces_between(left: &Piece, right: &Piece) -> usize {
    use LexemeKind::*;
    match ((left.kind, left.text), (right.kind, right.text)) {
        (_, (CaseMark, _)) => 2,
        (_, (Comment, text)) if text.starts_with("//") => 2,
        ((Comment, _), _) | (_, (Comment, _)) => 1,
        ((Punctuation, "(" | "<" | "{" | "~" | "&" | "#" | "$" | ":" | ".."), _) => 0,
        (_, (Punctuation, ")" | "<" | ">" | "{" | "}" | "," | "*" | "+" | "?" | ":" | "..")) => 0,
        (_, (Number, _)) => 0,
        _ => 1,
    }
}
