//! One rule of a grammar.

use std::fmt;

use super::{Expr, Grammar};
use crate::{Source, Span};

/// A rule, as one grammar sees it: after its overrides and extensions.
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    grammar: &'g Grammar,
    id: RuleId,
}

/// A rule's place in its grammar. A subgrammar keeps the ids of its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) u32);

#[derive(Clone)]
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
    pub(crate) is_built_in: bool,
    /// The [`depth`](super::GrammarData::depth) of the grammar that this version is written in.
    pub(crate) depth: usize,
    pub(crate) source: Source,
    pub(crate) span: Span,
    pub(crate) name_span: Span,
    pub(crate) parameter_spans: Vec<Span>,
}

impl<'g> Rule<'g> {
    /// Its place in the grammar.
    #[inline]
    pub fn id(self) -> RuleId {
        self.id
    }

    /// Its name: `AddExp_plus` for the case `-- plus` of `AddExp`.
    pub fn name(self) -> &'g str {
        &self.data().name
    }

    /// `plus` for the rule that `-- plus` defined.
    pub fn case_name(self) -> Option<&'g str> {
        self.data().case_name.as_deref()
    }

    /// The names of its parameters.
    pub fn parameters(self) -> &'g [String] {
        &self.data().parameters
    }

    /// What failures call it, as in `number (a number) = ...`.
    pub fn description(self) -> Option<&'g str> {
        self.data().description.as_deref()
    }

    /// How many children its nodes have. [`Expr::children`] on the body says what they are.
    pub fn arity(self) -> usize {
        self.data().body.arity()
    }

    /// Its body, with what `+=` and `...` inherit spelt out.
    pub fn body(self) -> &'g Expr {
        &self.data().body
    }

    /// Whether its body skips spaces.
    pub fn is_syntactic(self) -> bool {
        self.data().is_syntactic
    }

    /// Whether it comes with Ohmic, and no grammar has overridden or extended it.
    pub fn is_built_in(self) -> bool {
        self.data().is_built_in
    }

    /// Whether the grammar has it unchanged from its parent, or from the built-in rules.
    pub fn is_inherited(self) -> bool {
        self.data().depth != self.grammar.0.depth
    }

    /// The text that its latest definition is written in.
    pub fn source(self) -> &'g Source {
        &self.data().source
    }

    /// Where that definition is in [`source`](Rule::source). For a case, the alternative.
    pub fn span(self) -> Span {
        self.data().span
    }

    /// Where its name, or its case name, is in [`source`](Rule::source).
    pub fn name_span(self) -> Span {
        self.data().name_span
    }

    #[inline]
    pub(crate) fn new(grammar: &'g Grammar, id: RuleId) -> Rule<'g> {
        Rule { grammar, id }
    }

    #[inline]
    pub(crate) fn data(self) -> &'g RuleData {
        self.grammar.rule_data(self.id)
    }
}

impl RuleId {
    /// A small number, dense from 0, to index a table with.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The same rule of the same grammar.
impl PartialEq for Rule<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.grammar == other.grammar
    }
}

impl Eq for Rule<'_> {}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rule({})", self.name())
    }
}
