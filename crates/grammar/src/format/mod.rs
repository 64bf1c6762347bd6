//! Lays a grammar's text out in the style of the bundled grammars.
//!
//! The text becomes a list of [`Piece`]s, each a lexeme and the gap before it. Formatting chooses
//! the gaps, and adds or drops the `|` before a body's first alternative. So it can neither lose a
//! comment nor move one past a token, which would give an example to another rule.

mod piece;
mod rule;

use crate::syntax::{self, LexemeKind};
use crate::{GrammarError, Limits, Source};
use piece::{Gap, Piece};

const RULE_INDENT: usize = 2;

/// The text of `source`, formatted. It fails on a syntax error, and needs no parent grammar.
pub fn format(source: &Source, limits: &Limits) -> Result<String, GrammarError> {
    GrammarError::check(syntax::parse(source, limits).errors)?;
    let pieces = piece::pieces(source);
    let line_end = usual_line_end(source.text());
    let mut text =
        String::from(if source.text().starts_with('\u{feff}') { "\u{feff}" } else { "" });
    for (index, piece) in lay_out(&pieces).iter().enumerate() {
        match piece.gap {
            _ if index == 0 => {}
            Gap::Spaces(count) => text.push_str(&" ".repeat(count)),
            Gap::Line { indent, is_after_blank } => {
                let line_end = piece.line_end.unwrap_or(line_end);
                text.push_str(&line_end.repeat(1 + usize::from(is_after_blank)));
                text.push_str(&" ".repeat(indent));
            }
        }
        text.push_str(piece.text);
    }
    let last_end = source.text().trim_end_matches(|c| c <= ' ').len();
    text.push_str(piece::first_line_end(source.text(), last_end..).unwrap_or(line_end));

    let formatted = Source::new(source.name(), text.as_str());
    let is_same = |(old, new): (&Piece, &Piece)| (old.kind, old.text) == (new.kind, new.text);
    let again = piece::pieces(&formatted);
    assert!(
        again.len() == pieces.len() && pieces.iter().zip(&again).all(is_same),
        "formatting changes no lexeme"
    );
    Ok(text)
}

/// The line end that most lines have.
fn usual_line_end(text: &str) -> &'static str {
    match text.matches('\n').count() {
        0 if text.contains('\r') => "\r",
        lines if 2 * text.matches("\r\n").count() > lines => "\r\n",
        _ => "\n",
    }
}

/// Chooses every gap. Those inside a rule are left to [`rule::lay_out`].
fn lay_out<'s>(pieces: &[Piece<'s>]) -> Vec<Piece<'s>> {
    use LexemeKind::*;
    let mut page: Vec<Piece<'s>> = Vec::new();
    let mut indent = 0;
    // Where the last rule or grammar ends on the page, and whether it takes several lines.
    let mut previous: Option<(usize, bool)> = None;
    let mut rest = pieces;
    while let Some(&first) = rest.first() {
        let start = page.len();
        let last_kind = page.last().map(|piece| piece.kind);
        let is_after_blank = first.breaks > 1 && last_kind != Some(GrammarOpen);
        let line = Gap::Line { indent, is_after_blank };
        let length = if first.kind == RuleName { rule_length(rest) } else { 1 };
        match first.kind {
            RuleName => page.extend(rule::lay_out(&rest[..length])),
            _ => page.push(first),
        }
        rest = &rest[length..];
        page[start].gap = match first.kind {
            RuleName | GrammarName => line,
            GrammarClose if last_kind == Some(GrammarOpen) => Gap::Spaces(0),
            GrammarClose => Gap::line(0),
            _ if first.must_start_line => line,
            _ => first.gap,
        };

        let is_tall = page[start + 1..].iter().any(Piece::starts_line);
        if let (RuleName | GrammarName, Some((end, was_tall))) = (first.kind, previous)
            && (is_tall || was_tall)
        {
            set_apart(&mut page[end..=start]);
        }
        match first.kind {
            RuleName => previous = Some((page.len(), is_tall)),
            GrammarOpen => (indent, previous) = (RULE_INDENT, None),
            GrammarClose => (indent, previous) = (0, Some((page.len(), true))),
            _ => {}
        }
    }
    page
}

/// How many of `pieces` belong to the rule that they start with. The comments after it do not.
fn rule_length(pieces: &[Piece]) -> usize {
    let is_next =
        |piece: &Piece| matches!(piece.kind, LexemeKind::RuleName | LexemeKind::GrammarClose);
    let between = pieces[1..].iter().take_while(|piece| !is_next(piece)).count();
    let comments = pieces[..=between].iter().rev().take_while(|piece| piece.is_comment()).count();
    1 + between - comments
}

/// Makes sure of a blank line among a rule or a grammar and the comments before it.
fn set_apart(pieces: &mut [Piece]) {
    let mut blanks = Vec::from_iter(pieces.iter_mut().filter_map(|piece| match &mut piece.gap {
        Gap::Line { is_after_blank, .. } => Some(is_after_blank),
        Gap::Spaces(_) => None,
    }));
    if !blanks.iter().any(|is_blank| **is_blank) {
        *blanks[0] = true;
    }
}
