//! Finds the rules that operations cannot evaluate, from the grammar alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use ohmic_grammar::internal::ListRule;
use ohmic_grammar::{Expr, ExprKind, Grammar, NodeKind, Primitive, Rule};

use crate::table::AnyTable;

/// The rules that one operation lacks, in the order of their ids.
pub(crate) fn missing_actions<'g>(grammar: &'g Grammar, table: &dyn AnyTable) -> Vec<Rule<'g>> {
    search(grammar, &[table], Tokens::MayBeEvaluated)
}

/// The rules that several operations lack together, in the order of their ids.
pub(crate) fn missing_actions_among<'g>(
    grammar: &'g Grammar,
    tables: &[&dyn AnyTable],
) -> Vec<Rule<'g>> {
    search(grammar, tables, Tokens::AreRead)
}

/// What to assume of a token among an action's children, if it has no action.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tokens {
    MayBeEvaluated,
    AreRead,
}

/// An action may hand each of its children to any of the operations, so each child is given to
/// the one that gets farthest with it.
fn search<'g>(grammar: &'g Grammar, tables: &[&dyn AnyTable], tokens: Tokens) -> Vec<Rule<'g>> {
    let Some(start) = grammar.default_start_rule() else { return Vec::new() };
    // In a grammar that starts with a lexical rule, being lexical does not mark a token.
    let is_token = |rule: Rule<'_>| start.is_syntactic() && !rule.is_syntactic();
    let (mut seen, mut missing) = (HashSet::new(), BTreeMap::new());
    let mut pending = vec![start];
    while let Some(rule) = pending.pop() {
        if !seen.insert(rule.id()) {
            continue;
        }
        let descents = tables.iter().map(|table| Descent::new(grammar, *table, rule));
        let best = descents.min_by_key(|it| (it.missing.len(), Reverse(it.acting.len())));
        let Some(mut descent) = best else { break };
        let is_read = tokens == Tokens::AreRead && is_token(rule) && descent.acting.is_empty();
        let opened = if rule != start && (is_read || descent.is_taken_apart(rule)) {
            descent.children.clear();
            Vec::from_iter((!is_read).then_some(rule))
        } else {
            missing.extend(descent.missing.iter().map(|rule| (rule.id(), *rule)));
            let ends = descent.acting.iter().chain(&descent.missing);
            ends.copied().filter(|rule| !is_token(*rule)).collect()
        };
        for rule in opened.into_iter().filter(|rule| !rule.is_built_in()) {
            descent.visit(rule.body(), Reach::Possible);
        }
        pending.append(&mut descent.children);
    }
    missing.into_values().collect()
}

#[derive(Clone, Copy)]
enum Reach {
    /// Evaluated whenever its parent is, by passing through.
    Certain,
    /// A child that an action may evaluate.
    Possible,
}

/// Where one operation ends up when it evaluates a rule's node and passes through all that it can.
struct Descent<'g, 'a> {
    grammar: &'g Grammar,
    table: &'a dyn AnyTable,
    /// Still to be passed through.
    pending: Vec<Rule<'g>>,
    acting: Vec<Rule<'g>>,
    missing: Vec<Rule<'g>>,
    /// The rules met on the way that an action may evaluate.
    children: Vec<Rule<'g>>,
}

impl<'g, 'a> Descent<'g, 'a> {
    fn new(grammar: &'g Grammar, table: &'a dyn AnyTable, top: Rule<'g>) -> Self {
        let [acting, missing, children] = Default::default();
        let mut descent = Descent { grammar, table, pending: vec![top], acting, missing, children };
        let mut seen = HashSet::new();
        while let Some(rule) = descent.pending.pop() {
            if !seen.insert(rule.id()) {
                continue;
            }
            if descent.has_action(rule) {
                descent.acting.push(rule);
            } else if rule.arity() == 1 && descent.can_pass(rule.body()) {
                descent.visit(rule.body(), Reach::Certain);
            } else {
                descent.missing.push(rule);
            }
        }
        descent
    }

    fn has_action(&self, rule: Rule<'_>) -> bool {
        self.table.acts_on(NodeKind::Rule, Some(rule.id()))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn visit(&mut self, expr: &Expr, reach: Reach) {
        match expr.kind() {
            ExprKind::Apply { name, arguments, .. } => {
                match reach {
                    Reach::Certain => self.pending.extend(self.grammar.rule(name)),
                    Reach::Possible => self.children.extend(self.grammar.rule(name)),
                }
                // A list's elements leave out its separators.
                let used = if is_list(name) { 1 } else { arguments.len() };
                arguments.iter().take(used).for_each(|part| self.visit(part, Reach::Possible));
            }
            ExprKind::Parameter { arguments, .. } => {
                arguments.iter().for_each(|part| self.visit(part, Reach::Possible));
            }
            ExprKind::Choice(parts) | ExprKind::Sequence(parts) => {
                parts.iter().for_each(|part| self.visit(part, reach));
            }
            ExprKind::Repeat(inner, _) => self.visit(inner, Reach::Possible),
            ExprKind::Lookahead(inner)
            | ExprKind::Lexical(inner)
            | ExprKind::Labelled(_, inner) => self.visit(inner, reach),
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Not(_)
            | ExprKind::Primitive(_)
            | _ => {}
        }
    }

    /// Whether the one node of `expr` is a rule's, or has a fallback.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn can_pass(&self, expr: &Expr) -> bool {
        match expr.kind() {
            ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Primitive(Primitive::ApplySyntactic)
            | ExprKind::Unmatchable(_) => true,
            ExprKind::Choice(parts) | ExprKind::Sequence(parts) => {
                parts.iter().all(|part| part.arity() == 0 || self.can_pass(part))
            }
            ExprKind::Repeat(..) => self.table.acts_on(NodeKind::Iteration, None),
            ExprKind::Lookahead(inner)
            | ExprKind::Lexical(inner)
            | ExprKind::Labelled(_, inner) => self.can_pass(inner),
            ExprKind::Terminal(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Not(_)
            | ExprKind::Primitive(_)
            | _ => self.table.acts_on(NodeKind::Terminal, None),
        }
    }

    /// Whether an action would take the rule's text or elements rather than evaluate it.
    fn is_taken_apart(&self, rule: Rule<'_>) -> bool {
        let wraps_list =
            matches!(rule.body().kind(), ExprKind::Apply { name, .. } if is_list(name));
        !self.has_action(rule) && (rule.is_built_in() || wraps_list)
    }
}

pub(crate) fn is_list(name: &str) -> bool {
    ListRule::named(name).is_some()
}
