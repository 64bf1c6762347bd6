//! Bounds on what a grammar or an input may cost.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Bounds on loading and matching. Past one comes a typed error that names it.
#[derive(Clone, Debug)]
pub struct Limits {
    pub(crate) input_size: usize,
    pub(crate) nesting: usize,
    pub(crate) grammar_nesting: usize,
    pub(crate) rule_instances: usize,
    pub(crate) left_recursion: u64,
    pub(crate) budget: u64,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limits::with_input_size`].
    InputSize,
    /// See [`Limits::with_nesting`].
    Nesting,
    /// See [`Limits::with_grammar_nesting`].
    GrammarNesting,
    /// See [`Limits::with_rule_instances`].
    RuleInstances,
    /// See [`Limits::with_budget`].
    Budget,
    /// See [`Limits::with_left_recursion`].
    LeftRecursion,
}

/// Trees hold 32-bit offsets, and indentation may add two markers for a line.
const LARGEST_INPUT: usize = (1 << 31) - 1;

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            input_size: 1 << 30,
            nesting: 1_500_000,
            grammar_nesting: 200,
            rule_instances: 10_000,
            left_recursion: 3_000_000,
            budget: u64::MAX,
            cancel: None,
        }
    }
}

impl Limits {
    /// The most bytes of input: 1 GiB by default, and at most 2 GiB.
    #[must_use]
    pub fn with_input_size(self, bytes: usize) -> Limits {
        Limits { input_size: bytes.min(LARGEST_INPUT), ..self }
    }

    /// How many rule applications may be open at once: 1,500,000 by default.
    ///
    /// Applications that the optimizer merged count once, so a match may get deeper.
    #[must_use]
    pub fn with_nesting(self, applications: usize) -> Limits {
        Limits { nesting: applications, ..self }
    }

    /// How deeply the expressions of a grammar may nest: 200 by default.
    #[must_use]
    pub fn with_grammar_nesting(self, levels: usize) -> Limits {
        Limits { grammar_nesting: levels, ..self }
    }

    /// How many different applications with arguments a match may make, and how many parts one
    /// argument may grow to: 10,000 by default.
    #[must_use]
    pub fn with_rule_instances(self, instances: usize) -> Limits {
        Limits { rule_instances: instances, ..self }
    }

    /// How many steps interlocking left recursion may take without getting further: 3,000,000 by
    /// default.
    ///
    /// Rules that all start with each other can take exponential time. Other left recursion stays
    /// far below this limit, however long the input.
    #[must_use]
    pub fn with_left_recursion(self, steps: u64) -> Limits {
        Limits { left_recursion: steps, ..self }
    }

    /// The most steps for one match. There is no budget by default.
    ///
    /// A step is about one rule application, one turn of a loop or one scanned byte. The exact
    /// count may change between releases, so leave a wide margin.
    #[must_use]
    pub fn with_budget(self, steps: u64) -> Limits {
        Limits { budget: steps, ..self }
    }

    /// Ends a match soon after any thread sets `flag`.
    #[must_use]
    pub fn with_cancel(self, flag: Arc<AtomicBool>) -> Limits {
        Limits { cancel: Some(flag), ..self }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::InputSize => "input size",
            Limit::Nesting => "nesting",
            Limit::GrammarNesting => "grammar nesting",
            Limit::RuleInstances => "rule instances",
            Limit::Budget => "budget",
            Limit::LeftRecursion => "left recursion",
        })
    }
}
