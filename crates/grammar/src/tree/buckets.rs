//! Values filed under the nodes of one tree, and found again without hashing.
//!
//! A node does not know where it is stored, but it carries a small, dense number all the same: the
//! index of its first child, or its number as a token. Those that have neither, such as terminals,
//! are filed by where they start. The number picks a bucket, a linked list that is shared only by
//! the nodes of one chain, or by the few leaves at one offset.

use super::Node;
use super::insides::DERIVED;
use super::shape::{Layout, ShapeId};

#[derive(Clone)]
pub(super) struct Buckets<V> {
    /// For each kind of number and each number, the newest slot.
    heads: [Vec<u32>; 3],
    /// A value, and the next older slot of its bucket.
    slots: Vec<(V, u32)>,
}

const NO_SLOT: u32 = u32::MAX;

impl<V> Buckets<V> {
    pub(super) fn new() -> Buckets<V> {
        Buckets { heads: Default::default(), slots: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Adds a value to the bucket of `node`, and gives its slot.
    pub(super) fn push(&mut self, node: Node<'_>, value: V) -> usize {
        let (kind, number) = bucket(node);
        let heads = &mut self.heads[kind];
        if heads.len() <= number {
            heads.resize(number + 1, NO_SLOT);
        }
        let slot = self.slots.len();
        assert!(slot < NO_SLOT as usize, "a table holds fewer than 2^32 nodes of one tree");
        self.slots.push((value, std::mem::replace(&mut heads[number], slot as u32)));
        slot
    }

    /// The newest value in the bucket of `node` that `is_wanted`, with its slot.
    #[inline(always)]
    pub(super) fn find(
        &self,
        node: Node<'_>,
        is_wanted: impl Fn(&V) -> bool,
    ) -> Option<(usize, &V)> {
        let (kind, number) = bucket(node);
        let mut slot = *self.heads[kind].get(number)? as usize;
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

/// Which kind of number the node has, and the number.
#[inline(always)]
fn bucket(node: Node<'_>) -> (usize, usize) {
    let first = node.entry.first;
    match node.shape().innermost {
        Layout::Token(_) => (0, first as usize),
        Layout::Record(_) | Layout::Long | Layout::Joined if first & DERIVED == 0 => {
            (1, first as usize)
        }
        _ => (2, node.entry.start as usize),
    }
}

/// What tells the nodes of one bucket apart, as [`Node::id`] does.
pub(super) type Key = (ShapeId, u32, u32);

#[inline(always)]
pub(super) fn key(node: Node<'_>) -> Key {
    let is_leaf = matches!(node.shape().innermost, Layout::Leaf | Layout::Run);
    (node.entry.shape, node.entry.start, if is_leaf { node.entry.len } else { node.entry.first })
}
