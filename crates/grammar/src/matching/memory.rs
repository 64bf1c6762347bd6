//! The memo table and the nodes that outlive a match, for a matcher or the rounds of a recovery.

use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

use super::Job;
use super::compact::compact;
use crate::engine::indentation::Marked;
use crate::engine::machine::{Ending, Machine, Memo};
use crate::engine::meter::{Halt, Meter};
use crate::engine::{Compiled, Program};
use crate::threshold::threshold;
use crate::tree::{Entry, Lineage, Store};
use crate::{Grammar, Tree};

/// What is kept from match to match.
pub(crate) struct Memory {
    memo: Memo,
    lineage: Lineage,
    /// The entries that the memo refers to.
    store: Held,
    /// An earlier store. Stores only grow, so it lacks no more than the end.
    spare: Held,
    /// Whether a compaction has left nothing of use in the spare store but its buffer.
    is_spare_outdated: bool,
    /// What the memo's positions refer to, in a grammar with indentation.
    marked: Option<Arc<Marked>>,
    /// The size at which the store is next compacted.
    full_size: usize,
    /// Whether later matches will want its nodes. If not, it serves [`probe`](Memory::probe) alone.
    pub(crate) keeps_nodes: bool,
}

/// A memory that starts over if a panic unwinds past it. A hook may panic while the machine has the
/// store, or while the memo table follows a repaired text.
pub(crate) struct Guarded<'m>(&'m mut Memory);

/// A store, which the matcher gets back from a tree once nobody else holds that tree.
enum Held {
    Own(Store),
    InTree(Tree),
}

/// A store is not worth compacting below this size.
const SMALLEST_FULL_SIZE: usize = threshold(2048, 8);

impl Memory {
    pub(crate) fn new() -> Memory {
        Memory {
            memo: Memo::default(),
            lineage: Lineage::new(),
            store: Held::default(),
            spare: Held::default(),
            is_spare_outdated: false,
            marked: None,
            full_size: SMALLEST_FULL_SIZE,
            keeps_nodes: true,
        }
    }

    /// One for the rounds of a single recovery.
    pub(crate) fn for_probes() -> Memory {
        Memory { keeps_nodes: false, ..Memory::new() }
    }

