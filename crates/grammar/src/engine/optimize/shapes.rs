//! Numbers the shapes of a program's nodes, and so decides which rules are tokens and which
//! alternatives are links of a chain.
//!
//! A *shape* stands for a node's rule and for the chain of only children below it. Each rule's
//! shapes are consecutive, in the order of those that it wraps. With `Exp = Term`,
//! `Term = num | Group` and `Group = "(" Exp ")"`:
//!
//! ```text
//! 40 num, a token    42 Term > num      44 Exp > Term > num
//! 41 Group           43 Term > Group    45 Exp > Term > Group
//! ```
//!
//! So `Exp` makes its node by adding 2 to the shape of the `Term`, whichever that is. The price is
//! a table with a row for each chain that can occur.

use std::ops::Range;
use std::sync::Arc;

use crate::Grammar;
use crate::engine::Closed;
use crate::engine::lower::{InstanceId, TermId, TermKind};
use crate::stack::guarded;
use crate::tree::shape::{Layout, Shape, ShapeId, TERMINAL};

pub(crate) struct Shapes {
    pub(crate) table: Arc<[Shape]>,
    plans: Vec<Plan>,
    /// The shapes for [`Closed::with_every_skip`]. They are in the same table, after these, so that
    /// a tree does not care which program built it.
    pub(super) with_every_skip: Option<Arc<Shapes>>,
}

/// How one alternative makes its rule's node.
#[derive(Clone, Copy)]
pub(super) enum Making {
    /// By adding this to the shape of its only node.
    Wrap(u32),
    Record(ShapeId),
}

#[derive(Clone, Default)]
struct Plan {
    /// The shape that stands for it outside other tokens, if it is a token.
    token: Option<ShapeId>,
    /// The shapes that it has when built in full.
    built: Option<Range<ShapeId>>,
    is_started: bool,
    alternatives: Vec<Making>,
}

/// Each link copies the shapes below it, so past these sizes a rule gets a record of its own.
const WIDEST_LINK: usize = 400;
const MOST_LINKS: usize = 200_000;

impl Shapes {
    /// With `for_reuse`, tokens are smaller and every rule's node has a lasting identity.
    pub(crate) fn new(grammar: &Grammar, closed: &Closed, for_reuse: bool) -> Shapes {
        let shapes = Shapes::after(Shape::fixed(), grammar, closed, for_reuse);
        let Some(other) = &closed.with_every_skip else { return shapes };
        let other = Shapes::after(shapes.table.to_vec(), grammar, other, for_reuse);
        Shapes { table: other.table.clone(), with_every_skip: Some(Arc::new(other)), ..shapes }
    }

    /// Adds to the shapes in `table`.
    fn after(table: Vec<Shape>, grammar: &Grammar, closed: &Closed, for_reuse: bool) -> Shapes {
        let plans = vec![Plan::default(); closed.lowered.instance_ids().len()];
        let mut planner = Planner { grammar, closed, for_reuse, table, links: 0, plans };
        // A lexical rule with more nested loops than this is likely a large part of the input.
        let deepest = if for_reuse { 1 } else { 2 };
        for id in closed.lowered.instance_ids().filter(|&id| id != closed.lowered.start) {
            if closed.analysis.of(id).lexical_depth.is_some_and(|depth| depth <= deepest) {
                let rule = closed.lowered.instance(id).rule;
                planner.plans[id.index()].token =
                    Some(planner.add(Shape::rule(grammar, rule, 0, Layout::Token(id.0))));
            }
        }
        for id in closed.lowered.instance_ids() {
            planner.plan(id);
        }
        Shapes { table: planner.table.into(), plans: planner.plans, with_every_skip: None }
    }

    pub(super) fn token(&self, instance: InstanceId) -> Option<ShapeId> {
        self.plans[instance.index()].token
    }

    pub(super) fn making(&self, instance: InstanceId, alternative: usize) -> Making {
        self.plans[instance.index()].alternatives[alternative]
    }
}

struct Planner<'a> {
    grammar: &'a Grammar,
    closed: &'a Closed,
    for_reuse: bool,
    table: Vec<Shape>,
    links: usize,
    plans: Vec<Plan>,
}

impl Planner<'_> {
    fn plan(&mut self, id: InstanceId) {
        if std::mem::replace(&mut self.plans[id.index()].is_started, true) {
            return;
        }
        let lowered = &self.closed.lowered;
        let alternatives = lowered.alternatives(id);
        let links: Vec<_> =
            guarded(|| alternatives.iter().map(|term| self.link(id, term)).collect());
        let rule = lowered.instance(id).rule;
        let data = self.grammar.rule_data(rule);
        let first = self.table.len() as ShapeId;
        let mut makings: Vec<Making> = Vec::with_capacity(links.len());
        for (index, link) in links.iter().enumerate() {
            let has_labels = !data.labels.is_empty();
            if let Some(&previous) =
                makings.last().filter(|_| !has_labels && links[index - 1] == *link)
            {
                makings.push(previous);
                continue;
            }
            let label_row = if has_labels { index as u32 } else { 0 };
            let outer = Shape::rule(
                self.grammar,
                rule,
                label_row,
                Layout::Record(data.body.arity() as u32),
            );
            makings.push(match link.clone() {
                Some(below) => {
                    let delta = (self.table.len() as u32).wrapping_sub(below.start);
                    for inner in below {
                        self.add(outer.above(inner, &self.table[inner as usize]));
                    }
                    Making::Wrap(delta)
                }
                None => Making::Record(self.add(outer)),
            });
        }
        let plan = &mut self.plans[id.index()];
        (plan.built, plan.alternatives) = (Some(first..self.table.len() as ShapeId), makings);
    }

    /// The shapes of the alternative's only node, if that node always has the rule's own span.
    fn link(&mut self, owner: InstanceId, alternative: &TermId) -> Option<Range<ShapeId>> {
        let Closed { lowered, analysis, .. } = self.closed;
        let is_not = |term: &&TermId| matches!(lowered.term(**term).kind, TermKind::Not(_));
        let mut nodes = lowered.factors(alternative).iter().filter(|term| !is_not(term));
        let (&only, None) = (nodes.next()?, nodes.next()) else { return None };
        if analysis.skips_at_start(lowered, owner, only) {
            return None;
        }
        let is_in_token = self.plans[owner.index()].token.is_some();
        let below = match lowered.term(only).kind {
            TermKind::Terminal(_) if is_in_token || !self.for_reuse => TERMINAL..TERMINAL + 1,
            TermKind::Apply(callee) => match self.plans[callee.index()].token {
                Some(token) if !is_in_token => token..token + 1,
                _ => {
                    self.plan(callee);
                    self.plans[callee.index()].built.clone()?
                }
            },
            TermKind::Terminal(_)
            | TermKind::Dynamic(_)
            | TermKind::Choice(_)
            | TermKind::Sequence(_)
            | TermKind::Repeat(..)
            | TermKind::Not(_)
            | TermKind::Lookahead(_) => return None,
        };
        let is_affordable = below.len() <= WIDEST_LINK && self.links < MOST_LINKS;
        self.links += if is_affordable { below.len() } else { 0 };
        is_affordable.then_some(below)
    }

    fn add(&mut self, shape: Shape) -> ShapeId {
        self.table.push(shape);
        self.table.len() as ShapeId - 1
    }
}
