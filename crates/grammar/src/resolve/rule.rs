//! Builds each rule from its alternatives and from what it inherits.

use std::collections::HashMap;
use std::sync::Arc;

use super::built_in;
use super::expression::{Context, Resolver, choice, is_syntactic};
use super::table::{Definition, Table};
use crate::check::{self, Checker};
use crate::diagnostic::abridge;
use crate::model::{RuleData, RuleTable};
use crate::stack::guarded;
use crate::syntax::ast::{self, Alternative, Notes, Operator};
use crate::{Expr, ExprKind, Span};

/// The base's rules, changed and followed by the grammar's own.
pub(super) fn define_all(
    table: &Table<'_>,
    is_built_in: bool,
    depth: usize,
    checker: &mut Checker<'_>,
    notes: &mut Notes,
) -> RuleTable {
    let mut own = Vec::with_capacity(table.definitions.len());
    for (index, definition) in table.definitions.iter().enumerate() {
        // ohm-js never looks into a definition that a later one replaces.
        if definition.id.is_some_and(|id| table.current[&id] != index) {
            continue;
        }
        let rule = define(definition, table, is_built_in, depth, checker, notes);
        own.extend(definition.id.map(|id| (id, rule)));
    }
    own.sort_by_key(|&(id, _)| id);
    let mut rules = table.base.map(|base| base.0.rules.clone()).unwrap_or_default();
    rules.reserve(table.new_names.len());
    rules.extend(own.into_iter().map(|(_, rule)| (rule.name.clone(), Arc::new(rule))));
    rules
}

fn define(
    definition: &Definition<'_>,
    table: &Table<'_>,
    is_built_in: bool,
    depth: usize,
    checker: &mut Checker<'_>,
    notes: &mut Notes,
) -> RuleData {
    let Definition { name, rule, case, inherited, .. } = definition;
    let source = checker.source;
    let parameters: Vec<_> = rule.parameters.iter().map(|name| name.text.to_owned()).collect();
    let is_syntactic = is_syntactic(name);
    let context = Context::body(is_syntactic);
    if case.is_none() {
        check_head(rule, checker);
    }

    let mut resolver = Resolver::new(table, &rule.parameters, checker, notes);
    let is_primitive = is_built_in && inherited.is_none();
    let body = match (case, is_primitive.then(|| built_in::primitive(name)).flatten()) {
        (_, Some(primitive)) => Expr::new(ExprKind::Primitive(primitive), source, rule.span),
        (Some((body, _)), _) => resolver.expression(body, context),
        (None, None) => {
            let inherited =
                inherited.map(|rule| inherited_body(rule, &parameters, resolver.checker));
            body(rule, inherited, &mut resolver, context)
        }
    };
    let has_labels = resolver.has_labels || inherited.is_some_and(|rule| !rule.labels.is_empty());

    // A label that was refused is gone from the body, and its back-references would be echoes.
    if resolver.has_references && !resolver.has_refused_label {
        check::references(&body, checker);
    }

    let span = case.map_or(rule.span, |(body, case)| Span::new(body.span.start(), case.span.end()));
    let description = rule.description.filter(|_| case.is_none()).map(str::to_owned);
    let case_name = case.map(|(_, case)| case.text.to_owned());
    let rule = RuleData {
        name: name.clone(),
        case_name: case_name.or_else(|| inherited.and_then(|rule| rule.case_name.clone())),
        parameters,
        description: description.or_else(|| inherited.and_then(|rule| rule.description.clone())),
        is_syntactic,
        labels: if has_labels { check::labels(&body, checker) } else { Vec::new() },
        body,
        is_built_in,
        depth,
        source: source.clone(),
        span,
        name_span: definition.name_span(),
        parameter_spans: rule.parameters.iter().map(|name| name.span).collect(),
    };
    check::arities(&rule.body, Some(&rule), checker);
    rule
}

fn body(
    rule: &ast::Rule<'_>,
    mut inherited: Option<Expr>,
    resolver: &mut Resolver<'_, '_>,
    context: Context,
) -> Expr {
    let mut alternatives = Vec::with_capacity(rule.alternatives.len());
    for alternative in &rule.alternatives {
        alternatives.extend(match alternative {
            Alternative::Plain(expr) => Some(resolver.expression(expr, context)),
            Alternative::Case(_, case) => Some(resolver.case(rule, *case, alternative.span())),
            Alternative::Splice(_) => inherited.take(),
        });
    }
    alternatives.extend(inherited.filter(|_| rule.operator == Operator::Extend));
    let start = rule.alternatives.first().map_or(rule.span, Alternative::span).start();
    let span = Span::new(start, rule.span.end());
    match alternatives.is_empty() {
        true => Expr::invalid(resolver.checker.source, span),
        false => choice(alternatives, resolver.checker.source, span),
    }
}

fn check_head(rule: &ast::Rule<'_>, checker: &mut Checker<'_>) {
    let mut seen = HashMap::new();
    for parameter in &rule.parameters {
        let first = *seen.entry(parameter.text).or_insert(parameter.span);
        if first != parameter.span {
            let message = format!("the parameter `{}` is named twice", abridge(parameter.text));
            checker.report(
                checker
                    .error("duplicate-parameter", parameter.span, message)
                    .with_related(checker.source, first, "first named here")
                    .with_hint("give each parameter its own name"),
            );
        }
    }
    let mut splices = rule.alternatives.iter().filter(|a| matches!(a, Alternative::Splice(_)));
    if let (Some(first), Some(second)) = (splices.next(), splices.next()) {
        checker.report(
            checker
                .error("multiple-splices", second.span(), "`...` stands twice in one rule")
                .with_related(checker.source, first.span(), "the inherited body is tried here")
                .with_hint("delete one: a second try would fail like the first"),
        );
    }
}

fn inherited_body(rule: &RuleData, parameters: &[String], checker: &mut Checker<'_>) -> Expr {
    let longest = parameters.iter().map(String::len).max().unwrap_or(0);
    let cost = || rule.body.descendants().count().saturating_mul(1 + longest / 8);
    if rule.parameters != parameters && checker.budget.spend(cost()) {
        return rename(&rule.body, parameters);
    }
    rule.body.clone()
}

/// `expr`, with the names that an override gives to the parameters.
fn rename(expr: &Expr, parameters: &[String]) -> Expr {
    let mut kind = expr.kind().clone();
    if let ExprKind::Parameter { index, name, .. } = &mut kind {
        name.clone_from(&parameters[*index]);
    }
    let parts = match &mut kind {
        ExprKind::Apply { arguments: parts, .. }
        | ExprKind::Parameter { arguments: parts, .. }
        | ExprKind::Choice(parts)
        | ExprKind::Sequence(parts) => parts.as_mut_slice(),
        ExprKind::Repeat(inner, _)
        | ExprKind::Not(inner)
        | ExprKind::Lookahead(inner)
        | ExprKind::Lexical(inner)
        | ExprKind::Labelled(_, inner) => std::slice::from_mut(inner),
        ExprKind::Terminal(_)
        | ExprKind::Unmatchable(_)
        | ExprKind::Range(..)
        | ExprKind::BackReference(_)
        | ExprKind::Primitive(_) => return expr.clone(),
    };
    guarded(|| parts.iter_mut().for_each(|part| *part = rename(part, parameters)));
    Expr::new(kind, expr.source(), expr.span())
}
