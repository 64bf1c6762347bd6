//! From a node to its children.
//!
//! The short paths are always inlined and the long ones return only scalars. A node that goes
//! through memory is written in parts and read whole, and that stall costs more than all the rest.

use std::iter::FusedIterator;
use std::ops::Range;

use super::prefetch::prefetch_after;
use super::shape::{Layout, NO_RECORD, ShapeId};
use super::{Entry, Node, Tree};

/// The children of a [`Node`], in order.
#[derive(Clone, Debug)]
pub struct Children<'t> {
    tree: &'t Tree,
    parent: Entry,
    /// All children, if they lie side by side in the store. Otherwise none.
    stored: &'t [Entry],
    remaining: Range<u32>,
}

impl<'t> Node<'t> {
    /// The children: as many as the rule's arity, or one for each row of an iteration.
    #[inline(always)]
    pub fn children(self) -> Children<'t> {
        let Node { tree, entry: mut parent } = self;
        let shape = self.shape();
        let (stored, count) = if shape.short_record != NO_RECORD {
            (self.stored(shape.short_record.into()), shape.short_record.into())
        } else if let Layout::Chain(_) = shape.layout {
            (None, 1)
        } else {
            parent = self.opened().entry;
            let count = count_children(tree, parent.shape, parent.len, parent.first);
            let is_stored = matches!(shape.layout, Layout::Long | Layout::Record(_));
            (if is_stored { self.stored(count as usize) } else { None }, count)
        };
        Children { tree, parent, stored: stored.unwrap_or_default(), remaining: 0..count }
    }

    /// How many children there are.
    #[inline(always)]
    pub fn child_count(self) -> usize {
        self.children().len()
    }

    /// The child at `index`.
    #[inline]
    pub fn child(self, index: usize) -> Option<Node<'t>> {
        self.children().nth(index)
    }

    /// The children, if there are exactly `N`, ready for a pattern such as `[left, _, right]`.
    #[inline(always)]
    pub fn children_array<const N: usize>(self) -> Option<[Node<'t>; N]> {
        let Node { tree, entry } = self;
        let shape = self.shape();
        let stored = if N < NO_RECORD.into() && usize::from(shape.short_record) == N {
            self.stored(N).and_then(<[_]>::first_chunk::<N>)
        } else if let (Layout::Chain(shape), 1) = (shape.layout, N) {
            return Some([Node { tree, entry: Entry { shape, ..entry } }; N]);
        } else {
            None
        };
        // Both ways end in a reference to entries, so that a child which the caller's pattern
        // ignores is never read.
        let gathered;
        let entries = match stored {
            Some(entries) => entries,
            None => {
                gathered = gather(tree, entry.into())?;
                &gathered
            }
        };
        let mut nodes = [self; N];
        for (node, child) in nodes.iter_mut().zip(entries) {
            node.entry = child.under(entry.start);
        }
        Some(nodes)
    }

    /// This node, with its inside derived if it is a token.
    #[inline(always)]
    pub(super) fn opened(mut self) -> Node<'t> {
        if let Layout::Token(instance) = self.shape().layout {
            (self.entry.shape, self.entry.first) =
                self.tree.open_token(instance, self.entry.into());
        }
        self
    }

    /// The `count` entries from `first` on, unless they are the derived inside of a token.
    #[inline(always)]
    pub(super) fn stored(self, count: usize) -> Option<&'t [Entry]> {
        let first = self.entry.first as usize;
        let entries = self.tree.parts().store.entries.get(first..first + count)?;
        prefetch_after(entries, 0);
        Some(entries)
    }
}

/// An entry as two words, which a function takes and returns in registers. In memory it is written
/// in no smaller parts than it is read in.
#[derive(Clone, Copy)]
pub struct Packed(u64, u64);

impl From<Entry> for Packed {
    #[inline(always)]
    fn from(entry: Entry) -> Packed {
        let pair = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
        Packed(pair(entry.shape, entry.start), pair(entry.len, entry.first))
    }
}

impl From<Packed> for Entry {
    #[inline(always)]
    fn from(Packed(low, high): Packed) -> Entry {
        let (shape, start) = (low as u32, (low >> 32) as u32);
        Entry { shape, start, len: high as u32, first: (high >> 32) as u32 }
    }
}

/// How many children a node has that is no closed token.
#[inline(never)]
fn count_children(tree: &Tree, shape: ShapeId, len: u32, first: u32) -> u32 {
    match tree.shape(shape).layout {
        Layout::Leaf | Layout::Token(_) => 0,
        Layout::Record(count) => count,
        Layout::Long => tree.entry(first - 1).len,
        Layout::Joined => tree.parts().store.joined_rows(first),
        Layout::Chain(_) => 1,
        Layout::Run => len,
    }
}

/// A child that is neither in a chain nor beside its siblings in the store.
#[inline(never)]
fn find_child(tree: &Tree, shape: ShapeId, start: u32, first: u32, index: u32) -> Packed {
    let child = match tree.shape(shape).layout {
        Layout::Run => {
            let start = start + index;
            let shape = tree.run_shapes(first)[usize::from(tree.bytes()[start as usize])];
            Entry { shape, start, len: 1, first: 0 }
        }
        Layout::Joined => {
            let (index, offset) = tree.parts().store.joined_row(first, index);
            tree.entry(index).under(start.wrapping_add(offset))
        }
        _ => tree.entry(first + index).under(start),
    };
    Packed::from(child)
}

/// The `N` children of any node, as a store would hold them.
#[inline(never)]
fn gather<const N: usize>(tree: &Tree, parent: Packed) -> Option<[Entry; N]> {
    let entry = Entry::from(parent);
    let children = Node { tree, entry }.children();
    let child = |index| children.get(index as u32).entry.under(entry.start.wrapping_neg());
    (children.len() == N).then(|| std::array::from_fn(child))
}

impl<'t> Children<'t> {
    #[inline(always)]
    pub(super) fn get(&self, index: u32) -> Node<'t> {
        let Children { tree, parent, .. } = *self;
        let entry = if let Some(child) = self.stored.get(index as usize) {
            child.under(parent.start)
        } else if let Layout::Chain(shape) = tree.shape(parent.shape).layout {
            Entry { shape, ..parent }
        } else {
            find_child(tree, parent.shape, parent.start, parent.first, index).into()
        };
        Node { tree, entry }
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Node<'t>> {
        let index = self.remaining.next()?;
        Some(self.get(index))
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Node<'t>> {
        self.remaining.nth(skipped).map(|index| self.get(index))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl<'t> DoubleEndedIterator for Children<'t> {
    #[inline]
    fn next_back(&mut self) -> Option<Node<'t>> {
        self.remaining.next_back().map(|index| self.get(index))
    }
}

impl ExactSizeIterator for Children<'_> {}

impl FusedIterator for Children<'_> {}
