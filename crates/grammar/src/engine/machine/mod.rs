//! Runs a program. Its stacks are on the heap, so deep input costs no native stack.
//!
//! The machine has a *position* in the input, a stack of *frames* and a stack of finished nodes,
//! the *values*. For `pair = "a" "b" | "c"`, laid out without any cleverness:
//!
//! ```text
//! 1  Push otherwise=5     a backtrack frame: the position, the height of the values, and 5
//! 2  ByteLeaf "a"         take the byte and push a leaf, or fail
//! 3  ByteLeaf "b"
//! 4  Commit target=6      the alternative has matched, so drop its frame
//! 5  ByteLeaf "c"
//! 6  Reduce               replace the leaves by their parent
//! ```
//!
//! To *fail* is to pop frames down to the nearest backtrack frame, restore what it holds and go on
//! at its address. If there is none, the input does not match.
//!
//! A *tracking* run also notes the *reach* of each application: how far it looked, which may be
//! past its end. An edit beyond the reach cannot change the result, and no failure inside lies
//! beyond it, so edits and the explanation of a mismatch both rest on it.
//!
//! | File | Holds |
//! |---|---|
//! | `processor` | the loop, which hands each instruction to its function |
//! | `cursor` | the instructions that read input or make nodes |
//! | `branches`, `spaces`, `calls` | those that choose and repeat, skip spaces, and call |
//! | `context` | those for back-references, conditions and scanners |
//! | `remember`, `segments`, `memo` | which calls and turns of loops are memoized, and the table |
//! | `native` | what generated code uses in place of the loop |
//! | `state` | the stacks |

mod branches;
mod calls;
mod context;
mod cursor;
mod memo;
pub mod native;
mod processor;
mod remember;
mod scan;
mod segments;
mod spaces;
mod state;

pub(crate) use self::memo::Memo;
use self::processor::Processor;
pub(crate) use self::state::State;
use super::meter::{Halt, Meter};
use super::program::{Address, NO_SHAPE, Program};
use crate::tree::Entry;
use crate::tree::shape::ShapeId;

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

/// A program set to work on one input. It can run many times, and remembers across runs.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    input: &'a [u8],
    state: &'a mut State,
}

impl<'a> Machine<'a> {
    /// Lends `work` a machine with an empty store and table, for runs from `origin` on.
    #[inline]
    pub(crate) fn with<T>(
        program: &Program,
        input: &[u8],
        origin: u32,
        work: impl FnOnce(&mut Machine<'_>) -> T,
    ) -> T {
        State::lend(|state| {
            state.begin(program, origin);
            work(&mut Machine { program, input, state })
        })
    }

    #[inline]
    pub(crate) fn state(&mut self) -> &mut State {
        self.state
    }

    /// The same machine, for a shorter time.
    pub(crate) fn reborrow(&mut self) -> Machine<'_> {
        Machine { state: self.state, ..*self }
    }

    /// The program whose addresses [`run`](Machine::run) takes, even if its fallback does the work.
    pub(crate) fn program(&self) -> &'a Program {
        self.program
    }

    /// Runs from `address`, which is the root or an export, at `position`.
    #[inline]
    pub(crate) fn run(
        &mut self,
        address: Address,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        if let Some(code) = self.program.native.get().filter(|_| address == self.program.root)
            && let Some(ending) = self.run_native(code, position, meter)
        {
            return Ok(ending);
        }
        self.execute::<false>(address, position, meter)
    }

    /// As [`run`](Machine::run), and notes the reach of everything.
    pub(crate) fn track(
        &mut self,
        address: Address,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        self.execute::<true>(address, position, meter)
    }

    #[inline]
    fn execute<const TRACK: bool>(
        &mut self,
        entry: Address,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        let stored = self.state.store.entries.len();
        loop {
            let (program, address) = self.running(entry);
            self.state.values.clear();
            match process::<TRACK>(program, self.input, self.state, meter, address, position) {
                Some(Ok(ending)) => {
                    assert!(self.state.frames.is_empty(), "a verdict leaves no frame");
                    return Ok(ending);
                }
                Some(Err(halt)) => {
                    self.state.abandon_run();
                    return Err(halt);
                }
                None => {
                    self.state.abandon_run();
                    self.state.store.entries.truncate(stored);
                    self.state.memo.clear();
                    self.state.memo.is_for_fallback = true;
                }
            }
        }
    }

    /// The program that goes with the table, and its address for `entry`.
    #[inline]
    fn running(&mut self, entry: Address) -> (&'a Program, Address) {
        let is_falling_back = self.state.memo.is_for_fallback;
        let running =
            if is_falling_back { self.program.fall_back(entry) } else { (self.program, entry) };
        if std::mem::replace(&mut self.state.is_falling_back, is_falling_back) != is_falling_back {
            self.state.change_program(running.0, self.state.progress.origin);
        }
        running
    }
}

/// The one function that all instructions are inlined into.
#[inline(never)]
fn process<const TRACK: bool>(
    program: &Program,
    input: &[u8],
    state: &mut State,
    meter: &mut Meter<'_>,
    address: Address,
    position: u32,
) -> Option<Result<Ending, Halt>> {
    Processor::<TRACK>::new(program, input, state, meter, position).run(address)
}
