//! Likely mistakes in a grammar that loads.

use crate::{Diagnostic, Grammar, diagnostic};

pub(crate) fn warnings(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut warnings = grammar.0.notes.warnings.clone();
    diagnostic::sort(&mut warnings);
    warnings
}
