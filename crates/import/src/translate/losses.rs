//! Warnings about what a grammar without code, or without UTF-16, cannot say.

use ohmic_grammar::{Diagnostic, Span};

use super::Translator;
use crate::peg::Rule;

const LONGEST_QUOTE: usize = 60;
const CHECK_LATER: &str = "make this check in an action, or spell it out in the grammar";

impl Translator<'_> {
    pub(super) fn predicate(&mut self, span: Span) {
        self.remark("Predicate left out", span);
        let message = "this predicate is left out, so the grammar acts as if it always passed";
        self.warn(Diagnostic::warning("semantic-predicate", message).with_hint(CHECK_LATER), span);
    }

    pub(super) fn computed_count(&mut self, span: Span) {
        self.remark("Count left out", span);
        let message = "a count that code computes is left out, so it no longer limits the match";
        self.warn(Diagnostic::warning("computed-count", message).with_hint(CHECK_LATER), span);
    }

    pub(super) fn lone_surrogate(&mut self, span: Span) {
        let message = "this matches half of a UTF-16 pair, but Ohmic matches whole characters";
        let hint = r#"write the characters that you mean as a range: `"\u{1F600}".."\u{1F64F}"`"#;
        self.warn(Diagnostic::warning("lone-surrogate", message).with_hint(hint), span);
    }

    pub(super) fn replaced_definition(&mut self, rule: &Rule, last: &Rule) {
        let message = format!("this definition of `{}` is left out, as Canopy does", rule.name);
        let warning = Diagnostic::warning("replaced-definition", message);
        let warning =
            warning.with_related(&self.document.source, last.name_span, "this one counts");
        self.warn(warning, rule.name_span);
    }

    /// An action that calls `error` or `expected` is a predicate in disguise.
    pub(super) fn rejecting_actions(&mut self, rule: &Rule) {
        for action in &rule.actions {
            let code = &self.document.source.text()[action.range()];
            let is_part = |it: char| it.is_alphanumeric() || matches!(it, '_' | '$' | '.');
            let calls = ["error", "expected"].into_iter().flat_map(|name| code.match_indices(name));
            let mut calls = calls.filter(|&(start, name)| {
                !code[..start].ends_with(is_part)
                    && code[start + name.len()..].trim_start().starts_with('(')
            });
            if let Some((start, name)) = calls.next() {
                let start = action.start() + start;
                let message = format!(
                    "this call of `{name}` is left out, so the grammar accepts what it refused"
                );
                let warning = Diagnostic::warning("rejecting-action", message);
                self.warn(warning.with_hint(CHECK_LATER), Span::new(start, start + name.len()));
            }
        }
    }

    fn warn(&mut self, warning: Diagnostic, span: Span) {
        self.warnings.push(warning.at(&self.document.source, span));
    }

    /// Quotes the code at `span` in a comment on the current alternative.
    fn remark(&mut self, title: &str, span: Span) {
        let words: Vec<_> = self.document.source.text()[span.range()].split_whitespace().collect();
        let mut code = words.join(" ");
        if let Some((cut, _)) = code.char_indices().nth(LONGEST_QUOTE) {
            code.replace_range(cut.., "...");
        }
        self.remarks.push(format!("{title}: {code}"));
    }
}
