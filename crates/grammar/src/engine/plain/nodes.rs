//! Builds a tree in the plain mode: a record for every node, with no token and no chain.

use rustc_hash::FxHashMap;

use crate::tree::shape::{Layout, Shape, ShapeId, TERMINAL};
use crate::tree::{Entry, Store};
use crate::{Grammar, RuleId};

pub(crate) struct Nodes {
    grammar: Grammar,
    pub(crate) store: Store,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) values: Vec<Entry>,
    shape_ids: FxHashMap<(RuleId, u32, u32), ShapeId>,
}

impl Nodes {
    pub(crate) fn new(grammar: &Grammar) -> Nodes {
        Nodes {
            grammar: grammar.clone(),
            store: Store::default(),
            shapes: Shape::fixed(),
            values: Vec::new(),
            shape_ids: FxHashMap::default(),
        }
    }

    pub(crate) fn height(&self) -> u32 {
        self.values.len() as u32
    }

    pub(crate) fn truncate(&mut self, height: u32) {
        self.values.truncate(height as usize);
    }

    pub(crate) fn push_terminal(&mut self, start: u32, end: u32) {
        self.values.push(Entry::leaf(TERMINAL, start as usize, end as usize));
    }

    pub(crate) fn push_rule(&mut self, (shape, first): (ShapeId, u32), start: u32, end: u32) {
        self.values.push(Entry { shape, start, len: end - start, first });
    }

    /// Takes the nodes from `height` on as the children of a rule's node.
    pub(crate) fn make_rule(
        &mut self,
        rule: RuleId,
        alternative: u32,
        height: u32,
        start: u32,
        end: u32,
    ) -> (ShapeId, u32) {
        let arity = self.height() - height;
        let shape = *self.shape_ids.entry((rule, alternative, arity)).or_insert_with(|| {
            self.shapes.push(Shape::rule(&self.grammar, rule, alternative, Layout::Record(arity)));
            self.shapes.len() as ShapeId - 1
        });
        let node = self.store.record(shape, start, end, &self.values[height as usize..]);
        self.truncate(height);
        (shape, node.first)
    }

    pub(crate) fn make_columns(
        &mut self,
        height: u32,
        arity: usize,
        rows: u32,
        is_optional: bool,
        start: u32,
    ) {
        // Under `~` rows can be ragged, and nobody will see them.
        if arity > 0 && (self.height() - height) as usize == arity * rows as usize {
            self.store.columns(
                &mut self.values,
                height as usize,
                arity,
                is_optional,
                start as usize,
            );
        }
    }
}
