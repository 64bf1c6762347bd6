//! The instructions that read the input or make nodes. None of them touches a frame or an address.
//!
//! Generated code calls the public ones too. Those that can fail return whether they matched, and move only if they did.

use super::scan::{
    LongScan, byte_at, has_literal, literal_reach, search, search_pair, span, width,
};
use super::{Applied, State};
use crate::engine::lower::Terminal;
use crate::engine::program::{NO_SHAPE, RUN_ENDS, Route, may_start_word};
use crate::threshold::threshold;
use crate::tree::Entry;
use crate::tree::shape::{RUN, ShapeId};

/// The registers that say where a run is in the input. With `TRACK`, it notes how far it looks.
///
/// Every method is inlined and none hands `self` on, so that the fields stay in the processor's
/// own registers.
pub struct Cursor<'r, const TRACK: bool> {
    pub(super) input: &'r [u8],
    pub(super) state: &'r mut State,
    pub(super) position: usize,
    /// The position after the last byte that the innermost call has looked at.
    pub(super) reach: u32,
    /// Set by `Mark` and read by the `Token` that follows. What lies between makes no token.
    pub(super) token_start: usize,
    /// The height of the values when the loop that has just ended began. Every way out of a loop
    /// sets it, and the very next instruction, `Columns`, reads it.
    pub(super) first_row: usize,
}

/// As `first_row`: a long loop has made its columns itself.
pub(super) const COLUMNS_MADE: usize = usize::MAX;

const SHORTEST_LONG_SCAN: usize = threshold(4096, 3);

impl<'r, const TRACK: bool> Cursor<'r, TRACK> {
    #[inline(always)]
    pub(super) fn new(input: &'r [u8], state: &'r mut State, position: usize) -> Self {
        Cursor { input, state, position, reach: position as u32, token_start: 0, first_row: 0 }
    }

    #[inline(always)]
    pub(super) fn look_up_to(&mut self, end: usize) {
        if TRACK {
            self.reach = self.reach.max(end as u32);
        }
    }

    #[inline(always)]
    pub(super) fn look_at(&mut self, position: usize) -> usize {
        self.look_up_to(position + 1);
        byte_at(self.input, position)
    }

    #[inline(always)]
    pub(super) fn next_byte(&mut self) -> usize {
        self.look_at(self.position)
    }

    /// The position, and the byte there.
    #[inline(always)]
    pub fn here(&mut self) -> (usize, usize) {
        (self.position, self.next_byte())
    }

    #[inline(always)]
    pub(super) fn height(&self) -> usize {
        self.state.values.len()
    }

    /// Moves to `end`, and pushes a leaf for what it passes unless there is no shape.
    #[inline(always)]
    pub(super) fn take(&mut self, end: usize, shape: ShapeId) {
        if shape != NO_SHAPE {
            self.state.values.push(Entry::leaf(shape, self.position, end));
        }
        self.position = end;
        self.look_up_to(end);
    }

    /// Moves to where a scan stopped. Each byte is a step.
    #[inline(always)]
    pub(super) fn scan_to(&mut self, end: usize) {
        self.state.fuel -= (end - self.position) as i64;
        self.position = end;
        self.look_up_to(end + 1);
    }

    /// Takes `byte`.
    #[inline(always)]
    pub fn byte(&mut self, byte: u8) -> bool {
        let is_next = self.next_byte() == byte.into();
        if is_next {
            self.position += 1;
        }
        is_next
    }

    /// Takes `byte` if it is `next`, the byte at `start`, and pushes a leaf for it.
    #[inline(always)]
    pub fn byte_leaf(&mut self, (start, next): (usize, usize), byte: u8, shape: ShapeId) -> bool {
        let is_next = next == byte.into();
        if is_next {
            self.state.values.push(Entry::leaf(shape, start, start + 1));
            self.position = start + 1;
        }
        is_next
    }

    /// Whether the first `len` bytes of `word` are next.
    #[inline(always)]
    pub fn has_literal(&mut self, len: u8, word: u64) -> bool {
        if TRACK {
            self.look_up_to(literal_reach(self.input, self.position, len, word));
        }
        has_literal(self.input, self.position, len, word)
    }

    /// Whether a word of `filter` may be next. It is not for tracking runs.
    #[inline(always)]
    pub fn may_start_word(&self, filter: &[u32; 256]) -> bool {
        may_start_word(filter, self.input.get(self.position..).unwrap_or_default())
    }

    /// The byte after those in `set`. Each of them is a step.
    #[inline(always)]
    pub fn byte_past(&mut self, set: &[bool; 256]) -> usize {
        let end = span(self.input, self.position, |byte| set[byte]);
        self.state.fuel -= (end - self.position) as i64;
        self.look_at(end)
    }

    /// Takes the first `len` bytes of `word`.
    #[inline(always)]
    pub fn literal(&mut self, len: u8, word: u64, shape: ShapeId) -> bool {
        let is_next = self.has_literal(len, word);
        if is_next {
            self.take(self.position + usize::from(len), shape);
        }
        is_next
    }

    #[inline(always)]
    pub(super) fn terminal(&mut self, terminal: &Terminal, shape: ShapeId) -> bool {
        self.look_up_to(self.position + 1);
        let result = terminal.match_at(self.input, self.position);
        match result {
            Ok(end) => self.take(end, shape),
            Err(looked) => self.look_up_to(looked),
        }
        result.is_ok()
    }

    /// Takes a character whose first byte is in `set`.
    #[inline(always)]
    pub fn character(&mut self, set: &[bool; 256], shape: ShapeId) -> bool {
        let byte = self.next_byte();
        if set[byte] {
            self.take(self.position + width(byte), shape);
        }
        set[byte]
    }

