//! Mistakes that show within one rule.

use super::{case_rule, is_own};
use crate::diagnostic::abridge;
use crate::{Diagnostic, Expr, ExprKind, Grammar};

pub(super) fn empty_ranges(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    for expr in grammar.own_rules().flat_map(|rule| rule.body().descendants()) {
        if let ExprKind::Range(first, last) = *expr.kind()
            && first > last
            && is_own(grammar, expr)
        {
            let swapped = Expr::new(ExprKind::Range(last, first), expr.source(), expr.span());
            warnings.push(
                Diagnostic::warning("empty-range", format!("the range `{expr}` has no characters"))
                    .at(expr.source(), expr.span())
                    .with_label("never matches")
                    .with_hint(format!("the lower end comes first: `{swapped}`")),
            );
        }
    }
}

/// An override has no say in its parameters, so only new rules are checked.
pub(super) fn unused_parameters(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    for rule in grammar.new_rules() {
        if rule.parameters().is_empty() || rule.case_name().is_some() {
            continue;
        }
        let mut is_used = vec![false; rule.parameters().len()];
        for alternative in rule.body().alternatives() {
            let body = case_rule(grammar, alternative).map_or(alternative, |case| case.body());
            for expr in body.descendants() {
                if let ExprKind::Parameter { index, .. } = expr.kind() {
                    is_used[*index] = true;
                } else if let ExprKind::Primitive(_) = expr.kind() {
                    is_used.fill(true);
                }
            }
        }
        for (index, name) in rule.parameters().iter().enumerate() {
            if !is_used[index] && !name.starts_with('_') {
                let (name, owner) = (abridge(name), abridge(rule.name()));
                let message = format!("`{owner}` never uses its parameter `{name}`");
                warnings.push(
                    Diagnostic::warning("unused-parameter", message)
                        .at(rule.source(), rule.data().parameter_spans[index])
                        .with_hint(format!("delete it, or name it `_{name}` to keep it")),
                );
            }
        }
    }
}
