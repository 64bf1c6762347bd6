//! What is wrong with a grammar's text, and what it defines.

use ohmic::{Grammar, Rule};
use serde_json::{Value, json};

use super::{Api, Text};
use crate::visual::problem;

impl Api {
    /// `grammars` is null if the text does not load.
    pub(super) fn check(&self, Text { text }: Text) -> Value {
        let source = self.source(&text);
        let (grammars, diagnostics) = match self.load(&source) {
            Ok(grammars) => (grammars.iter().map(summary).collect(), grammars.warnings()),
            Err(error) => (Value::Null, error.diagnostics().to_vec()),
        };
        let problems: Value = diagnostics.iter().map(|it| problem(it, &source)).collect();
        json!({ "grammars": grammars, "problems": problems })
    }
}

fn summary(grammar: &Grammar) -> Value {
    let mut rules: Vec<_> = grammar.rules().collect();
    rules.sort_by_key(|rule| (rule.source().name(), rule.span().start()));
    let rule = |rule: Rule<'_>| {
        let origin = match rule {
            _ if rule.is_built_in() => "built-in",
            _ if rule.is_inherited() => "inherited",
            _ => "own",
        };
        json!({ "name": rule.name(), "parameters": rule.parameters(), "origin": origin })
    };
    json!({
        "name": grammar.name(),
        "start": grammar.default_start_rule().map(Rule::name),
        "rules": rules.into_iter().map(rule).collect::<Value>(),
    })
}
