//! All alternatives of a choice give the same number of nodes.

use super::Checker;
use crate::diagnostic::{abridge, count};
use crate::model::RuleData;
use crate::{Diagnostic, Expr, ExprKind};

const MOST_SHOWN: usize = 8;

/// Checks the choices in `body`, which is that of `rule` or else a start rule.
pub(crate) fn arities(body: &Expr, rule: Option<&RuleData>, checker: &mut Checker<'_>) {
    let mut pending = vec![body];
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            ExprKind::Not(_) => continue,
            ExprKind::Choice(parts) if parts.iter().any(|part| part.arity() != expr.arity()) => {
                checker.report(mismatch(expr, rule));
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Choice(_)
            | ExprKind::Sequence(_)
            | ExprKind::Repeat(..)
            | ExprKind::Lookahead(_)
            | ExprKind::Lexical(_)
            | ExprKind::Labelled(..)
            | ExprKind::Primitive(_) => {}
        }
        pending.extend(expr.parts().iter().filter(|part| !part.parts().is_empty()));
    }
}

fn mismatch(choice: &Expr, rule: Option<&RuleData>) -> Diagnostic {
    let parts = choice.alternatives();
    let is_inherited = |part: &Expr| {
        let is_inside = choice.span().start() <= part.span().start();
        !(part.source().is(choice.source()) && is_inside)
    };
    // Blame the alternatives that a case name would cure, or that break with the parent.
    let model = parts.iter().find(|part| is_inherited(part));
    let model = model.or_else(|| parts.iter().find(|part| part.arity() == 1)).unwrap_or(&parts[0]);
    let odd = parts.iter().find(|part| part.arity() != model.arity()).unwrap_or(model);

    let place = rule.map(|rule| format!(" in `{}`", abridge(&rule.name))).unwrap_or_default();
    let message = format!(
        "the alternatives of a choice{place} differ in arity: {} and {}",
        model.arity(),
        odd.arity()
    );
    let nodes = |part: &Expr| {
        let origin = if is_inherited(part) { ", inherited" } else { "" };
        format!("{}{origin}", count(part.arity(), "node"))
    };
    let mut error = Diagnostic::error("inconsistent-arity", message)
        .at(odd.source(), odd.span())
        .with_label(nodes(odd));
    let rest = parts.iter().filter(|part| !std::ptr::eq(*part, odd) && !std::ptr::eq(*part, model));
    for part in std::iter::once(model).chain(rest).take(MOST_SHOWN) {
        error = error.with_related(part.source(), part.span(), nodes(part));
    }

    let is_top = rule
        .is_some_and(|rule| rule.case_name.is_none() && rule.body.address() == choice.address());
    error.with_hint(if odd.span().is_empty() {
        r#"this alternative is empty: delete a `|`, or write `""` to match nothing"#.to_owned()
    } else if is_inherited(model) && model.arity() != 1 {
        format!("give it {}, or replace the whole rule with `:=`", count(model.arity(), "node"))
    } else if is_top {
        format!(
            "a case name makes an alternative one node: `{} -- name`",
            abridge(&odd.to_string())
        )
    } else {
        "move the choice to a rule of its own, and give its alternatives case names".to_owned()
    })
}
