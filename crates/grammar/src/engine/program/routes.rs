//! Merges the instructions that only test and take bytes into tables, the last step of laying out.
//!
//! Jumping to the next instruction costs more than most instructions do, and the lexical part of a
//! grammar is many tiny ones. For `num = "-"? digit+`:
//!
//! ```text
//! 1  Mark                       table A   "-"    mark, take it, go on in B
//! 2  CharacterOr [-] -> 3                 digit  mark, take it, go on in C
//! 3  Test [0-9] -> 0                      other  fail
//! 4  Span [0-9]                 table B   digit  take it, go on in C; other: fail
//! 5  Token                      table C   digit  take it, go on in C; other: stop at 5
//! ```
//!
//! Each entry, a [`Route`], is found by running the instructions for one byte until they take it or
//! do anything else. A `Walk` then stands in for instruction 1, and follows the tables as a finite
//! automaton. A call walks the start of its procedure before it pushes a frame, and needs none if
//! the walk gets to the end.
//!
//! The instructions stay where they are, so a route can stop at any of them.

use rustc_hash::FxHashMap;

use super::{Address, Instruction, NO_SHAPE, Program};
use crate::engine::bytes::{ByteSet, END};

/// What a byte does in a table: the position moves, and the walk goes on in a table or stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Route(u32);

/// In place of a table: the call goes straight to its procedure.
pub(crate) const NO_WALK: u32 = u32::MAX;

/// A `Span` of more bytes than this is for long texts, which its own loop passes faster.
const WIDEST_SPAN: usize = 80;
/// A call makes no walk if more bytes of ASCII than this would stay at its start.
const MOST_STAYING: usize = 16;
/// A table is 1 KiB. The rest of a huge program keeps its instructions.
const MOST_TABLES: usize = 4096;

impl Route {
    const MARKS: u32 = 1 << 3;
    const LINKS: u32 = 1 << 4;
    const ENDS_CALL: u32 = 1 << 5;

    /// `advance` is from -1 to 4.
    const fn stop(address: Address, advance: i32) -> Route {
        assert!(address < 1 << 26, "a grammar of that size is not compiled");
        Route(address << 6 | (advance + 1) as u32)
    }

    #[inline(always)]
    pub(crate) const fn link(table: u32, advance: i32) -> Route {
        Route(table << 6 | Route::LINKS | (advance + 1) as u32)
    }

    /// Whether a token starts here. Only the first route of a walk can say so.
    #[inline(always)]
    pub(crate) fn marks(self) -> bool {
        self.0 & Route::MARKS != 0
    }

    #[inline(always)]
    pub(crate) fn links(self) -> bool {
        self.0 & Route::LINKS != 0
    }

    /// Whether it stops where its procedure fails, returns, or makes a token and returns.
    #[inline(always)]
    pub(crate) fn ends_call(self) -> bool {
        self.0 & Route::ENDS_CALL != 0
    }

    /// The next table if it links, and else the address at which the walk stops.
    #[inline(always)]
    pub(crate) fn target(self) -> u32 {
        self.0 >> 6
    }

    #[inline(always)]
    pub(crate) fn moved(self, position: usize) -> usize {
        position + (self.0 & 7) as usize - 1
    }
}

/// Where a table stands in its walk.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// At its start.
    First,
    /// At its start, in an instruction whose skip has been made.
    Skipped,
    /// After a byte has been taken.
    Later,
    /// It has passed this byte, the first of a literal, to see whether the second one fits. Most
    /// names start like some keyword, and few go on like it.
    Second(u8),
}

struct Router<'p> {
    program: &'p Program,
    /// The program's sets, and the bytes at which a skip stays, in a form that is quick to combine.
    sets: Vec<ByteSet>,
    stops: ByteSet,
    /// The start of each table. Those past the end of `tables` are still to be filled.
    starts: Vec<(Address, Stage)>,
    numbers: FxHashMap<(Address, Stage), u32>,
    tables: Vec<[Route; 256]>,
}

/// One byte on its way through the instructions.
struct Passage {
    stage: Stage,
    /// The byte that the table looks at.
    next: u8,
    /// The bytes that have gone the same way so far, and so share its route.
    alike: ByteSet,
    marks: bool,
    /// Whether the skip of the current instruction has been made.
    is_skipped: bool,
}

