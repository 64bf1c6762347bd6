//! The slower ways into and out of a procedure: with the table, and with a growing seed.

use super::{Applied, Careful, Frame, FrameKind, LAST_SLOTS, Last, Machine, State};
use crate::Limit;
use crate::engine::growth::Recall;
use crate::engine::meter::{Cause, Meter, WINDOW};
use crate::engine::program::{Address, Instruction, NO_SHAPE};

/// An application that took fewer steps than this is cheaper to repeat than to remember.
const WORTH_REMEMBERING: u64 = 48;
/// A run that takes more steps than this for each byte that it gains turns careful.
const MOST_STEPS_PER_BYTE: u64 = 32;
/// Node indexes have 31 bits.
const MOST_NODES: usize = (1 << 31) - (1 << 27);

/// What to do when a procedure's body has ended.
pub(super) enum Leaving {
    Return(Applied),
    /// The seed has grown: run the body again from this address.
    Again(Address),
}

impl State {
    #[inline]
    pub(super) fn last(&self, procedure: u32, position: u32) -> Option<Applied> {
        let last = &self.last[procedure as usize % LAST_SLOTS];
        (last.key == self.key(procedure, position)).then_some(last.applied)
    }

    #[inline]
    pub(super) fn set_last(&mut self, frame: &Frame, applied: Applied) {
        self.last[frame.data as usize % LAST_SLOTS] =
            Last { key: self.key(frame.data, frame.position), applied };
    }

    /// Ends a plain call that has matched up to `end`. Returns the address to go on at.
    #[inline(always)]
    pub(super) fn finish_call(&mut self, frame: &Frame, end: usize) -> usize {
        self.set_last(frame, self.result(frame, end));
        self.depth -= 1;
        frame.address as usize
    }

    /// The result of the call of `frame`, whose body has matched up to `end`.
    #[inline]
    fn result(&self, frame: &Frame, end: usize) -> Applied {
        let (shape, first) = self
            .values
            .get(frame.height as usize)
            .map_or((NO_SHAPE, 0), |node| (node.shape, node.first));
        Applied { len: end as u32 - frame.position, reach: 0, shape, first }
    }

    #[inline]
    fn key(&self, procedure: u32, position: u32) -> u64 {
        u64::from(self.epoch + procedure) << 32 | u64::from(position)
    }

    fn nodes(&self) -> u32 {
        (self.store.entries.len() as u32).wrapping_add(self.store.tokens)
    }
}

impl Machine<'_> {
    /// Checks the limits, and whether the run is still getting anywhere.
    #[cold]
    pub(super) fn check(&mut self, position: usize, meter: &mut Meter<'_>) -> Result<(), Cause> {
        let (state, position) = (&mut *self.state, position as u32);
        let steps = WINDOW + meter.steps - meter.next_check;
        if u64::from(position.saturating_sub(state.farthest)) * MOST_STEPS_PER_BYTE < steps
            && meter.next_check > 0
        {
            state.careful_until = state.farthest.max(position) + WINDOW as u32;
        }
        state.farthest = state.farthest.max(position);
        if state.store.entries.len() + state.store.tokens as usize > MOST_NODES {
            return Err(Cause::Limit(Limit::InputSize));
        }
        meter.check()
    }

    /// Returns the known result, or else begins a careful call.
    #[inline]
    pub(super) fn enter_careful(
        &mut self,
        frame: Frame,
        steps: u64,
        reach: u32,
    ) -> Option<Applied> {
        let known = self.state.memo.get(frame.data, frame.position);
        if known.is_none() {
            self.push_careful(frame, steps, reach);
        }
        known
    }

    /// As `enter_careful`, for a procedure that may be left-recursive.
    #[inline(never)]
    pub(super) fn enter_growing(
        &mut self,
        frame: Frame,
        steps: u64,
        reach: u32,
    ) -> Option<Applied> {
        let Some(member) = self.program.members[frame.data as usize] else {
            return Some(Applied::FAILURE);
        };
        let state = &mut *self.state;
        let known = match state.growth.recall(member, frame.data, frame.position) {
            Recall::Seed(seed) => Some(seed.unwrap_or(Applied::FAILURE)),
            Recall::Finished(applied) => Some(applied),
            Recall::Nested => None,
            Recall::Outermost => state
                .last(frame.data, frame.position)
                .or_else(|| state.memo.get(frame.data, frame.position)),
        };
        if known.is_none() {
            state.growth.enter(member, frame.position);
            self.push_careful(frame, steps, reach);
        }
        known
    }

    /// Ends the body of a careful call, whose frame has been popped. `end` is `None` for a failure.
    /// `reach` is the call's own, and becomes the caller's.
    #[inline(never)]
    pub(super) fn leave<const TRACK: bool>(
        &mut self,
        frame: Frame,
        end: Option<usize>,
        steps: u64,
        reach: &mut u32,
    ) -> Leaving {
        let state = &mut *self.state;
        let mut applied = end.map_or(Applied::FAILURE, |end| state.result(&frame, end));
        state.values.truncate(frame.height as usize);
        let mut holds_anywhere = true;
        if frame.kind == FrameKind::GrowingCall {
            let seed = state.growth.seed().unwrap_or(Applied::FAILURE);
            if applied.len() <= seed.len() {
                applied = seed;
            } else if state.growth.plant(applied)
                && let Instruction::Grow { target, .. } =
                    self.program.code[frame.address as usize - 1]
            {
                state.frames.push(frame);
                return Leaving::Again(target);
            }
            holds_anywhere = state.growth.leave(frame.data, applied);
        }
        state.depth -= 1;
        let Some(careful) = state.careful.pop() else { return Leaving::Return(applied) };
        if TRACK {
            applied.reach = *reach - frame.position;
            *reach = careful.outer_reach.max(*reach);
        }
        if holds_anywhere {
            state.set_last(&frame, applied);
            let cost = steps - state.remembered_steps - careful.unremembered_steps;
            // A node that is not remembered would be made anew after an edit, with a new identity.
            let has_new_node =
                TRACK && end.is_some() && state.nodes() > careful.nodes.max(state.remembered_nodes);
            let is_careful = TRACK || frame.position < state.careful_until;
            if is_careful && cost > WORTH_REMEMBERING || has_new_node {
                state.memo.insert(frame.data, frame.position, applied, state.origin);
                state.remembered_steps += cost;
                state.remembered_nodes = state.nodes();
            }
        }
        Leaving::Return(applied)
    }

    #[inline]
    fn push_careful(&mut self, frame: Frame, steps: u64, outer_reach: u32) {
        let state = &mut *self.state;
        let unremembered_steps = steps - state.remembered_steps;
        state.careful.push(Careful { unremembered_steps, nodes: state.nodes(), outer_reach });
        state.frames.push(frame);
        state.depth += 1;
    }
}
