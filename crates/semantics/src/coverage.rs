//! Finds the rules that an operation cannot evaluate, from the grammar alone.

use std::collections::{BTreeMap, HashSet};

use ohmic_grammar::internal::ListRule;
use ohmic_grammar::{Expr, ExprKind, Grammar, Primitive, Rule};

use crate::table::Table;

pub(crate) fn missing_actions<'g, T, S, A>(
    grammar: &'g Grammar,
    table: &Table<T, S, A>,
) -> Vec<Rule<'g>> {
    let Some(start) = grammar.default_start_rule().filter(|_| table.any_rule.is_none()) else {
        return Vec::new();
    };
    // In a grammar that starts with a lexical rule, being lexical does not mark a token.
    let has_tokens = start.is_syntactic();
    let mut search = Search { grammar, table, pending: vec![(start, Reach::Certain)] };
    let (mut seen, mut missing) = (HashSet::new(), BTreeMap::new());
    while let Some((rule, reach)) = search.pending.pop() {
        if !seen.insert((rule.id(), reach)) {
            continue;
        }
        let has_action = table.named(rule.id().index()).is_some();
        if !has_action && reach == Reach::Possible && search.is_taken_apart(rule) {
            if !rule.is_built_in() {
                search.visit(rule.body(), Reach::Possible);
            }
        } else if !has_action && rule.arity() == 1 && search.can_pass(rule.body()) {
            search.visit(rule.body(), Reach::Certain);
        } else {
            if !rule.is_built_in() && (rule.is_syntactic() || !has_tokens) {
                search.visit(rule.body(), Reach::Possible);
            }
            if !has_action {
                missing.insert(rule.id(), rule);
            }
        }
    }
    missing.into_values().collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    /// Evaluated whenever its parent is, by passing through.
    Certain,
    /// A child that an action may evaluate.
    Possible,
}

struct Search<'g, 'a, T, S, A> {
    grammar: &'g Grammar,
    table: &'a Table<T, S, A>,
    pending: Vec<(Rule<'g>, Reach)>,
}

impl<T, S, A> Search<'_, '_, T, S, A> {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn visit(&mut self, expr: &Expr, reach: Reach) {
        match expr.kind() {
            ExprKind::Apply { name, arguments, .. } => {
                self.pending.extend(self.grammar.rule(name).map(|rule| (rule, reach)));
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
            ExprKind::Repeat(..) => self.table.iteration.is_some(),
            ExprKind::Lookahead(inner)
            | ExprKind::Lexical(inner)
            | ExprKind::Labelled(_, inner) => self.can_pass(inner),
            ExprKind::Terminal(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Not(_)
            | ExprKind::Primitive(_)
            | _ => self.table.terminal.is_some(),
        }
    }

    /// Whether an action would take the rule's text or elements rather than evaluate it.
    fn is_taken_apart(&self, rule: Rule<'_>) -> bool {
        rule.is_built_in()
            || matches!(rule.body().kind(), ExprKind::Apply { name, .. } if is_list(name))
    }
}

pub(crate) fn is_list(name: &str) -> bool {
    ListRule::named(name).is_some()
}
