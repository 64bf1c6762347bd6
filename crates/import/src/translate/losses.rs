//! Warnings about what a grammar without code, or without UTF-16, cannot say.

use ohmic_grammar::{Diagnostic, Span};

use super::Translator;
use crate::output::Stub;
use crate::peg::{Hook, Job, Loss, Rule};

const LONGEST_QUOTE: usize = 60;

impl Translator<'_> {
    /// Notes that `rule` needs a part in Rust, and gives the comments that say so in the grammar.
    pub(super) fn hook(&mut self, rule: &str, hook: Hook) -> Vec<String> {
        let job = match hook.job {
            Job::Condition { .. } => "condition",
            Job::Scanner => "scanner",
        };
        let (mut remarks, mut code) = (Vec::new(), Vec::new());
        for &loss in &hook.losses {
            let (name, what) = match loss {
                Loss::Predicate { .. } => ("semantic-predicate", "predicate"),
                Loss::Count(_) => ("computed-count", "count"),
            };
            let meanwhile = match loss {
                Loss::Predicate { passes: false, .. } => {
                    "never passes, so a loop that it stops runs on"
                }
                Loss::Predicate { .. } if self.negated_rules.contains(&self.owner) => {
                    "always passes, so a loop with a `!` before this rule may never run"
                }
                Loss::Predicate { .. } => "always passes, so invalid input may match as well",
                Loss::Count(_) => "sets no bound, so invalid input may match as well",
            };
            let message =
                format!("valid input may be refused until this {what} has a {job} on `{rule}`");
            let warning = Diagnostic::warning(name, message)
                .with_hint(format!("until then it {meanwhile}"))
                .with_hint("fill in its stub, and give the hooks to `Grammar::with_hooks`");
            self.warn(warning, loss.span());
            let text = &self.document.source.text()[loss.span().range()];
            let text =
                if let Loss::Count(_) = loss { format!("|{text}|") } else { text.to_owned() };
            remarks.push(format!("Needs a {job} for {}", quote(&text)));
            code.push(text);
        }
        self.stubs.push(Stub { rule: rule.to_owned(), job: hook.job, code });
        remarks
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

    fn warn(&mut self, warning: Diagnostic, span: Span) {
        self.warnings.push(warning.at(&self.document.source, span));
    }
}

/// The start of some code, on one line.
fn quote(text: &str) -> String {
    let mut code = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((cut, _)) = code.char_indices().nth(LONGEST_QUOTE) {
        code.replace_range(cut.., "...");
    }
    code
}
