//! What labelled children have matched, for back-references and conditions. Both engines use this.
//!
//! A *capture* is a record of a label and a stretch of the input. Lowering marks the terms that
//! make them, and only for labels that something reads. In `q:quote ("," x:item)* $q`, on
//! `',a,b'` and with a condition that reads `x`, the log at the back-reference is:
//!
//! ```text
//! q = '    x = a    x = b    x = a,b (the repetition, which joins its items)
//! ```
//!
//! The log is a stack. A failed expression and a finished application both cut it back to where
//! they began, so an application never sees the records of another, and its result still depends
//! on its position alone. Each record links to the one that it shadows, which makes both a look-up
//! and cutting a record off take constant time.

use std::ops::Range;

/// A label's number. All rules use the same one for the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot(pub(crate) u32);

/// What to record when a term has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Capture {
    pub(crate) slot: Slot,
    /// Whether the text runs from the first to the last item that was recorded inside the term, and
    /// not over the whole term. That leaves out the spaces before the first row of a repetition.
    pub(crate) joins: bool,
}

/// The log of one match.
#[derive(Clone, Default)]
pub(crate) struct Captures {
    records: Vec<Record>,
    /// For each slot, the index of its last record, or `NONE`.
    latest: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Record {
    capture: Capture,
    start: u32,
    end: u32,
    /// The index of the record before it in the same slot, or `NONE`.
    shadowed: u32,
}

const NONE: u32 = u32::MAX;

impl Captures {
    #[inline]
    pub(crate) fn height(&self) -> u32 {
        self.records.len() as u32
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.records.capacity()
    }

    /// Forgets what was recorded since the log had this height.
    #[inline]
    pub(crate) fn truncate(&mut self, height: u32) {
        while self.height() > height
            && let Some(record) = self.records.pop()
        {
            self.latest[record.capture.slot.0 as usize] = record.shadowed;
        }
    }

    /// Records the match `span` of a term that began when the log had this `height`.
    pub(crate) fn record(&mut self, capture: Capture, height: u32, mut span: Range<u32>) {
        if capture.joins {
            let mut items = self.items(capture.slot, height);
            let first = items.next().unwrap_or(span.start..span.start);
            let end = items.next_back().map_or(first.end, |last| last.end);
            span = first.start..end.max(first.start);
        }
        let (slot, index) = (capture.slot.0 as usize, self.height());
        if self.latest.len() <= slot {
            self.latest.resize(slot + 1, NONE);
        }
        let shadowed = std::mem::replace(&mut self.latest[slot], index);
        self.records.push(Record { capture, start: span.start, end: span.end, shadowed });
    }

    /// The last text of a label, if it was recorded since the log had this `height`.
    #[inline]
    pub(crate) fn span(&self, slot: Slot, height: u32) -> Option<Range<u32>> {
        let index = *self.latest.get(slot.0 as usize).filter(|&&index| index >= height)?;
        self.records.get(index as usize).map(|record| record.start..record.end)
    }

    /// Where the text is that a back-reference wants.
    #[inline]
    pub(crate) fn wanted(&self, slot: Slot) -> Range<u32> {
        self.span(slot, 0).expect("a grammar loads only if each label comes before its references")
    }

    /// Where a back-reference at `start` ends, or else where the part that was examined ends.
    #[inline]
    pub(crate) fn match_at(&self, slot: Slot, input: &[u8], start: usize) -> Result<usize, usize> {
        let wanted = self.wanted(slot);
        let wanted = &input[wanted.start as usize..wanted.end as usize];
        let common = wanted.iter().zip(&input[start..]).take_while(|(a, b)| a == b).count();
        if common == wanted.len() { Ok(start + common) } else { Err(start + common + 1) }
    }

    /// The last text of a label. It is empty if there is none yet.
    #[inline]
    pub(crate) fn text<'i>(&self, slot: Slot, input: &'i [u8]) -> &'i [u8] {
        self.span(slot, 0).map_or(&[], |span| &input[span.start as usize..span.end as usize])
    }

    /// Each match of a label since the log had this `height`.
    pub(crate) fn items(
        &self,
        slot: Slot,
        height: u32,
    ) -> impl DoubleEndedIterator<Item = Range<u32>> + use<'_> {
        let item = Capture { slot, joins: false };
        let records = self.records[height as usize..].iter();
        records.filter(move |record| record.capture == item).map(|record| record.start..record.end)
    }
}
