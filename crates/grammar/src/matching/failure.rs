//! Where an input does not match, and what would have matched there.

use super::Job;
use crate::diagnostic::abridge;
use crate::engine::indentation::{DEDENT, INDENT, MISALIGNED};
use crate::engine::plain::Expected;
use crate::text::Quoted;
use crate::{Diagnostic, Position, Source, Span};

/// The farthest place that a failed match got to.
#[derive(Clone, Debug)]
pub struct Failure {
    source: Source,
    offset: usize,
    expected: Vec<String>,
    latest_first: Vec<String>,
    /// The next byte that the engine saw, which may be an indentation marker.
    next_byte: Option<u8>,
    hidden: Option<Box<Failure>>,
}

/// A message lists no more expectations than this.
const MOST_LISTED: usize = 20;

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

    /// One line, such as `expected a number or "(", found "*"`.
    pub fn message(&self) -> String {
        if self.next_byte == Some(MISALIGNED) {
            return "this line's indentation matches no open block".to_owned();
        }
        let mut listed: Vec<_> =
            self.expected.iter().take(MOST_LISTED).map(|text| abridge(text)).collect();
        if self.expected.len() > MOST_LISTED {
            listed.push(format!("{} more", self.expected.len() - MOST_LISTED).into());
        }
        let expected = match &listed[..] {
            [first @ .., last] if first.len() > 1 => format!("{}, or {last}", first.join(", ")),
            few => few.join(" or "),
        };
        format!("expected {expected}, found {}", self.found_text())
    }

    /// The farthest failure inside rules with a description, if it lies beyond this one.
    ///
    /// A description hides the failures inside its rule, so when `string (a string)` meets a bad
    /// escape, this failure is at the opening quote and the hidden one is at the escape.
    pub fn hidden(&self) -> Option<&Failure> {
        self.hidden.as_deref()
    }

    pub(super) fn new(job: &Job<'_>, expected: Expected, hidden: Option<Expected>) -> Failure {
        Failure {
            source: job.source.clone(),
            offset: job.offset(expected.position),
            expected: expected.texts,
            latest_first: expected.latest_first,
            next_byte: job.bytes().get(expected.position as usize).copied(),
            hidden: hidden.map(|hidden| Box::new(Failure::new(job, hidden, None))),
        }
    }

    pub(super) fn diagnostic(&self) -> Diagnostic {
        let diagnostic =
            Diagnostic::error("mismatch", self.message()).at(&self.source, self.span());
        match self.hidden() {
            Some(hidden) => diagnostic.with_label("what starts here does not match").with_related(
                &self.source,
                hidden.span(),
                hidden.message(),
            ),
            None => diagnostic.with_label(format!(
                "unexpected {}",
                self.found_text().trim_start_matches("an ").trim_start_matches("a ")
            )),
        }
    }

    fn span(&self) -> Span {
        Span::new(self.offset, self.offset + self.found().map_or(0, char::len_utf8))
    }

    fn found_text(&self) -> String {
        match self.next_byte {
            None => "end of input".to_owned(),
            Some(INDENT) => "an indented block".to_owned(),
            Some(DEDENT | MISALIGNED) => "a dedent".to_owned(),
            Some(_) => Quoted::whole(&self.source.text()[self.span().range()]).to_string(),
        }
    }
}
