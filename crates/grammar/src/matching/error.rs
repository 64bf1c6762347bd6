//! Why a match gave no tree.

use std::fmt;
use std::ops::Range;

use super::{Failure, Job};
use crate::diagnostic::abridge;
use crate::engine::lower::Lowered;
use crate::engine::machine::Machine;
use crate::engine::meter::{Cause, Halt, Meter};
use crate::engine::plain::Mismatch;
use crate::explanation::Wording;
use crate::{Diagnostic, Grammar, Limit, Report, Span};

/// Why a match gave no tree: the input does not match, or matching could not go on.
///
/// `Display` is one line, and [`report`](MatchError::report) draws the place.
#[derive(Clone)]
pub struct MatchError(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: MatchErrorKind,
    diagnostic: Diagnostic,
    failure: Option<Failure>,
}

/// The kinds of [`MatchError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchErrorKind {
    /// The input does not match. [`MatchError::failure`] has the details.
    Mismatch,
    /// The start rule is not in the grammar, or has the wrong arguments.
    StartRule,
    /// A repetition matched nothing, and would have gone on for ever.
    EndlessLoop,
    /// A limit was reached.
    Limit(Limit),
    /// The flag of [`Limits::with_cancel`](crate::Limits::with_cancel) was set.
    Cancelled,
}

impl MatchError {
    /// What kind of error this is.
    pub fn kind(&self) -> MatchErrorKind {
        self.0.kind
    }

    /// `mismatch`, `start-rule`, `endless-loop`, `limit` or `cancelled`.
    pub fn code(&self) -> &'static str {
        self.0.diagnostic.code()
    }

    /// Where and why the input does not match, if that is what happened.
    pub fn failure(&self) -> Option<&Failure> {
        self.0.failure.as_ref()
    }

    /// The message, with its span and related spans.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// Draws the place.
    pub fn report(&self) -> Report {
        self.0.diagnostic.report()
    }

    pub(super) fn start_rule(cause: Diagnostic) -> MatchError {
        let mut diagnostic =
            Diagnostic::error("start-rule", format!("bad start rule: {}", cause.message()));
        if let (Some(source), Some(span)) = (cause.source(), cause.span()) {
            diagnostic = diagnostic.at(source, span);
        }
        MatchError::new(
            MatchErrorKind::StartRule,
            cause.hints().iter().fold(diagnostic, Diagnostic::with_hint),
        )
    }

    pub(super) fn no_start_rule(grammar: &Grammar) -> MatchError {
        let message = format!("grammar `{}` has no default start rule", grammar.name());
        let diagnostic = Diagnostic::error("start-rule", message)
            .with_hint("define a rule with `=`, or name a start rule");
        MatchError::new(MatchErrorKind::StartRule, diagnostic)
    }

    fn new(kind: MatchErrorKind, diagnostic: Diagnostic) -> MatchError {
        MatchError(Box::new(Details { kind, diagnostic, failure: None }))
    }
}

impl Job<'_> {
    /// The offset in the text of a position of the engines.
    #[inline]
    pub(crate) fn offset(&self, position: u32) -> usize {
        self.reading.offset(position as usize)
    }

    /// `machine` has just failed to match the input, in a tracking run.
    pub(crate) fn mismatched(
        &self,
        mismatch: Mismatch,
        machine: Option<&mut Machine<'_>>,
        meter: &mut Meter<'_>,
    ) -> MatchError {
        let language = match self.language() {
            Ok(language) => language,
            Err(error) => return error,
        };
        let deepest = mismatch.hidden.as_ref().unwrap_or(&mismatch.shown);
        let wording = match Wording::of_mismatch(&language, self.bytes(), deepest, machine, meter) {
            Ok(wording) => wording,
            Err(halt) => return self.halted(Some(language.lowered()), halt),
        };
        let span = |range: Range<usize>| self.reading.span(range);
        let diagnostic = wording.into_diagnostic(&self.source, span);
        let failure = Failure::new(self, mismatch, diagnostic.message());
        MatchError(Box::new(Details {
            kind: MatchErrorKind::Mismatch,
            diagnostic,
            failure: Some(failure),
        }))
    }

    #[cold]
    pub(crate) fn halted(&self, lowered: Option<&Lowered>, halt: Halt) -> MatchError {
        let (kind, diagnostic) = match halt.cause {
            Cause::Cancelled => (
                MatchErrorKind::Cancelled,
                Diagnostic::error("cancelled", "the match was cancelled"),
            ),
            Cause::Limit(limit) => {
                (MatchErrorKind::Limit(limit), Diagnostic::past(limit, self.exceeded(limit)))
            }
            Cause::EndlessLoop(term) => {
                let mut diagnostic = Diagnostic::error(
                    "endless-loop",
                    "a repetition matches nothing here, and would never end",
                );
                if let Some((lowered, term)) = lowered.zip(term) {
                    let expr = &lowered.term(term).expr;
                    diagnostic = diagnostic
                        .with_related(expr.source(), expr.span(), "this repetition")
                        .with_hint(format!(
                            "here it is `{}`; make each turn consume something",
                            abridge(&lowered.text(term))
                        ));
                }
                (MatchErrorKind::EndlessLoop, diagnostic)
            }
        };
        let offset = self.offset(halt.position);
        MatchError::new(kind, diagnostic.at(&self.source, Span::new(offset, offset)))
    }

    fn exceeded(&self, limit: Limit) -> String {
        let (amount, unit) = match limit {
            Limit::InputSize => (self.limits.input_size as u64, "bytes"),
            Limit::Nesting => (self.limits.nesting as u64, "nested applications"),
            Limit::GrammarNesting => (self.limits.grammar_nesting as u64, "levels"),
            Limit::RuleInstances => (
                self.limits.rule_instances as u64,
                "applications with arguments, or parts in one argument",
            ),
            Limit::Budget => (self.limits.budget, "steps"),
            Limit::LeftRecursion => {
                (self.limits.left_recursion, "steps among rules that all start with each other")
            }
        };
        format!("the {limit} limit was reached: more than {amount} {unit}")
    }
}

impl fmt::Display for MatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.diagnostic.fmt(f)
    }
}

/// Reads well when `main` returns the error, or a test unwraps it.
impl fmt::Debug for MatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MatchError\n{}", self.report())
    }
}

impl std::error::Error for MatchError {}
