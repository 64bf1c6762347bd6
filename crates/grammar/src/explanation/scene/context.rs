//! What a scene knows of conditions and back-references.

use std::ops::Range;

use super::{AttemptId, Head, Level, Scene};
use crate::engine::captures::Slot;
use crate::engine::lower::{Dynamic, InstanceId, TermId, TermKind, Terminal};
use crate::explanation::is_word_byte;

/// A match that a condition has refused.
pub(crate) struct Refused {
    pub(super) attempt: AttemptId,
    pub(crate) instance: InstanceId,
    pub(crate) range: Range<usize>,
    pub(crate) message: String,
}

/// The text of a label.
pub(crate) struct Captured {
    pub(crate) slot: Slot,
    pub(crate) range: Range<usize>,
    pub(crate) text: Vec<u8>,
}

/// A text that should stand at `start`, because of the label whose text is at `first`.
pub(crate) struct Wanted {
    pub(crate) start: usize,
    pub(crate) text: Vec<u8>,
    pub(crate) first: Range<usize>,
}

impl Scene<'_> {
    /// The first refusal among the leading heads.
    pub(crate) fn refusal(&self) -> Option<&Refused> {
        let refused = |head: Head| self.refusals.iter().find(|it| it.attempt == head.attempt);
        self.leading_heads().find_map(refused)
    }

    /// What a head wants, if a back-reference has a part in that.
    pub(crate) fn wanted(&self, head: Head, input: &[u8]) -> Option<Wanted> {
        let (lowered, term) = (&self.lowered, |id: AttemptId| self.attempt(id).term);
        let wanting = |reference: TermId, start: usize, before: &[u8]| {
            let TermKind::Dynamic(Dynamic::BackReference(slot)) = lowered.term(reference).kind
            else {
                return None;
            };
            let first = self.captured(self.spine(head)).find(|captured| captured.slot == slot)?;
            Some(Wanted { start, text: [before, &first.text].concat(), first: first.range.clone() })
        };
        let inner = |&id: &AttemptId| {
            self.inside(id).next().filter(|_| lowered.applied(term(id)).is_none())
        };
        let failure = term(std::iter::successors(Some(head.attempt), inner).last()?);
        // `$tag` has matched the start of a longer word.
        let too_long = || {
            let last = self.spine(head).next()?.parts.last()?;
            let around = input.get(self.position.checked_sub(1)?..=self.position)?;
            let is_in_word = around.iter().all(|&byte| is_word_byte(byte));
            wanting(last.term, last.range().start, &[])
                .filter(|_| is_in_word && !last.range().is_empty())
        };
        // In `"'" $fence`, the two are one closer.
        let closer = || {
            let level = self.spine(head).next()?;
            let (TermKind::Sequence(parts), TermKind::Terminal(terminal)) =
                (&lowered.term(level.term).kind, &lowered.term(term(head.attempt)).kind)
            else {
                return None;
            };
            let Terminal::Literal(text) = &**terminal else { return None };
            let next = *parts.get(level.parts.len() + 1)?;
            wanting(next, self.position, text).filter(|_| !lowered.term(next).skips_spaces)
        };
        wanting(failure, self.position, &[]).or_else(too_long).or_else(closer)
    }

    /// What the application that `levels` start in has captured so far, the latest first.
    pub(crate) fn captured<'s>(
        &'s self,
        levels: impl Iterator<Item = Level<'s>>,
    ) -> impl Iterator<Item = &'s Captured> {
        let own = levels.take_while(|level| self.lowered.applied(level.term).is_none());
        let parts = own.flat_map(|level| level.parts.iter().rev());
        parts.filter_map(|part| self.captured.get(&(part.term, part.start)))
    }
}
