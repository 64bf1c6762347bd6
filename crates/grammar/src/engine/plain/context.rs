//! Captures, back-references and conditions in the plain mode.

use super::failures::{Detail, Failures, Refusal};
use super::{Frame, Plain};
use crate::engine::lower::{Dynamic, InstanceId, TermId, TermKind};

impl Plain<'_, '_> {
    /// Records the top frame's captures if it has matched up to `end`, and else takes back those
    /// of its parts.
    #[inline(always)]
    pub(super) fn capture(&mut self, end: Option<u32>) {
        let &mut Frame { term, start, captured, .. } = self.top();
        let Some(end) = end else { return self.captures.truncate(captured) };
        for &capture in self.lowered.term(term).captures.as_deref().unwrap_or_default() {
            self.captures.record(capture, captured, start..end);
        }
    }

    /// The failure of `term` at `position`. `operand` is the term itself, or what it negates.
    #[inline]
    pub(super) fn failure(&mut self, term: TermId, operand: TermId, position: u32) -> Failures {
        match (&self.lowered.term(operand).kind, &mut self.sets) {
            (&TermKind::Dynamic(Dynamic::BackReference(slot)), Some(sets)) => {
                sets.detailed(term, position, Detail::Wanted(self.captures.wanted(slot)))
            }
            _ => Failures::of(term, position),
        }
    }

    /// Ends a run of the body of the top frame's application. If the rule's condition refuses what
    /// that has matched, this makes it a mismatch and returns the failure.
    ///
    /// The failure is at the end of the match. At its start, any rival that got one token further
    /// would hide it.
    #[inline]
    pub(super) fn judge(&mut self, instance: InstanceId) -> Option<Failures> {
        let &mut Frame { term, start, captured, .. } = self.top();
        let asked = self.lowered.instance(instance).check.as_ref().zip(self.last.end);
        let refusal = asked.and_then(|(check, end)| {
            Some((end, check.judge(self.input, start..end, &self.captures, captured).err()?))
        });
        self.captures.truncate(captured);
        let (end, message) = refusal?;
        self.last.end = None;
        self.refusal = self.listener.is_some().then(|| (end, message.clone()));
        let detail = Detail::Refusal(Refusal { start, message });
        Some(self.sets.as_mut().map(|sets| sets.detailed(term, end, detail)).unwrap_or_default())
    }
}
