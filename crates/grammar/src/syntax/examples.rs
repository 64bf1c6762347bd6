//! Examples in comments: `//+ "matches", "too"` and `//- "does not"`.

use super::ast::Name;
use super::scanner::{Parse, Parser};
use crate::{Diagnostic, Example, Span};

impl<'s> Parser<'s> {
    /// Gives the comments since the last token to `rule`, or else to the whole grammar.
    pub(super) fn take_examples(&mut self, rule: Option<Name<'s>>) {
        if self.example_comments.is_empty() {
            return;
        }
        self.reject_examples(self.last_end);
        let has_parameters = rule.is_some_and(|name| {
            let open = self.skip(name.span.end());
            self.byte(open) == Some(b'<') && self.byte(self.skip(open + 1)) != Some(b'>')
        });
        for comment in std::mem::take(&mut self.example_comments) {
            match self.examples_in(comment, rule) {
                Ok(examples) if examples.is_empty() => {}
                Ok(_) if has_parameters => self.ignore_example(
                    comment,
                    "a rule with parameters cannot be matched on its own",
                    "move the example before a rule that applies this one",
                ),
                Ok(examples) => self.notes.examples.extend(examples),
                Err(error) => self.ignore_example(
                    error.span().unwrap_or(comment),
                    error.message(),
                    r#"examples are JSON strings or terminals, between commas: `//+ "one", "two"`"#,
                ),
            }
        }
    }

    /// Warns of the examples before `end`, which stand before no rule or grammar.
    pub(super) fn reject_examples(&mut self, end: usize) {
        let count = self.example_comments.partition_point(|comment| comment.start() < end);
        for comment in self.example_comments.drain(..count).collect::<Vec<_>>() {
            if self.examples_in(comment, None).is_ok_and(|examples| !examples.is_empty()) {
                self.ignore_example(
                    comment,
                    "it does not stand before a rule or a grammar",
                    "move it to the line before the rule that it is about",
                );
            }
        }
    }

    fn ignore_example(&mut self, span: Span, reason: &str, hint: &str) {
        let message = format!("this example is ignored: {reason}");
        let warning = Diagnostic::warning("malformed-example", message).at(self.source, span);
        self.notes.warnings.push(warning.with_hint(hint));
    }

    /// The examples in a comment. A ruled line or an item of a list has none.
    fn examples_in(&self, comment: Span, rule: Option<Name<'s>>) -> Parse<Vec<Example>> {
        let should_match = self.byte(comment.start() + 2) == Some(b'+');
        let skip = |from: usize| comment.end() - self.text[from..comment.end()].trim_start().len();
        let rest = |from: usize| &self.text[from..comment.end()];
        let expected = |from: usize, what: &str| {
            let span = Span::new(from, from + rest(from).trim_end().len());
            self.syntax_error(span, format!("expected {what}"))
        };
        let mut examples = Vec::new();
        let mut offset = skip(comment.start() + 3);
        let is_set_off = offset > comment.start() + 3 && offset < comment.end();
        if !(rest(offset).starts_with(['"', '\'', '“', '‘']) || should_match && is_set_off) {
            return Ok(examples);
        }
        loop {
            if !rest(offset).starts_with('"') {
                return Err(expected(offset, "a text in double quotes"));
            }
            let literal = self.literal_at(offset, true)?;
            let text = literal.text().map_err(|_| {
                self.syntax_error(literal.span, "it has an escape that is no character")
            })?;
            examples.push(Example {
                text,
                should_match,
                start_rule: rule.map(|name| name.text.to_owned()),
                source: self.source.clone(),
                span: literal.span,
            });
            offset = skip(literal.span.end());
            if offset == comment.end() || rest(offset).starts_with("//") {
                return Ok(examples);
            }
            if !rest(offset).starts_with(',') {
                return Err(expected(offset, "`,` or the end of the line"));
            }
            offset = skip(offset + 1);
        }
    }
}
