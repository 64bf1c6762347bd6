//! Which text a closing token would close.

use std::ops::Range;

use super::lexeme::is_word_byte;
use super::scene::{Head, Scene};
use crate::engine::indentation::{DEDENT, INDENT};
use crate::engine::lower::TermKind;

/// The pairs that nest in nearly every language.
const BRACKETS: [[u8; 2]; 4] = [*b"()", *b"[]", *b"{}", [INDENT, DEDENT]];

/// The kind of bracket that a token is, and whether it opens. `{%` and `${` count as `{`.
pub(crate) fn bracket(token: &[u8]) -> Option<(u8, bool)> {
    let mut found = token.iter().filter_map(|byte| {
        let kind = BRACKETS.iter().position(|pair| pair.contains(byte))?;
        Some((kind as u8, BRACKETS[kind][0] == *byte))
    });
    let first = found.next()?;
    found.all(|other| other == first).then_some(first)
}

/// The opening token that `closer` would close, if it is what `head` wants.
///
/// A bracket's opener is the last such bracket among the parts so far. A keyword such as `end`
/// closes a sequence that it ends and that a keyword began.
pub(super) fn opened_by(
    scene: &Scene<'_>,
    input: &[u8],
    head: Head,
    closer: &[u8],
) -> Option<Range<usize>> {
    let level = scene.spine(head).find(|level| !level.parts.is_empty())?;
    let TermKind::Sequence(factors) = &scene.lowered.term(level.term).kind else { return None };
    let trimmed = |range: Range<usize>| {
        let text = &input[range.clone()];
        let start = range.end - text.trim_ascii_start().len();
        start..start + text.trim_ascii().len()
    };
    let mut parts =
        level.parts.iter().map(|part| trimmed(part.range())).filter(|it| !it.is_empty());
    let is_word = |text: &[u8]| text.len() <= 12 && text.iter().all(|&byte| is_word_byte(byte));
    match bracket(closer) {
        Some((kind, false)) if closer != [DEDENT] => {
            parts.rfind(|it| it.len() <= 12 && bracket(&input[it.clone()]) == Some((kind, true)))
        }
        None if level.parts.len() >= 2 && level.parts.len() + 1 == factors.len() => {
            let first = parts.next()?;
            let text = &input[first.clone()];
            let is_angle = text.starts_with(b"<") && closer.ends_with(b">") && text.len() <= 3;
            (is_angle || is_word(closer) && is_word(text)).then_some(first)
        }
        _ => None,
    }
}
