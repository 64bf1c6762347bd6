//! Loops that load, but that an argument or an override makes endless.

use std::collections::HashSet;

use super::{budget, is_own};
use crate::check::Budget;
use crate::check::nullable::{Argument, Instance, Nullability, Reading};
use crate::diagnostic::abridge;
use crate::{Diagnostic, Expr, ExprKind, Grammar, Rule};

pub(super) fn endless_loops(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let nullability = Nullability::new(grammar, Reading::Exact);
    let mut search = Search { grammar, nullability, budget: budget(grammar) };
    for expr in grammar.rules().flat_map(|rule| rule.body().descendants()) {
        if search.is_endless(expr, &[]) {
            warnings.extend(search.endless_in_itself(expr));
        } else if let Some(instance) = search.instance(expr, &[])
            && let Some(repetition) = search.loop_under(instance)
        {
            let text = expr.to_string();
            let message = format!("`{}` repeats something that can match nothing", abridge(&text));
            warnings.push(
                Diagnostic::warning("endless-loop", message)
                    .at(expr.source(), expr.span())
                    .with_label("with these arguments")
                    .with_related(repetition.source(), repetition.span(), "this loop never ends")
                    .with_hint("pass an argument that always consumes something"),
            );
        }
    }
}

struct Search<'g> {
    grammar: &'g Grammar,
    nullability: Nullability<'g>,
    budget: Budget,
}

impl<'g> Search<'g> {
    fn is_endless(&mut self, expr: &Expr, bound: &[Argument]) -> bool {
        matches!(expr.kind(), ExprKind::Repeat(operand, repetition)
            if repetition.max().is_none() && self.nullability.of(operand, bound, &mut self.budget))
    }

    /// What `expr` applies, if its arguments can make a difference.
    fn instance(&mut self, expr: &Expr, bound: &[Argument]) -> Option<Instance> {
        let rule = Nullability::callee(expr, bound)?;
        let argument = |argument| match Argument::passed_on(self.grammar, argument, bound) {
            Some(argument) => argument,
            None if self.nullability.of(argument, bound, &mut self.budget) => Argument::Nullable,
            None => Argument::Consumes,
        };
        let arguments: Vec<_> = expr.parts().iter().map(argument).collect();
        arguments
            .iter()
            .any(|argument| *argument != Argument::Consumes)
            .then_some((rule, arguments))
    }

    /// A loop that `instance` leads to, and that only its arguments make endless.
    fn loop_under(&mut self, instance: Instance) -> Option<&'g Expr> {
        let mut seen = HashSet::from([instance.clone()]);
        let mut pending = vec![instance];
        while let Some((rule, bound)) = pending.pop() {
            for expr in self.grammar.rule_data(rule).body.descendants() {
                if !self.budget.spend(1) {
                    return None;
                }
                if self.is_endless(expr, &bound) && !self.is_endless(expr, &[]) {
                    return Some(expr);
                }
                let next = self.instance(expr, &bound);
                if next.is_some() && next != self.instance(expr, &[]) {
                    pending.extend(next.filter(|next| seen.insert(next.clone())));
                }
            }
        }
        None
    }

    /// There is no warning for a loop that is endless in the parent already.
    fn endless_in_itself(&mut self, repetition: &'g Expr) -> Option<Diagnostic> {
        let (source, span) = (repetition.source(), repetition.span());
        let text = repetition.to_string();
        let text = abridge(&text);
        let warning = if is_own(self.grammar, repetition) {
            let message = format!("`{text}` repeats something that can match nothing");
            Diagnostic::warning("endless-loop", message).at(source, span)
        } else {
            let rule = self.cause(repetition)?;
            let name = abridge(rule.name());
            let message =
                format!("`{name}` can now match nothing, so the inherited `{text}` is endless");
            Diagnostic::warning("endless-loop", message)
                .at(rule.source(), rule.name_span())
                .with_related(source, span, "this loop never ends")
        };
        Some(warning.with_hint("make it consume something in every alternative"))
    }

    /// The grammar's own rule through which an inherited loop can match nothing.
    fn cause(&mut self, repetition: &'g Expr) -> Option<Rule<'g>> {
        let mut seen = HashSet::new();
        let mut pending = vec![repetition];
        while let Some(expr) = pending.pop().filter(|_| self.budget.spend(1)) {
            if !self.nullability.of(expr, &[], &mut self.budget) {
                continue;
            }
            pending.extend(expr.parts());
            if let ExprKind::Apply { rule, .. } = expr.kind()
                && seen.insert(*rule)
            {
                let rule = Rule::new(self.grammar, *rule);
                if !rule.is_inherited() {
                    return Some(rule);
                }
                pending.push(rule.body());
            }
        }
        None
    }
}
