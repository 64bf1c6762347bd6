//! Everything that changes during a run, but for the registers.

use std::cell::Cell;

use super::remember::{Last, OpenCall, Progress};
use super::scan::LongScan;
use super::segments::LongLoop;
use super::spaces::Skip;
use super::{Applied, Memo};
use crate::engine::captures::Captures;
use crate::engine::growth::Growth;
use crate::engine::meter::Cause;
use crate::engine::program::{Address, Program};
use crate::threshold::threshold;
use crate::tree::{Entry, Store};

/// The stacks and the memory of a machine. It is kept for the thread's next match, so that a tiny
/// input pays for no set-up.
pub(crate) struct State {
    pub(crate) store: Store,
    pub(super) memo: Memo,
    pub(super) frames: Vec<Frame>,
    /// The nodes that have no parent yet.
    pub(super) values: Vec<Entry>,
    /// One for each frame of the kinds `TabledCall` and `GrowingCall`.
    pub(super) open_calls: Vec<OpenCall>,
    /// One for each frame of the kind `LongLoop`.
    pub(super) long_loops: Vec<LongLoop>,
    /// The nodes of the segments that those loops have matched so far.
    pub(super) segments: Vec<Entry>,
    pub(super) captures: Captures,
    pub(super) long_scan: LongScan,
    pub(super) growth: Growth<Applied>,
    pub(super) last: Last,
    pub(super) last_skip: Skip,
    pub(super) progress: Progress,
    /// Whether the last run was one of the program's fallback.
    pub(super) is_falling_back: bool,
    /// The steps that are left before the next check of the limits.
    pub(super) fuel: i64,
    /// How many calls are open.
    pub(super) depth: usize,
    /// Why the run is being halted.
    pub(super) halt: Option<Cause>,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) kind: FrameKind,
    /// Where to go on after a failure, or after the call.
    pub(super) address: Address,
    pub(super) position: u32,
    /// How many values there were.
    pub(super) height: u32,
    /// See [`FrameKind`].
    pub(super) data: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(super) enum FrameKind {
    /// Catches a failure. A loop moves its frame up after each turn, so `data` keeps the height at
    /// which the frame was pushed: that of the loop's first row.
    Backtrack,
    /// The backtrack frame of a loop that is being memoized in segments.
    LongLoop,
    /// A call of the procedure in `data`.
    Call,
    /// A call whose result may go into the table.
    TabledCall,
    /// A tabled call that may grow a seed.
    GrowingCall,
    /// A failure cuts the log of captures back to the height in `data`.
    Scope,
    /// A failure just drops it. `data` is the count of a counter, or the reach before a skip.
    Passive,
}

thread_local! {
    static SPARE: Cell<Option<Box<State>>> = const { Cell::new(None) };
}

/// Buffers that grew beyond this many items are not kept.
const LARGEST_SPARE: usize = threshold(1 << 15, 8);

impl State {
    /// Swaps in a store and a table from an earlier match, or swaps them out again.
    pub(crate) fn exchange(&mut self, store: &mut Store, memo: &mut Memo) {
        std::mem::swap(&mut self.store, store);
        std::mem::swap(&mut self.memo, memo);
    }

    /// Lends out the thread's spare state, or a new one.
    #[inline]
    pub(super) fn lend<T>(work: impl FnOnce(&mut State) -> T) -> T {
        let mut state = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_else(State::new);
        let result = work(&mut state);
        state.release_large_buffers();
        // This fails only while the thread is ending.
        _ = SPARE.try_with(|spare| spare.set(Some(state)));
        result
    }

    /// Forgets the last match.
    #[inline]
    pub(super) fn begin(&mut self, program: &Program, origin: u32) {
        self.store.entries.clear();
        self.store.tokens = 0;
        self.is_falling_back = false;
        self.change_program(program, origin);
    }

    /// Forgets what another program has left, but for the store and the table.
    #[inline]
    pub(super) fn change_program(&mut self, program: &Program, origin: u32) {
        self.last.forget(program.members.len());
        self.last_skip = Skip::NONE;
        self.long_scan = LongScan::default();
        self.progress = Progress::new(origin);
        self.growth.begin(origin);
    }

    /// Drops what a run has left open, if it ended before its verdict.
    #[cold]
    pub(super) fn abandon_run(&mut self) {
        self.frames.clear();
        self.open_calls.clear();
        self.long_loops.clear();
        self.segments.clear();
        self.captures = Captures::default();
        self.growth = Growth::default();
        self.depth = 0;
    }

    #[inline(always)]
    pub(super) fn pop_frame(&mut self) -> Frame {
        self.frames.pop().expect("a program pops only the frames that it pushed")
    }

    #[inline(always)]
    pub(super) fn top_frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a program reads only the frames that it pushed")
    }

    #[cold]
    fn new() -> Box<State> {
        Box::new(State {
            store: Store::default(),
            memo: Memo::default(),
            frames: Vec::new(),
            values: Vec::new(),
            open_calls: Vec::new(),
            long_loops: Vec::new(),
            segments: Vec::new(),
            captures: Captures::default(),
            long_scan: LongScan::default(),
            growth: Growth::default(),
            last: Last::new(),
            last_skip: Skip::NONE,
            progress: Progress::new(0),
            is_falling_back: false,
            fuel: 0,
            depth: 0,
            halt: None,
        })
    }

    #[inline]
    fn release_large_buffers(&mut self) {
        if self.frames.capacity().max(self.captures.capacity()) > LARGEST_SPARE {
            *self = *State::new();
        }
        if self.values.capacity() > LARGEST_SPARE {
            self.values = Vec::new();
        }
        if self.store.entries.capacity() > LARGEST_SPARE {
            self.store.entries = Vec::new();
        }
        self.memo.clear();
    }
}
