//! Memoizes the turns of a long loop in *segments*, in a tracking run.
//!
//! Memoizing applications is not enough for `Log = line*` with 200,000 lines. After an edit the loop
//! would still take 200,000 turns, each a look-up, and copy as many nodes. An explanation would
//! follow each turn too. So every few hundred turns go into a table as one result:
//!
//! ```text
//! first match    head | segment A | segment B | segment C | tail
//! an edit in B   head | A, found  | B again   | C, found  | tail
//! ```
//!
//! The table is asked after every turn, so the loop falls in step with `C` even if the edit has
//! added lines. Short loops pay for none of this: a loop is *long* from the turn that crosses a
//! multiple of [`STRIDE`]. That also keeps the first turn out of any segment, as it must be, since
//! a growing seed may decide it.
//!
//! A segment's node holds one iteration for each column, and the loop's own iterations refer to
//! those instead of copying their rows: see [`Store::join`](crate::tree::Store::join).

use super::cursor::{COLUMNS_MADE, Cursor};
use super::processor::Processor;
use super::state::FrameKind;
use super::{Applied, Machine, State};
use crate::engine::meter::Meter;
use crate::engine::optimize::LoopId;
use crate::engine::program::{Instruction, NO_SHAPE};
use crate::threshold::threshold;

/// A power of two.
const STRIDE: u32 = threshold(1024, 2);
const TURNS_IN_A_SEGMENT: u32 = threshold(256, 3);

/// An open loop that has become long.
pub(super) struct LongLoop {
    key: u32,
    columns: usize,
    /// Where its finished segments start in [`State::segments`].
    first_segment: usize,
    /// The height of the values after the head. Above lie the rows of the open segment.
    height: usize,
    /// Where the open segment starts, and how many turns it has.
    start: u32,
    turns: u32,
    /// The reach of all before the open segment.
    outer_reach: u32,
}

/// Where a loop stands after the segments that it has found.
struct Advance {
    position: u32,
    reach: u32,
    segments: u32,
}

impl<const TRACK: bool> Processor<'_, '_, TRACK> {
    #[inline(always)]
    pub(super) fn turn(&mut self, key: u32, columns: u32) {
        let cursor = &mut self.cursor;
        let (position, frame) = (cursor.position as u32, cursor.state.top_frame());
        let is_long = frame.kind == FrameKind::LongLoop || frame.position ^ position >= STRIDE;
        // A turn that has not moved is an endless loop, which the next instruction reports.
        if TRACK && is_long && frame.position != position {
            let advance = cursor.state.end_long_turn(key, columns, position, cursor.reach);
            (cursor.position, cursor.reach) = (advance.position as usize, advance.reach);
            cursor.state.fuel -= i64::from(advance.segments);
        }
    }

    /// The loop's frame has been popped, and `first_row` set.
    #[inline(always)]
    pub(super) fn end_long_loop(&mut self) {
        assert!(TRACK, "only a tracking run has long loops");
        let cursor = &mut self.cursor;
        let (outer_reach, has_made_columns) = cursor.state.end_long_loop(cursor.first_row);
        cursor.look_up_to(outer_reach as usize);
        if has_made_columns {
            cursor.first_row = COLUMNS_MADE;
        }
    }
}

impl State {
    #[inline(never)]
    fn end_long_turn(&mut self, key: u32, columns: u32, position: u32, reach: u32) -> Advance {
        let mut advance = Advance { position, reach, segments: 0 };
        if std::mem::replace(&mut self.top_frame().kind, FrameKind::LongLoop) == FrameKind::LongLoop
        {
            self.long_loop().turns += 1;
        } else {
            self.long_loops.push(LongLoop {
                key,
                columns: columns as usize,
                first_segment: self.segments.len(),
                height: self.values.len(),
                start: position,
                turns: 0,
                outer_reach: reach,
            });
            advance.reach = position;
        }
        let mut known = self.memo.segments.get(key, position);
        let open = self.long_loop();
        // Going by the length of the turns so far, both fit into one. Else edits would leave crumbs.
        let fits = |known: &Applied| {
            u64::from(known.len) * u64::from(open.turns)
                < u64::from(position - open.start) * u64::from(TURNS_IN_A_SEGMENT - open.turns)
        };
        known.take_if(|known| fits(known));
        if known.is_none() && open.turns < TURNS_IN_A_SEGMENT {
            return advance;
        }
        if open.turns > 0 {
            self.close_segment(position, advance.reach);
        }
        while let Some(segment) = known {
            self.segments.extend(segment.entry(advance.position));
            advance.reach = advance.reach.max(advance.position + segment.reach);
            advance.position += segment.len;
            advance.segments += 1;
            known = self.memo.segments.get(key, advance.position);
        }
        let open = self.long_loop();
        (open.start, open.turns) = (advance.position, 0);
        open.outer_reach = open.outer_reach.max(advance.reach);
        Advance { reach: advance.position, ..advance }
    }

