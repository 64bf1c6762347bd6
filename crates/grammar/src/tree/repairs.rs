//! The way back from a repaired text to the real one.
//!
//! A recovered tree is an ordinary tree of the repaired text. Only its spans are translated, when
//! they are read. With `]` replaced by `)`:
//!
//! ```text
//! real       f ( 1 ] ;        `]` is discarded, and belongs to no node
//! repaired   f ( 1 ) ;        `)` is missing: it has no width, and sits right after the `1`
//! ```
//!
//! Where text was discarded, one position stands for two offsets. A node that ends there takes the
//! first, and one that starts there takes the second. An empty node has to take one side, and a
//! parent on the other side is stretched to hold it, as it would be over skipped spaces.

use std::ops::Range;

use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, Node, NodeKind, Reading, Tree};
use crate::Span;

/// A repaired text, and how it differs from the real one.
pub(crate) struct Repairs {
    pub(crate) bytes: Vec<u8>,
    /// What was repaired.
    base: Reading,
    /// In order, with real bytes between them.
    changes: Vec<Change>,
    discarded: Vec<Span>,
    /// Whether the tree was made from the grammar alone, and all its entries are empty.
    is_skeleton: bool,
    /// For each edge of a change, the length of the shortest node that starts there with an empty
    /// child, and of the shortest that ends there with one.
    stretched: OnceCell<FxHashMap<u32, [u32; 2]>>,
}

/// Some bytes that were made up, in the place of some that were discarded. Either may be none.
#[derive(Clone)]
pub(crate) struct Change {
    /// In the repaired text.
    pub(crate) made_up: Range<usize>,
    /// In the text before the repairs.
    pub(crate) discarded: Range<usize>,
    /// Where among the discarded bytes the missing nodes sit.
    pub(crate) seat: usize,
}

impl Repairs {
    /// `changes` are in order.
    pub(crate) fn new(bytes: Vec<u8>, base: Reading, mut changes: Vec<Change>) -> Repairs {
        changes.dedup_by(|next, kept| {
            let touches = kept.made_up.end == next.made_up.start;
            if touches {
                (kept.made_up.end, kept.discarded.end) = (next.made_up.end, next.discarded.end);
            }
            touches
        });
        let discarded =
            changes.iter().map(|it| base.span(it.discarded.clone())).filter(|it| !it.is_empty());
        let discarded = discarded.collect();
        Repairs { bytes, base, changes, discarded, is_skeleton: false, stretched: OnceCell::new() }
    }

    /// For a tree in which every node is missing. `len` is the length of what `base` reads.
    pub(crate) fn for_skeleton(base: Reading, len: usize) -> Repairs {
        let change = Change { made_up: 0..0, discarded: 0..len, seat: 0 };
        Repairs { is_skeleton: true, ..Repairs::new(Vec::new(), base, vec![change]) }
    }

    /// The offset in the real text of a position that nothing starts or ends at.
    pub(super) fn offset(&self, position: usize) -> usize {
        let change = self.last_change(|start| start <= position);
        self.translate(change, position, |end| position <= end)
    }

    fn start_offset(&self, position: usize) -> usize {
        let change = self.last_change(|start| start <= position);
        self.translate(change, position, |end| position < end)
    }

    fn end_offset(&self, position: usize) -> usize {
        let change = self.last_change(|start| start < position);
        self.translate(change, position, |end| position <= end)
    }

    fn last_change(&self, starts_early: impl Fn(usize) -> bool) -> Option<&Change> {
        self.changes[..self.changes.partition_point(|it| starts_early(it.made_up.start))].last()
    }

    fn translate(
        &self,
        last: Option<&Change>,
        position: usize,
        is_inside: impl Fn(usize) -> bool,
    ) -> usize {
        self.base.offset(match last {
            None => position,
            Some(change) if is_inside(change.made_up.end) => change.seat,
            Some(change) => position - change.made_up.end + change.discarded.end,
        })
    }

