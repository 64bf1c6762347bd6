//! Decides which results are memoized.
//!
//! A packrat parser stores every application, which makes it linear, and slow on the ordinary input
//! that never asks for one again. The machine has two tiers instead.
//!
//! 1. Each procedure keeps its *last* result. With `S = A "x" | B "y"`, where `A` and `B` both start
//!    with `name`, that is all that the second alternative needs.
//! 2. It is not enough for `S = "(" S ")" S "a" | "(" S ")" "b"` on `((((…`: the second `S` has
//!    replaced the result that the next alternative wants, and the work doubles with each level.
//!    The machine notices that it takes many steps without getting further. It starts *tabling*:
//!    up to a little past the farthest position, calls look in the [table](super::Memo), and every
//!    one that cost more than a few steps goes into it.
//!
//! A call's cost leaves out what is in the table already. So any call that is made again takes few
//! steps, and the work stays within a constant times that of full memoization.
//!
//! A tracking run always tables, since an edit or an explanation will ask for its results.

use super::state::{Frame, FrameKind};
use super::{Applied, State};
use crate::Limit;
use crate::engine::growth::{Member, Recall};
use crate::engine::meter::{Cause, Meter, WINDOW};
use crate::engine::program::NO_SHAPE;
use crate::threshold::threshold;
use crate::tree::Store;

/// An application that took fewer steps than this is cheaper to repeat than to remember.
pub(super) const WORTH_REMEMBERING: u64 = threshold(48, 2);
/// A run that takes more steps than this for each byte that it gains starts tabling.
const MOST_STEPS_PER_BYTE: u64 = threshold(32, 2);
/// A machine that has taken twice that for each byte so far, and this many more, is overworked.
const SPARE_STEPS: u64 = threshold(1 << 17, 256);
const LAST_SLOTS: usize = threshold(256, 4);

/// The last result of each procedure. Procedures may share a slot.
pub(super) struct Last {
    /// Each result with its procedure and position.
    slots: [(u64, Applied); LAST_SLOTS],
    /// Added to the numbers of procedures, so that a new match need not clear the slots.
    epoch: u32,
    next_epoch: u32,
}

/// How far the runs of one machine have got, and at what cost.
pub(super) struct Progress {
    /// The least position of any run.
    pub(super) origin: u32,
    /// The greatest position at which the limits were checked.
    farthest: u32,
    /// About how many bytes have been read, those of a long scan that then failed included.
    extent: u64,
    /// How many steps had been taken at the last check.
    steps: u64,
    /// Calls before this position are tabled.
    tabling_until: u32,
    /// How many steps are covered by results in the table.
    remembered_steps: u64,
    /// How many nodes had been made when a result last went into the table.
    remembered_nodes: u32,
}

/// The counts at the start of a tabled call, from which its end works out its cost.
pub(super) struct OpenCall {
    unremembered_steps: u64,
    nodes: u32,
    /// The reach of the caller.
    outer_reach: u32,
}

/// What to do when the body of a tabled call has ended.
pub(super) enum Leaving {
    Return(Applied),
    /// The seed has grown, and the frame is back on the stack: run the body again.
    Again,
}

impl Last {
    pub(super) fn new() -> Last {
        Last { slots: [(u64::MAX, Applied::FAILURE); LAST_SLOTS], epoch: 0, next_epoch: 0 }
    }

    /// Forgets all results, and makes room for this many procedures.
    #[inline]
    pub(super) fn forget(&mut self, procedures: usize) {
        if self.next_epoch > u32::MAX / 2 {
            *self = Last::new();
        }
        self.epoch = self.next_epoch;
        self.next_epoch += procedures as u32;
    }

    #[inline(always)]
    pub(super) fn get(&self, procedure: u32, position: u32) -> Option<Applied> {
        let (key, applied) = &self.slots[procedure as usize % LAST_SLOTS];
        (*key == self.key(procedure, position)).then_some(*applied)
    }

    #[inline(always)]
    fn set(&mut self, call: &Frame, applied: Applied) {
        self.slots[call.data as usize % LAST_SLOTS] = (self.key(call.data, call.position), applied);
    }

    #[inline(always)]
    fn key(&self, procedure: u32, position: u32) -> u64 {
        u64::from(self.epoch + procedure) << 32 | u64::from(position)
    }
}

impl Progress {
    pub(super) fn new(origin: u32) -> Progress {
        Progress {
            origin,
            farthest: origin,
            extent: 0,
            steps: 0,
            tabling_until: 0,
            remembered_steps: 0,
            remembered_nodes: 0,
        }
    }

    #[inline(always)]
    pub(super) fn is_tabling(&self, position: u32) -> bool {
        position < self.tabling_until
    }

    /// Whether tabling has failed to keep the work in proportion to the input.
    #[inline(always)]
    pub(super) fn is_overworked(&self) -> bool {
        self.steps > SPARE_STEPS + 2 * MOST_STEPS_PER_BYTE * self.extent
    }
}

impl State {
    /// Checks the limits, and whether the run is still getting anywhere. Then it has fuel again.
    #[cold]
    pub(super) fn refuel(&mut self, position: u32, meter: &mut Meter<'_>) -> Result<(), Cause> {
        meter.steps = meter.steps_at(self.fuel);
        let checked = self.check(position, meter);
        self.fuel = meter.fuel();
        checked
    }

