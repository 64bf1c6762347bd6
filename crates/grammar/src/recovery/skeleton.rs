//! A tree of missing nodes alone, for a grammar that matches no text that we can think of.
//!
//! Predicates may refuse every sample, and some grammars match nothing at all. Their rules still
//! have a shape: each takes its first alternative that has a tree, and each repetition its least
//! count.

use std::sync::Arc;

use super::{Recovered, SyntaxError};
use crate::engine::lower::{InstanceId, Lowered, TermId, TermKind};
use crate::engine::plain::Nodes;
use crate::explanation::{Language, call_graph};
use crate::matching::Job;
use crate::stack::guarded;
use crate::tree::shape::ShapeId;
use crate::tree::{Reading, Repairs};
use crate::{MatchError, Repetition};

/// A repetition of more rows than this has no skeleton.
const MOST_ROWS: u32 = 10_000;

pub(super) fn skeleton(
    job: &Job<'_>,
    language: &Language<'_>,
    mut errors: Vec<SyntaxError>,
) -> Result<Recovered, MatchError> {
    let lowered = language.lowered();
    let mut builder = Builder {
        lowered,
        nodes: Nodes::new(job.grammar),
        made: vec![None; lowered.instance_ids().len()],
    };
    call_graph(lowered).settle(|index| {
        builder.made[index].is_none() && builder.make(InstanceId(index as u32), language)
    });
    let Some(root) = builder.made[lowered.start.index()] else {
        return Err(job
            .with_reading(job.reading.clone())
            .parse()
            .expect_err("a match has a finite tree"));
    };
    builder.nodes.push_rule(root, 0, 0);
    errors.iter_mut().for_each(|error| error.repair.clear());
    let repairs = Repairs::for_skeleton(job.reading.clone(), job.bytes().len());
    let tree =
        job.with_reading(Reading::Repaired(Arc::new(repairs))).into_plain_tree(builder.nodes);
    Ok(Recovered::new(tree, errors))
}

struct Builder<'a> {
    lowered: &'a Lowered,
    nodes: Nodes,
    /// Each instance's node. All are alike, so one is shared by every use.
    made: Vec<Option<(ShapeId, u32)>>,
}

impl Builder<'_> {
    fn make(&mut self, id: InstanceId, language: &Language<'_>) -> bool {
        let rule = self.lowered.instance(id).rule;
        let Some(index) = self.lowered.alternatives(id).iter().position(|&term| self.push(term))
        else {
            return false;
        };
        let has_labels = language.grammar.rule_data(rule).labels.len() > 1;
        self.made[id.index()] =
            Some(self.nodes.make_rule(rule, if has_labels { index as u32 } else { 0 }, 0, 0, 0));
        true
    }

    /// Pushes the nodes of a term, or none if it has no tree yet.
    fn push(&mut self, id: TermId) -> bool {
        let (height, term) = (self.nodes.height(), self.lowered.term(id));
        let has_tree = guarded(|| match &term.kind {
            TermKind::Terminal(_) | TermKind::Dynamic(_) => {
                self.nodes.push_terminal(0, 0);
                true
            }
            TermKind::Apply(callee) => {
                self.made[callee.index()].map(|node| self.nodes.push_rule(node, 0, 0)).is_some()
            }
            TermKind::Choice(parts) => parts.iter().any(|&part| self.push(part)),
            TermKind::Sequence(parts) => parts.iter().all(|&part| self.push(part)),
            TermKind::Repeat(body, count) => {
                let has_rows =
                    count.min() <= MOST_ROWS && (0..count.min()).all(|_| self.push(*body));
                if has_rows {
                    self.nodes.make_columns(
                        height,
                        term.expr.arity(),
                        count.min(),
                        *count == Repetition::Optional,
                        0,
                    );
                }
                has_rows
            }
            TermKind::Not(_) => true,
            TermKind::Lookahead(inner) => self.push(*inner),
        });
        if !has_tree {
            self.nodes.truncate(height);
        }
        has_tree
    }
}
