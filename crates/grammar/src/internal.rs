//! What Ohmic's other crates need beyond the public API. It may change in any release.
//!
//! `ohmic-semantics` needs to know a little of how a tree is stored, to evaluate a chain of rules in
//! one step and to keep values across edits. The rest keeps names and wording in one place.

mod examples;

pub use self::examples::{check_example, example_parser};
use crate::Diagnostic;
use crate::diagnostic::suggest;
pub use crate::explanation::Expectation;
pub use crate::files::is_named_after;
pub use crate::format::format;
pub use crate::model::ListRule;
pub use crate::nullability::{Precision, Rules, Solver};
use crate::resolve::built_in;
pub use crate::resolve::is_syntactic;
pub use crate::syntax::{Lexeme, LexemeKind, Notation, lexemes};
pub use crate::tree::evaluation::{
    Packed, Routes, Shortcuts, has_usual_items, lasting_ids, pass_through, serial, spelling,
};

/// The tables that the matcher uses, for the importer's classes.
pub mod unicode {
    pub use crate::unicode::{
        Range, capitals, contains, is_letter, merged, property, with_other_cases,
    };
}

/// The parents that need no file.
pub const BUILT_IN_PARENTS: [&str; 2] = [built_in::INDENTATION, built_in::LOGICAL_LINES];

/// Adds "did you mean" if a candidate is close to `name`.
#[must_use]
pub fn with_nearest<'a>(
    diagnostic: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    diagnostic.with_suggestion(suggest(name, candidates))
}
