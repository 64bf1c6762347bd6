//! Lines that an editor can hide.

use ohmic_grammar::Span;

use crate::text::Text;

/// The first line stays in sight, and those after it up to the last are hidden.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Fold {
    pub(crate) first: usize,
    pub(crate) last: usize,
    pub(crate) is_comment: bool,
}

/// A fold for each run of lines that hold only comments. The comments are in order.
pub(crate) fn comment_folds(text: &Text, comments: impl Iterator<Item = Span>) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for part in comments.flat_map(|comment| text.lines_of(comment)) {
        let line = text.line_at(part.start());
        if text.trim(text.line(line)) != text.trim(part) {
            continue;
        }
        match folds.last_mut() {
            Some(fold) if fold.last + 1 == line => fold.last = line,
            _ => folds.push(Fold { first: line, last: line, is_comment: true }),
        }
    }
    folds
}

/// Sorts folds, and drops those that hide nothing, share a first line or cross an earlier one.
pub(crate) fn nest(mut folds: Vec<Fold>) -> Vec<Fold> {
    folds.retain(|fold| fold.first < fold.last);
    folds.sort_by_key(|fold| fold.first);
    folds.dedup_by_key(|fold| fold.first);
    let mut open_until: Vec<usize> = Vec::new();
    folds.retain(|fold| {
        while open_until.pop_if(|last| *last <= fold.first).is_some() {}
        let is_inside = open_until.last().is_none_or(|&last| fold.last <= last);
        open_until.extend(is_inside.then_some(fold.last));
        is_inside
    });
    folds
}
