//! Counts the steps of a match against its limits, and names the ways to end one early.

use std::sync::atomic::Ordering;

use super::lower::TermId;
use crate::threshold::threshold;
use crate::{Limit, Limits};

/// Why a match ended without a verdict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Halt {
    pub(crate) cause: Cause,
    pub(crate) position: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// This repetition matched nothing, and would again.
    EndlessLoop(Option<TermId>),
    Limit(Limit),
    Cancelled,
}

/// How many steps may pass between two looks at the limits.
pub(crate) const WINDOW: u64 = threshold(4096, 16);

/// One meter serves every run that a match takes.
#[derive(Clone)]
pub(crate) struct Meter<'a> {
    pub(crate) limits: &'a Limits,
    /// How many applications may be open at once.
    pub(crate) nesting: usize,
    pub(crate) steps: u64,
    /// The count past which to call [`check`](Meter::check).
    pub(crate) next_check: u64,
}

impl<'a> Meter<'a> {
    #[inline]
    pub(crate) fn new(limits: &'a Limits) -> Meter<'a> {
        let next_check = if limits.cancel.is_some() { 0 } else { limits.budget.min(WINDOW) };
        Meter { limits, nesting: limits.nesting, steps: 0, next_check }
    }

    /// For going over an input again that has kept to the limit on nesting. The same depth may now
    /// count several times over, since fewer rules are merged, but only by a factor of the grammar's.
    pub(crate) fn lift_nesting(&mut self) {
        self.nesting = usize::MAX;
    }

    /// The steps that are left before the next check. The machine counts that down.
    #[inline(always)]
    pub(crate) fn fuel(&self) -> i64 {
        self.next_check as i64 - self.steps as i64
    }

    /// The steps that have been taken when `fuel` is left.
    #[inline(always)]
    pub(crate) fn steps_at(&self, fuel: i64) -> u64 {
        (self.next_check as i64 - fuel) as u64
    }

    pub(crate) fn check(&mut self) -> Result<(), Cause> {
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Cause::Cancelled);
        }
        if self.steps > self.limits.budget {
            return Err(Cause::Limit(Limit::Budget));
        }
        self.next_check = self.limits.budget.min(self.steps + WINDOW);
        Ok(())
    }
}
