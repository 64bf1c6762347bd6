//! The items of a list, and the rows of a repetition.

use std::num::NonZeroU8;

use super::children::Packed;
use super::shape::{Layout, StoredList};
use super::{Entry, Node, NodeKind, Tree};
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
        let tree = self.tree;
        let Items { first, rows, start, count } = self.stored_items().unwrap_or_else(|| Items {
            first: None,
            rows: &[],
            start: 0,
            count: count_items(tree, self.entry.into()),
        });
        let before = u32::from(first.is_some());
        (0..count).map(
            #[inline(always)]
            move |index| {
                let entry = match (rows.get(index.wrapping_sub(before) as usize), first) {
                    (Some(row), _) => row.under(start),
                    (None, Some(first)) => first.under(self.entry.start),
                    (None, None) => find_item(tree, self.entry.into(), index).into(),
                };
                Node { tree, entry }
            },
        )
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

    /// The items, if this is an iteration, or a chain that ends in the usual list, and they are all
    /// in the store. Nearly every list is.
    #[inline(always)]
    fn stored_items(self) -> Option<Items<'t>> {
        let shape = self.shape();
        let (first, column) = match (shape.stored_list, shape.kind) {
            (StoredList::Usual, _) => {
                let [first, _, rest] = self.stored(3)? else { return None };
                (Some(first), Node { entry: rest.under(self.entry.start), ..self })
            }
            (StoredList::Empty, _) => {
                return Some(Items { first: None, rows: &[], start: 0, count: 0 });
            }
            (StoredList::Other, NodeKind::Iteration | NodeKind::Optional) => (None, self),
            (StoredList::Other, NodeKind::Rule | NodeKind::Terminal) => return None,
        };
        let rows = match column.shape().layout {
            Layout::Leaf => &[],
            Layout::Record(count) => column.stored(count as usize)?,
            Layout::Long => column.stored(self.tree.entry(column.entry.first - 1).len as usize)?,
            _ => return None,
        };
        let count = rows.len() as u32 + u32::from(first.is_some());
        Some(Items { first, rows, start: column.entry.start, count })
    }

    /// The first item, the column of items and the last item of any node.
    fn list_parts(self) -> [Option<Node<'t>>; 3] {
        if matches!(self.kind(), NodeKind::Iteration | NodeKind::Optional) {
            return [None, Some(self), None];
        }
        let mut node = self;
        while node.kind() == NodeKind::Rule {
            if let Some(ListParts { first, column, last }) = node.shape().list {
                let child = |place: NonZeroU8| node.child(usize::from(place.get()) - 1);
                return [first, column, last].map(|place| place.and_then(child));
            }
            let Some([child]) = node.children_array() else { break };
            node = child;
        }
        [Some(self), None, None]
    }
}

/// Where the items of a list are stored. With neither `first` nor `rows`, each must be sought.
struct Items<'t> {
    first: Option<&'t Entry>,
    rows: &'t [Entry],
    /// What the starts of `rows` are relative to.
    start: u32,
    count: u32,
}

#[inline(never)]
fn count_items(tree: &Tree, list: Packed) -> u32 {
    let [first, column, last] = Node { tree, entry: list.into() }.list_parts();
    let rows = column.map_or(0, Node::child_count) as u32;
    u32::from(first.is_some()) + rows + u32::from(last.is_some())
}

#[inline(never)]
fn find_item(tree: &Tree, list: Packed, index: u32) -> Packed {
    let [first, column, last] = Node { tree, entry: list.into() }.list_parts();
    let item = match index.checked_sub(first.is_some().into()) {
        None => first,
        Some(row) => column.and_then(|column| column.child(row as usize)).or(last),
    };
    item.expect("the index is below the count").entry.into()
}
