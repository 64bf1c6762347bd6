//! Lays out back-references, conditions and scanners.

use super::emit::Emitter;
use super::{Instruction, NO_SHAPE};
use crate::engine::bytes::{ByteSet, END};
use crate::engine::captures::Slot;
use crate::engine::lower::Dynamic;
use crate::engine::optimize::{Closing, Op};
use crate::tree::shape::ShapeId;

/// A scan that also stops where a back-reference may match.
pub(crate) struct WantedScan {
    /// The same slot twice, if there is one.
    pub(crate) slots: [Slot; 2],
    /// The bytes that it passes, but for those.
    pub(crate) set: u32,
    /// The bytes outside that set, if there are at most two. One may stand twice.
    pub(crate) stops: Option<[u8; 2]>,
}

impl<'a> Emitter<'_, 'a> {
    pub(super) fn emit_dynamic(&mut self, dynamic: &Dynamic, leaf: Option<ShapeId>) {
        let (shape, scanners) = (leaf.unwrap_or(NO_SHAPE), &mut self.out.program.scanners);
        let instruction = match dynamic {
            &Dynamic::BackReference(slot) => Instruction::BackReference { slot, shape },
            Dynamic::Scanner(_, scanner) => {
                scanners.push(scanner.clone());
                Instruction::Scanner { index: scanners.len() as u32 - 1, shape }
            }
        };
        self.out.add(instruction);
    }

    pub(super) fn emit_scope(&mut self, body: Op<'a>, closing: &Closing, known: ByteSet) {
        self.out.add(Instruction::Scope);
        self.emit(body, known);
        let checks = &mut self.out.program.checks;
        let instruction = match closing {
            &Closing::Record(capture) => Instruction::Record { capture },
            Closing::Keep => Instruction::Keep,
            Closing::Forget => Instruction::Forget,
            Closing::Judge(check) => {
                checks.push(check.clone());
                Instruction::Judge { index: checks.len() as u32 - 1 }
            }
        };
        self.out.add(instruction);
    }

    /// A scan for a loop over `body`, if back-references are what keeps the first byte from deciding.
    ///
    /// In `(~$end any)*` no byte decides before the match. But wherever `$end` does not
    /// match, the body does what `~never any` does, and that is known now.
    pub(super) fn wanted_scan(&mut self, body: Op<'a>) -> Option<Instruction> {
        let mut slots = Vec::new();
        let one = self.predictor.of(self.module.ops.without_references(body, &mut slots)).one;
        let slots = match slots[..] {
            _ if (one & !self.predictor.of(body).one).is_empty() => return None,
            [only] => [only; 2],
            [first, second] => [first, second],
            _ => return None,
        };
        let passed = self.passed_by_scan(one);
        let stops = match Vec::from_iter((!passed).iter())[..] {
            [] => Some([END; 2]),
            [only] => Some([only; 2]),
            [first, second] => Some([first, second]),
            _ => None,
        };
        let scan = WantedScan { slots, set: self.out.set(passed), stops };
        self.out.program.wanted_scans.push(scan);
        Some(Instruction::SearchWanted { index: self.out.program.wanted_scans.len() as u32 - 1 })
    }
}
