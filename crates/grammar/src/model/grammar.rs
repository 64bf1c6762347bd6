//! The table of rules.

use std::sync::Arc;

use indexmap::IndexMap;

use super::Expr;

/// A loaded and checked grammar. Cheap to clone, and shared between threads.
#[derive(Clone)]
pub struct Grammar(pub(crate) Arc<GrammarData>);

pub(crate) struct GrammarData {
    pub(crate) name: String,
    pub(crate) parent: Option<Grammar>,
    /// Every rule in reach, built-in and inherited ones first. A [`RuleId`] is an index here.
    pub(crate) rules: IndexMap<String, Arc<RuleData>>,
    pub(crate) default_start: Option<RuleId>,
    /// Whether the grammar descends from `IndentationSensitive`.
    pub(crate) is_indentation_sensitive: bool,
    pub(crate) compiled: crate::engine::Cache,
}

pub(crate) struct RuleData {
    pub(crate) name: String,
    /// `plus` for the rule `AddExp_plus` that `-- plus` defined.
    pub(crate) case_name: Option<String>,
    pub(crate) parameters: Vec<String>,
    pub(crate) description: Option<String>,
    pub(crate) is_syntactic: bool,
    pub(crate) body: Expr,
    /// For each of `body.alternatives()`, the label of each child. Empty if the body has no label.
    pub(crate) labels: Vec<Vec<Option<String>>>,
}

/// A rule's place in its grammar. A subgrammar keeps the ids of its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) u32);

impl RuleId {
    /// A small number, dense from 0, to index a table with.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Grammar {
    pub(crate) fn rule_data(&self, id: RuleId) -> &RuleData {
        &self.0.rules[id.index()]
    }

    pub(crate) fn rule_id(&self, name: &str) -> Option<RuleId> {
        self.0.rules.get_index_of(name).map(|index| RuleId(index as u32))
    }
}
