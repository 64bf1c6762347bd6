//! What semantics, the macro and the importer need beyond the public API. It may change in any release.
//!
//! `ohmic-semantics` needs to know a little of how a tree is stored, to evaluate a chain of rules in
//! one step and to keep values across edits. The rest keeps names and wording in one place.

use crate::Diagnostic;
use crate::diagnostic::suggest;
pub use crate::model::ListRule;
pub use crate::tree::evaluation::{Routes, has_usual_items, lasting_ids, pass_through, serial};

/// Adds "did you mean" if a candidate is close to `name`.
#[must_use]
pub fn with_nearest<'a>(
    diagnostic: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    diagnostic.with_suggestion(suggest(name, candidates))
}
