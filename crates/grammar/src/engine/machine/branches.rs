//! The instructions that choose and repeat.
//!
//! `next` is a position and the byte there: the current one, or the one after any spaces.

use super::processor::{Flow, Interrupt, Processor, or_fail};
use super::scan::byte_at;
use super::state::{Frame, FrameKind};
use crate::engine::meter::Cause;
use crate::engine::program::{Address, Instruction};

impl<const TRACK: bool> Processor<'_, '_, TRACK> {
    #[inline(always)]
    pub(super) fn dispatch(&mut self, (position, byte): (usize, usize), table: u32) {
        self.cursor.position = position;
        self.jump(self.program.table(table)[byte]);
    }

    #[inline(always)]
    pub(super) fn walk(&mut self, (position, byte): (usize, usize), table: u32) {
        self.cursor.position = position;
        self.address = self.cursor.walk(&self.program.routes, table, byte).target() as usize;
    }

    #[inline(always)]
    pub(super) fn climb(&mut self, from: u8, table: u32, levels: u32, wraps: u32) -> Flow {
        let (_, byte) = self.peek()?;
        let level = self.program.climb(from, table, levels, wraps, byte);
        // A tower that builds nothing has no wraps, and no node to wrap.
        if level.wraps != 0 {
            self.cursor.wrap(level.wraps);
        }
        self.jump(level.address);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn push_backtrack(&mut self, otherwise: Address) {
        self.push_frame(FrameKind::Backtrack, otherwise as usize, self.cursor.height() as u32);
    }

    /// Returns whether it has gone into the guarded code.
    #[inline(always)]
    pub(super) fn try_if(
        &mut self,
        (position, byte): (usize, usize),
        set: u32,
        otherwise: Address,
    ) -> bool {
        let passes = self.program.set(set)[byte];
        if passes {
            self.push_backtrack(otherwise);
            self.cursor.position = position;
        } else {
            self.pass_by(otherwise);
        }
        passes
    }

    /// A scan is mostly followed by a guard for rare cases, which does not pass. Going by it from
    /// here spares the jump by table, which is the least predictable part of a step.
    #[inline(always)]
    pub(super) fn pass_guard_if_next(&mut self) {
        if let Instruction::Try { set, otherwise } = self.code[self.address]
            && !self.program.set(set)[byte_at(self.cursor.input, self.cursor.position)]
        {
            self.pass_by(otherwise);
        }
    }

    /// Jumps over guarded code. If that is a loop, it has no rows.
    #[inline(always)]
    fn pass_by(&mut self, otherwise: Address) {
        self.cursor.first_row = self.cursor.height();
        self.jump(otherwise);
    }

    /// Goes back to a backtrack frame that has been popped.
    #[inline(always)]
    pub(super) fn restore(&mut self, frame: &Frame) {
        self.cursor.state.values.truncate(frame.height as usize);
        self.cursor.position = frame.position as usize;
        self.cursor.first_row = frame.data as usize;
        self.jump(frame.address);
    }

    #[inline(always)]
    pub(super) fn commit(&mut self, target: Address) {
        self.cursor.first_row = self.cursor.state.pop_frame().data as usize;
        self.jump(target);
    }

    #[inline(always)]
    pub(super) fn rewind(&mut self) {
        self.cursor.position = self.cursor.state.pop_frame().position as usize;
    }

    #[inline(always)]
    pub(super) fn reject(&mut self) -> Flow {
        self.cursor.state.pop_frame();
        Err(Interrupt::Fail)
    }

    #[inline(always)]
    pub(super) fn again_if(
        &mut self,
        (next, byte): (usize, usize),
        set: u32,
        body: Address,
    ) -> Flow {
        let (position, height) = (self.cursor.position as u32, self.cursor.height() as u32);
        let frame = self.cursor.state.top_frame();
        if frame.position == position {
            return Err(self.endless_loop());
        }
        if self.program.set(set)[byte] {
            (frame.address, frame.position, frame.height) =
                (self.address as Address, position, height);
            self.cursor.position = next;
            self.jump(body);
        } else {
            let frame = self.cursor.state.pop_frame();
            self.cursor.first_row = frame.data as usize;
            if TRACK && frame.kind == FrameKind::LongLoop {
                self.end_long_loop();
            }
        }
        self.step()
    }

    #[inline(always)]
    pub(super) fn below(&mut self, max: u32, otherwise: Address) {
        let is_below = self.cursor.state.top_frame().data < max;
        self.jump_if(!is_below, otherwise);
    }

    #[inline(always)]
    pub(super) fn count(&mut self, must_advance: bool, target: Address) -> Flow {
        let turn = self.cursor.state.pop_frame();
        if must_advance && turn.position as usize == self.cursor.position {
            return Err(self.endless_loop());
        }
        let counter = self.cursor.state.top_frame();
        counter.data = counter.data.saturating_add(1);
        self.jump(target);
        self.step()
    }

    #[inline(always)]
    pub(super) fn counted(&mut self, min: u32) -> Flow {
        let counter = self.cursor.state.pop_frame();
        self.cursor.first_row = counter.height as usize;
        or_fail(counter.data >= min)
    }

    /// Halts for the loop that ends with the current instruction.
    #[inline(always)]
    fn endless_loop(&mut self) -> Interrupt {
        // The loop may be in the second skip, which only the check has asked for.
        if self.program.spaces.is_checked {
            return Interrupt::LostBet;
        }
        self.halt(Cause::EndlessLoop(self.program.loop_ending_at(self.address as Address - 1)))
    }
}
