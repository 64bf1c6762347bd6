//! The machine's instruction set.
//!
//! [`machine`](crate::engine::machine) says what frames and values are, and what it is to fail.
//! An instruction whose name starts with `Skip` first skips spaces; one with `Peek` looks past
//! them, and moves only if it goes into the code that it guards.

use crate::engine::captures::{Capture, Slot};
use crate::tree::shape::ShapeId;

pub(crate) type Address = u32;

/// In place of a shape: push no leaf.
pub(crate) const NO_SHAPE: ShapeId = u32::MAX;

/// `set` and `table` are indexes into the program's tables of those names.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) enum Instruction {
    /// Skips spaces.
    Skip,
    /// Takes this byte, or fails.
    Byte {
        byte: u8,
    },
    /// The same, and pushes a leaf for it.
    ByteLeaf {
        byte: u8,
        shape: ShapeId,
    },
    SkipByteLeaf {
        byte: u8,
        shape: ShapeId,
    },
    /// Up to eight bytes, little-endian.
    Literal {
        len: u8,
        shape: ShapeId,
        word: u64,
    },
    /// Any other terminal.
    Terminal {
        index: u32,
        shape: ShapeId,
    },
    /// One character whose first byte is in the set.
    Character {
        set: u32,
        shape: ShapeId,
    },
    /// Takes such a character and jumps, or else goes on.
    CharacterOr {
        set: u32,
        target: Address,
    },
    /// Takes bytes for as long as they are in the set.
    Span {
        set: u32,
    },
    /// Takes bytes up to one of these, or the end.
    Search {
        stops: [u8; 3],
    },
    /// Takes bytes up to these two in a row, or the end.
    SearchPair {
        pair: [u8; 2],
    },
    /// If a whole repetition is of one-byte leaves, pushes it as one node and jumps.
    Run {
        table: u32,
        target: Address,
    },
    /// Pushes a leaf for each byte that has a shape in the table.
    Leaves {
        table: u32,
    },

    Jump {
        target: Address,
    },
    /// Jumps unless the next byte is in the set.
    Test {
        set: u32,
        otherwise: Address,
    },
    /// Jumps unless the literal is next, and does not take it.
    TestLiteral {
        len: u8,
        otherwise: Address,
        word: u64,
    },
    /// Jumps if the filter in the table shows that none of its words is next.
    TestWords {
        table: u32,
        otherwise: Address,
    },
    /// Jumps by the next byte.
    Dispatch {
        table: u32,
    },
    SkipDispatch {
        table: u32,
    },
    /// Follows the routes from this table on, and jumps to where they stop.
    Walk {
        table: u32,
    },
    SkipWalk {
        table: u32,
    },
    /// Peeks, and jumps to the first level of a tower, at or after `from`, whose operator may come
    /// next. It wraps the top node as the levels between would have.
    Climb {
        from: u8,
        table: u32,
        levels: u32,
        wraps: u32,
    },

    /// Pushes a backtrack frame.
    Push {
        otherwise: Address,
    },
    /// `Test` and `Push` in one.
    Try {
        set: u32,
        otherwise: Address,
    },
    PeekTry {
        set: u32,
        otherwise: Address,
    },
    /// As `Try`, but it tests the byte after any that are in the set `span`, and does not move.
    TryPast {
        span: u32,
        set: u32,
        otherwise: Address,
    },
    /// Drops the backtrack frame and jumps.
    Commit {
        target: Address,
    },
    /// Drops the backtrack frame and returns to its position.
    Rewind,
    /// Drops the backtrack frame and fails.
    Reject,
    Fail,
    /// Ends a turn of a loop. If the next byte is in the set, the backtrack frame moves up to here
    /// and the body runs again. Either way the loop now ends at the next instruction.
    Again {
        set: u32,
        body: Address,
    },
    PeekAgain {
        set: u32,
        body: Address,
    },
    /// Stands before the `Again` of a loop whose turns are memoized under `key`, in segments. Each
    /// turn makes `columns` nodes.
    Turn {
        key: u32,
        columns: u32,
    },
    /// Pushes a frame that counts turns.
    Counter,
    /// Jumps if the count has reached `max`.
    Below {
        max: u32,
        otherwise: Address,
    },
    /// As `Commit`, and counts the turn.
    Count {
        must_advance: bool,
        target: Address,
    },
    /// Drops the counter, and fails if it is below `min`.
    Counted {
        min: u32,
    },

    /// Makes iterations of the rows of the loop that has just ended.
    Columns {
        is_optional: bool,
        count: u32,
    },
    /// Pushes a mark for a node that starts here, although its first child may start later.
    Open,
    /// Replaces the top `arity` nodes, and the mark if it `is_opened`, by their parent.
    Reduce {
        is_opened: bool,
        shape: ShapeId,
        arity: u32,
    },
    /// Puts the top node under one or more rules, by adding to its shape.
    Wrap {
        delta: u32,
    },
    /// Notes where a token starts. Tokens do not nest.
    Mark,
    SkipMark,
    /// A token of one character whose first byte is in the set.
    CharacterToken {
        set: u32,
        shape: ShapeId,
    },
    /// Pushes a token that reaches from the `Mark` to here.
    Token {
        shape: ShapeId,
    },

    /// Takes the memoized result of a procedure, or else runs it.
    /// `walk` is the table for the start of that, or `NO_WALK`.
    Call {
        procedure: u32,
        target: Address,
        walk: u32,
    },
    SkipCall {
        procedure: u32,
        target: Address,
        walk: u32,
    },
    /// Calls a procedure that may have to grow a seed.
    Grow {
        procedure: u32,
        target: Address,
    },
    Return,
    /// Calls code that is not memoized, and that ends with `Resume`.
    Subroutine {
        target: Address,
    },
    Resume,
    /// Drops the backtrack frame. The bet on skips is lost unless the position is still the frame's.
    Stayed,
    /// Ends the routine that skips spaces, and runs the instruction that needed it again.
    Skipped,
    /// Ends the run with a match.
    Finish,

    /// Takes the text that was last captured in the slot, or fails.
    BackReference {
        slot: Slot,
        shape: ShapeId,
    },
    /// Fails if that text comes next, and does not move.
    NotBackReference {
        slot: Slot,
    },
    /// As `Search`, and also stops where a back-reference may match.
    SearchWanted {
        index: u32,
    },
    /// Takes what a scanner does, or fails.
    Scanner {
        index: u32,
        shape: ShapeId,
    },
    /// Pushes a scope frame. Each of the next four drops one.
    Scope,
    /// Captures the text since the frame.
    Record {
        capture: Capture,
    },
    /// Leaves the captures since the frame as they are.
    Keep,
    /// Drops the captures since the frame.
    Forget,
    /// As `Forget`, and fails unless a condition accepts the text since the frame.
    Judge {
        index: u32,
    },
}

