//! Rules that no match can reach.

use std::collections::HashSet;

use crate::diagnostic::{self, abridge};
use crate::model::Layout;
use crate::{Diagnostic, ExprKind, Grammar, Primitive, RuleId};

/// Warns of each rule that one of `grammars` defines with `=`, and that none of them reaches.
pub(crate) fn unused_rules(grammars: &[Grammar]) -> Vec<Diagnostic> {
    // An id means the same rule only in the grammar that defines it and in its descendants.
    let mut used = HashSet::new();
    for grammar in grammars {
        let is_reached = reached(grammar);
        for ancestor in grammar.lineage() {
            let rules = ancestor.new_rules().filter(|rule| is_reached[rule.id().index()]);
            used.extend(rules.map(|rule| rule.body().address()));
        }
    }
    let mut warnings = Vec::new();
    for rule in grammars.iter().flat_map(Grammar::new_rules) {
        if rule.case_name().is_none() && !used.contains(&rule.body().address()) {
            let message = format!("the start rule never reaches `{}`", abridge(rule.name()));
            warnings.push(
                Diagnostic::warning("unused-rule", message)
                    .at(rule.source(), rule.name_span())
                    .with_hint("delete it, unless it is a start rule of its own"),
            );
        }
    }
    diagnostic::sort(&mut warnings);
    warnings
}

fn reached(grammar: &Grammar) -> Vec<bool> {
    let mut is_reached = vec![false; grammar.rules().len()];
    let mut pending: Vec<RuleId> = grammar.0.default_start.into_iter().collect();
    if grammar.0.layout == Some(Layout::LogicalLines) {
        pending.extend(Layout::LINE_RULES.into_iter().filter_map(|name| grammar.rule_id(name)));
    }
    let spaces = grammar.rule_id("spaces");
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut is_reached[id.index()], true) {
            continue;
        }
        let rule = grammar.rule_data(id);
        pending.extend(spaces.filter(|_| rule.is_syntactic));
        pending.extend(rule.body.descendants().filter_map(|expr| {
            let skips = matches!(expr.kind(), ExprKind::Primitive(Primitive::ApplySyntactic));
            expr.applied_rule().or(spaces.filter(|_| skips))
        }));
    }
    is_reached
}
