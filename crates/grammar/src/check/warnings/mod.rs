//! Likely mistakes in a grammar that loads.
//!
//! A warning states something that is certain, so each analysis gives up where it is in doubt.
//! Each also has a budget, past which it says no more.

mod blocked;
mod class;
mod endless;
mod greed;
mod interlocking;
mod local;
mod overlap;
mod prefix;
mod recursion;
mod trial;

use std::collections::HashSet;

use self::trial::Trial;
use super::Budget;
use crate::stack::guarded;
use crate::{Diagnostic, Expr, ExprKind, Grammar, Rule, diagnostic};

/// The warnings about `grammar` that none of its ancestors has.
pub(crate) fn warnings(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut warnings = grammar.0.notes.warnings.clone();
    local::empty_ranges(grammar, &mut warnings);
    local::unused_parameters(grammar, &mut warnings);
    endless::endless_loops(grammar, &mut warnings);
    recursion::missing_base_cases(grammar, &mut warnings);
    let mut trial = Trial::new(grammar);
    grammar.own_rules().for_each(|rule| overlap::overlaps(rule, &mut trial, &mut warnings));
    trial.renew_budget();
    recursion::left_recursion(&mut trial, &mut warnings);

    let identity = |warning: &Diagnostic| {
        (warning.code(), warning.source().map(|source| source.text().as_ptr()), warning.span())
    };
    if !warnings.iter().all(|warning| is_about_own_text(grammar, warning)) {
        let inherited = grammar.lineage().skip(1).flat_map(|a| guarded(|| a.warnings()));
        let inherited: HashSet<_> = inherited.map(identity).collect();
        warnings.retain(|warning| !inherited.contains(&identity(warning)));
    }
    diagnostic::sort(&mut warnings);
    warnings
}

fn is_about_own_text(grammar: &Grammar, warning: &Diagnostic) -> bool {
    warning.source().is_some_and(|source| source.is(grammar.source()))
        && warning.span().is_some_and(|span| span.start() >= grammar.span().start())
}

/// Whether `expr` is written in the grammar itself, and not inherited.
fn is_own(grammar: &Grammar, expr: &Expr) -> bool {
    expr.source().is(grammar.source()) && expr.span().start() >= grammar.span().start()
}

/// The rule that `expr` applies, if `expr` is an alternative with a case name.
fn case_rule<'g>(grammar: &'g Grammar, expr: &Expr) -> Option<Rule<'g>> {
    let ExprKind::Apply { rule, name, .. } = expr.kind() else { return None };
    let is_written_out = expr.source().text()[expr.span().range()].starts_with(name.as_str());
    let rule = Rule::new(grammar, *rule);
    (rule.case_name().is_some() && !is_written_out).then_some(rule)
}

/// `expr` without its label.
fn unlabelled(mut expr: &Expr) -> &Expr {
    while let ExprKind::Labelled(_, inner) = expr.kind() {
        expr = inner;
    }
    expr
}

/// A few passes over all rules, and many over the grammar's own text.
fn budget(grammar: &Grammar) -> Budget {
    let mut budget = Budget::new(grammar.span().len().saturating_mul(200).min(2_000_000));
    budget.grant(grammar.0.weight);
    budget
}