    fn close_segment(&mut self, end: u32, reach: u32) {
        let &mut LongLoop { key, columns, height, start, .. } = self.long_loop();
        let node =
            (columns > 0).then(|| self.store.segment(&mut self.values, height, columns, start));
        let (shape, first) = node.map_or((NO_SHAPE, 0), |node| (node.shape, node.first));
        self.segments.extend(node);
        let applied = Applied { len: end - start, reach: reach - start, shape, first };
        self.memo.segments.insert(key, start, applied, self.progress.origin);
    }

    /// Returns the reach of all but the last turns, and whether the rows have become columns.
    #[inline(never)]
    fn end_long_loop(&mut self, first_row: usize) -> (u32, bool) {
        let ended = self.long_loops.pop().expect("each long loop's frame has a record");
        let has_segments = self.segments.len() > ended.first_segment;
        if has_segments {
            let State { store, values, segments, .. } = self;
            if values.len() > ended.height {
                segments.push(store.segment(values, ended.height, ended.columns, 0));
            }
            segments
                .insert(ended.first_segment, store.segment(values, first_row, ended.columns, 0));
            store.join(values, &segments[ended.first_segment..], ended.columns);
            segments.truncate(ended.first_segment);
        }
        (ended.outer_reach, has_segments)
    }

    fn long_loop(&mut self) -> &mut LongLoop {
        self.long_loops.last_mut().expect("each long loop's frame has a record")
    }
}

impl Machine<'_> {
    /// Passes the turns of a loop that are known to match and to look less far than `horizon`.
    /// A turn has ended at `start`. Returns where the last one ends, and how far they looked.
    pub(crate) fn pass_turns(
        &mut self,
        id: LoopId,
        start: u32,
        horizon: u32,
        meter: &mut Meter<'_>,
    ) -> (u32, u32) {
        let (program, _) = self.running(self.program.root);
        let (mut position, mut reach) = (start, start);
        let mut scan = program.scans.get(&id).copied();
        loop {
            let known = [false, true]
                .into_iter()
                .find_map(|builds| self.state.memo.segments.get(id.key(builds), position));
            if let Some(segment) = known.filter(|segment| position + segment.reach < horizon) {
                reach = reach.max(position + segment.reach);
                position += segment.len;
                meter.steps += 1;
            } else if let Some(scan) = scan.take().filter(|_| position < horizon) {
                let mut cursor = Cursor::<true>::new(self.input, self.state, position as usize);
                cursor.state.fuel = 0;
                if let Instruction::Span { set } = scan {
                    cursor.span(program.set(set));
                } else if let Instruction::Search { stops } = scan {
                    cursor.search(stops);
                } else if let Instruction::SearchPair { pair } = scan {
                    cursor.search_pair(pair);
                }
                // A turn that passes the first byte of a pair looks at the next one too.
                let beyond = u32::from(matches!(scan, Instruction::SearchPair { .. }));
                meter.steps += cursor.state.fuel.unsigned_abs();
                let end = cursor.position.min((horizon - 1).saturating_sub(beyond) as usize);
                let is_boundary =
                    |&at: &usize| self.input.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
                position =
                    (position as usize..=end).rfind(is_boundary).map_or(position, |at| at as u32);
                reach = reach.max(position + beyond);
            } else {
                return (position, reach);
            }
        }
    }
}
