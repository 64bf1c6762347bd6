//! What recovery gives to its caller.

use std::fmt;

use crate::{Diagnostic, Report, Span, Tree};

/// A tree, and the syntax errors that were repaired to get it. See [`Parser::recover`](crate::Parser::recover).
#[derive(Clone, Debug)]
pub struct Recovered {
    tree: Tree,
    errors: Vec<SyntaxError>,
}

/// One mistake in an input, and how recovery repaired it. `Display` is one line.
///
/// With the `serde` feature it serializes as its diagnostic does, with the further key `repair`.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub(super) diagnostic: Diagnostic,
    pub(super) span: Span,
    pub(super) repair: Vec<Edit>,
}

/// A part of a repair: a text to put in the place of a span. Either may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) span: Span,
    pub(super) text: String,
}

impl Recovered {
    pub(super) fn new(tree: Tree, errors: Vec<SyntaxError>) -> Recovered {
        Recovered { tree, errors }
    }

    /// The tree. Its spans are those of the input as it is.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The errors in the order of the text: none if the input is valid, and at most 100.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The tree, without the errors.
    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// Draws all the errors.
    pub fn report(&self) -> Report {
        Report::new(self.errors.iter().map(|error| error.diagnostic.clone()))
    }
}

impl SyntaxError {
    /// The message, with its span, its related spans and its hints. The code is `mismatch`.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The place of the repair. It is empty where something is missing.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        self.diagnostic.message()
    }

    /// The edits that repair it, in order, for a quick fix. A missing name or number is a
    /// placeholder, such as `x` or `0`. There are none where the repair is one of indentation.
    pub fn repair(&self) -> &[Edit] {
        &self.repair
    }
}

impl Edit {
    /// What to replace, in the input as it is.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What to put there.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for SyntaxError {}

#[cfg(feature = "serde")]
mod serialize {
    use serde::ser::{Serialize, SerializeMap, Serializer};

    use super::{Edit, SyntaxError};

    impl Serialize for SyntaxError {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            self.diagnostic.serialize_entries(&mut map)?;
            map.serialize_entry("repair", &self.repair)?;
            map.end()
        }
    }

    /// `span` and `text`.
    impl Serialize for Edit {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(2))?;
            map.serialize_entry("span", &[self.span.start(), self.span.end()])?;
            map.serialize_entry("text", &self.text)?;
            map.end()
        }
    }
}
