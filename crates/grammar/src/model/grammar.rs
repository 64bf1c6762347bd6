//! The table of rules.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use once_cell::sync::OnceCell;

use super::{Derived, Example, Notes, Rule, RuleData, RuleId};
use crate::hooks::Attached;
use crate::{Diagnostic, Source, Span};

/// A loaded and checked grammar. Cheap to clone, and shared between threads.
///
/// Two are equal if they are clones of one.
///
/// ```
/// # use ohmic_grammar::Grammar;
/// let grammar = Grammar::new(r#"Greeting { Hello = "hello" letter+ }"#)?;
/// assert_eq!(grammar.default_start_rule().unwrap().name(), "Hello");
/// assert_eq!(grammar.rule("Hello").unwrap().arity(), 2);
/// # Ok::<(), ohmic_grammar::GrammarError>(())
/// ```
#[derive(Clone)]
pub struct Grammar(pub(crate) Arc<GrammarData>);

/// Every rule in reach, built-in and inherited ones first. A [`RuleId`] is an index here.
pub(crate) type RuleTable = IndexMap<String, Arc<RuleData>>;

pub(crate) struct GrammarData {
    pub(crate) name: String,
    pub(crate) parent: Option<Grammar>,
    pub(crate) rules: RuleTable,
    /// How many of the rules were first defined by an ancestor, or are built in.
    pub(crate) inherited: usize,
    pub(crate) default_start: Option<RuleId>,
    pub(crate) layout: Option<Layout>,
    pub(crate) hooks: Attached,
    /// Whether it only adds hooks to its parent, and they leave every node's children as they are.
    pub(crate) has_parents_shapes: bool,
    /// What the engine has compiled.
    pub(crate) compiled: Derived,
    pub(crate) source: Source,
    pub(crate) span: Span,
    /// How many grammars it inherits from, that of the built-in rules included.
    pub(crate) depth: usize,
    /// About how many steps it takes to copy and visit all its rules.
    pub(crate) weight: usize,
    /// Whether some argument can be checked only by following it through parameters.
    pub(crate) has_flowing_arguments: bool,
    pub(crate) notes: Notes,
    pub(crate) warnings: OnceCell<Vec<Diagnostic>>,
}

/// The built-in grammar that one descends from, if that puts markers into the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    IndentationSensitive,
    LogicalLines,
}

impl Layout {
    /// The rules that find logical lines. They are applied whether or not the start rule does.
    pub(crate) const LINE_RULES: [&str; 4] =
        ["unbroken", "space", "openingBracket", "closingBracket"];
}

impl Grammar {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The grammar after its `<:`.
    pub fn parent(&self) -> Option<&Grammar> {
        self.0.parent.as_ref()
    }

    /// Whether `other` is its parent, or an ancestor of that. No grammar inherits from itself.
    pub fn inherits_from(&self, other: &Grammar) -> bool {
        self.lineage().skip(1).any(|ancestor| ancestor == other)
    }

    /// Every rule in reach, in the order of their ids: built-in, inherited, then its own.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + DoubleEndedIterator + Clone {
        (0..self.0.rules.len() as u32).map(|index| Rule::new(self, RuleId(index)))
    }

    /// The rule of this name.
    pub fn rule(&self, name: &str) -> Option<Rule<'_>> {
        self.rule_id(name).map(|id| Rule::new(self, id))
    }

    /// The rule with an id from this grammar or an ancestor.
    #[inline]
    pub fn rule_by_id(&self, id: RuleId) -> Option<Rule<'_>> {
        (id.index() < self.0.rules.len()).then(|| Rule::new(self, id))
    }

    /// The rule that a match starts with: the parent's, else the first one defined with `=`.
    pub fn default_start_rule(&self) -> Option<Rule<'_>> {
        self.0.default_start.map(|id| Rule::new(self, id))
    }

    /// The text that it is written in.
    pub fn source(&self) -> &Source {
        &self.0.source
    }

    /// Where it is in [`source`](Grammar::source), from its name to its closing brace.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The examples in its own `//+` and `//-` comments.
    pub fn examples(&self) -> &[Example] {
        &self.0.notes.examples
    }

    /// This grammar, then its ancestors.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Grammar> {
        std::iter::successors(Some(self), |grammar| grammar.parent())
    }

    /// The rules that it defines, overrides or extends.
    pub(crate) fn own_rules(&self) -> impl Iterator<Item = Rule<'_>> {
        self.rules().filter(|rule| !rule.is_inherited())
    }

    /// The rules that it defines with `=`, and their cases.
    pub(crate) fn new_rules(&self) -> impl Iterator<Item = Rule<'_>> {
        self.rules().skip(self.0.inherited)
    }

    #[inline]
    pub(crate) fn rule_data(&self, id: RuleId) -> &RuleData {
        &self.0.rules[id.index()]
    }

    pub(crate) fn rule_id(&self, name: &str) -> Option<RuleId> {
        self.0.rules.get_index_of(name).map(|index| RuleId(index as u32))
    }
}

impl PartialEq for Grammar {
    fn eq(&self, other: &Grammar) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Grammar {}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Grammar({})", self.name())
    }
}

/// Frees a chain of ancestors in a loop, not by recursion.
impl Drop for GrammarData {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut ancestor) = next.and_then(|grammar| Arc::into_inner(grammar.0)) {
            next = ancestor.parent.take();
        }
    }
}
