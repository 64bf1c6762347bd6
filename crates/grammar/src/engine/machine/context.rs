//! The instructions for back-references, conditions and scanners.
//!
//! A *scope* is a frame that holds a position and a height of the log of captures. One of `Record`,
//! `Keep`, `Forget` and `Judge` closes it after a match, and a failure that passes it cuts the log
//! back. So no other frame has to know of the log, and a grammar without captures never touches it.

use super::cursor::Cursor;
use super::processor::{Flow, Processor, or_fail};
use super::scan::span;
use super::state::FrameKind;
use crate::engine::captures::{Capture, Slot};
use crate::engine::program::WantedScan;
use crate::tree::shape::ShapeId;

impl<const TRACK: bool> Processor<'_, '_, TRACK> {
    #[inline(always)]
    pub(super) fn open_scope(&mut self) {
        self.push_frame(FrameKind::Scope, 0, self.cursor.state.captures.height());
    }

    #[inline(always)]
    pub(super) fn record(&mut self, capture: Capture) {
        let scope = self.cursor.state.pop_frame();
        let span = scope.position..self.cursor.position as u32;
        self.cursor.state.captures.record(capture, scope.data, span);
    }

    #[inline(always)]
    pub(super) fn forget(&mut self) {
        let scope = self.cursor.state.pop_frame();
        self.cursor.state.captures.truncate(scope.data);
    }

    #[inline(always)]
    pub(super) fn judge(&mut self, check: u32) -> Flow {
        let (cursor, check) = (&mut self.cursor, &self.program.checks[check as usize]);
        let scope = cursor.state.pop_frame();
        let span = scope.position..cursor.position as u32;
        let is_accepted =
            check.judge(cursor.input, span, &cursor.state.captures, scope.data).is_ok();
        cursor.state.captures.truncate(scope.data);
        or_fail(is_accepted)
    }

    #[inline(always)]
    pub(super) fn run_scanner(&mut self, scanner: u32, shape: ShapeId) -> Flow {
        let (cursor, scanner) = (&mut self.cursor, &self.program.scanners[scanner as usize]);
        let (end, reach) = scanner.match_at(cursor.input, cursor.position);
        cursor.state.fuel -= (reach - cursor.position) as i64;
        cursor.look_up_to(reach);
        end.into_iter().for_each(|end| cursor.take(end, shape));
        or_fail(end.is_some())
    }
}

impl<const TRACK: bool> Cursor<'_, TRACK> {
    #[inline(always)]
    pub(super) fn back_reference(&mut self, slot: Slot, shape: ShapeId) -> bool {
        let result = self.state.captures.match_at(slot, self.input, self.position);
        // The input decides how long a comparison is, so its bytes are steps.
        let (Ok(reach) | Err(reach)) = result;
        self.state.fuel -= (reach - self.position) as i64;
        self.look_up_to(reach);
        if let Ok(end) = result {
            self.take(end, shape);
        }
        result.is_ok()
    }

    /// `passed` is the set of `scan`.
    #[inline(always)]
    pub(super) fn search_wanted(&mut self, scan: &WantedScan, passed: &[bool; 256]) {
        let first_byte = |slot| self.state.captures.first_byte(slot, self.input);
        // An empty text is found everywhere.
        let (Some(first), Some(second)) = (first_byte(scan.slots[0]), first_byte(scan.slots[1]))
        else {
            return;
        };
        match scan.stops {
            Some([one, other]) if first == second => self.search([first, one, other]),
            Some([one, other]) if one == other => self.search([first, second, one]),
            _ => {
                let passes = |byte| passed[byte] && byte != first.into() && byte != second.into();
                self.scan_to(span(self.input, self.position, passes));
            }
        }
    }
}
