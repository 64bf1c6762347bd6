//! The checks on resolved rules: errors while loading, and warnings on request.

mod arguments;
mod arity;
mod labels;
mod nullable;
mod portability;
mod references;
mod unused;
mod warnings;

pub(crate) use arguments::{arguments, terminal_argument};
pub(crate) use arity::arities;
pub(crate) use labels::labels;
pub(crate) use nullable::repetitions;
use portability::portability_errors;
pub(crate) use references::references;
pub(crate) use unused::unused_rules;
use warnings::warnings;

use crate::diagnostic::suggest;
use crate::{Diagnostic, Grammar, Limit, Limits, Source, Span};

impl Grammar {
    /// The likely mistakes that it adds to those of its parent. They are sought on the first call.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.0.warnings.get_or_init(|| warnings(self))
    }

    /// A warning for each rule that it defines and that the default start rule never reaches.
    pub fn unused_rules(&self) -> Vec<Diagnostic> {
        unused_rules(std::slice::from_ref(self))
    }

    /// An error for each thing in its own text that ohm-js 17.5.0 would reject.
    pub fn portability_errors(&self) -> Vec<Diagnostic> {
        portability_errors(self)
    }
}

/// The errors found in one source, and the work that may still be spent on it.
pub(crate) struct Checker<'c> {
    pub(crate) source: &'c Source,
    pub(crate) limits: &'c Limits,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) budget: Budget,
}

/// Bounds the work that is not linear in the text: inheriting rules, and following arguments.
pub(crate) struct Budget {
    /// Missing once it has been overdrawn.
    steps: Option<usize>,
}

/// A suggestion compares with every rule, so only the first errors get one.
const MOST_SUGGESTIONS: usize = 30;
const STEPS_FOR_AN_INSTANCE: usize = 500;

impl<'c> Checker<'c> {
    pub(crate) fn new(source: &'c Source, limits: &'c Limits, errors: Vec<Diagnostic>) -> Self {
        // A low limit is meant for matching, and must not keep an ordinary grammar from loading.
        let instances = limits.rule_instances.max(200);
        let mut budget = Budget::new(instances.saturating_mul(STEPS_FOR_AN_INSTANCE));
        budget.grant(source.text().len());
        Checker { source, limits, errors, budget }
    }

    pub(crate) fn error(
        &self,
        code: &'static str,
        span: Span,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, message).at(self.source, span)
    }

    pub(crate) fn report(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    pub(crate) fn gives_suggestions(&self) -> bool {
        self.errors.len() < MOST_SUGGESTIONS
    }

    pub(crate) fn suggest<'a>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        self.gives_suggestions().then(|| suggest(name, candidates)).flatten()
    }

    /// Reports an error at `span` if the budget is spent.
    pub(crate) fn within_budget(&mut self, span: Span) -> Option<()> {
        if !self.budget.is_spent() {
            return Some(());
        }
        let message = format!(
            "checking this takes more work than the rule instances limit of {} allows",
            self.limits.rule_instances
        );
        let hint = "inherit fewer rules, pass fewer different arguments, or raise the limit";
        let error = Diagnostic::past(Limit::RuleInstances, message);
        self.report(error.at(self.source, span).with_hint(hint));
        None
    }
}

impl Budget {
    pub(crate) fn new(steps: usize) -> Budget {
        Budget { steps: Some(steps) }
    }

    /// Allows a few passes over something of this size.
    pub(crate) fn grant(&mut self, size: usize) {
        self.steps = self.steps.map(|steps| steps.saturating_add(size.saturating_mul(4)));
    }

    /// Whether there were so many steps left.
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.and_then(|left| left.checked_sub(steps));
        self.steps.is_some()
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.steps.is_none()
    }
}