    /// The same, as a token.
    #[inline(always)]
    pub fn character_token(&mut self, set: &[bool; 256], shape: ShapeId) -> bool {
        self.mark();
        let is_next = self.character(set, NO_SHAPE);
        if is_next {
            self.token(shape);
        }
        is_next
    }

    /// Takes bytes for as long as they are in `set`.
    #[inline(always)]
    pub fn span(&mut self, set: &[bool; 256]) {
        self.scan(set.as_ptr().addr(), |input, start| span(input, start, |byte| set[byte]));
    }

    /// Takes bytes up to one of `stops`, or the end.
    #[inline(always)]
    pub fn search(&mut self, stops: [u8; 3]) {
        let [first, second, third] = stops.map(usize::from);
        // No set has an address this high.
        self.scan(!(first << 16 | second << 8 | third), |input, start| search(input, start, stops));
    }

    /// Takes bytes up to `pair`, or the end.
    #[inline(always)]
    pub fn search_pair(&mut self, pair: [u8; 2]) {
        let identity = !(1 << 24 | usize::from(u16::from_le_bytes(pair)));
        self.scan(identity, |input, start| search_pair(input, start, pair));
    }

    #[inline(always)]
    fn scan(&mut self, identity: usize, find_end: impl FnOnce(&[u8], usize) -> usize) {
        let (start, known) = (self.position, &mut self.state.long_scan);
        if TRACK && known.passed.contains(&start) && known.identity == identity {
            self.position = known.passed.end;
            return self.look_up_to(self.position + 1);
        }
        let end = find_end(self.input, start);
        if TRACK && end - start >= SHORTEST_LONG_SCAN {
            *known = LongScan { identity, passed: start..end };
        }
        self.scan_to(end);
    }

    /// `shapes` is the table with the number `table`.
    #[inline(always)]
    pub(super) fn run(&mut self, shapes: &[ShapeId; 256], table: u32) -> bool {
        let end = span(self.input, self.position, |byte| shapes[byte] < RUN_ENDS);
        let is_whole = end > self.position && shapes[byte_at(self.input, end)] == RUN_ENDS;
        if is_whole {
            self.state.values.push(Entry { first: table, ..Entry::leaf(RUN, self.position, end) });
            self.scan_to(end);
        }
        is_whole
    }

    #[inline(always)]
    pub(super) fn leaves(&mut self, shapes: &[ShapeId; 256]) {
        let input = self.input;
        let end = span(input, self.position, |byte| shapes[byte] < RUN_ENDS);
        let leaf = |at| Entry::leaf(shapes[byte_at(input, at)], at, at + 1);
        self.state.values.extend((self.position..end).map(leaf));
        self.scan_to(end);
    }

    /// Makes `count` iterations of the rows from `first_row` on.
    #[inline(always)]
    pub fn columns(&mut self, count: u32, is_optional: bool) {
        if TRACK && self.first_row == COLUMNS_MADE {
            return;
        }
        let State { store, values, .. } = &mut *self.state;
        store.columns(values, self.first_row, count as usize, is_optional, self.position);
    }

    /// Pushes a mark for a node that starts here.
    #[inline(always)]
    pub fn open(&mut self) {
        self.state.values.push(Entry::leaf(0, self.position, self.position));
    }

    /// Replaces the top `arity` nodes, and the mark if it `is_opened`, by their parent.
    #[inline(always)]
    pub fn reduce(&mut self, shape: ShapeId, arity: u32, is_opened: bool) {
        let State { store, values, .. } = &mut *self.state;
        let first = values.len() - arity as usize;
        let place = first - usize::from(is_opened);
        let start = values[place].start;
        values[place] = store.record(shape, start, self.position as u32, &values[first..]);
        values.truncate(place + 1);
    }

    /// Puts the top node under more rules.
    #[inline(always)]
    pub fn wrap(&mut self, delta: u32) {
        let node = self.state.values.last_mut().expect("a wrap follows what makes its node");
        node.shape = node.shape.wrapping_add(delta);
    }

    /// Notes that a token starts here.
    #[inline(always)]
    pub fn mark(&mut self) {
        self.token_start = self.position;
    }

    /// Pushes the token that ends here.
    #[inline(always)]
    pub fn token(&mut self, shape: ShapeId) {
        let State { store, values, .. } = &mut *self.state;
        let leaf = Entry::leaf(shape, self.token_start, self.position);
        values.push(Entry { first: store.tokens, ..leaf });
        store.tokens += 1;
    }

    /// Follows routes, from the table in which `byte` is the next one. Returns the last.
    #[inline(always)]
    pub(super) fn walk(&mut self, routes: &[[Route; 256]], table: u32, byte: usize) -> Route {
        let (start, mut route) = (self.position, routes[table as usize][byte]);
        if route.marks() {
            self.mark();
        }
        self.position = route.moved(start);
        while route.links() {
            // In a table that leads to itself, the next look-up need not wait for this one.
            let (table, again) = (&routes[route.target() as usize], Route::link(route.target(), 1));
            route = table[self.next_byte()];
            while route == again {
                self.position += 1;
                route = table[self.next_byte()];
            }
            self.position = route.moved(self.position);
        }
        self.state.fuel -= (self.position - start) as i64;
        self.look_up_to(self.position);
        route
    }

    /// Goes on after an application whose result is known, if it matched.
    #[inline(always)]
    pub(super) fn accept(&mut self, applied: Applied) -> bool {
        self.look_up_to(self.position + applied.reach as usize);
        let Some(len) = applied.len() else { return false };
        if let Some(node) = applied.entry(self.position as u32) {
            self.state.values.push(node);
        }
        self.position += len as usize;
        true
    }
}
