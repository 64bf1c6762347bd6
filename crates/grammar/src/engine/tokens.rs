//! Derives the insides of tokens, which a match leaves out.

use std::sync::Arc;

use once_cell::sync::{Lazy, OnceCell};

use super::Closed;
use super::lower::InstanceId;
use super::machine::Machine;
use super::meter::Meter;
use super::optimize::{Purpose, Shapes};
use super::program::{Address, Program};
use crate::Limits;
use crate::threshold::threshold;
use crate::tree::shape::{Shape, ShapeId};
use crate::tree::{Entry, Insides};

/// Tokens of fewer bytes than this share their insides, if they fit a pattern.
const SHARED_LENGTHS: u32 = threshold(128, 6);

/// What the trees of one program need to open their tokens.
pub(crate) struct Tokens {
    closed: Arc<Closed>,
    shapes: Arc<Shapes>,
    /// The program, and the inside for each of its patterns and each length.
    compiled: OnceCell<(Program, Insides)>,
}

impl Tokens {
    pub(super) fn new(closed: Arc<Closed>, shapes: Arc<Shapes>) -> Tokens {
        Tokens { closed, shapes, compiled: OnceCell::new() }
    }

    pub(crate) fn shapes(&self) -> &Arc<[Shape]> {
        &self.shapes.table
    }

    /// The node of a token that fits a pattern. The entries below it are in [`Tokens::shared`].
    #[inline(always)]
    pub(crate) fn open_shared(&self, instance: u32, input: &[u8], token: Entry) -> Option<Entry> {
        let ((program, shared), rest) = (self.compiled(), &input[token.start as usize..]);
        let number =
            *program.pattern_numbers[instance as usize].as_ref()?.get(*rest.first()? as usize)?;
        let pattern = program.patterns.get(usize::from(number))?;
        if token.len >= SHARED_LENGTHS || !pattern.fits(rest, token.len as usize) {
            return None;
        }
        let key = u32::from(number) * SHARED_LENGTHS + token.len;
        match shared.find(key) {
            None => Some(self.run(pattern.address, input, token, shared, key)),
            found => found,
        }
    }

    /// Matches a token again, keeps the entries below it in `insides`, and gives its node.
    pub(crate) fn derive(
        &self,
        instance: u32,
        input: &[u8],
        token: Entry,
        insides: &Insides,
    ) -> Entry {
        let address = self.compiled().0.export(InstanceId(instance));
        self.run(address.expect("each token is exported"), input, token, insides, token.first)
    }

    #[inline(always)]
    pub(crate) fn shared(&self) -> &Insides {
        &self.compiled().1
    }

    #[inline(always)]
    pub(crate) fn run_shapes(&self, table: u32) -> &[ShapeId; 256] {
        self.compiled().0.table(table)
    }

    #[inline(never)]
    fn run(
        &self,
        address: Address,
        input: &[u8],
        token: Entry,
        insides: &Insides,
        key: u32,
    ) -> Entry {
        // It has matched once within the limits, and a token is not recursive.
        static UNLIMITED: Lazy<Limits> = Lazy::new(|| Limits::default().with_nesting(usize::MAX));
        Machine::with(&self.compiled().0, input, token.start, |machine| {
            let ending = machine.run(address, token.start, &mut Meter::new(&UNLIMITED));
            let node = ending.ok().and_then(|ending| ending.node);
            let node = node.expect("a token matches its text again, if all hooks are pure");
            insides.keep(key, node, &machine.state().store.entries)
        })
    }

    #[inline(always)]
    fn compiled(&self) -> &(Program, Insides) {
        self.compiled.get_or_init(|| {
            let program = Program::compile(&self.closed, Purpose::Inside(self.shapes.clone()));
            let shared = Insides::shared(program.patterns.len() as u32 * SHARED_LENGTHS);
            (program, shared)
        })
    }
}
