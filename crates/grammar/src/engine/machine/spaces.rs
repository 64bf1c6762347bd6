//! Skipping spaces, which a syntactic rule does before every item.
//!
//! Most skips pass nothing, or a few blanks, and a table of byte classes settles those. For the
//! rest, such as a comment, the instruction that wanted the skip is put off: the machine matches the
//! rule `spaces`, notes the result as the last skip, and starts that instruction again.

use super::cursor::Cursor;
use super::processor::{Flow, Interrupt, Processor};
use super::scan::span;
use super::state::FrameKind;
use crate::engine::program::SpaceClass;
use crate::threshold::threshold;

/// The last skip that passed anything. The next alternative mostly asks for the same one.
#[derive(Clone, Copy)]
pub(super) struct Skip {
    start: u32,
    end: u32,
    reach: u32,
}

impl Skip {
    pub(super) const NONE: Skip = Skip { start: u32::MAX, end: 0, reach: 0 };

    /// One that has looked no further than the byte at its end.
    #[inline(always)]
    pub(super) fn simple(start: usize, end: usize) -> Skip {
        Skip { start: start as u32, end: end as u32, reach: end as u32 }
    }
}

/// Longer runs of spaces go through the rule, where they are counted and memoized.
const LONGEST_SIMPLE_SKIP: usize = threshold(256, 2);

impl<const TRACK: bool> Cursor<'_, TRACK> {
    /// The position after the spaces and the byte there, unless that takes the rule `spaces`.
    #[inline(always)]
    pub(super) fn peek_simply(&mut self, classes: &[SpaceClass; 256]) -> Option<(usize, usize)> {
        let (start, last) = (self.position, self.state.last_skip);
        if last.start as usize == start {
            self.look_up_to(last.reach as usize);
            return Some((last.end as usize, self.look_at(last.end as usize)));
        }
        let near = &self.input[..self.input.len().min(start + LONGEST_SIMPLE_SKIP)];
        let end = span(near, start, |byte| classes[byte] == SpaceClass::Simple);
        let byte = self.look_at(end);
        if classes[byte] != SpaceClass::Stop {
            return None;
        }
        self.state.last_skip = Skip::simple(start, end);
        Some((end, byte))
    }
}

impl<const TRACK: bool> Processor<'_, '_, TRACK> {
    #[inline(always)]
    pub(super) fn skip(&mut self) -> Flow {
        (self.cursor.position, _) = self.peek()?;
        Ok(())
    }

    /// The position after any spaces, and the byte there. An instruction calls it before it changes
    /// anything, since it may be started again.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> Flow<(usize, usize)> {
        let (classes, here) = (&self.program.spaces.classes, self.cursor.here());
        if classes[here.1].stays() {
            return Ok(here);
        }
        if let Some(next) = self.cursor.peek_simply(classes) {
            return Ok(next);
        }
        self.push_frame(FrameKind::Passive, self.address - 1, self.cursor.reach);
        self.cursor.reach = here.0 as u32;
        self.jump(self.program.spaces.routine);
        Err(Interrupt::Skipping)
    }

    #[inline(always)]
    pub(super) fn stayed(&mut self) -> Flow {
        let has_moved = self.cursor.state.pop_frame().position as usize != self.cursor.position;
        if has_moved { Err(Interrupt::LostBet) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn skipped(&mut self) {
        let cursor = &mut self.cursor;
        let frame = cursor.state.pop_frame();
        cursor.state.last_skip =
            Skip { start: frame.position, end: cursor.position as u32, reach: cursor.reach };
        cursor.look_up_to(frame.data as usize);
        cursor.position = frame.position as usize;
        self.jump(frame.address);
    }
}
