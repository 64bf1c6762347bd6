//! Collects the attempts that a trace keeps, in the order in which they begin.

use super::{Facts, Setting, TraceOptions};
use crate::engine::plain::Notice;

pub(super) struct Record {
    pub(super) facts: Facts,
    /// The index after its last descendant.
    pub(super) after: u32,
    /// The serial of the attempt, or of its original if it is reused.
    pub(super) original: u64,
    pub(super) serial: u64,
}

pub(super) struct Recorder<'a> {
    options: &'a TraceOptions,
    records: Vec<Record>,
    /// The index of each open attempt that is being kept.
    open: Vec<usize>,
    is_truncated: bool,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(options: &'a TraceOptions) -> Recorder<'a> {
        Recorder { options, records: Vec::new(), open: Vec::new(), is_truncated: false }
    }

    #[inline]
    pub(super) fn take(&mut self, setting: Setting<'_>, notice: &Notice, facts: Facts) {
        if facts.is_finished {
            if let Some(index) =
                self.open.pop_if(|index| self.records[*index].serial == notice.serial)
            {
                self.records[index].facts = facts;
                self.close(index);
            }
        } else if self.wants(setting, notice) {
            self.is_truncated |= self.records.len() >= self.options.max_attempts;
            if !self.is_truncated {
                self.open.push(self.records.len());
                let (serial, original) = (notice.serial, notice.original.unwrap_or(notice.serial));
                self.records.push(Record { facts, after: 0, original, serial });
            }
        }
    }

    /// The records, and whether some were left out for lack of room.
    pub(super) fn finish(mut self) -> (Vec<Record>, bool) {
        while let Some(index) = self.open.pop() {
            self.close(index);
        }
        (self.records, self.is_truncated)
    }

    fn wants(&self, setting: Setting<'_>, notice: &Notice) -> bool {
        let options = self.options;
        let is_chosen = |rule| options.rules.contains(&setting.grammar.rule_data(rule).name);
        (options.has_spaces || !notice.is_skipping)
            && self.open.len() < options.depth
            && (!self.open.is_empty()
                || options.rules.is_empty()
                || setting.rule(notice.term).is_some_and(is_chosen))
    }

    fn close(&mut self, index: usize) {
        let span = self.records[index].facts.span();
        let is_outside = self.options.range.as_ref().is_some_and(|range| {
            span.start() != range.start && (span.start() >= range.end || span.end() <= range.start)
        });
        if is_outside && index + 1 == self.records.len() {
            self.records.pop();
        } else {
            self.records[index].after = self.records.len() as u32;
        }
    }
}
