//! The terminals whose text the grammar does not spell, and the test that follows a rule's body.

use std::ops::Range;

use crate::RuleId;
use crate::engine::captures::{Captures, Slot};
use crate::hooks::{Condition, Scanner};

/// A terminal that is known only during a match. It may match nothing, and start with any byte.
#[derive(Clone, PartialEq)]
pub(crate) enum Dynamic {
    BackReference(Slot),
    /// The scanner of this rule.
    Scanner(RuleId, Scanner),
}

/// A condition, with the slot of each label that it reads.
pub(crate) struct Check {
    pub(super) condition: Condition,
    pub(super) slots: Box<[Slot]>,
}

impl Dynamic {
    /// Where a match at `start` ends, if there is one.
    pub(crate) fn match_at(
        &self,
        input: &[u8],
        start: usize,
        captures: &Captures,
    ) -> Option<usize> {
        match self {
            Dynamic::BackReference(slot) => captures.match_at(*slot, input, start).ok(),
            Dynamic::Scanner(_, scanner) => scanner.match_at(input, start).0,
        }
    }
}

impl Check {
    /// Asks about the match `span`, which began when `captures` had this `height`.
    pub(crate) fn judge(
        &self,
        input: &[u8],
        span: Range<u32>,
        captures: &Captures,
        height: u32,
    ) -> Result<(), String> {
        self.condition.judge(&self.slots, input, span, captures, height)
    }
}

impl PartialEq for Check {
    fn eq(&self, other: &Check) -> bool {
        std::ptr::eq(self, other)
    }
}
