//! The error of loading.

use std::fmt;

use super::{Diagnostic, Report};
use crate::Limit;

/// Why a grammar could not be loaded or imported: all its errors, in the order of the text.
#[derive(Clone)]
pub struct GrammarError {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
}

impl GrammarError {
    /// The code of the first error.
    pub fn code(&self) -> &'static str {
        self.diagnostics[0].code()
    }

    /// The errors. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The limit that was reached, if that is among the errors.
    pub fn limit(&self) -> Option<Limit> {
        self.diagnostics.iter().find_map(Diagnostic::limit)
    }

    /// Draws the errors, with excerpts of the grammar.
    pub fn report(&self) -> Report {
        Report::new(self.diagnostics.iter().cloned())
    }

    /// Changes each error.
    pub(crate) fn map(self, change: impl Fn(Diagnostic) -> Diagnostic) -> GrammarError {
        GrammarError { diagnostics: self.diagnostics.into_iter().map(change).collect() }
    }

    /// Fails if there is any error. For Ohmic's own crates only.
    #[doc(hidden)]
    pub fn check(diagnostics: Vec<Diagnostic>) -> Result<(), GrammarError> {
        if diagnostics.is_empty() { Ok(()) } else { Err(GrammarError { diagnostics }) }
    }
}

impl From<Diagnostic> for GrammarError {
    fn from(diagnostic: Diagnostic) -> GrammarError {
        GrammarError { diagnostics: vec![diagnostic] }
    }
}

/// One line for each error.
impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(f, "{}{diagnostic}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

/// The drawn report, since this is what `unwrap` and a `main` that returns the error print.
impl fmt::Debug for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GrammarError\n{}", self.report())
    }
}

impl std::error::Error for GrammarError {}
