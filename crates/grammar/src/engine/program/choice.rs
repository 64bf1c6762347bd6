//! Lays out choices by their first byte, and towers of operators by the byte that follows.
//!
//! For `"if" a | "in" b | digit`, a table sends `i` to the first alternative, the digits to the
//! third and all else to failure. Only the first needs a way back, since only it shares a byte with
//! a later one.
//!
//! A *tower* is what inlining leaves of rules such as `Sum = Sum "+" Product | Product` and
//! `Product = Product "*" Atom | Atom`: an operand, then one *level* for each precedence.
//!
//! ```text
//! Call(Atom)   Wrap (Skip "*" …)*   Wrap (Skip "+" …)*
//! ```
//!
//! Most operands are followed by no operator at all, and a language may have a dozen levels. So a
//! table gives for each byte a mask of the levels whose operator may start with it, and one `Climb`
//! jumps to the first of those, adding up the wraps of the levels that it passes.

use super::assembler::{FAIL, Label};
use super::emit::{Emitter, packed};
use super::{Instruction, Level};
use crate::engine::bytes::ByteSet;
use crate::engine::lower::Terminal;
use crate::engine::optimize::{Op, OpData, OpKind, Repeat};

/// One alternative of a choice that jumps by a table.
struct Branch<'a> {
    op: Op<'a>,
    label: Label,
    bytes: ByteSet,
    retry: Retry,
}

/// Where to go if an alternative fails.
#[derive(Clone, Copy, PartialEq)]
enum Retry {
    At(Label),
    /// The next alternative depends on the byte: this table has it.
    ByTable(u32),
}

/// A mask of levels has one bit more, for the end.
const TALLEST_TOWER: usize = 31;

