//! Errors and warnings with their places, as data, as plain text and as drawn reports.

mod error;
mod excerpt;
mod report;
#[cfg(feature = "serde")]
mod serialize;
mod suggest;
mod text;

use std::fmt;

pub use error::GrammarError;
pub use report::Report;
pub(crate) use suggest::suggest;
pub(crate) use text::{abridge, count, printable, quote, quote_into};

use crate::{Limit, Position, Source, Span};

/// An error or a warning: a code, a message, and where they are known a place and a cure.
///
/// `Display` gives one line, `file:line:column: message`. [`report`](Diagnostic::report) draws it.
#[derive(Clone)]
pub struct Diagnostic(Box<DiagnosticData>);

#[derive(Clone)]
struct DiagnosticData {
    severity: Severity,
    code: &'static str,
    message: String,
    place: Option<(Source, Span)>,
    label: Option<String>,
    related: Vec<Related>,
    hints: Vec<String>,
    limit: Option<Limit>,
}

/// Whether a [`Diagnostic`] is an error or a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The work cannot go on.
    Error,
    /// Something is probably a mistake.
    Warning,
}

/// A further place that explains a [`Diagnostic`], such as the first definition of a duplicate.
#[derive(Clone, Debug)]
pub struct Related {
    source: Source,
    span: Span,
    message: String,
}

impl Diagnostic {
    /// An error. `code` is a stable name for its kind, such as `undeclared-rule`.
    pub fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, message.into())
    }

    /// A warning. `code` is a stable name for its kind, such as `unused-parameter`.
    pub fn warning(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, message.into())
    }

    /// Sets the place.
    #[must_use]
    pub fn at(mut self, source: &Source, span: Span) -> Diagnostic {
        self.0.place = Some((source.clone(), span));
        self
    }

    /// Sets the few words that a report writes under the place.
    #[must_use]
    pub fn with_label(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.label = Some(text.into());
        self
    }

    /// Adds a further place.
    #[must_use]
    pub fn with_related(
        mut self,
        source: &Source,
        span: Span,
        text: impl Into<String>,
    ) -> Diagnostic {
        self.0.related.push(Related { source: source.clone(), span, message: text.into() });
        self
    }

    /// Adds a hint at the cure.
    #[must_use]
    pub fn with_hint(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.hints.push(text.into());
        self
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The stable name of its kind.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The text that it is about.
    pub fn source(&self) -> Option<&Source> {
        self.0.place.as_ref().map(|(source, _)| source)
    }

    /// The place in [`source`](Diagnostic::source).
    pub fn span(&self) -> Option<Span> {
        self.0.place.as_ref().map(|&(_, span)| span)
    }

    /// The line and column at which the span starts.
    pub fn position(&self) -> Option<Position> {
        self.0.place.as_ref().map(|(source, span)| source.position(span.start()))
    }

    /// The words that a report writes under the place.
    pub fn label(&self) -> Option<&str> {
        self.0.label.as_deref()
    }

    /// The further places.
    pub fn related(&self) -> &[Related] {
        &self.0.related
    }

    /// The hints at the cure.
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }

    /// Which of the [`Limits`](crate::Limits) was reached, if that is what it reports.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// Draws it, with an excerpt of the source.
    pub fn report(&self) -> Report {
        Report::new([self.clone()])
    }

    /// The error of reaching a limit.
    pub(crate) fn past(limit: Limit, message: String) -> Diagnostic {
        let mut diagnostic = Diagnostic::error("limit", message);
        diagnostic.0.limit = Some(limit);
        diagnostic
    }

    /// Adds "did you mean" for a [`suggest`]ed name.
    pub(crate) fn with_suggestion(self, name: Option<&str>) -> Diagnostic {
        match name {
            Some(name) => self.with_hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    fn new(severity: Severity, code: &'static str, message: String) -> Diagnostic {
        Diagnostic(Box::new(DiagnosticData {
            severity,
            code,
            message,
            place: None,
            label: None,
            related: Vec::new(),
            hints: Vec::new(),
            limit: None,
        }))
    }
}

impl Related {
    /// The text that the place is in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The place in [`source`](Related::source).
    pub fn span(&self) -> Span {
        self.span
    }

    /// What is to be seen there.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((source, span)) = &self.0.place {
            write!(f, "{}: ", text::location(source, span.start()))?;
        }
        f.write_str(&text::printable(self.message()))
    }
}

/// The drawn report, since this is what `unwrap` and a `main` that returns the error print.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Diagnostic\n{}", self.report())
    }
}

impl std::error::Error for Diagnostic {}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// Puts diagnostics in the order of their places, and drops those that say the same twice.
pub(crate) fn sort(diagnostics: &mut Vec<Diagnostic>) {
    fn key(diagnostic: &Diagnostic) -> (Option<&str>, Option<Span>, &str) {
        (diagnostic.source().map(Source::name), diagnostic.span(), diagnostic.message())
    }
    diagnostics.sort_by(|a, b| key(a).cmp(&key(b)));
    diagnostics.dedup_by(|a, b| key(a) == key(b));
}
