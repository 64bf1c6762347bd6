//! Collects instructions that refer to labels, and turns the labels into addresses.

use rustc_hash::FxHashMap;

use super::{Address, Instruction, Program};
use crate::engine::bytes::ByteSet;

/// Stands in an instruction for an address, until the program is finished.
pub(super) type Label = u32;

/// The label and the address of an instruction that fails.
pub(super) const FAIL: Label = 0;

pub(super) struct Assembler {
    pub(super) program: Program,
    addresses: Vec<Address>,
    /// The last address that has a label, and so cannot be fused with what comes before.
    last_bound: usize,
    set_indexes: FxHashMap<ByteSet, u32>,
    label_tables: Vec<u32>,
}

impl Assembler {
    pub(super) fn new() -> Assembler {
        Assembler {
            program: Program { laid_out: vec![Instruction::Fail], ..Program::default() },
            addresses: vec![0],
            last_bound: 0,
            set_indexes: FxHashMap::default(),
            label_tables: Vec::new(),
        }
    }

    pub(super) fn label(&mut self) -> Label {
        self.addresses.push(0);
        self.addresses.len() as Label - 1
    }

    pub(super) fn bind(&mut self, label: Label) {
        self.addresses[label as usize] = self.address();
    }

    /// A new label for the next instruction.
    pub(super) fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    /// The address of the next instruction.
    pub(super) fn address(&mut self) -> Address {
        self.last_bound = self.program.laid_out.len();
        self.last_bound as Address
    }

    pub(super) fn add(&mut self, instruction: Instruction) {
        let code = &mut self.program.laid_out;
        let last = code.len() - 1;
        match code[last].fused(instruction).filter(|_| self.last_bound <= last) {
            Some(fused) => code[last] = fused,
            None => code.push(instruction),
        }
    }

    pub(super) fn set(&mut self, set: ByteSet) -> u32 {
        *self.set_indexes.entry(set).or_insert_with(|| {
            self.program.sets.push(set.table());
            self.program.sets.len() as u32 - 1
        })
    }

    pub(super) fn table(&mut self, table: [u32; 256]) -> u32 {
        self.program.tables.push(table);
        self.program.tables.len() as u32 - 1
    }

    pub(super) fn label_table(&mut self, labels: [Label; 256]) -> u32 {
        let index = self.table(labels);
        self.label_tables.push(index);
        index
    }

    pub(super) fn finish(self) -> Program {
        let Assembler { mut program, mut addresses, label_tables, .. } = self;
        // Jumps lead forwards, so going backwards settles a whole chain of them.
        let mut order: Vec<usize> = (0..addresses.len()).collect();
        order.sort_unstable_by_key(|&label| std::cmp::Reverse(addresses[label]));
        for label in order {
            if let Instruction::Jump { target } = program.laid_out[addresses[label] as usize] {
                addresses[label] = addresses[target as usize];
            }
        }
        let in_code = program.laid_out.iter_mut().filter_map(Instruction::address_mut);
        for label in in_code.chain(program.levels.iter_mut().map(|level| &mut level.address)) {
            *label = addresses[*label as usize];
        }
        for index in label_tables {
            program.tables[index as usize]
                .iter_mut()
                .for_each(|label| *label = addresses[*label as usize]);
        }
        for index in 0..program.laid_out.len() {
            if let Instruction::Jump { target } = program.laid_out[index]
                && let last @ (Instruction::Return
                | Instruction::Resume
                | Instruction::Commit { .. }) = program.laid_out[target as usize]
            {
                program.laid_out[index] = last;
            }
        }
        program
    }
}
