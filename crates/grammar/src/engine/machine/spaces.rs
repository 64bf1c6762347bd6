//! Skipping spaces, which a syntactic rule does before every item.
//!
//! Most skips pass nothing, or a few blanks, and a table of byte classes settles those. For the
//! rest, such as a comment, the instruction that wanted the skip is put off: the machine matches the
//! rule `spaces`, notes the result as the last skip, and starts that instruction again.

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
}

/// Longer runs of spaces go through the rule, where they are counted and memoized.
const LONGEST_SIMPLE_SKIP: usize = threshold(256, 2);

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
        let (cursor, classes) = (&mut self.cursor, &self.program.spaces.classes);
        let (start, byte) = (cursor.position, cursor.next_byte());
        if classes[byte] == SpaceClass::Stop {
            return Ok((start, byte));
        }
        let last = cursor.state.last_skip;
        if last.start as usize == start {
            cursor.look_up_to(last.reach as usize);
            return Ok((last.end as usize, cursor.look_at(last.end as usize)));
        }
        let near = &cursor.input[..cursor.input.len().min(start + LONGEST_SIMPLE_SKIP)];
        let end = span(near, start, |byte| classes[byte] == SpaceClass::Simple);
        let byte = cursor.look_at(end);
        if classes[byte] == SpaceClass::Stop {
            cursor.state.last_skip =
                Skip { start: start as u32, end: end as u32, reach: end as u32 };
            return Ok((end, byte));
        }
        self.push_frame(FrameKind::Passive, self.address - 1, self.cursor.reach);
        self.cursor.reach = start as u32;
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
