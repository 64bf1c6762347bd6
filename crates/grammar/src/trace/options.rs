//! What a trace keeps.

use std::ops::Range;

/// Which attempts a [`Trace`](crate::Trace) keeps. By default: all but the skipping of spaces.
#[derive(Clone, Debug)]
pub struct TraceOptions {
    pub(super) has_spaces: bool,
    pub(super) depth: usize,
    pub(super) rules: Vec<String>,
    pub(super) range: Option<Range<usize>>,
    pub(super) max_attempts: usize,
}

impl Default for TraceOptions {
    fn default() -> TraceOptions {
        TraceOptions {
            has_spaces: false,
            depth: usize::MAX,
            rules: Vec::new(),
            range: None,
            max_attempts: 16_000_000,
        }
    }
}

impl TraceOptions {
    /// Whether to keep the skipping of spaces too.
    #[must_use]
    pub fn with_spaces(self, has_spaces: bool) -> TraceOptions {
        TraceOptions { has_spaces, ..self }
    }

    /// Keeps no more than this many levels of attempts.
    #[must_use]
    pub fn with_depth(self, levels: usize) -> TraceOptions {
        TraceOptions { depth: levels, ..self }
    }

    /// Keeps only the applications of this rule, and of any other given so, with what is below
    /// them. They become the roots.
    #[must_use]
    pub fn with_rule(mut self, name: impl Into<String>) -> TraceOptions {
        self.rules.push(name.into());
        self
    }

    /// Keeps only the attempts that start in this range of bytes or match some of it, with what is
    /// above them.
    #[must_use]
    pub fn with_range(self, bytes: Range<usize>) -> TraceOptions {
        TraceOptions { range: Some(bytes), ..self }
    }

    /// Keeps no more than this many attempts: 16,000,000 by default, at 40 bytes each. See
    /// [`Trace::is_truncated`](crate::Trace::is_truncated).
    #[must_use]
    pub fn with_max_attempts(self, attempts: usize) -> TraceOptions {
        TraceOptions { max_attempts: attempts.min(u32::MAX as usize), ..self }
    }
}
