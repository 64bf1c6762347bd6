//! Runs a program. Its stacks are on the heap, so deep input costs no native stack.
//!
//! Memoization has two tiers. Each procedure remembers its last result, which is what neighbouring
//! alternatives ask for again. Where a run takes many steps without getting further, it turns
//! careful, and every application that costs more than a few steps goes into a table. That bounds
//! the work to a constant times that of full memoization.
//!
//! A tracking run is always careful, and notes how far each application looked. Edits and the
//! explanation of a failure both rest on that.

mod calls;
mod memo;
mod run;
mod scan;

use std::cell::Cell;

pub(crate) use self::memo::Memo;
use super::growth::Growth;
use super::meter::{Halt, Meter};
use super::program::{Address, NO_SHAPE, Program};
use crate::tree::shape::ShapeId;
use crate::tree::{Entry, Store};

/// The result of an application, without its position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Applied {
    /// `FAILED`, or the length of the match.
    len: u32,
    /// How many bytes it looked at, in a tracking run. The end of the input counts as one.
    pub(crate) reach: u32,
    /// `NO_SHAPE` if it made no node.
    pub(crate) shape: ShapeId,
    pub(crate) first: u32,
}

const FAILED: u32 = u32::MAX;

impl Applied {
    const FAILURE: Applied = Applied { len: FAILED, reach: 0, shape: NO_SHAPE, first: 0 };

    #[inline]
    pub(crate) fn len(self) -> Option<u32> {
        (self.len != FAILED).then_some(self.len)
    }

    /// Its node, if it matched and made one.
    #[inline]
    pub(crate) fn entry(self, start: u32) -> Option<Entry> {
        (self.shape != NO_SHAPE).then_some(Entry {
            shape: self.shape,
            start,
            len: self.len,
            first: self.first,
        })
    }
}

/// A program set to work on one input. It can run many times, and remembers across runs.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    input: &'a [u8],
    state: &'a mut State,
}

/// Everything that changes during a run. It is kept for the thread's next match, so that a tiny
/// input pays for no set-up.
pub(crate) struct State {
    pub(crate) store: Store,
    memo: Memo,
    frames: Vec<Frame>,
    values: Vec<Entry>,
    careful: Vec<Careful>,
    growth: Growth<Applied>,
    last: [Last; LAST_SLOTS],
    /// Added to procedure numbers in `last`, so that a new match need not clear it.
    epoch: u32,
    next_epoch: u32,
    /// The last skip: from where, to where, and how far it looked.
    skipped: [u32; 3],
    depth: usize,
    /// The least position of any run.
    origin: u32,
    /// Applications before this position are careful.
    careful_until: u32,
    /// The greatest position at which the limits were checked.
    farthest: u32,
    /// How many steps are covered by results in the table.
    remembered_steps: u64,
    /// How many nodes had been made when a result last went into the table.
    remembered_nodes: u32,
}

const LAST_SLOTS: usize = 256;

#[derive(Clone, Copy)]
struct Last {
    /// The procedure and the position.
    key: u64,
    applied: Applied,
}

#[derive(Clone, Copy)]
struct Frame {
    kind: FrameKind,
    address: Address,
    position: u32,
    /// How many nodes were on the stack.
    height: u32,
    /// The procedure of a call, the first row of a loop, or the count of a counter.
    data: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
enum FrameKind {
    Backtrack,
    Call,
    /// A call that has an entry in `State::careful`.
    CarefulCall,
    /// A careful call that is in `State::growth` too.
    GrowingCall,
    /// A frame that a failure just drops.
    Passive,
}

/// What was so when a careful call began.
struct Careful {
    unremembered_steps: u64,
    nodes: u32,
    outer_reach: u32,
}

thread_local! {
    static SPARE: Cell<Option<Box<State>>> = const { Cell::new(None) };
}

/// Buffers that grew beyond this many items are not kept.
const LARGEST_SPARE: usize = 1 << 15;

impl<'a> Machine<'a> {
    /// Lends `work` a machine with an empty store and table, for runs from `origin` on.
    #[inline]
    pub(crate) fn with<T>(
        program: &Program,
        input: &[u8],
        origin: u32,
        work: impl FnOnce(&mut Machine<'_>) -> T,
    ) -> T {
        let mut state = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_else(State::new);
        state.begin(program, origin);
        let result = work(&mut Machine { program, input, state: &mut state });
        state.release_large_buffers();
        // This fails only while the thread is ending.
        _ = SPARE.try_with(|spare| spare.set(Some(state)));
        result
    }

    #[inline]
    pub(crate) fn state(&mut self) -> &mut State {
        self.state
    }

    pub(crate) fn program(&self) -> &'a Program {
        self.program
    }

    /// Runs from `address` at `position`. The result has the first node that was left.
    #[inline]
    pub(crate) fn run(
        &mut self,
        address: Address,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        self.execute::<false>(address, position, meter)
    }

    /// As [`run`](Machine::run), and notes how far everything looked.
    pub(crate) fn track(
        &mut self,
        address: Address,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        self.execute::<true>(address, position, meter)
    }
}

/// How a run ended.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    /// Where the match ended, if there was one.
    pub(crate) end: Option<u32>,
    /// The first node that it left.
    pub(crate) node: Option<Entry>,
    /// The position after the last byte that a tracking run looked at.
    pub(crate) reach: u32,
}

impl State {
    /// Swaps in a store and a table from an earlier match, or swaps them out again.
    pub(crate) fn exchange(&mut self, store: &mut Store, memo: &mut Memo) {
        std::mem::swap(&mut self.store, store);
        std::mem::swap(&mut self.memo, memo);
    }

    #[inline(always)]
    fn push_token(&mut self, shape: ShapeId, start: usize, end: usize) {
        self.values.push(Entry { first: self.store.tokens, ..Entry::leaf(shape, start, end) });
        self.store.tokens += 1;
    }

    #[cold]
    fn new() -> Box<State> {
        Box::new(State {
            store: Store::default(),
            memo: Memo::default(),
            frames: Vec::new(),
            values: Vec::new(),
            careful: Vec::new(),
            growth: Growth::default(),
            last: [Last { key: u64::MAX, applied: Applied::FAILURE }; LAST_SLOTS],
            epoch: 0,
            next_epoch: 0,
            skipped: [0; 3],
            depth: 0,
            origin: 0,
            careful_until: 0,
            farthest: 0,
            remembered_steps: 0,
            remembered_nodes: 0,
        })
    }

    #[inline]
    fn release_large_buffers(&mut self) {
        // A halt leaves applications open.
        if self.frames.capacity() > LARGEST_SPARE || self.depth > 0 {
            *self = *State::new();
        }
        for buffer in [&mut self.values, &mut self.store.entries] {
            if buffer.capacity() > LARGEST_SPARE {
                *buffer = Vec::new();
            }
        }
        self.memo.clear();
    }

    #[inline]
    fn begin(&mut self, program: &Program, origin: u32) {
        if self.next_epoch > u32::MAX / 2 {
            *self = *State::new();
        }
        self.epoch = self.next_epoch;
        self.next_epoch += program.members.len() as u32;
        self.store.entries.clear();
        self.store.tokens = 0;
        self.skipped = [u32::MAX; 3];
        (self.origin, self.farthest, self.careful_until) = (origin, origin, 0);
        (self.remembered_steps, self.remembered_nodes) = (0, 0);
    }
}
