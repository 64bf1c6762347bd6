//! Values filed under the nodes of one tree, and found again without hashing.
//!
//! A node does not know where it is stored, but it carries a small, dense number all the same: the
//! index of its first child, or its number as a token. Those that have neither, such as terminals,
//! are filed by where they start. The number picks a bucket, a linked list that is shared only by
//! the chain of one record and that of one token, or by the few leaves at one offset.

use super::insides::DERIVED;
use super::shape::Layout;
use super::{Entry, Node};

#[derive(Clone)]
pub(super) struct Buckets<V> {
    /// For each number, the newest slot.
    by_number: Vec<u32>,
    /// For each offset, the newest slot of a node without a number.
    by_start: Vec<u32>,
    /// A value, and the next older slot of its bucket.
    slots: Vec<(V, u32)>,
}

const NO_SLOT: u32 = u32::MAX;

impl<V> Buckets<V> {
    pub(super) const fn new() -> Buckets<V> {
        Buckets { by_number: Vec::new(), by_start: Vec::new(), slots: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Adds a value to the bucket of `node`, and gives its slot.
    pub(super) fn push(&mut self, node: Node<'_>, value: V) -> usize {
        let (heads, number) = match has_number(node) {
            true => (&mut self.by_number, node.entry.first as usize),
            false => (&mut self.by_start, node.entry.start as usize),
        };
        if heads.len() <= number {
            heads.resize(number + 1, NO_SLOT);
        }
        let slot = self.slots.len();
        assert!(slot < NO_SLOT as usize, "a table holds fewer than 2^32 nodes of one tree");
        self.slots.push((value, std::mem::replace(&mut heads[number], slot as u32)));
        slot
    }

    /// The newest value in the bucket of `node` that `is_wanted`, with its slot.
    pub(super) fn find(
        &self,
        node: Node<'_>,
        is_wanted: impl Fn(&V) -> bool,
    ) -> Option<(usize, &V)> {
        match has_number(node) {
            true => self.find_by_number(node.entry.first, is_wanted),
            false => self.follow(*self.by_start.get(node.entry.start as usize)?, is_wanted),
        }
    }

    /// The same for the bucket with this number.
    #[inline(always)]
    pub(super) fn find_by_number(
        &self,
        number: u32,
        is_wanted: impl Fn(&V) -> bool,
    ) -> Option<(usize, &V)> {
        self.follow(*self.by_number.get(number as usize)?, is_wanted)
    }

    #[inline(always)]
    fn follow(&self, newest: u32, is_wanted: impl Fn(&V) -> bool) -> Option<(usize, &V)> {
        let mut slot = newest as usize;
        loop {
            let (value, older) = self.slots.get(slot)?;
            if is_wanted(value) {
                return Some((slot, value));
            }
            slot = *older as usize;
        }
    }

    #[inline]
    pub(super) fn at(&self, slot: usize) -> &V {
        &self.slots[slot].0
    }

    #[inline]
    pub(super) fn at_mut(&mut self, slot: usize) -> &mut V {
        &mut self.slots[slot].0
    }
}

fn has_number(node: Node<'_>) -> bool {
    !is_leaf(node) && node.entry.first & DERIVED == 0
}

/// Whether the `first` of the node's entry says nothing of which node it is.
fn is_leaf(node: Node<'_>) -> bool {
    matches!(node.shape().innermost, Layout::Leaf | Layout::Run)
}

/// The node's entry, with only what [`Node::id`] tells nodes apart by.
pub(super) fn key(node: Node<'_>) -> Entry {
    if is_leaf(node) { Entry { first: 0, ..node.entry } } else { node.entry }
}
