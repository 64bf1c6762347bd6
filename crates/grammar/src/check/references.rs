//! A back-reference follows its label, on every way that leads to it within its alternative.

use indexmap::IndexSet;

use super::Checker;
use crate::diagnostic::abridge;
use crate::stack::guarded;
use crate::{Expr, ExprKind};

pub(crate) fn references(body: &Expr, checker: &mut Checker<'_>) {
    for alternative in body.alternatives() {
        Walk { body, alternative, matched: IndexSet::new(), checker }.visit(alternative);
    }
}

struct Walk<'e, 'w, 'c> {
    body: &'e Expr,
    alternative: &'e Expr,
    /// The labels whose children have matched by this point.
    matched: IndexSet<&'e str>,
    checker: &'w mut Checker<'c>,
}

impl<'e> Walk<'e, '_, '_> {
    fn visit(&mut self, expr: &'e Expr) {
        guarded(|| match expr.kind() {
            ExprKind::BackReference(label) if !self.matched.contains(label.as_str()) => {
                self.report(label, expr);
            }
            ExprKind::Labelled(label, inner) => {
                self.visit(inner);
                self.matched.insert(label);
            }
            // After a choice, a label in any branch names its child in all of them.
            ExprKind::Choice(branches) => {
                let (before, mut found) = (self.matched.len(), Vec::new());
                for branch in branches {
                    self.visit(branch);
                    found.extend(self.matched.drain(before..));
                }
                self.matched.extend(found);
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Sequence(_)
            | ExprKind::Repeat(..)
            | ExprKind::Not(_)
            | ExprKind::Lookahead(_)
            | ExprKind::Lexical(_)
            | ExprKind::Primitive(_)
            | ExprKind::BackReference(_) => expr.parts().iter().for_each(|part| self.visit(part)),
        });
    }

    fn report(&mut self, label: &str, reference: &Expr) {
        let name = abridge(label);
        let message = format!("no label `{name}` is matched before this back-reference");
        let error = self.checker.error("undeclared-label", reference.span(), message);
        if !self.checker.gives_suggestions() {
            return self.checker.report(error);
        }
        let is_it = |expr: &&Expr| matches!(expr.kind(), ExprKind::Labelled(it, _) if it == label);
        let near = self.checker.suggest(label, self.matched.iter().copied());
        let elsewhere = self.alternative.descendants().chain(self.body.descendants()).find(is_it);
        self.checker.report(match (elsewhere, near) {
            (Some(place), _) => error
                .with_related(place.source(), place.span(), "the label is here")
                .with_hint("the label must end before the back-reference, in the same alternative"),
            (None, Some(near)) => error.with_hint(format!("did you mean `${near}`?")),
            (None, None) => error.with_hint(format!(
                "`${name}` matches again what `{name}:...` matched earlier in this alternative; \
                 to apply a rule, leave out the `$`: every node has its text"
            )),
        });
    }
}
