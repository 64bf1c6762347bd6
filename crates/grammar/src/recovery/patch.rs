//! The repairs so far, as one change to the input.

use std::ops::Range;

use crate::explanation::Splice;
use crate::tree::Change;

/// A repaired copy of an input.
pub(super) struct Patch {
    pub(super) bytes: Vec<u8>,
    /// In order, each with the number of the error that it repairs.
    pub(super) changes: Vec<(Change, usize)>,
}

impl Patch {
    pub(super) fn new(input: &[u8]) -> Patch {
        let mut bytes = Vec::with_capacity(input.len() + 256);
        bytes.extend(input);
        Patch { bytes, changes: Vec::new() }
    }

    /// Edits the repaired text. Earlier changes that the splice cuts into become a part of it.
    pub(super) fn apply(&mut self, splice: &Splice, is_seated_last: bool, error: usize) {
        let Range { start, end } = splice.range;
        let first = self.changes.partition_point(|(it, _)| it.made_up.end <= start);
        let count = self.changes[first..].partition_point(|(it, _)| it.made_up.start < end);
        let mut made_up = start..end;
        let mut discarded =
            self.unrepaired(first, start)..self.unrepaired(first + count, end.max(start));
        for (cut, _) in &self.changes[first..first + count] {
            if cut.made_up.start <= made_up.start {
                (made_up.start, discarded.start) = (cut.made_up.start, cut.discarded.start);
            }
            if cut.made_up.end >= made_up.end {
                (made_up.end, discarded.end) = (cut.made_up.end, cut.discarded.end);
            }
        }
        self.bytes.splice(start..end, splice.text.iter().copied());
        let moved = |position: usize| position + splice.text.len() - splice.range.len();
        for (later, _) in &mut self.changes[first + count..] {
            later.made_up = moved(later.made_up.start)..moved(later.made_up.end);
        }
        let seat = if is_seated_last { discarded.end } else { discarded.start };
        let change = Change { made_up: made_up.start..moved(made_up.end), discarded, seat };
        let is_undone = count > 0 && change.made_up.is_empty() && change.discarded.is_empty();
        self.changes.splice(first..first + count, (!is_undone).then_some((change, error)));
    }

    /// A range of the repaired text, in the input.
    pub(super) fn original(&self, range: Range<usize>) -> Range<usize> {
        let before = |count: usize, position: usize| match self.changes.get(count) {
            Some((change, _)) if change.made_up.start < position => change.seat,
            _ => self.unrepaired(count, position),
        };
        let start = before(
            self.changes.partition_point(|(it, _)| it.made_up.end <= range.start),
            range.start,
        );
        let end =
            before(self.changes.partition_point(|(it, _)| it.made_up.end < range.end), range.end);
        start..end.max(start)
    }

    /// The position in the input of one that lies after the first `count` changes, and no others.
    fn unrepaired(&self, count: usize, position: usize) -> usize {
        let last = self.changes[..count].last();
        last.map_or(position, |(it, _)| position.saturating_sub(it.made_up.end) + it.discarded.end)
    }
}
