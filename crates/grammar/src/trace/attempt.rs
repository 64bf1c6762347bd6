//! One try of one expression at one place.

use std::fmt;

use crate::engine::lower::{Lowered, TermId, TermKind};
use crate::engine::plain::Notice;
use crate::matching::Job;
use crate::{Expr, Grammar, Rule, RuleId, Span};

/// What [`Parser::listen`](crate::Parser::listen) reports.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// An attempt begins.
    Enter(Attempt<'a>),
    /// The innermost open attempt has matched.
    Match(Attempt<'a>),
    /// The innermost open attempt has failed.
    Fail(Attempt<'a>),
}

/// One try of one expression at one place. `Display` is the expression with its arguments filled in.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) facts: Facts,
}

/// What gives terms their meaning.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) lowered: &'a Lowered,
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub(super) term: TermId,
    start: u32,
    end: u32,
    growth_step: u32,
    pub(super) is_match: bool,
    pub(super) is_finished: bool,
    is_reused: bool,
    is_skipping: bool,
}

impl<'a> Attempt<'a> {
    /// The expression as the grammar has it, which knows its place there.
    pub fn expr(self) -> &'a Expr {
        &self.setting.lowered.term(self.facts.term).expr
    }

    /// The rule, if the expression is an application.
    pub fn rule(self) -> Option<Rule<'a>> {
        self.setting.grammar.rule_by_id(self.setting.rule(self.facts.term)?)
    }

    /// The input that matched. Otherwise it is empty, at the place of the attempt.
    pub fn span(self) -> Span {
        self.facts.span()
    }

    /// Whether it matched, or `None` if it has not ended.
    pub fn outcome(self) -> Option<bool> {
        self.facts.is_finished.then_some(self.facts.is_match)
    }

    /// How [`Failure::expected`](crate::Failure::expected) words a failure of this expression. Only
    /// a terminal, a range, a negation and a described rule can be listed there.
    pub fn expectation(self) -> Option<String> {
        let Setting { grammar, lowered } = self.setting;
        let is_listed = matches!(
            lowered.term(self.facts.term).kind,
            TermKind::Terminal(_) | TermKind::Dynamic(_) | TermKind::Not(_)
        ) || self.rule().is_some_and(|rule| rule.description().is_some());
        is_listed.then(|| lowered.expectation(grammar, self.facts.term))
    }

    /// Whether the rule was not run, since its result here was known: from an earlier application,
    /// or as the seed of a left recursion.
    pub fn is_reused(self) -> bool {
        self.facts.is_reused
    }

    /// Which step of growth this is, from 1, if a left-recursive rule is running its body again.
    pub fn growth_step(self) -> Option<usize> {
        (self.facts.growth_step > 0).then_some(self.facts.growth_step as usize)
    }

    /// Whether it is part of the skipping of spaces.
    pub fn is_skipping(self) -> bool {
        self.facts.is_skipping
    }
}

impl Setting<'_> {
    pub(super) fn rule(self, term: TermId) -> Option<RuleId> {
        Some(self.lowered.instance(self.lowered.applied(term)?).rule)
    }
}

impl Facts {
    #[inline]
    pub(super) fn new(job: &Job<'_>, notice: &Notice) -> Facts {
        let end = notice.outcome.flatten();
        Facts {
            term: notice.term,
            start: job.offset(notice.start) as u32,
            end: job.offset(end.unwrap_or(notice.start)) as u32,
            growth_step: notice.growth_step,
            is_match: end.is_some(),
            is_finished: notice.outcome.is_some(),
            is_reused: notice.original.is_some(),
            is_skipping: notice.is_skipping,
        }
    }

    pub(super) fn span(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }
}

impl fmt::Display for Attempt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.setting.lowered.text(self.facts.term))
    }
}

impl fmt::Debug for Attempt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attempt({self} @ {:?})", self.span())
    }
}