impl<'a> Emitter<'_, 'a> {
    pub(super) fn emit_choice(&mut self, alternatives: &[Op<'a>], mut known: ByteSet) {
        let mut live = Vec::new();
        for &op in alternatives {
            let prediction = self.predictor.of(op);
            let bytes = known & prediction.may_match();
            if !bytes.is_empty() {
                live.push((op, bytes));
                known = known & !prediction.matches();
            }
        }
        let end = self.out.label();
        match live[..] {
            [] => self.out.add(Instruction::Fail),
            [(only, bytes)] => self.emit(only, bytes | known),
            [first, second] => self.emit_pair(first, second, known, end),
            _ => self.emit_table(&live, end),
        }
        self.out.bind(end);
    }

    /// Emits the run of operator levels that `factors` starts with, if there are several.
    /// Returns how many factors that was.
    pub(super) fn emit_tower(&mut self, factors: &[Op<'a>]) -> usize {
        // Each level with the sum of the wraps before it and after it.
        let (mut levels, mut wraps, mut taken) = (Vec::new(), 0_u32, 0);
        for &factor in factors {
            if let OpKind::Wrap(delta) = factor.kind {
                wraps = wraps.wrapping_add(delta);
            } else if let Some((operator, delta)) =
                level(factor).filter(|_| levels.len() < TALLEST_TOWER)
            {
                levels.push((factor, operator, wraps, wraps.wrapping_add(delta)));
                wraps = wraps.wrapping_add(delta);
            } else {
                break;
            }
            taken += 1;
        }
        if levels.len() < 2 {
            return 0;
        }
        let mut masks = [1 << levels.len(); 256];
        for (index, &(_, operator, ..)) in levels.iter().enumerate() {
            self.guard(operator)
                .bytes
                .iter()
                .for_each(|byte| masks[usize::from(byte)] |= 1 << index);
        }
        let (table, first) = (self.out.table(masks), self.out.program.levels.len());
        for wraps in levels.iter().map(|level| level.2).chain([wraps]) {
            let address = self.out.label();
            self.out.program.levels.push(Level { address, wraps });
        }
        let mut done = 0;
        for (from, &(op, _, _, after)) in levels.iter().enumerate() {
            self.out.add(Instruction::Climb {
                from: from as u8,
                table,
                levels: first as u32,
                wraps: done,
            });
            self.out.bind(self.out.program.levels[first + from].address);
            self.emit(op, ByteSet::ALL);
            done = after;
        }
        self.emit_wrap(wraps.wrapping_sub(done));
        self.out.bind(self.out.program.levels[first + levels.len()].address);
        taken
    }

    fn emit_pair(
        &mut self,
        first: (Op<'a>, ByteSet),
        second: (Op<'a>, ByteSet),
        unmatched: ByteSet,
        end: Label,
    ) {
        let (known, otherwise) = (first.1 | second.1 | unmatched, self.out.label());
        if (first.1 & second.1).is_empty() {
            self.emit_test(first.1, known, otherwise);
            self.emit(first.0, first.1);
            self.out.add(Instruction::Jump { target: end });
        } else {
            self.emit_attempt(first.0, known, otherwise, end);
        }
        self.out.bind(otherwise);
        // Nothing has tested for this alternative, so it has to fail by itself on other bytes.
        self.emit(second.0, second.1 | unmatched);
    }

    fn emit_table(&mut self, live: &[(Op<'a>, ByteSet)], end: Label) {
        // Going backwards, this holds for each byte the first alternative that may match it.
        let mut next = [FAIL; 256];
        let mut branches = Vec::new();
        for &(op, bytes) in live.iter().rev() {
            let label = self.out.label();
            let mut targets = (bytes & !self.predictor.of(op).matches())
                .iter()
                .map(|byte| next[usize::from(byte)]);
            let target = targets.next().unwrap_or(FAIL);
            let is_uniform = targets.all(|other| other == target);
            let retry = if is_uniform {
                Retry::At(target)
            } else {
                Retry::ByTable(self.out.label_table(next))
            };
            bytes.iter().for_each(|byte| next[usize::from(byte)] = label);
            branches.push(Branch { op, label, bytes, retry });
        }
        let table = self.out.label_table(next);
        self.out.add(Instruction::Dispatch { table });
        for Branch { op, label, bytes, retry } in branches.into_iter().rev() {
            self.out.bind(label);
            match retry {
                Retry::At(FAIL) => {
                    self.emit(op, bytes);
                    self.out.add(Instruction::Jump { target: end });
                }
                Retry::At(otherwise) => self.emit_attempt(op, bytes, otherwise, end),
                Retry::ByTable(table) => {
                    let otherwise = self.out.label();
                    self.emit_attempt(op, bytes, otherwise, end);
                    self.out.bind(otherwise);
                    self.out.add(Instruction::Dispatch { table });
                }
            }
        }
    }

    /// Goes on at `end` if `op` matches, and else at `otherwise`.
    pub(super) fn emit_attempt(
        &mut self,
        op: Op<'a>,
        known: ByteSet,
        otherwise: Label,
        end: Label,
    ) {
        let prediction = self.predictor.of(op);
        let bytes = known & prediction.may_match();
        let needs_frame = match leading_literal(op) {
            Some((len, word, is_all)) => {
                self.out.add(Instruction::TestLiteral { len, otherwise, word });
                if !is_all {
                    self.emit_try(op, bytes, otherwise);
                }
                !is_all
            }
            None if (bytes & !prediction.matches()).is_empty() => {
                self.emit_test(bytes, known, otherwise);
                false
            }
            None => {
                self.emit_try(op, known, otherwise);
                true
            }
        };
        if needs_frame {
            return self.out.add(Instruction::Commit { target: end });
        }
        self.emit(op, bytes);
        self.out.add(Instruction::Jump { target: end });
    }
}

/// The short literal that `op` starts with, packed, and whether `op` is no more than that.
pub(super) fn leading_literal(mut op: Op<'_>) -> Option<(u8, u64, bool)> {
    let mut is_all = true;
    loop {
        if let OpKind::Token(body, _) = op.kind {
            op = body;
        } else if let OpKind::Sequence(factors) = &op.kind {
            (op, is_all) = (factors.first()?, false);
        } else {
            let OpKind::Match(terminal, _) = &op.kind else { return None };
            let Terminal::Literal(bytes) = &**terminal else { return None };
            let (len, word) = packed(&bytes[..bytes.len().min(8)])?;
            return Some((len, word, is_all && bytes.len() <= 8));
        }
    }
}

/// If `op` does nothing but wrap unless an operator follows some spaces: that part, and the wrap.
fn level(op: Op<'_>) -> Option<(Op<'_>, u32)> {
    let (operator, delta) = match (&op.kind, OpData::alternatives(&op)) {
        (OpKind::Repeat(body, Repeat { min: 0, columns: None, .. }), _) => (*body, 0),
        (_, [first, OpData { kind: OpKind::Wrap(delta), .. }]) => (*first, *delta),
        (_, [first, second]) if OpData::factors(second).is_empty() => (*first, 0),
        _ => return None,
    };
    (OpData::factors(&operator).first()?.kind == OpKind::Skip).then_some((operator, delta))
}
