//! Matching again after an edit.
//!
//! The memo table outlives each match. An edit removes the results that looked at the replaced
//! bytes and moves the later ones. Nodes hold no positions, so the results that are left can join
//! a new tree as they are.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::compact::compact;
use super::text::Text;
use super::{EditError, MatchError, Parser};
use crate::engine::indentation::Marked;
use crate::engine::machine::{Machine, Memo};
use crate::engine::meter::Meter;
use crate::threshold::threshold;
use crate::tree::{Lineage, Store};
use crate::{Source, Tree};

/// A text that is edited and matched again, reusing what an edit cannot have changed.
///
/// Each result is that of a fresh match, and stays as it is after later edits.
///
/// ```
/// # use ohmic_grammar::Grammar;
/// let grammar = Grammar::new(r#"G { Words = word+  word = letter+ }"#)?;
/// let mut matcher = grammar.parser().matcher("one two");
/// let before = matcher.parse()?;
/// matcher.replace(0..3, "zero one")?;
/// assert_eq!(matcher.parse()?.text(), "zero one two");
/// assert_eq!(before.text(), "one two");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Matcher {
    parser: Parser,
    text: Text,
    memory: Memory,
}

/// What is kept from match to match.
struct Memory {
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
}

/// A store, which the matcher gets back from a tree once nobody else holds that tree.
enum Held {
    Own(Store),
    InTree(Tree),
}

/// A store is not worth compacting below this size.
const SMALLEST_FULL_SIZE: usize = threshold(2048, 8);

impl Parser {
    /// A matcher that starts out with `input`. It does not match until it is asked to.
    pub fn matcher(&self, input: impl Into<Source>) -> Matcher {
        Matcher { parser: self.clone(), text: Text::new(input.into()), memory: Memory::new() }
    }
}

impl Matcher {
    /// The text as it is now.
    pub fn text(&self) -> &str {
        self.text.current.text()
    }

    /// Replaces a range of bytes. Any number of edits may come between two matches.
    pub fn replace(&mut self, range: Range<usize>, replacement: &str) -> Result<(), EditError> {
        // Letting go of old trees lets go of their text.
        self.memory.store.reclaim();
        self.memory.spare.reclaim();
        let old_len = self.text().len();
        self.text.replace(range.clone(), replacement)?;
        if i32::try_from(old_len.max(self.text().len())).is_err() {
            self.memory = Memory::new();
        } else if self.memory.marked.is_none() {
            self.memory.memo.edit(range.start as u32..range.end as u32, replacement.len() as u32);
        }
        Ok(())
    }

    /// Matches the text as it is now.
    pub fn parse(&mut self) -> Result<Tree, MatchError> {
        let job = self.parser.job(self.text.current.clone())?;
        let Some(compiled) = job.compiled() else { return job.parse() };
        let (building, memory) = (compiled.for_reuse(job.grammar), &mut self.memory);
        if let Some(marked) = &job.marked {
            memory.follow_markers(marked);
        }
        let mut store = memory.take_store(job.bytes().len());
        if store.entries.len() > memory.full_size {
            compact(&mut store, &mut memory.memo, &mut memory.lineage, building.tokens.shapes());
            memory.is_spare_outdated = true;
            memory.full_size = full_size(&store);
        }
        let is_first = store.entries.is_empty();
        let root = Machine::with(&building.program, job.bytes(), 0, |machine| {
            let meter = &mut Meter::new(job.limits);
            machine.state().exchange(&mut store, &mut memory.memo);
            let root = match machine.track(building.program.root, 0, meter) {
                Ok(ending) => ending
                    .node
                    .ok_or_else(|| job.explain_with(compiled, machine, ending.reach, meter)),
                Err(halt) => Err(job.halted(Some(&compiled.closed.lowered), halt)),
            };
            machine.state().exchange(&mut store, &mut memory.memo);
            root
        });
        if is_first {
            memory.full_size = full_size(&store);
        }
        match root {
            Ok(root) => {
                let tree = job.into_tree(building, root, store, Some(memory.lineage.clone()));
                memory.store = Held::InTree(tree.clone());
                Ok(tree)
            }
            Err(error) => {
                memory.store = Held::Own(store);
                Err(error)
            }
        }
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Matcher");
        fields
            .field("parser", &self.parser)
            .field("text", &self.text.current)
            .finish_non_exhaustive()
    }
}

impl Memory {
    fn new() -> Memory {
        Memory {
            memo: Memo::default(),
            lineage: Lineage::new(),
            store: Held::default(),
            spare: Held::default(),
            is_spare_outdated: false,
            marked: None,
            full_size: SMALLEST_FULL_SIZE,
        }
    }

    /// An edit can move markers far from itself, so the change is found by comparing.
    fn follow_markers(&mut self, marked: &Arc<Marked>) {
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
                Store { tokens: latest.tokens, ..store }
            }
        };
        // Numbers of tokens and entries are not used twice, so in the end they have to start over.
        let is_worn = store.tokens as usize > (1 << 24) + 2 * input_len.min(1 << 29)
            || self.lineage.next > 1 << 30;
        if is_worn {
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
