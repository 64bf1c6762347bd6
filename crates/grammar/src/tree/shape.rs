//! What a stored node is, and how to find its children.
//!
//! A chain of rules that each have one child of the same span is one [`Entry`](super::Entry),
//! whose shape names the outermost rule and the shape of the rest. The shapes that a rule can give
//! are numbered consecutively, so that wrapping a node in one more rule is adding a constant.

use super::NodeKind;
use crate::model::ListParts;
use crate::{Grammar, RuleId};

pub(crate) type ShapeId = u32;

pub(crate) const TERMINAL: ShapeId = 0;
/// Followed by the optional with one row.
pub(crate) const OPTIONAL: ShapeId = 1;
pub(crate) const RUN: ShapeId = 3;
pub(crate) const LONG_ITERATION: ShapeId = 4;
pub(crate) const JOINED_ITERATION: ShapeId = 5;
/// Followed by the iterations of up to [`SHORT_ROWS`] rows.
pub(crate) const ITERATION: ShapeId = 6;
pub(crate) const SHORT_ROWS: u32 = 32;

/// Its size is a power of two, because following a chain waits on each look-up.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(crate) struct Shape {
    pub(crate) kind: NodeKind,
    /// Meaningless unless `kind` is a rule.
    pub(crate) rule: RuleId,
    /// Which alternative of the rule matched, if the rule has labels.
    pub(crate) alternative: u32,
    pub(crate) layout: Layout,
    /// Where the items are, if the rule holds those of a `ListOf` or a `listOf`.
    pub(crate) list: Option<ListParts>,
    /// The layout at the end of the chain.
    pub(crate) innermost: Layout,
    /// What the first list rule in the chain is like.
    pub(crate) stored_list: StoredList,
    /// The count of a record, 0 for a leaf, or else [`NO_RECORD`]. It takes one test, unlike `layout`.
    pub(crate) short_record: u8,
}

/// Also for a record of this many children, or more.
pub(crate) const NO_RECORD: u8 = u8::MAX;

/// The lists whose items are found without a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StoredList {
    /// The chain ends in a record of `elem (sep elem)*`.
    Usual,
    Empty,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// There are no children, and `first` means nothing.
    Leaf,
    /// This many children are stored from `first` on.
    Record(u32),
    /// As a record, but the count is the `len` of the entry before `first`.
    Long,
    /// As `Long`, but those entries are the *parts* of an iteration. Each has some of its rows as
    /// children, and in its `len` the number of rows up to its last.
    Joined,
    /// The only child is the same entry with this shape.
    Chain(ShapeId),
    /// The children come from matching this instance again. `first` is the token's number.
    Token(u32),
    /// Each byte is a child, whose shape is in the table numbered `first`.
    Run,
}

impl Layout {
    fn short_record(self) -> u8 {
        match self {
            Layout::Leaf => 0,
            Layout::Record(count) => count.try_into().unwrap_or(NO_RECORD),
            _ => NO_RECORD,
        }
    }
}

const _: () = assert!(size_of::<Shape>() == 32);

impl Shape {
    /// The shapes that every table starts with.
    pub(crate) fn fixed() -> Vec<Shape> {
        let shape = |kind, layout| Shape {
            kind,
            rule: RuleId(0),
            alternative: 0,
            layout,
            list: None,
            innermost: layout,
            stored_list: StoredList::Other,
            short_record: layout.short_record(),
        };
        let mut shapes = vec![
            shape(NodeKind::Terminal, Layout::Leaf),
            shape(NodeKind::Optional, Layout::Leaf),
            shape(NodeKind::Optional, Layout::Record(1)),
            shape(NodeKind::Iteration, Layout::Run),
            shape(NodeKind::Iteration, Layout::Long),
            shape(NodeKind::Iteration, Layout::Joined),
            shape(NodeKind::Iteration, Layout::Leaf),
        ];
        shapes
            .extend((1..=SHORT_ROWS).map(|rows| shape(NodeKind::Iteration, Layout::Record(rows))));
        shapes
    }

    pub(crate) fn rule(grammar: &Grammar, rule: RuleId, alternative: u32, layout: Layout) -> Shape {
        let list = ListParts::of(grammar.rule_data(rule));
        let stored_list = match (layout, list) {
            (Layout::Record(3), Some(ListParts::USUAL)) => StoredList::Usual,
            (Layout::Record(0), Some(_)) => StoredList::Empty,
            _ => StoredList::Other,
        };
        let (kind, short_record) = (NodeKind::Rule, layout.short_record());
        Shape {
            kind,
            rule,
            alternative,
            layout,
            list,
            innermost: layout,
            stored_list,
            short_record,
        }
    }

    /// This rule as a link of a chain, above the shape with this id.
    pub(crate) fn above(self, id: ShapeId, inner: &Shape) -> Shape {
        let stored_list = if self.list.is_none() { inner.stored_list } else { StoredList::Other };
        let (layout, innermost) = (Layout::Chain(id), inner.innermost);
        Shape { layout, innermost, stored_list, short_record: NO_RECORD, ..self }
    }
}
