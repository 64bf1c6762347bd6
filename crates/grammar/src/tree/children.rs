//! From a node to its children, and to the items of a list.

use std::iter::FusedIterator;
use std::ops::Range;

use super::shape::{Layout, ShapeId, TERMINAL};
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
    #[inline]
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
    #[inline]
    pub fn children_array<const N: usize>(self) -> Option<[Node<'t>; N]> {
        let children = self.children();
        (children.len() == N).then(|| std::array::from_fn(|index| children.get(index as u32)))
    }

    /// The items of a list, without its separators.
    ///
    /// A list is an iteration, an optional, a `ListOf` or one of its kin, or a rule whose only
    /// child is a list of those built-in kinds. Any other node is a list of itself.
    pub fn elements(self) -> impl DoubleEndedIterator<Item = Node<'t>> + Clone + use<'t> {
        let (head, tail) = match self.kind() {
            NodeKind::Iteration | NodeKind::Optional => (None, self.children()),
            _ => self.list().unwrap_or((Some(self), self.no_children())),
        };
        head.into_iter().chain(tail)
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
    #[inline]
    pub(super) fn opened(self) -> Node<'t> {
        match self.shape().layout {
            Layout::Token(instance) => {
                Node { entry: self.tree.open_token(self.entry, instance), ..self }
            }
            _ => self,
        }
    }

    #[inline]
    pub(super) fn no_children(self) -> Children<'t> {
        Children { tree: self.tree, parent: self.entry, layout: Layout::Leaf, remaining: 0..0 }
    }

    fn list(mut self) -> Option<(Option<Node<'t>>, Children<'t>)> {
        loop {
            match (self.rule_name()?, self.child_count()) {
                ("NonemptyListOf" | "nonemptyListOf", 3) => {
                    let [head, _, tail] = self.children_array()?;
                    return Some((Some(head), tail.children()));
                }
                ("EmptyListOf" | "emptyListOf", 0) => return Some((None, self.no_children())),
                (_, 1) => self = self.child(0)?,
                _ => return None,
            }
        }
    }
}

impl<'t> Children<'t> {
    #[inline]
    fn get(&self, index: u32) -> Node<'t> {
        let Children { tree, parent, .. } = *self;
        let entry = match self.layout {
            Layout::Chain(shape) => Entry { shape, ..parent },
            Layout::Run => {
                let start = parent.start + index;
                Entry { shape: self.run_shape(start), start, len: 1, first: 0 }
            }
            _ => {
                let stored = tree.entry(parent.first + index);
                Entry { start: stored.start.wrapping_add(parent.start), ..stored }
            }
        };
        Node { tree, entry }
    }

    #[inline]
    fn run_shape(&self, position: u32) -> ShapeId {
        let byte = self.tree.bytes()[position as usize];
        let tokens = self.tree.parts().tokens.as_ref();
        tokens.map_or(TERMINAL, |tokens| tokens.run_shape(self.parent.first, byte))
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        self.remaining.next().map(|index| self.get(index))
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
