//! The instructions that call and return. `remember` has what they keep of each result.

use super::processor::{Flow, Processor, or_fail};
use super::remember::Leaving;
use super::state::{Frame, FrameKind};
use crate::Limit;
use crate::engine::meter::Cause;
use crate::engine::program::{Address, Instruction};

impl<const TRACK: bool> Processor<'_, '_, TRACK> {
    #[inline(always)]
    pub(super) fn call(&mut self, procedure: u32, target: Address) -> Flow {
        self.step()?;
        let position = self.cursor.position as u32;
        if let Some(applied) = self.cursor.state.last.get(procedure, position) {
            return or_fail(self.cursor.accept(applied));
        }
        if TRACK || self.cursor.state.progress.is_tabling(position) {
            let (frame, steps) =
                (self.frame(FrameKind::TabledCall, self.address, procedure), self.steps());
            if let Some(applied) = self.cursor.state.enter_tabled(frame, steps, self.cursor.reach) {
                return or_fail(self.cursor.accept(applied));
            }
        } else {
            self.push_frame(FrameKind::Call, self.address, procedure);
            self.cursor.state.depth += 1;
        }
        self.descend(target)
    }

    #[inline(always)]
    pub(super) fn grow(&mut self, procedure: u32, target: Address) -> Flow {
        self.step()?;
        let member = self.program.members[procedure as usize].expect("only a member can grow");
        let (frame, steps) =
            (self.frame(FrameKind::GrowingCall, self.address, procedure), self.steps());
        match self.cursor.state.enter_growing(member, frame, steps, self.cursor.reach) {
            Some(applied) => or_fail(self.cursor.accept(applied)),
            None => self.descend(target),
        }
    }

    /// Goes into the body of a call whose frame has been pushed.
    #[inline(always)]
    fn descend(&mut self, body: Address) -> Flow {
        if self.cursor.state.depth > self.meter.nesting {
            return Err(self.halt(Cause::Limit(Limit::Nesting)));
        }
        if TRACK {
            self.cursor.reach = self.cursor.position as u32;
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
        Ok(())
    }

    /// Most nodes are the last thing that their procedure makes. Returning from here spares the
    /// jump by table, which is the least predictable part of a step.
    #[inline(always)]
    pub(super) fn return_if_next(&mut self) {
        if !TRACK
            && let Instruction::Return = self.code[self.address]
            && let Some(frame) = self.cursor.state.frames.pop_if(|top| top.kind == FrameKind::Call)
        {
            self.return_from(&frame);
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
