//! From a node to its children, and to the items of a list.
//!
//! The short paths are always inlined and the long ones return only scalars. A node that goes
//! through memory is written in parts and read whole, and that stall costs more than all the rest.

use std::iter::FusedIterator;
use std::ops::Range;

use super::shape::{Layout, TERMINAL};
use super::{Entry, Node, NodeKind, Tree};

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
        let children = self.children();
        if children.len() != N {
            return None;
        }
        let mut nodes = [self; N];
        let stored = self.tree.parts().store.entries.get(children.parent.first as usize..);
        match (children.layout, stored.and_then(<[Entry]>::first_chunk::<N>)) {
            (Layout::Record(_), Some(entries)) => {
                for (node, entry) in nodes.iter_mut().zip(entries) {
                    node.entry = entry.under(self.entry.start);
                }
            }
            _ => {
                for (index, node) in (0..).zip(&mut nodes) {
                    *node = children.get(index);
                }
            }
        }
        Some(nodes)
    }

    /// The items of a list, without its separators.
    ///
    /// A list is an iteration, an optional, a `ListOf` or one of its kin, or a rule whose only
    /// child is a list of those built-in kinds. Any other node is a list of itself.
    #[inline(always)]
    pub fn elements(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone + use<'t> {
        let (head, rest) = match (self.kind(), self.list()) {
            (NodeKind::Iteration | NodeKind::Optional, _) => (None, self),
            (_, Some(list)) => match list.children_array() {
                Some([head, _, rest]) => (Some(head), rest),
                None => (None, list),
            },
            (_, None) => {
                (Some(self), Node { entry: Entry { shape: TERMINAL, ..self.entry }, ..self })
            }
        };
        let tail = rest.children();
        let skipped = u32::from(head.is_some());
        (0..skipped + tail.remaining.end).map(move |index| match head {
            Some(head) if index == 0 => head,
            _ => tail.get(index - skipped),
        })
    }

    /// Zips the columns that one repetition gave back into its rows.
    ///
    /// For `Sum = number (op number)*`, `Node::rows([ops, numbers])` gives each `[op, number]`.
    pub fn rows<const N: usize>(
        columns: [Node<'t>; N],
    ) -> impl DoubleEndedIterator<Item = [Node<'t>; N]> + ExactSizeIterator + Clone + use<'t, N>
    {
        let columns = columns.map(Node::children);
        let count = columns.iter().map(|column| column.remaining.end).min().unwrap_or(0);
        (0..count).map(move |row| columns.each_ref().map(|column| column.get(row)))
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

    /// The nonempty or the empty list that this node is or wraps.
    #[inline(always)]
    fn list(mut self) -> Option<Node<'t>> {
        loop {
            let shape = self.shape();
            match shape.layout {
                _ if shape.is_list => return Some(self),
                _ if shape.kind != NodeKind::Rule => return None,
                Layout::Chain(inner) => self.entry.shape = inner,
                _ => self = self.only_child()?,
            }
        }
    }

    #[inline(never)]
    fn only_child(self) -> Option<Node<'t>> {
        self.children_array().map(|[child]| child)
    }
}

impl<'t> Children<'t> {
    #[inline(always)]
    fn get(&self, index: u32) -> Node<'t> {
        let Children { tree, parent, .. } = *self;
        let entry = match self.layout {
            Layout::Chain(shape) => Entry { shape, ..parent },
            Layout::Run => {
                let start = parent.start + index;
                let shape =
                    tree.run_shapes(parent.first)[usize::from(tree.bytes()[start as usize])];
                Entry { shape, start, len: 1, first: 0 }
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
