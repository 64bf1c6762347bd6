//! The error of importing.

use std::fmt;

use ohmic_grammar::{Diagnostic, GrammarError, Report};

/// Why a grammar could not be imported.
#[derive(Clone)]
pub struct ImportError {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
}

impl ImportError {
    /// The code of the first error, such as `syntax` or `undeclared-rule`.
    pub fn code(&self) -> &'static str {
        self.diagnostics[0].code()
    }

    /// The errors, in the order of the text. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Draws the errors, with excerpts of the grammar.
    pub fn report(&self) -> Report {
        Report::new(self.diagnostics.iter().cloned())
    }

    /// Fails if there is any error.
    pub(crate) fn check(mut diagnostics: Vec<Diagnostic>) -> Result<(), ImportError> {
        diagnostics.sort_by_key(Diagnostic::span);
        if diagnostics.is_empty() { Ok(()) } else { Err(ImportError { diagnostics }) }
    }
}

impl From<Diagnostic> for ImportError {
    fn from(diagnostic: Diagnostic) -> ImportError {
        ImportError { diagnostics: vec![diagnostic] }
    }
}

impl From<GrammarError> for ImportError {
    fn from(error: GrammarError) -> ImportError {
        ImportError { diagnostics: error.diagnostics().to_vec() }
    }
}

/// One line for each error.
impl fmt::Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// The drawn report, since this is what `unwrap` and a `main` that returns the error print.
impl fmt::Debug for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ImportError\n{}", self.report())
    }
}

impl std::error::Error for ImportError {}