impl Instruction {
    /// The address in it, if there is one.
    pub(crate) fn address(mut self) -> Option<Address> {
        self.address_mut().copied()
    }

    pub(super) fn address_mut(&mut self) -> Option<&mut Address> {
        use Instruction::*;
        match self {
            CharacterOr { target, .. }
            | Run { target, .. }
            | Jump { target }
            | Commit { target }
            | Count { target, .. }
            | Call { target, .. }
            | SkipCall { target, .. }
            | Grow { target, .. }
            | Subroutine { target } => Some(target),
            Test { otherwise, .. }
            | TestLiteral { otherwise, .. }
            | TestWords { otherwise, .. }
            | Push { otherwise }
            | TryPast { otherwise, .. }
            | Try { otherwise, .. }
            | PeekTry { otherwise, .. }
            | Below { otherwise, .. } => Some(otherwise),
            Again { body, .. } | PeekAgain { body, .. } => Some(body),
            Skip
            | Byte { .. }
            | ByteLeaf { .. }
            | SkipByteLeaf { .. }
            | Literal { .. }
            | Terminal { .. }
            | Character { .. }
            | Span { .. }
            | Search { .. }
            | SearchPair { .. }
            | Leaves { .. }
            | Dispatch { .. }
            | SkipDispatch { .. }
            | Walk { .. }
            | SkipWalk { .. }
            | Climb { .. }
            | Rewind
            | Reject
            | Fail
            | Turn { .. }
            | Counter
            | Counted { .. }
            | Columns { .. }
            | Open
            | Reduce { .. }
            | Wrap { .. }
            | Mark
            | SkipMark
            | CharacterToken { .. }
            | Token { .. }
            | BackReference { .. }
            | NotBackReference { .. }
            | SearchWanted { .. }
            | Scanner { .. }
            | Scope
            | Record { .. }
            | Keep
            | Forget
            | Judge { .. }
            | Return
            | Resume
            | Stayed
            | Skipped
            | Finish => None,
        }
    }

    /// Whether it starts by looking past any spaces.
    pub(super) fn skips(self) -> bool {
        use Instruction::*;
        matches!(
            self,
            Skip | SkipByteLeaf { .. }
                | SkipDispatch { .. }
                | SkipWalk { .. }
                | SkipMark
                | SkipCall { .. }
                | Climb { .. }
                | PeekTry { .. }
                | PeekAgain { .. }
        )
    }

    /// The table that it starts to walk in, if it does.
    pub(super) fn walk(self) -> Option<u32> {
        use Instruction::{Call, SkipCall, SkipWalk, Walk};
        let (Walk { table }
        | SkipWalk { table }
        | Call { walk: table, .. }
        | SkipCall { walk: table, .. }) = self
        else {
            return None;
        };
        (table != super::NO_WALK).then_some(table)
    }

    /// One instruction that does what this one and then `next` do.
    pub(super) fn fused(self, next: Instruction) -> Option<Instruction> {
        use Instruction::*;
        match (self, next) {
            (Skip, ByteLeaf { byte, shape }) => Some(SkipByteLeaf { byte, shape }),
            (Skip, Dispatch { table }) => Some(SkipDispatch { table }),
            (Skip, Mark) => Some(SkipMark),
            (Skip, Call { procedure, target, walk }) => Some(SkipCall { procedure, target, walk }),
            _ => None,
        }
    }
}
