//! The executable form: instructions for the machine, and the tables that they refer to.
//!
//! A program is immutable and shared between threads. All state of a match is the machine's.

mod assembler;
mod choice;
#[cfg(feature = "codegen")]
pub(crate) mod codegen;
mod context;
mod disassemble;
mod emit;
mod fallback;
mod filter;
mod instruction;
mod pattern;
mod repeat;
mod routes;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

pub(crate) use self::context::WantedScan;
use self::fallback::Fallback;
pub(crate) use self::filter::may_start_word;
pub(crate) use self::instruction::{Address, Instruction, NO_SHAPE};
use self::pattern::{Pattern, PatternNumbers};
pub(crate) use self::routes::{NO_WALK, Route};
use super::Closed;
use super::growth::Member;
use super::lower::{Check, InstanceId, TermId, Terminal};
use super::machine::native::Code;
use super::optimize::{LoopId, Purpose, optimize};
use crate::hooks::Scanner;
use crate::tree::shape::ShapeId;

#[derive(Default)]
pub(crate) struct Program {
    /// What the machine runs: `laid_out`, with some instructions replaced by walks.
    pub(crate) code: Vec<Instruction>,
    laid_out: Vec<Instruction>,
    /// The tables of the walks.
    pub(crate) routes: Vec<[Route; 256]>,
    /// Generated code that does what a run from the root does.
    pub(crate) native: OnceCell<&'static Code>,
    pub(crate) sets: Vec<[bool; 256]>,
    /// Addresses for `Dispatch`, masks for `Climb`, shapes for `Run` and `Leaves`, and filters.
    pub(crate) tables: Vec<[u32; 256]>,
    pub(crate) terminals: Vec<Arc<Terminal>>,
    pub(crate) checks: Vec<Arc<Check>>,
    pub(crate) scanners: Vec<Scanner>,
    pub(crate) wanted_scans: Vec<WantedScan>,
    pub(crate) levels: Vec<Level>,
    /// For each procedure, its place in a left recursion.
    pub(crate) members: Vec<Option<Member>>,
    /// For each procedure, what it is an application of.
    instances: Vec<InstanceId>,
    /// The `Span`, `Search` or `SearchPair` of each loop that has one, in a program for tracking runs.
    pub(crate) scans: FxHashMap<LoopId, Instruction>,
    /// Each loop that must make progress, by the address of its last instruction.
    loops: Vec<(Address, TermId)>,
    pub(crate) spaces: Spaces,
    /// Matches the start rule and the end of the input.
    pub(crate) root: Address,
    /// For each instance, where to start in order to match it alone.
    exports: Vec<Option<Address>>,
    pub(crate) patterns: Vec<Pattern>,
    /// For each instance that is a token, which patterns it has.
    pub(crate) pattern_numbers: Vec<Option<PatternNumbers>>,
    /// Absent from a program that is itself a fallback.
    pub(crate) fallback: Option<Fallback>,
}

/// One level of a tower of operators, as `choice` lays it out.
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
    /// Whether the routine goes on to check that a second skip gets no further.
    pub(crate) is_checked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpaceClass {
    /// There is nothing to skip.
    Stop,
    /// There is nothing to skip, but a space before it might go on with it.
    StopIfFirst,
    /// A space of one byte.
    Simple,
    Unknown,
}

impl SpaceClass {
    /// Whether a skip that starts at such a byte stays there.
    #[inline(always)]
    pub(crate) fn stays(self) -> bool {
        matches!(self, SpaceClass::Stop | SpaceClass::StopIfFirst)
    }
}

/// In the table of a `Run` or `Leaves`, a byte at which the repetition ends.
pub(crate) const RUN_ENDS: ShapeId = u32::MAX - 1;

impl Default for Spaces {
    fn default() -> Spaces {
        Spaces { classes: [SpaceClass::Stop; 256], routine: 0, is_checked: false }
    }
}

impl Program {
    pub(crate) fn compile(closed: &Arc<Closed>, purpose: Purpose) -> Program {
        let program = Program::lay_out(closed, &purpose, false);
        Program { fallback: Some(Fallback::new(closed.clone(), purpose)), ..program }
    }

    fn lay_out(closed: &Closed, purpose: &Purpose, is_fallback: bool) -> Program {
        optimize(closed, purpose, !is_fallback, |module| {
            emit::emit(module, closed, purpose, is_fallback).with_routes()
        })
    }

    /// Tells it from any other program, in the same way on every platform.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = PortableHasher(0);
        (&self.laid_out, &self.sets).hash(&mut hasher);
        self.tables.iter().flatten().for_each(|number| number.hash(&mut hasher));
        hasher.finish()
    }

    #[inline(always)]
    pub(crate) fn set(&self, index: u32) -> &[bool; 256] {
        &self.sets[index as usize]
    }

    #[inline(always)]
    pub(crate) fn table(&self, index: u32) -> &[u32; 256] {
        &self.tables[index as usize]
    }

    /// Where a `Climb` with these operands goes at `byte`, and what it adds to the top node's shape.
    #[inline(always)]
    pub(crate) fn climb(
        &self,
        from: u8,
        table: u32,
        levels: u32,
        wraps: u32,
        byte: usize,
    ) -> Level {
        let passed = (self.table(table)[byte] >> from).trailing_zeros();
        let level = self.levels[(levels + u32::from(from) + passed) as usize];
        Level { wraps: level.wraps.wrapping_sub(wraps), ..level }
    }

    /// The repetition to blame if the loop whose last instruction is at `address` does not move.
    #[cold]
    pub(crate) fn loop_ending_at(&self, address: Address) -> Option<TermId> {
        self.loops.iter().find(|(last, _)| *last == address).map(|&(_, term)| term)
    }

    #[inline]
    pub(crate) fn export(&self, instance: InstanceId) -> Option<Address> {
        *self.exports.get(instance.index())?
    }
}

/// Hashes numbers by value, whatever their width and byte order, since the compiler that generates
/// code may run on another platform than the program does.
struct PortableHasher(u64);

impl Hasher for PortableHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    fn write_u64(&mut self, number: u64) {
        self.0 = (self.0.rotate_left(5) ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }
}
