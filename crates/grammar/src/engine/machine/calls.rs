//! The instructions that call and return. `remember` has what they keep of each result.

use super::processor::{Flow, Processor, or_fail};
use super::remember::{Leaving, WORTH_REMEMBERING};
use super::state::{Frame, FrameKind};
use crate::Limit;
use crate::engine::meter::Cause;
use crate::engine::program::{Address, Instruction, NO_WALK, Route};

impl<const TRACK: bool> Processor<'_, '_, TRACK> {
    #[inline(always)]
    pub(super) fn call(&mut self, procedure: u32, target: Address, walk: u32) -> Flow {
        self.step()?;
        let (state, start) = (&mut *self.cursor.state, self.cursor.position as u32);
        if let Some(applied) = state.last.get(procedure, start) {
            return or_fail(self.cursor.accept(applied));
        }
        if TRACK || state.progress.is_tabling(start) {
            return self.call_tabled(procedure, target, walk);
        }
        let body = match self.walk_into(target, walk) {
            Ok(body) => body,
            Err(is_match) => return or_fail(is_match),
        };
        let frame =
            Frame { position: start, ..self.frame(FrameKind::Call, self.address, procedure) };
        self.cursor.state.frames.push(frame);
        self.cursor.state.depth += 1;
        self.descend(body)
    }

    #[inline(always)]
    fn call_tabled(&mut self, procedure: u32, target: Address, walk: u32) -> Flow {
        let (frame, steps) =
            (self.frame(FrameKind::TabledCall, self.address, procedure), self.steps());
        if let Some(applied) = self.cursor.state.memo.calls.get(procedure, frame.position) {
            return or_fail(self.cursor.accept(applied));
        }
        let outer_reach = std::mem::replace(&mut self.cursor.reach, frame.position);
        let mut body = target;
        if TRACK && walk != NO_WALK {
            let route = self.walk_from_here(walk);
            body = route.target();
            // A long walk has to go into the table, and so has a token, to keep its identity.
            if route.ends_call()
                && self.steps() - steps < WORTH_REMEMBERING
                && !matches!(self.code[body as usize], Instruction::Token { .. })
            {
                self.cursor.look_up_to(outer_reach as usize);
                return or_fail(matches!(self.code[body as usize], Instruction::Return));
            }
        }
        self.cursor.state.open_call(frame, steps, outer_reach);
        self.descend(body)
    }

    /// Walks the start of a procedure, and gives the address to go on at. If the walk gets to the
    /// end, the call needs no frame, and this gives whether it has matched.
    #[inline(always)]
    fn walk_into(&mut self, target: Address, walk: u32) -> Result<Address, bool> {
        if walk == NO_WALK {
            return Ok(target);
        }
        let route = self.walk_from_here(walk);
        if !route.ends_call() {
            return Ok(route.target());
        }
        let last = &self.code[route.target() as usize];
        if let Instruction::Token { shape } = *last {
            self.cursor.token(shape);
        }
        Err(!matches!(last, Instruction::Fail))
    }

    #[inline(always)]
    fn walk_from_here(&mut self, table: u32) -> Route {
        let byte = self.cursor.next_byte();
        self.cursor.walk(&self.program.routes, table, byte)
    }

    /// Most guards of a syntactic rule stand before a call. Making it from here spares the jump by
    /// table, which is the least predictable part of a step.
    #[inline(always)]
    pub(super) fn call_if_next(&mut self) -> Flow {
        let Instruction::Call { procedure, target, walk } = self.code[self.address] else {
            return Ok(());
        };
        self.address += 1;
        self.call(procedure, target, walk)
    }

    #[inline(always)]
    pub(super) fn grow(&mut self, procedure: u32, target: Address) -> Flow {
        self.step()?;
        let member = self.program.members[procedure as usize].expect("only a member can grow");
        let (frame, steps) =
            (self.frame(FrameKind::GrowingCall, self.address, procedure), self.steps());
        match self.cursor.state.enter_growing(member, frame, steps, self.cursor.reach) {
            Some(applied) => or_fail(self.cursor.accept(applied)),
            None => {
                self.cursor.reach = frame.position;
                self.descend(target)
            }
        }
    }

    /// Goes into the body of a call whose frame has been pushed.
    #[inline(always)]
    fn descend(&mut self, body: Address) -> Flow {
        if self.cursor.state.depth > self.meter.nesting {
            return Err(self.halt(Cause::Limit(Limit::Nesting)));
        }
        self.jump(body);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn finish_call(&mut self) -> Flow {
        let frame = self.cursor.state.pop_frame();
        if TRACK || frame.kind != FrameKind::Call {
            return self.leave(frame, Some(self.cursor.position as u32));
        }
        self.return_from(&frame);
        self.wind_up();
        Ok(())
    }

    /// Once a node is made, it is mostly wrapped, committed and returned, through several calls in a
    /// row. Doing that from here spares a jump by table for each.
    #[inline(always)]
    pub(super) fn wind_up(&mut self) {
        loop {
            let next = &self.code[self.address];
            if let Instruction::Wrap { delta } = *next {
                self.cursor.wrap(delta);
                self.address += 1;
            } else if let Instruction::Commit { target } = *next {
                self.commit(target);
            } else if !TRACK
                && let Instruction::Return = next
                && let Some(frame) =
                    self.cursor.state.frames.pop_if(|top| top.kind == FrameKind::Call)
            {
                self.return_from(&frame);
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    fn return_from(&mut self, frame: &Frame) {
        self.cursor.state.finish_call(frame, self.cursor.position as u32);
        self.jump(frame.address);
    }

    /// Ends the body of a tabled call, whose frame has been popped. `end` is `None` for a failure.
    #[inline(always)]
    pub(super) fn leave(&mut self, frame: Frame, end: Option<u32>) -> Flow {
        let (steps, mut reach) = (self.steps(), self.cursor.reach);
        let leaving = self.cursor.state.leave::<TRACK>(frame, end, steps, &mut reach);
        (self.cursor.reach, self.cursor.position) = (reach, frame.position as usize);
        match leaving {
            Leaving::Return(applied) => {
                self.jump(frame.address);
                or_fail(self.cursor.accept(applied))
            }
            Leaving::Again => {
                let Instruction::Grow { target, .. } = self.code[frame.address as usize - 1] else {
                    unreachable!("a growing call returns to the instruction after its `Grow`");
                };
                self.jump(target);
                self.step()
            }
        }
    }

    #[inline(always)]
    pub(super) fn subroutine(&mut self, target: Address) {
        self.push_frame(FrameKind::Passive, self.address, 0);
        self.jump(target);
    }

    #[inline(always)]
    pub(super) fn resume(&mut self) {
        let frame = self.cursor.state.pop_frame();
        self.jump(frame.address);
    }
}
