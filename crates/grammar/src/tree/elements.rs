//! The items of a list, and the rows of a repetition.

use std::num::NonZeroU8;

use super::shape::{Layout, TERMINAL};
use super::{Entry, Node, NodeKind};
use crate::model::ListParts;

impl<'t> Node<'t> {
    /// The items of a list, without its separators.
    ///
    /// A list is an iteration, an optional, a `ListOf` or one of its kin, or a rule whose only
    /// child is a list of those built-in kinds. Any other node is a list of itself.
    ///
    /// An override of `ListOf` or its kin stays a list if its items stand in at most one
    /// repetition, with at most one before and one after it, as in `(elem sep)* elem`.
    #[inline(always)]
    pub fn elements(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone + use<'t> {
        let (first, column, last) = match self.kind() {
            NodeKind::Iteration | NodeKind::Optional => (None, self, None),
            _ => match self.list() {
                Some((list, ListParts { first: None, column: None, .. })) => {
                    (None, list.childless(), None)
                }
                Some((list, parts)) => match list.children_array() {
                    Some([first, _, rest]) if parts == ListParts::USUAL => {
                        (Some(first), rest, None)
                    }
                    _ => {
                        let column = list.part(parts.column).unwrap_or(list.childless());
                        (list.part(parts.first), column, list.part(parts.last))
                    }
                },
                None => (Some(self), self.childless(), None),
            },
        };
        let rows = column.children();
        let before = u32::from(first.is_some());
        let after = before + rows.len() as u32;
        (0..after + u32::from(last.is_some())).map(move |index| match (first, last) {
            (Some(first), _) if index == 0 => first,
            (_, Some(last)) if index == after => last,
            _ => rows.get(index - before),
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
        let count = columns.iter().map(|column| column.len() as u32).min().unwrap_or(0);
        (0..count).map(move |row| columns.each_ref().map(|column| column.get(row)))
    }

    /// The list that this node is or wraps, and where that has its items.
    #[inline(always)]
    fn list(mut self) -> Option<(Node<'t>, ListParts)> {
        loop {
            let shape = self.shape();
            match (shape.list, shape.layout) {
                (Some(parts), _) => return Some((self, parts)),
                _ if shape.kind != NodeKind::Rule => return None,
                (_, Layout::Chain(inner)) => self.entry.shape = inner,
                _ => self = self.only_child()?,
            }
        }
    }

    #[inline(never)]
    fn only_child(self) -> Option<Node<'t>> {
        self.children_array().map(|[child]| child)
    }

    #[inline(never)]
    fn part(self, place: Option<NonZeroU8>) -> Option<Node<'t>> {
        self.child(usize::from(place?.get()) - 1)
    }

    /// A stand-in for a column without rows.
    #[inline(always)]
    fn childless(self) -> Node<'t> {
        Node { entry: Entry { shape: TERMINAL, ..self.entry }, ..self }
    }
}