    #[inline(never)]
    pub(super) fn span(&self, tree: &Tree, entry: Entry) -> Span {
        let (start, end) = (entry.start as usize, entry.end() as usize);
        // Nearly all nodes lie between two changes, and are only shifted.
        let last = self.last_change(|first| first <= end);
        if last.is_none_or(|change| change.made_up.end < start) {
            let [start, end] = [start, end].map(|at| self.translate(last, at, |_| false));
            return Span::new(start, end);
        }
        let seats = [self.offset(start), self.offset(end)];
        if start == end {
            return Span::new(seats[0], seats[0]);
        }
        let mut offsets = [self.start_offset(start), self.end_offset(end)];
        for (side, position) in [entry.start, entry.end()].into_iter().enumerate() {
            if offsets[side] != seats[side] {
                let stretched = self.stretched.get_or_init(|| self.find_stretched(tree));
                if stretched.get(&position).is_some_and(|shortest| entry.len >= shortest[side]) {
                    offsets[side] = seats[side];
                }
            }
        }
        Span::new(offsets[0], offsets[1])
    }

    fn find_stretched(&self, tree: &Tree) -> FxHashMap<u32, [u32; 2]> {
        let touches = |entry: Entry| {
            let change = self.last_change(|start| start <= entry.end() as usize);
            change.is_some_and(|change| change.made_up.end >= entry.start as usize)
        };
        let (mut stretched, mut seen) = (FxHashMap::default(), FxHashSet::default());
        let mut pending = vec![tree.root()];
        while let Some(node) = pending.pop() {
            for child in node.children().filter(|child| touches(child.entry)) {
                let Entry { shape, start, len, first } = child.entry;
                let side = [node.entry.start, node.entry.end()].iter().position(|&it| it == start);
                if let (0, Some(side), 1..) = (len, side, node.entry.len) {
                    let shortest = &mut stretched.entry(start).or_insert([u32::MAX; 2])[side];
                    *shortest = node.entry.len.min(*shortest);
                } else if seen.insert([shape, start, len, first]) {
                    pending.push(child);
                }
            }
        }
        stretched
    }
}

impl Tree {
    /// The text that [recovery](crate::Parser::recover) had to leave out, in order.
    ///
    /// Like spaces it belongs to no node, and so [`skipped_spans`](Tree::skipped_spans) has it too.
    pub fn discarded_spans(&self) -> &[Span] {
        self.repairs().map_or(&[], |repairs| &repairs.discarded)
    }

    #[inline]
    pub(super) fn repairs(&self) -> Option<&Repairs> {
        match &self.parts().reading {
            Reading::Repaired(repairs) => Some(repairs),
            Reading::Text | Reading::Marked(_) => None,
        }
    }
}

impl Node<'_> {
    /// Whether [recovery](crate::Parser::recover) made this node up, because the input lacks it.
    ///
    /// A missing node has no width, and the children that its rule calls for. It is a rule's node
    /// or a terminal: an iteration has missing rows, and is not missing itself.
    #[inline]
    pub fn is_missing(self) -> bool {
        let Some(repairs) = self.tree.repairs() else { return false };
        let (start, end) = (self.entry.start as usize, self.entry.end() as usize);
        let change = repairs.last_change(|first| first <= start);
        let is_made_up = start < end && change.is_some_and(|change| end <= change.made_up.end);
        (is_made_up || repairs.is_skeleton)
            && matches!(self.kind(), NodeKind::Rule | NodeKind::Terminal)
    }

    /// Whether this node is missing, or has a missing node or discarded text inside it.
    ///
    /// The root has an error if the input has any, before or after it too.
    #[inline]
    pub fn has_error(self) -> bool {
        self.tree.repairs().is_some_and(|repairs| self.holds_change(repairs))
    }

    fn holds_change(self, repairs: &Repairs) -> bool {
        let (start, end) = (self.entry.start as usize, self.entry.end() as usize);
        let change = repairs.last_change(|first| first < end);
        repairs.is_skeleton
            || self.entry == self.tree.parts().root
            || start < end && change.is_some_and(|change| change.made_up.end > start)
    }
}
