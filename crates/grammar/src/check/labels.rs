//! Within an alternative, a child has at most one label, and a label names one child.

use std::collections::HashMap;

use super::Checker;
use crate::diagnostic::abridge;
use crate::stack::guarded;
use crate::{Diagnostic, Expr, ExprKind, Span};

/// The label of each child of each alternative, or nothing if there is no label.
pub(crate) fn labels(body: &Expr, checker: &mut Checker<'_>) -> Vec<Vec<Option<String>>> {
    let mut has_any = false;
    let mut all = Vec::new();
    for alternative in body.alternatives() {
        let mut found = Vec::new();
        collect(alternative, 0, &mut found);
        has_any |= !found.is_empty();
        let mut by_child: Vec<Option<&Label<'_>>> = vec![None; alternative.arity()];
        let mut by_name = HashMap::new();
        for label in &found {
            // The child is missing only in a choice of mixed arity, which is an error of its own.
            let Some(slot) = by_child.get_mut(label.child) else { continue };
            let on_child = *slot.get_or_insert(label);
            let of_name = *by_name.entry(label.name).or_insert(label);
            let name = abridge(label.name);
            if on_child.name != label.name {
                let message =
                    format!("one child has two labels, `{}` and `{name}`", abridge(on_child.name));
                let hint = "use one label, or make the branches cases of a rule";
                checker.report(label.clash(on_child, message).with_hint(hint));
            } else if of_name.child != label.child {
                let message = format!("the label `{name}` names two children");
                let hint = "give each child its own label";
                checker.report(label.clash(of_name, message).with_hint(hint));
            }
        }
        all.push(by_child.iter().map(|label| label.map(|label| label.name.to_owned())).collect());
    }
    if has_any { all } else { Vec::new() }
}

struct Label<'a> {
    name: &'a str,
    child: usize,
    expr: &'a Expr,
}

impl Label<'_> {
    fn span(&self) -> Span {
        let start = self.expr.span().start();
        Span::new(start, start + self.name.len())
    }

    fn clash(&self, first: &Label<'_>, message: String) -> Diagnostic {
        Diagnostic::error("duplicate-label", message)
            .at(self.expr.source(), self.span())
            .with_related(first.expr.source(), first.span(), "the first label")
    }
}

/// Finds the labels in `expr`, whose first node is the rule's child number `child`.
fn collect<'a>(expr: &'a Expr, mut child: usize, found: &mut Vec<Label<'a>>) {
    if let ExprKind::Labelled(name, _) = expr.kind() {
        found.push(Label { name, child, expr });
    }
    for part in expr.parts() {
        guarded(|| collect(part, child, found));
        if let ExprKind::Sequence(_) = expr.kind() {
            child += part.arity();
        }
    }
}
