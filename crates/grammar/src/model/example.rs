//! Examples that a grammar keeps in its comments.

use crate::{Source, Span};

/// One text of a `//+ "matches"` or `//- "does not"` comment.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) text: String,
    pub(crate) should_match: bool,
    pub(crate) start_rule: Option<String>,
    pub(crate) source: Source,
    pub(crate) span: Span,
}

impl Example {
    /// The input, with its escapes decoded.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the comment starts with `//+`.
    pub fn should_match(&self) -> bool {
        self.should_match
    }

    /// The rule that the comment stands before. `None`, for the default start rule, if it stands
    /// before the grammar or before its closing brace.
    pub fn start_rule(&self) -> Option<&str> {
        self.start_rule.as_deref()
    }

    /// The grammar's text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Where the example is written in [`source`](Example::source), with its quotes.
    pub fn span(&self) -> Span {
        self.span
    }
}
