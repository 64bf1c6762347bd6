//! Where an input does not match, and what would have matched there.

use super::Job;
use crate::engine::plain::{Expected, Mismatch};
use crate::{Position, Source};

/// The farthest place that a failed match got to.
#[derive(Clone, Debug)]
pub struct Failure {
    source: Source,
    offset: usize,
    expected: Vec<String>,
    latest_first: Vec<String>,
    message: String,
    hidden: Option<Box<Failure>>,
}

impl Failure {
    /// The offset in the input, in bytes.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line and column.
    pub fn position(&self) -> Position {
        self.source.position(self.offset)
    }

    /// What could have come here, in the order in which the grammar tries it.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// The same texts in the order of ohm-js: from the one that failed last back to the first. For
    /// Ohmic's own crates only.
    ///
    /// ```
    /// let grammar = ohmic_grammar::Grammar::new(r#"G { one = "x" | "y" | "x" | "z" }"#)?;
    /// let error = grammar.parse("").unwrap_err();
    /// assert_eq!(error.failure().unwrap().expected_latest_first(), [r#""z""#, r#""x""#, r#""y""#]);
    /// # Ok::<(), ohmic_grammar::GrammarError>(())
    /// ```
    #[doc(hidden)]
    pub fn expected_latest_first(&self) -> &[String] {
        &self.latest_first
    }

    /// The character that is here, or `None` at the end of the input.
    pub fn found(&self) -> Option<char> {
        self.source.text()[self.offset..].chars().next()
    }

    /// One short line for a person, such as `expected a number or "(", found "*"`.
    ///
    /// It is the message of the error's diagnostic, and speaks of the [`hidden`](Failure::hidden)
    /// failure if there is one.
    pub fn message(&self) -> String {
        self.message.clone()
    }

    /// The farthest failure inside rules with a description, if it lies beyond this one.
    ///
    /// A description hides the failures inside its rule, so when `string (a string)` meets a bad
    /// escape, this failure is at the opening quote and the hidden one is at the escape.
    pub fn hidden(&self) -> Option<&Failure> {
        self.hidden.as_deref()
    }

    pub(super) fn new(job: &Job<'_>, mismatch: Mismatch, message: &str) -> Failure {
        let failure = |expected: Expected, hidden| Failure {
            source: job.source.clone(),
            // A refusal is ranked by the end of its match, and shown at the start.
            offset: job.offset(expected.refusal.map_or(expected.position, |it| it.start)),
            expected: expected.texts,
            latest_first: expected.latest_first,
            message: message.to_owned(),
            hidden,
        };
        failure(mismatch.shown, mismatch.hidden.map(|hidden| Box::new(failure(hidden, None))))
    }
}
