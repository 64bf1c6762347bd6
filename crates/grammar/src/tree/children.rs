//! From a node to its children.
//!
//! The short paths are always inlined and the long ones return only scalars. A node that goes
//! through memory is written in parts and read whole, and that stall costs more than all the rest.

use std::iter::FusedIterator;
use std::ops::Range;

use super::shape::Layout;
use super::{Entry, Node, Tree};

/// The children of a [`Node`], in order.
#[derive(Clone, Debug)]
pub struct Children<'t> {
    tree: &'t Tree,
    parent: Entry,
    layout: Layout,
    remaining: Range<u32>,
}

impl<'t> Node<'t> {
    /// The children: as many as the rule's arity, or one for each row of an iteration.
    #[inline(always)]
    pub fn children(self) -> Children<'t> {
        let Node { tree, entry: parent } = self.opened();
        let layout = tree.shape(parent.shape).layout;
        let count = match layout {
            Layout::Leaf | Layout::Token(_) => 0,
            Layout::Record(count) => count,
            Layout::Long => tree.entry(parent.first - 1).len,
            Layout::Joined => tree.parts().store.joined_rows(parent.first),
            Layout::Chain(_) => 1,
            Layout::Run => parent.len,
        };
        Children { tree, parent, layout, remaining: 0..count }
    }

    /// How many children there are.
    #[inline]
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
        let stored = match self.shape().layout {
            Layout::Record(count) if count as usize == N => {
                let entries = tree.parts().store.entries.get(entry.first as usize..);
                entries.and_then(<[Entry]>::first_chunk::<N>)
            }
            Layout::Chain(shape) if N == 1 => {
                return Some([Node { tree, entry: Entry { shape, ..entry } }; N]);
            }
            _ => None,
        };
        // Both ways end in a reference to entries, so that a child which the caller's pattern
        // ignores is never read.
        let gathered;
        let entries = match stored {
            Some(entries) => entries,
            None => {
                gathered = gather(tree, entry.shape, entry.start, entry.len, entry.first)?;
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
                self.tree.open_token(instance, self.entry.first, self.entry.start);
        }
        self
    }
}

/// The `N` children of any node, as a store would hold them.
#[inline(never)]
fn gather<const N: usize>(
    tree: &Tree,
    shape: u32,
    start: u32,
    len: u32,
    first: u32,
) -> Option<[Entry; N]> {
    let children = Node { tree, entry: Entry { shape, start, len, first } }.children();
    let child = |index| children.get(index as u32).entry.under(start.wrapping_neg());
    (children.len() == N).then(|| std::array::from_fn(child))
}

impl<'t> Children<'t> {
    #[inline(always)]
    pub(super) fn get(&self, index: u32) -> Node<'t> {
        let Children { tree, parent, .. } = *self;
        let entry = match self.layout {
            Layout::Chain(shape) => Entry { shape, ..parent },
            Layout::Run => {
                let start = parent.start + index;
                let shape =
                    tree.run_shapes(parent.first)[usize::from(tree.bytes()[start as usize])];
                Entry { shape, start, len: 1, first: 0 }
            }
            Layout::Joined => {
                let (index, offset) = tree.parts().store.joined_row(parent.first, index);
                tree.entry(index).under(parent.start.wrapping_add(offset))
            }
            _ => tree.entry(parent.first + index).under(parent.start),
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