    pub(crate) fn guarded(&mut self) -> Guarded<'_> {
        Guarded(self)
    }

    /// Matches `input`, which the memo table has followed, and gives the root. After a mismatch,
    /// `on_mismatch` gets the machine and how far it looked.
    pub(crate) fn run<T>(
        &mut self,
        grammar: &Grammar,
        compiled: &Compiled,
        input: &[u8],
        meter: &mut Meter<'_>,
        on_mismatch: impl FnOnce(&mut Machine<'_>, u32, &mut Meter<'_>) -> T,
    ) -> Result<Result<Entry, T>, Halt> {
        let building = compiled.for_reuse(grammar);
        let mut store = self.take_store(input.len());
        if store.entries.len() > self.full_size {
            compact(&mut store, &mut self.memo, &mut self.lineage, building.tokens.shapes());
            self.is_spare_outdated = true;
            self.full_size = full_size(&store);
        }
        let is_first = store.entries.is_empty();
        let program = &building.program;
        let result = self.track(program, &mut store, input, meter, |it| it.node, on_mismatch);
        if is_first {
            self.full_size = full_size(&store);
        }
        self.store = Held::Own(store);
        result
    }

    /// As [`run`](Memory::run) with the program that builds nothing, which is twice as fast.
    pub(crate) fn probe<T>(
        &mut self,
        compiled: &Compiled,
        input: &[u8],
        meter: &mut Meter<'_>,
        on_mismatch: impl FnOnce(&mut Machine<'_>, u32, &mut Meter<'_>) -> T,
    ) -> Result<Result<(), T>, Halt> {
        let (program, store) = (compiled.probe(), &mut Store::default());
        self.track(program, store, input, meter, |it| it.end.map(drop), on_mismatch)
    }

    /// A tracking run with this memo table, of which `found` gives the result if it is a match.
    fn track<M, T>(
        &mut self,
        program: &Program,
        store: &mut Store,
        input: &[u8],
        meter: &mut Meter<'_>,
        found: impl FnOnce(Ending) -> Option<M>,
        on_mismatch: impl FnOnce(&mut Machine<'_>, u32, &mut Meter<'_>) -> T,
    ) -> Result<Result<M, T>, Halt> {
        Machine::with(program, input, 0, |machine| {
            machine.state().exchange(store, &mut self.memo);
            let ending = machine.track(program.root, 0, meter);
            let result =
                ending.map(|it| found(it).ok_or_else(|| on_mismatch(machine, it.reach, meter)));
            machine.state().exchange(store, &mut self.memo);
            result
        })
    }

    /// The tree of the root that the last run gave.
    pub(crate) fn make_tree(&mut self, job: Job<'_>, compiled: &Compiled, root: Entry) -> Tree {
        let Held::Own(store) = std::mem::take(&mut self.store) else {
            unreachable!("a run leaves its store here")
        };
        let building = compiled.for_reuse(job.grammar);
        let tree = job.into_tree(building, root, store, Some(self.lineage.clone()));
        self.store = Held::InTree(tree.clone());
        tree
    }

    /// Follows the replacement of some bytes by `new_len` others.
    pub(crate) fn edit(&mut self, range: Range<usize>, new_len: usize) {
        self.memo.edit(range.start as u32..range.end as u32, new_len as u32);
    }

    /// Lets go of old trees that nobody else holds, and so of their text.
    pub(super) fn release_trees(&mut self) {
        self.store.reclaim();
        self.spare.reclaim();
    }

    pub(super) fn has_markers(&self) -> bool {
        self.marked.is_some()
    }

    /// An edit can move markers far from itself, so the change is found by comparing.
    pub(super) fn follow_markers(&mut self, marked: &Arc<Marked>) {
        let Some(old) = self.marked.replace(marked.clone()) else { return };
        let (old, new) = (&old.bytes[..], &marked.bytes[..]);
        let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let suffix = old[prefix..]
            .iter()
            .rev()
            .zip(new[prefix..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        if old != new {
            self.memo.edit(
                prefix as u32..(old.len() - suffix) as u32,
                (new.len() - suffix - prefix) as u32,
            );
        }
    }

    /// A store to add to, with all that the memo refers to.
    fn take_store(&mut self, input_len: usize) -> Store {
        self.store.reclaim();
        let store = match std::mem::take(&mut self.store) {
            Held::Own(store) => store,
            Held::InTree(tree) => {
                self.spare.reclaim();
                let mut store = match std::mem::replace(&mut self.spare, Held::InTree(tree.clone()))
                {
                    Held::Own(store) => store,
                    Held::InTree(_) => Store::default(),
                };
                if std::mem::take(&mut self.is_spare_outdated) {
                    store.entries.clear();
                }
                // Buffers that are made once at their final size keep the heap from fragmenting.
                store.entries.reserve((self.full_size * 9 / 8).saturating_sub(store.entries.len()));
                let latest = &tree.parts().store;
                store.entries.extend_from_slice(&latest.entries[store.entries.len()..]);
                store.tokens = latest.tokens;
                store
            }
        };
        // Numbers of tokens and entries are not used twice, so in the end they have to start over.
        let are_numbers_used_up = store.tokens as usize > (1 << 24) + 2 * input_len.min(1 << 29)
            || self.lineage.next > 1 << 30;
        if are_numbers_used_up {
            *self = Memory { marked: self.marked.take(), ..Memory::new() };
            return Store::default();
        }
        store
    }
}

impl Held {
    fn reclaim(&mut self) {
        *self = match std::mem::take(self) {
            Held::InTree(tree) => {
                tree.into_parts().map_or_else(Held::InTree, |parts| Held::Own(parts.store))
            }
            own => own,
        };
    }
}

impl Default for Held {
    fn default() -> Held {
        Held::Own(Store::default())
    }
}

fn full_size(store: &Store) -> usize {
    store.entries.len() * 2 + SMALLEST_FULL_SIZE
}

impl Deref for Guarded<'_> {
    type Target = Memory;

    fn deref(&self) -> &Memory {
        self.0
    }
}

impl DerefMut for Guarded<'_> {
    fn deref_mut(&mut self) -> &mut Memory {
        self.0
    }
}

impl Drop for Guarded<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            *self.0 = Memory::new();
        }
    }
}
