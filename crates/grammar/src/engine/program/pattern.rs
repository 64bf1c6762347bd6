//! Finds the tokens whose insides need not be matched again, since they are all alike.
//!
//! With `name = ~keyword letter alnum*`, every name of five ASCII bytes that starts with a small
//! letter has the same two children: a leaf, and a run of four bytes. The run reads its own shapes
//! from the text, and `~keyword` is known to hold, since the token has matched. So one inside serves
//! all such names, in every tree.
//!
//! A *pattern* is the one way through a token's rule that its first byte leaves open: terminals of
//! fixed length, around at most one run. It is laid out as straight code, which derives the inside
//! once for each length.

use super::emit::Emitter;
use super::{Address, Instruction, RUN_ENDS};
use crate::engine::bytes::{ByteSet, END};
use crate::engine::lower::Terminal;
use crate::engine::optimize::{Op, OpKind, Role};

/// How many expressions are followed for one pattern. That bounds the recursion too.
const MOST_STEPS: usize = 100;
/// The rest of a huge grammar's tokens are matched one by one.
const MOST_PATTERNS: usize = 4096;

/// For each byte of ASCII, the number of the pattern of a token that starts with it, or `u16::MAX`.
pub(crate) type PatternNumbers = Box<[u16; 128]>;

pub(crate) struct Pattern {
    /// The code that derives the inside.
    pub(crate) address: Address,
    /// How many bytes stand before the run, and after it.
    margins: [usize; 2],
    /// What each byte does to the run, if there is one.
    run: Option<[InRun; 256]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum InRun {
    Leaf,
    End,
    /// It starts a row that is no leaf, such as an escape.
    Other,
}

/// A pattern that is being followed.
struct Path<'a> {
    first: u8,
    way: Way<'a>,
    steps: usize,
}

/// What a pattern is made from. The same expressions can make two: `digit*` is a run at a digit, and
/// empty at any other byte.
#[derive(Default, PartialEq)]
struct Way<'a> {
    ops: Vec<Op<'a>>,
    margins: [usize; 2],
    run: Option<Op<'a>>,
}

impl Pattern {
    /// Whether the token of `len` bytes at the start of `rest` has its run in one piece. Its first
    /// byte must be one of this pattern's.
    #[inline(always)]
    pub(crate) fn fits(&self, rest: &[u8], len: usize) -> bool {
        let Some(run) = &self.run else { return true };
        let (start, end) = (self.margins[0], len - self.margins[1]);
        rest[start..end].iter().all(|&byte| run[usize::from(byte)] == InRun::Leaf)
            && run[usize::from(rest.get(end).copied().unwrap_or(END))] == InRun::End
    }
}

impl<'a> Emitter<'_, 'a> {
    /// Lays out the patterns of the token whose inside `body` builds.
    pub(super) fn emit_patterns(&mut self, body: Op<'a>) -> PatternNumbers {
        let (mut numbers, mut known) = (Box::new([u16::MAX; 128]), Vec::<(Way<'a>, u16)>::new());
        for first in (self.predictor.of(body).may_match() & ByteSet::ASCII).iter() {
            let mut path = Path { first, way: Way::default(), steps: 0 };
            let count = self.out.program.patterns.len();
            if count == MOST_PATTERNS || self.follow(body, &mut path).is_none() {
                continue;
            }
            let way = path.way;
            let number = known.iter().find(|(other, _)| *other == way).map(|&(_, number)| number);
            numbers[usize::from(first)] = number.unwrap_or(count as u16);
            if number.is_some() {
                continue;
            }
            let in_run = |shape| match shape {
                ..RUN_ENDS => InRun::Leaf,
                RUN_ENDS => InRun::End,
                _ => InRun::Other,
            };
            let run =
                way.run.map(|body| self.leaf_shapes(body).expect("it makes a run").map(in_run));
            let address = self.out.address();
            self.out.program.patterns.push(Pattern { address, margins: way.margins, run });
            way.ops.iter().for_each(|op| self.emit(op, ByteSet::ALL));
            self.out.add(Instruction::Finish);
            known.push((way, count as u16));
        }
        numbers
    }

    /// Adds `op`, which is known to match, to the path. `None` if it may do so in several ways.
    fn follow(&self, op: Op<'a>, path: &mut Path<'a>) -> Option<()> {
        path.steps = Some(path.steps + 1).filter(|&steps| steps < MOST_STEPS)?;
        let (first, is_at_start) = (path.first, path.way.margins[0] == 0 && path.way.run.is_none());
        let fails = |op: Op<'a>| self.predictor.of(op).fails.contains(first);
        let len = match &op.kind {
            OpKind::Not(_) => return Some(()),
            OpKind::Sequence(parts) => {
                return parts.iter().try_for_each(|part| self.follow(part, path));
            }
            OpKind::Choice(parts) if is_at_start => {
                let mut open = parts.iter().filter(|part| !fails(part));
                let chosen = open.next()?;
                let is_sure = self.predictor.of(chosen).matches().contains(first);
                return (is_sure || open.next().is_none()).then(|| self.follow(chosen, path))?;
            }
            OpKind::Call(callee, _) => {
                let callee = &self.module.procedures[callee.index()];
                return (callee.role == Role::Rule).then(|| self.follow(callee.body, path))?;
            }
            OpKind::Match(terminal, _) => match &**terminal {
                Terminal::Literal(text) => text.len(),
                Terminal::Characters(classes) if is_at_start && classes.len() == 1 => 1,
                Terminal::Characters(_) | Terminal::End => return None,
            },
            OpKind::Repeat(body, _) if is_at_start && fails(body) => 0,
            OpKind::Repeat(body, repeat) if path.way.run.is_none() && repeat.can_be_run() => {
                self.leaf_shapes(body)?;
                path.way.run = Some(body);
                0
            }
            OpKind::Open | OpKind::Reduce { .. } | OpKind::Wrap(_) => 0,
            OpKind::Skip
            | OpKind::Choice(_)
            | OpKind::Repeat(..)
            | OpKind::Dynamic(..)
            | OpKind::Scope(..)
            | OpKind::Lookahead(_)
            | OpKind::Token(..) => return None,
        };
        path.way.margins[usize::from(path.way.run.is_some())] += len;
        path.way.ops.push(op);
        Some(())
    }
}
