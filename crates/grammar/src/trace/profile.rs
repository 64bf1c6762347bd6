//! How much work each rule did.

use std::cmp::Reverse;
use std::fmt;

use super::{Setting, observe};
use crate::engine::plain::Memo;
use crate::{MatchError, Parser, Source};

/// The work of one match, rule by rule. `Display` prints a table.
///
/// It counts what the grammar asks for, before any optimization, so it is the same on every machine.
#[derive(Clone, Debug)]
pub struct Profile {
    rules: Vec<RuleProfile>,
    error: Option<MatchError>,
}

/// The work of one rule, with whatever arguments.
#[derive(Clone, Debug, Default)]
pub struct RuleProfile {
    name: String,
    attempts: u64,
    failures: u64,
    repeats: u64,
    steps: u64,
}

impl Parser {
    /// Matches `input`, and counts the work of each rule.
    pub fn profile(&self, input: impl Into<Source>) -> Profile {
        let grammar = self.grammar();
        let named = |name: &String| RuleProfile { name: name.clone(), ..RuleProfile::default() };
        let mut rules: Vec<_> = grammar.0.rules.keys().map(named).collect();
        let mut open = Vec::new();
        let result = self.job(input.into()).and_then(|job| {
            let (_, result) = observe(&job, Memo::default(), &mut |lowered, notice| {
                let applied =
                    Setting { grammar, lowered }.rule(notice.term).map(|rule| rule.index());
                match (notice.outcome, applied) {
                    (None, _) => {
                        open.last().into_iter().for_each(|&owner: &usize| rules[owner].steps += 1);
                        open.extend(applied);
                        if let Some(rule) = applied {
                            rules[rule].attempts += 1;
                            rules[rule].repeats += u64::from(notice.original.is_some());
                        }
                    }
                    (Some(end), Some(rule)) => {
                        open.pop();
                        rules[rule].failures += u64::from(end.is_none());
                    }
                    (Some(_), None) => {}
                }
            });
            result
        });
        rules.retain(|rule| rule.attempts > 0);
        rules.sort_by_key(|rule| Reverse(rule.steps));
        Profile { rules, error: result.err() }
    }
}

impl Profile {
    /// The rules that were applied, those with the most steps first.
    pub fn rules(&self) -> &[RuleProfile] {
        &self.rules
    }

    /// Why the match gave no tree, if it did not.
    pub fn error(&self) -> Option<&MatchError> {
        self.error.as_ref()
    }
}

impl RuleProfile {
    /// The rule's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How often the rule was applied.
    pub fn attempts(&self) -> u64 {
        self.attempts
    }

    /// How many of those failed.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// How many of those were at a place where it had been applied before: a sign of backtracking.
    pub fn repeats(&self) -> u64 {
        self.repeats
    }

    /// How many expressions were tried in the rule's own body.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.rules.iter().map(|rule| rule.steps).sum::<u64>().max(1);
        writeln!(
            f,
            "{:>10} {:>6} {:>10} {:>10} {:>10}  rule",
            "steps", "share", "attempts", "failures", "repeats"
        )?;
        self.rules.iter().try_for_each(
            |RuleProfile { name, attempts, failures, repeats, steps }| {
                let share = 100.0 * *steps as f64 / total as f64;
                writeln!(
                    f,
                    "{steps:>10} {share:>5.1}% {attempts:>10} {failures:>10} {repeats:>10}  {name}"
                )
            },
        )
    }
}
