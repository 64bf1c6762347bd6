//! Lets a listener watch the attempts that get near a failure, while the machine does the rest.

use std::borrow::Cow;

use super::explain::Shortcut;
use super::{Listener, Notice, Plain};
use crate::Grammar;
use crate::engine::Closed;
use crate::engine::lower::{InstanceId, Lowered};
use crate::engine::machine::Machine;
use crate::engine::meter::{Halt, Meter};

/// What to watch of a match.
pub(crate) struct Watch<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) lowered: &'a Lowered,
    /// What `lowered` belongs to, if the grammar could be compiled.
    pub(crate) closed: Option<&'a Closed>,
    pub(crate) input: &'a [u8],
    /// An application is followed if it looks at least this far.
    pub(crate) from: u32,
    /// Before this, many turns of a loop may be reported as one.
    pub(crate) turns_from: u32,
    /// Applications whose insides are of no interest, however far they look.
    pub(crate) is_opaque: &'a dyn Fn(InstanceId) -> bool,
}

impl Watch<'_> {
    /// Runs the match. With no machine, every attempt is followed.
    ///
    /// Gives whether it matched, and the lowered terms if the match had to add to them.
    pub(crate) fn run(
        &self,
        machine: Option<&mut Machine<'_>>,
        meter: &mut Meter<'_>,
        listener: &mut Listener<'_>,
    ) -> Result<(bool, Option<Lowered>), Halt> {
        let mut listener = |lowered: &Lowered, notice: &Notice| listener(lowered, notice);
        let mut plain = match self.closed {
            Some(closed) => Plain::closed(self.grammar, closed, self.input, meter),
            None => Plain::new(self.grammar, Cow::Borrowed(self.lowered), self.input, meter),
        };
        plain.shortcut = Some(Shortcut {
            machine: machine.map(Machine::reborrow),
            shown_from: self.from,
            hidden_from: self.from,
            turns_from: self.turns_from,
            is_opaque: self.is_opaque,
        });
        plain.listener = Some(&mut listener);
        let is_match = plain.run()?.end.is_some();
        Ok(match plain.lowered {
            Cow::Borrowed(_) => (is_match, None),
            Cow::Owned(lowered) => (is_match, Some(lowered)),
        })
    }
}

impl Plain<'_, '_> {
    /// Tells the listener of turns that were passed over, as if they were one memoized row.
    pub(super) fn notify_of_turns(&mut self, start: u32, end: u32) {
        let repetition = self.top().term;
        if let (Some(listener), &[term]) =
            (&mut self.listener, self.lowered.term(repetition).kind.parts())
        {
            let is_skipping = self.context.skips > 0;
            for outcome in [None, Some(Some(end))] {
                let notice = Notice {
                    term,
                    start,
                    outcome,
                    serial: 0,
                    original: Some(0),
                    growth_step: 0,
                    is_skipping,
                    refusal: None,
                };
                listener(&self.lowered, &notice);
            }
        }
    }
}
