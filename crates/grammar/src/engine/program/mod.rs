//! The executable form: instructions for the machine, and the tables that they refer to.
//!
//! A program is immutable and shared between threads. All state of a match is the machine's.

mod assembler;
mod choice;
mod emit;
mod instruction;
mod repeat;

use std::sync::Arc;

pub(crate) use self::instruction::{Address, Instruction, NO_SHAPE};
use super::Closed;
use super::growth::Member;
use super::lower::{InstanceId, TermId, Terminal};
use super::optimize::{Purpose, optimize};
use crate::tree::shape::ShapeId;

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<Instruction>,
    pub(crate) sets: Vec<[bool; 256]>,
    /// Addresses for `Dispatch`, masks for `Climb`, and shapes for `Run` and `Leaves`.
    pub(crate) tables: Vec<[u32; 256]>,
    pub(crate) terminals: Vec<Arc<Terminal>>,
    pub(crate) levels: Vec<Level>,
    /// For each procedure, its place in a left recursion.
    pub(crate) members: Vec<Option<Member>>,
    /// Each loop that must make progress, by the address of its last instruction.
    pub(crate) loops: Vec<(Address, TermId)>,
    pub(crate) spaces: Spaces,
    /// Matches the start rule and the end of the input.
    pub(crate) root: Address,
    /// For each instance, where to start in order to match it alone.
    exports: Vec<Option<Address>>,
}

/// One level of a tower of operators.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(crate) address: Address,
    /// The sum of the wraps from the foot of the tower to here.
    pub(crate) wraps: u32,
}

/// How to skip spaces.
pub(crate) struct Spaces {
    pub(crate) classes: [SpaceClass; 256],
    /// Calls the rule `spaces`, for what the classes do not settle.
    pub(crate) routine: Address,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpaceClass {
    Stop,
    /// A space of one byte.
    Simple,
    Unknown,
}

/// In the table of a `Run` or `Leaves`, a byte at which the repetition ends.
pub(crate) const RUN_ENDS: ShapeId = u32::MAX - 1;

impl Default for Spaces {
    fn default() -> Spaces {
        Spaces { classes: [SpaceClass::Stop; 256], routine: 0 }
    }
}

impl Program {
    pub(crate) fn compile(closed: &Closed, purpose: Purpose<'_>) -> Program {
        optimize(closed, purpose, |module| emit::emit(module, closed))
    }

    #[inline]
    pub(crate) fn export(&self, instance: InstanceId) -> Option<Address> {
        *self.exports.get(instance.index())?
    }
}
