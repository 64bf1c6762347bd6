//! Derives the insides of tokens, which a match leaves out.
//!
//! Most tokens are like many others, and share one inside for as long as the program lives:
//!
//! - those of one pattern (see `program/pattern.rs`) and one length, such as most names;
//! - those of one byte, such as the number `0`, that have the same byte after them and did not look
//!   any further.
//!
//! Any other is matched again for the tree that it is in.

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
use crate::tree::shape::{Layout, Shape, ShapeId};
use crate::tree::{Below, Entry, Insides};

/// Tokens of fewer bytes than this share their insides, if they fit a pattern.
const SHARED_LENGTHS: usize = threshold(ROW, 6);
/// An inside with more entries is not shared.
const LONGEST_PREORDER: usize = threshold(128, 8);
/// One cell for each byte of ASCII, or for each shared length.
const ROW: usize = 128;
const MATCHES_AGAIN: &str = "a token matches its text again, if all hooks are pure";

/// What the trees of one program need to open their tokens.
pub(crate) struct Tokens {
    closed: Arc<Closed>,
    shapes: Arc<Shapes>,
    below: OnceCell<Box<[Below]>>,
    opener: OnceCell<Opener>,
}

struct Opener {
    program: Program,
    /// The entries that preorders refer to.
    shared: Insides,
    /// For each pattern, by length.
    of_patterns: Box<[Row<Preorder>]>,
    /// For each instance, by the token's only byte and by the one after it.
    of_bytes: Box<[Row<Row<Preorder>>]>,
}

/// See [`Tokens::preorder`].
type Preorder = OnceCell<Box<[Entry]>>;

/// A table that is made when first used.
type Row<T> = OnceCell<Box<[T; ROW]>>;

/// A token has matched once within the limits, and is not recursive.
static UNLIMITED: Lazy<Limits> = Lazy::new(|| Limits::default().with_nesting(usize::MAX));

impl Tokens {
    pub(super) fn new(closed: Arc<Closed>, shapes: Arc<Shapes>) -> Tokens {
        Tokens { closed, shapes, below: OnceCell::new(), opener: OnceCell::new() }
    }

    pub(crate) fn shapes(&self) -> &Arc<[Shape]> {
        &self.shapes.table
    }

    pub(crate) fn below(&self) -> &[Below] {
        self.below.get_or_init(|| Below::table(self.shapes()))
    }

    /// The *preorder* of a token that shares its inside: its own node, then the entries below that in
    /// the order of a walk, with starts relative to the token's. It is empty for any other token.
    #[inline(always)]
    pub(crate) fn preorder(&self, instance: u32, input: &[u8], start: u32, len: u32) -> &[Entry] {
        let (opener, rest, len) = (self.opener(), &input[start as usize..], len as usize);
        let Some(&first) = rest.first().filter(|byte| byte.is_ascii()) else { return &[] };
        let numbers = opener.program.pattern_numbers[instance as usize].as_ref();
        let number = usize::from(numbers.map_or(u16::MAX, |numbers| numbers[usize::from(first)]));
        match opener.program.patterns.get(number) {
            Some(pattern) if len < SHARED_LENGTHS && pattern.fits(rest, len) => {
                cell(&opener.of_patterns[number], len)
                    .get_or_init(move || self.share(pattern.address, input, start, None))
            }
            _ if len == 1 => self.preorder_of_byte(instance, input, start),
            _ => &[],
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
        Machine::with(&self.opener().program, input, token.start, |machine| {
            let ending =
                machine.run(self.address(instance), token.start, &mut Meter::new(&UNLIMITED));
            let node = ending.ok().and_then(|ending| ending.node).expect(MATCHES_AGAIN);
            insides.keep(token.first, node, &machine.state().store.entries)
        })
    }

    #[inline(always)]
    pub(crate) fn shared(&self) -> &Insides {
        &self.opener().shared
    }

    #[inline(always)]
    pub(crate) fn run_shapes(&self, table: u32) -> &[ShapeId; 256] {
        self.opener().program.table(table)
    }

    #[inline(never)]
    fn preorder_of_byte(&self, instance: u32, input: &[u8], start: u32) -> &[Entry] {
        let &[byte, next @ 0..0x80, ..] = &input[start as usize..] else { return &[] };
        let row = cell(&self.opener().of_bytes[instance as usize], byte.into());
        cell(row, next.into())
            .get_or_init(|| self.share(self.address(instance), input, start, Some(start + 2)))
    }

    /// Derives an inside to share, and gives its preorder. That is empty if the match looks past
    /// `horizon`.
    #[cold]
    fn share(
        &self,
        address: Address,
        input: &[u8],
        start: u32,
        horizon: Option<u32>,
    ) -> Box<[Entry]> {
        let Opener { program, shared, .. } = self.opener();
        Machine::with(program, input, start, |machine| {
            let meter = &mut Meter::new(&UNLIMITED);
            let ending = match horizon {
                Some(_) => machine.track(address, start, meter),
                None => machine.run(address, start, meter),
            };
            let (node, reach) =
                ending.ok().and_then(|it| Some((it.node?, it.reach))).expect(MATCHES_AGAIN);
            let entries = &machine.state().store.entries;
            if horizon.is_some_and(|horizon| reach > horizon) || entries.len() > LONGEST_PREORDER {
                return Box::default();
            }
            let node = Entry { start: 0, ..shared.add(node, entries).1 };
            self.flatten(node).unwrap_or_default()
        })
    }

    /// The preorder of a shared inside, unless it is too long.
    fn flatten(&self, node: Entry) -> Option<Box<[Entry]>> {
        let (mut preorder, mut pending) = (Vec::new(), vec![node]);
        while let Some(entry) = pending.pop() {
            let shape = self.shapes()[entry.shape as usize];
            // A walk has met the token's own rule already, and goes on from the link below it.
            match if preorder.is_empty() { shape.layout } else { shape.innermost } {
                Layout::Chain(shape) => pending.push(Entry { shape, ..entry }),
                Layout::Record(count) => {
                    let child = |index| self.shared().entry(entry.first + index).under(entry.start);
                    pending.extend((0..count).rev().map(child));
                }
                Layout::Leaf | Layout::Run => {}
                Layout::Long | Layout::Joined | Layout::Token(_) => return None,
            }
            preorder.push(entry);
            if preorder.len() > LONGEST_PREORDER {
                return None;
            }
        }
        Some(preorder.into())
    }

    fn address(&self, instance: u32) -> Address {
        self.opener().program.export(InstanceId(instance)).expect("each token is exported")
    }

    #[inline(always)]
    fn opener(&self) -> &Opener {
        self.opener.get_or_init(|| {
            let program = Program::compile(&self.closed, Purpose::Inside(self.shapes.clone()));
            Opener {
                shared: Insides::shared(),
                of_patterns: program.patterns.iter().map(|_| Row::new()).collect(),
                of_bytes: program.pattern_numbers.iter().map(|_| Row::new()).collect(),
                program,
            }
        })
    }
}

#[inline(always)]
fn cell<T: Default>(row: &Row<T>, index: usize) -> &T {
    &row.get_or_init(|| Box::new(std::array::from_fn(|_| T::default())))[index]
}
