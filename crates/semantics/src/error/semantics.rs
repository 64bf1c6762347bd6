//! Mistakes found before any input.

use std::error::Error;
use std::fmt;

use ohmic_grammar::{Diagnostic, Report};

/// Every mistake in a dictionary of actions, or a failed look-up by name.
#[derive(Clone)]
pub struct SemanticsError {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
}

impl SemanticsError {
    /// The code of the first mistake, such as `wrong-arity`.
    pub fn code(&self) -> &'static str {
        self.diagnostics[0].code()
    }

    /// All mistakes.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The mistakes drawn with excerpts of the grammar.
    pub fn report(&self) -> Report {
        Report::new(self.diagnostics.iter().cloned())
    }

    pub(crate) fn of(diagnostic: Diagnostic) -> SemanticsError {
        SemanticsError { diagnostics: vec![diagnostic] }
    }

    pub(crate) fn unless_empty(diagnostics: Vec<Diagnostic>) -> Result<(), SemanticsError> {
        if diagnostics.is_empty() { Ok(()) } else { Err(SemanticsError { diagnostics }) }
    }
}

/// One line for each mistake.
impl fmt::Display for SemanticsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(f, "{}{diagnostic}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

/// The drawn report, since this is what `unwrap` and a failing `main` show.
impl fmt::Debug for SemanticsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SemanticsError\n{}", self.report())
    }
}

impl Error for SemanticsError {}