impl Program {
    /// Makes `code` of the instructions that have been laid out.
    pub(super) fn with_routes(self) -> Program {
        let mut router = Router {
            program: &self,
            sets: self.sets.iter().map(|set| ByteSet::from_fn(|byte| set[byte])).collect(),
            stops: ByteSet::from_fn(|byte| self.spaces.classes[byte].stays()),
            starts: Vec::new(),
            numbers: FxHashMap::default(),
            tables: Vec::new(),
        };
        let code = (0..self.laid_out.len() as Address).map(|at| router.replace(at)).collect();
        Program { routes: router.tables, code, ..self }
    }
}

impl Router<'_> {
    fn replace(&mut self, address: Address) -> Instruction {
        use Instruction::*;
        let mut instruction = self.program.laid_out[address as usize];
        let leads_on = || self.is_walkable(address + 1);
        if self.tables.len() > MOST_TABLES {
            return instruction;
        }
        if let Call { target, walk, .. } | SkipCall { target, walk, .. } = &mut instruction {
            *walk = self.for_call(*target);
        } else if matches!(instruction, Skip | SkipMark) && leads_on() {
            instruction = SkipWalk { table: self.table(address, Stage::Skipped) };
        } else if matches!(instruction, Mark) && leads_on()
            || matches!(instruction, CharacterOr { target, .. } if self.is_walkable(target))
        {
            instruction = Walk { table: self.table(address, Stage::First) };
        }
        self.fill();
        instruction
    }

    /// The table for the start of a procedure, unless most names and numbers would stay there.
    fn for_call(&mut self, entry: Address) -> u32 {
        let table = self.table(entry, Stage::First);
        self.fill();
        let routes = &self.tables[table as usize][..0x80];
        let staying = routes.iter().filter(|&&route| route == Route::stop(entry, 0)).count();
        if staying > MOST_STAYING { NO_WALK } else { table }
    }

    fn table(&mut self, address: Address, stage: Stage) -> u32 {
        *self.numbers.entry((address, stage)).or_insert_with(|| {
            self.starts.push((address, stage));
            self.starts.len() as u32 - 1
        })
    }

    /// Fills each table that has been asked for.
    fn fill(&mut self) {
        while let Some(&(start, stage)) = self.starts.get(self.tables.len()) {
            let (mut table, mut open) = ([Route::stop(0, 0); 256], ByteSet::ALL);
            while let Some(next) = open.iter().next() {
                let is_skipped = stage == Stage::Skipped;
                let mut passage = Passage { stage, next, alike: open, marks: false, is_skipped };
                let route = self.follow(start, &mut passage);
                passage.alike.iter().for_each(|byte| table[usize::from(byte)] = route);
                open = open & !passage.alike;
            }
            self.tables.push(table);
        }
    }

    /// Whether the next byte mostly settles the instruction.
    fn is_walkable(&self, address: Address) -> bool {
        use Instruction::*;
        match self.program.laid_out.get(address as usize) {
            Some(&Jump { target }) => self.is_walkable(target),
            Some(&Span { set }) => (self.sets[set as usize] & ByteSet::ASCII).len() <= WIDEST_SPAN,
            Some(Byte { .. } | Character { shape: NO_SHAPE, .. } | CharacterOr { .. }) => true,
            Some(Test { .. } | Dispatch { .. } | Try { .. }) => true,
            _ => false,
        }
    }

    /// Runs the instructions from `address` on, for as long as one byte is enough.
    fn follow(&mut self, mut address: Address, passage: &mut Passage) -> Route {
        loop {
            match self.step(address, passage) {
                Ok(following) => (address, passage.is_skipped) = (following, false),
                Err(route) => return Route(route.0 | if passage.marks { Route::MARKS } else { 0 }),
            }
        }
    }

    /// The address after one instruction, or the route if that ends here. Address 0 fails.
    fn step(&mut self, address: Address, passage: &mut Passage) -> Result<Address, Route> {
        use Instruction::*;
        let (program, next) = (self.program, address + 1);
        let instruction = program.laid_out[address as usize];
        let set = |index: u32| self.sets[index as usize];
        let is_second = matches!(passage.stage, Stage::Second(_));
        let stays = passage.is_skipped || !instruction.skips() || passage.is_in(self.stops);
        // A guard that jumps to `Columns` also sets `first_row`.
        let can_pass_by = |to: Address| !matches!(program.laid_out[to as usize], Columns { .. });
        match (instruction, stays) {
            (Jump { target }, _) => Ok(target),
            (Skip, true) => Ok(next),
            (Mark | SkipMark, true) if matches!(passage.stage, Stage::First | Stage::Skipped) => {
                passage.marks = true;
                Ok(next)
            }
            (Test { set: index, otherwise }, _) => {
                Ok(if passage.is_in(set(index)) { next } else { otherwise })
            }
            (Dispatch { table } | SkipDispatch { table }, true) => {
                let targets = program.table(table);
                let target = targets[usize::from(passage.byte())];
                passage.is_in(ByteSet::from_fn(|byte| targets[byte] == target));
                Ok(target)
            }
            (Try { set: index, otherwise } | PeekTry { set: index, otherwise }, true)
                if can_pass_by(otherwise) && !passage.is_in(set(index)) =>
            {
                Ok(otherwise)
            }
            (Byte { byte } | ByteLeaf { byte, .. }, _) if !passage.is_in(ByteSet::of(byte)) => {
                Ok(0)
            }
            (Character { set: index, .. }, _) if !passage.is_in(set(index)) => Ok(0),
            (CharacterOr { set: index, .. }, _) if !passage.is_in(set(index)) => Ok(next),
            (Span { set: index }, _) if !passage.is_in(set(index) & !ByteSet::of(END)) => Ok(next),
            (Literal { word, .. }, _) => self.compare(address, word, 0, passage),
            (TestLiteral { word, otherwise, .. }, _) => {
                self.compare(address, word, otherwise, passage)
            }
            _ if is_second => Err(self.stop(address, -1)),
            (Byte { .. }, _) => Err(self.take(1, next)),
            (Character { shape: NO_SHAPE, .. }, _) => Err(self.take(passage.width(), next)),
            (CharacterOr { target, .. }, _) => Err(self.take(passage.width(), target)),
            (Span { .. }, _) if self.is_walkable(address) => Err(self.take(1, address)),
            _ => Err(self.stop(address, 0)),
        }
    }

    /// For a literal, which has at least two bytes.
    fn compare(
        &mut self,
        address: Address,
        word: u64,
        otherwise: Address,
        passage: &mut Passage,
    ) -> Result<Address, Route> {
        let [first, second, ..] = word.to_le_bytes();
        if !passage.is_in(ByteSet::of(first)) {
            Ok(otherwise)
        } else if !matches!(passage.stage, Stage::Second(_)) {
            Err(Route::link(self.table(address, Stage::Second(first)), 1))
        } else if passage.is_next_in(ByteSet::of(second)) {
            Err(self.stop(address, -1))
        } else {
            Ok(otherwise)
        }
    }

    fn take(&mut self, width: i32, mut address: Address) -> Route {
        while let Instruction::Jump { target } = self.program.laid_out[address as usize] {
            address = target;
        }
        match self.is_walkable(address) {
            true => Route::link(self.table(address, Stage::Later), width),
            false => self.stop(address, width),
        }
    }

    fn stop(&self, address: Address, advance: i32) -> Route {
        use Instruction::{Fail, Return, Token};
        let rest = &self.program.laid_out[address as usize..];
        let ends_call = matches!(rest, [Fail | Return, ..] | [Token { .. }, Return, ..]);
        Route(Route::stop(address, advance).0 | if ends_call { Route::ENDS_CALL } else { 0 })
    }
}

impl Passage {
    /// The byte that the instructions see.
    fn byte(&self) -> u8 {
        if let Stage::Second(first) = self.stage { first } else { self.next }
    }

    /// Tests the byte that the instructions see.
    fn is_in(&mut self, set: ByteSet) -> bool {
        if let Stage::Second(first) = self.stage {
            set.contains(first)
        } else {
            self.is_next_in(set)
        }
    }

    /// Tests the byte that the table looks at, and parts from those that give the other answer.
    fn is_next_in(&mut self, set: ByteSet) -> bool {
        let is_in = set.contains(self.next);
        self.alike = self.alike & if is_in { set } else { !set };
        is_in
    }

    /// That of the character which starts with the byte.
    fn width(&mut self) -> i32 {
        const BELOW: [ByteSet; 3] = [ByteSet::ASCII, ByteSet::below(0xE0), ByteSet::below(0xF0)];
        1 + BELOW.into_iter().take_while(|&shorter| !self.is_next_in(shorter)).count() as i32
    }
}
