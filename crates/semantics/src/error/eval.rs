//! The error that a run ends with.

use std::error::Error;
use std::fmt;

use ohmic_grammar::{Diagnostic, Position, Report, Severity};

use super::ActionError;

/// Why a run gave no value.
pub struct EvalError {
    error: ActionError,
    /// That of `error`, then those that were emitted.
    diagnostics: Vec<Diagnostic>,
}

/// What an [`EvalError`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EvalErrorKind {
    /// An action failed, with a message or an error of its own.
    Action,
    /// A node has neither an action nor a default.
    MissingAction,
    /// An attribute's value at a node depends on itself.
    AttributeCycle,
    /// See [`Semantics::set_recursion_limit`](crate::Semantics::set_recursion_limit).
    RecursionLimit,
    /// The tree is of another grammar than the semantics.
    ForeignTree,
    /// The operation or attribute is of an unrelated semantics.
    ForeignHandle,
    /// [`Cx::labelled`](crate::Cx::labelled) found no such child.
    UnknownLabel,
    /// [`Cx::inherited`](crate::Cx::inherited) led to an action that the rule no longer fits.
    WrongArity,
    /// An incremental attribute read one that holds for a single tree.
    PositionDependent,
    /// No action caught a value that was [thrown](ActionError::throw).
    Uncaught,
    /// A node that recovery made up, and no [`on_missing`](crate::Actions::on_missing).
    MissingNode,
}

impl EvalError {
    /// What went wrong.
    pub fn kind(&self) -> EvalErrorKind {
        self.error.kind()
    }

    /// A stable name, such as `missing-action`, or the code that the action gave.
    pub fn code(&self) -> &'static str {
        self.diagnostic().code()
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        self.diagnostic().message()
    }

    /// The line and column in the input. Only a handle of an unrelated semantics has none.
    pub fn position(&self) -> Option<Position> {
        self.diagnostic().position()
    }

    /// The message, the place in the input and the hints.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostics[0]
    }

    /// [That](EvalError::diagnostic), then whatever else [`Semantics::run`](crate::Semantics::run)
    /// found [emitted](crate::Cx::emit), in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The diagnostics drawn with excerpts of the input.
    pub fn report(&self) -> Report {
        Report::new(self.diagnostics.iter().cloned())
    }

    /// The error that an action passed to `?`, if it is an `E`.
    pub fn downcast_ref<E: Error + 'static>(&self) -> Option<&E> {
        self.error.downcast_ref()
    }

    /// Takes out the error that an action passed to `?`, if it is an `E`.
    pub fn downcast<E: Error + 'static>(mut self) -> Result<E, EvalError> {
        let cause = self.error.downcast_ref::<E>().is_some().then(|| self.error.take_cause());
        match cause.flatten().map(|cause| cause.downcast()) {
            Some(Ok(cause)) => Ok(*cause),
            _ => Err(self),
        }
    }

    pub(crate) fn new(mut error: ActionError) -> EvalError {
        error.drop_thrown();
        EvalError { diagnostics: vec![error.diagnostic()], error }
    }

    /// A run's result, which fails as well if one of `emitted` is an error.
    pub(crate) fn combine<T>(
        result: Result<T, EvalError>,
        mut emitted: Vec<EvalError>,
    ) -> Result<T, EvalError> {
        let mut error = match (result, emitted.iter().position(EvalError::is_error)) {
            (Ok(value), None) => return Ok(value),
            (Ok(_), Some(first)) => emitted.remove(first),
            (Err(error), _) => error,
        };
        error.diagnostics.extend(emitted.into_iter().flat_map(|problem| problem.diagnostics));
        Err(error)
    }

    pub(crate) fn is_error(&self) -> bool {
        self.diagnostic().severity() == Severity::Error
    }

    pub(super) fn into_action_error(self) -> ActionError {
        self.error
    }
}

impl EvalErrorKind {
    pub(super) fn code(self) -> &'static str {
        match self {
            EvalErrorKind::Action => "action",
            EvalErrorKind::MissingAction => "missing-action",
            EvalErrorKind::AttributeCycle => "attribute-cycle",
            EvalErrorKind::RecursionLimit => "recursion-limit",
            EvalErrorKind::ForeignTree => "foreign-tree",
            EvalErrorKind::ForeignHandle => "foreign-handle",
            EvalErrorKind::UnknownLabel => "unknown-label",
            EvalErrorKind::WrongArity => "wrong-arity",
            EvalErrorKind::PositionDependent => "position-dependent",
            EvalErrorKind::Uncaught => "uncaught",
            EvalErrorKind::MissingNode => "missing-node",
        }
    }
}

impl fmt::Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.diagnostic(), f)
    }
}

/// The drawn report, since this is what `unwrap` and a failing `main` show.
impl fmt::Debug for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EvalError\n{}", self.report())
    }
}

impl Error for EvalError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        // The message already is that of the action's error.
        self.error.cause()?.source()
    }
}