    fn check(&mut self, position: u32, meter: &mut Meter<'_>) -> Result<(), Cause> {
        let progress = &mut self.progress;
        let steps = WINDOW + meter.steps - meter.next_check;
        let gain = u64::from(position.saturating_sub(progress.farthest));
        progress.steps += steps;
        // Only a scan runs the fuel down by more than a step.
        let scanned = steps - WINDOW;
        progress.extent = progress.extent.max(u64::from(position - progress.origin) + scanned);
        progress.farthest = progress.farthest.max(position);
        if gain * MOST_STEPS_PER_BYTE < steps && meter.next_check > 0 {
            progress.tabling_until = progress.farthest.saturating_add(WINDOW as u32);
        }
        if self.store.nodes() + self.values.len() > Store::MOST_NODES {
            return Err(Cause::Limit(Limit::InputSize));
        }
        self.growth.check(meter.limits)?;
        meter.check()
    }

    /// Ends a call that is not tabled, and has matched up to `end`.
    #[inline(always)]
    pub(super) fn finish_call(&mut self, frame: &Frame, end: u32) {
        self.last.set(frame, self.result(frame, end));
        self.depth -= 1;
    }

    #[inline(always)]
    pub(super) fn fail_call(&mut self, frame: &Frame) {
        self.last.set(frame, Applied::FAILURE);
        self.depth -= 1;
    }

    /// Returns the known result, or else begins the call of a procedure that may be left-recursive.
    #[inline(never)]
    pub(super) fn enter_growing(
        &mut self,
        member: Member,
        frame: Frame,
        steps: u64,
        reach: u32,
    ) -> Option<Applied> {
        let (procedure, position) = (frame.data, frame.position);
        let known = match self.growth.recall(member, procedure, position) {
            Recall::Seed(seed) => Some(seed.unwrap_or(Applied::FAILURE)),
            Recall::Finished(applied) => Some(applied),
            Recall::Nested => None,
            Recall::Outermost => self
                .last
                .get(procedure, position)
                .or_else(|| self.memo.calls.get(procedure, position)),
        };
        if known.is_none() {
            self.growth.enter(member, position);
            self.open_call(frame, steps, reach);
        }
        known
    }

    /// Ends the body of a tabled call, whose frame has been popped. `end` is `None` for a failure.
    /// `reach` is the call's own, and becomes the caller's.
    #[inline(never)]
    pub(super) fn leave<const TRACK: bool>(
        &mut self,
        frame: Frame,
        end: Option<u32>,
        steps: u64,
        reach: &mut u32,
    ) -> Leaving {
        let mut applied = end.map_or(Applied::FAILURE, |end| self.result(&frame, end));
        self.values.truncate(frame.height as usize);
        let mut holds_anywhere = true;
        if frame.kind == FrameKind::GrowingCall {
            let seed = self.growth.seed().unwrap_or(Applied::FAILURE);
            if applied.len() <= seed.len() {
                applied = seed;
            } else if self.growth.plant(applied, frame.position + applied.len) {
                self.frames.push(frame);
                return Leaving::Again;
            }
            holds_anywhere = self.growth.leave(frame.data, applied);
        }
        self.depth -= 1;
        let call = self.open_calls.pop().expect("each tabled frame has an open call");
        if TRACK {
            applied.reach = *reach - frame.position;
            *reach = call.outer_reach.max(*reach);
        }
        if holds_anywhere {
            self.last.set(&frame, applied);
            let (progress, nodes) = (&mut self.progress, self.store.nodes() as u32);
            let cost = steps - progress.remembered_steps - call.unremembered_steps;
            // A node that is not remembered would be made anew after an edit, with a new identity.
            let has_new_node =
                TRACK && end.is_some() && nodes > call.nodes.max(progress.remembered_nodes);
            let is_tabling = TRACK || progress.is_tabling(frame.position);
            if is_tabling && cost > WORTH_REMEMBERING || has_new_node {
                self.memo.calls.insert(frame.data, frame.position, applied, progress.origin);
                progress.remembered_steps += cost;
                progress.remembered_nodes = nodes;
            }
        }
        Leaving::Return(applied)
    }

    /// Begins a tabled call.
    #[inline]
    pub(super) fn open_call(&mut self, frame: Frame, steps: u64, outer_reach: u32) {
        let unremembered_steps = steps - self.progress.remembered_steps;
        let nodes = self.store.nodes() as u32;
        self.open_calls.push(OpenCall { unremembered_steps, nodes, outer_reach });
        self.frames.push(frame);
        self.depth += 1;
    }

    /// The result of the call of `frame`, whose body has matched up to `end`.
    #[inline(always)]
    fn result(&self, frame: &Frame, end: u32) -> Applied {
        // A procedure that only matches leaves no node.
        let node = self.values.get(frame.height as usize);
        let (shape, first) = node.map_or((NO_SHAPE, 0), |node| (node.shape, node.first));
        Applied { len: end - frame.position, reach: 0, shape, first }
    }
}
