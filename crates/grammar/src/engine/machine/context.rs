//! The instructions for back-references, conditions and scanners.
//!
//! A *scope* is a frame that holds a position and a height of the log of captures. One of `Record`,
//! `Keep`, `Forget` and `Judge` closes it after a match, and a failure that passes it cuts the log
//! back. So no other frame has to know of the log, and a grammar without captures never touches it.

use super::cursor::Cursor;
use super::processor::{Flow, Processor, or_fail};
use super::scan::{search, search_pair, span};
use super::state::FrameKind;
use crate::engine::bytes::END;
use crate::engine::captures::{Capture, Captures, Slot};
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
        self.compare(slot).map(|end| self.take(end, shape)).is_some()
    }

    /// Where a back-reference would end, if it matches here.
    #[inline(always)]
    pub(super) fn compare(&mut self, slot: Slot) -> Option<usize> {
        let result = self.state.captures.match_at(slot, self.input, self.position);
        // The input decides how long a comparison is, so its bytes are steps.
        let (Ok(reach) | Err(reach)) = result;
        self.state.fuel -= (reach - self.position) as i64;
        self.look_up_to(reach);
        result.ok()
    }

    /// `passed` is the set of `scan`.
    #[inline(always)]
    pub(super) fn search_wanted(&mut self, scan: &WantedScan, passed: &[bool; 256]) {
        let (end, reach) =
            find_wanted(scan, passed, &self.state.captures, self.input, self.position);
        self.look_up_to(reach);
        self.scan_to(end);
    }
}

/// A scan compares no more bytes than this at one place, and leaves the rest to the loop's body,
/// whose steps are counted.
const LONGEST_COMPARISON: usize = 32;

/// The first place from `start` on where a byte is not `passed` or a back-reference may match, and
/// how far it has looked past false starts.
#[inline(never)]
fn find_wanted(
    scan: &WantedScan,
    passed: &[bool; 256],
    captures: &Captures,
    input: &[u8],
    mut start: usize,
) -> (usize, usize) {
    // The usual scan has one text, and ends at its first stop: an escape, a quote or a fence.
    if let Some([one, other]) = scan.stops.filter(|_| scan.slots[0] == scan.slots[1])
        && let [first, rest @ ..] = captures.text(scan.slots[0], input)
    {
        if let (&[second, ..], END) = (rest, one) {
            return (search_pair(input, start, [*first, second]), start);
        }
        start = search(input, start, [*first, one, other]);
        if rest.is_empty() || input.get(start) != Some(first) {
            return (start, start);
        }
    }
    find_any_wanted(scan, passed, captures, input, start)
}

#[inline(never)]
fn find_any_wanted(
    scan: &WantedScan,
    passed: &[bool; 256],
    captures: &Captures,
    input: &[u8],
    start: usize,
) -> (usize, usize) {
    let texts = scan.slots.map(|slot| captures.text(slot, input));
    // An empty text is found everywhere.
    let [&[first, ..], &[second, ..]] = texts else { return (start, start) };
    let stops = match scan.stops {
        Some([one, other]) if first == second => Some([first, one, other]),
        Some([one, other]) if one == other => Some([first, second, one]),
        _ => None,
    };
    let passes = |byte| passed[byte] && byte != first.into() && byte != second.into();
    let (mut position, mut reach) = (start, start);
    loop {
        position = match stops {
            Some(stops) => search(input, position, stops),
            None => span(input, position, passes),
        };
        let rest = &input[position..];
        let difference =
            |text: &[u8]| text.iter().zip(rest).take(LONGEST_COMPARISON).position(|(a, b)| a != b);
        let is_passed = rest.first().is_some_and(|&byte| passed[usize::from(byte)]);
        match difference(texts[0]).zip(difference(texts[1])).filter(|_| is_passed) {
            Some((one, other)) => reach = reach.max(position + one.max(other) + 1),
            None => return (position, reach),
        }
        position += 1;
    }
}
