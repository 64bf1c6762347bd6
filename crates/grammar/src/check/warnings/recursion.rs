//! Recursion that never ends, or that nests in a surprising way.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::blocked::blocked;
use super::interlocking::interlocking;
use super::trial::Trial;
use super::{budget, is_own, unlabelled};
use crate::check::Budget;
use crate::check::nullable::{Nullability, Reading};
use crate::diagnostic::abridge;
use crate::graph::{Cycles, Graph};
use crate::{Diagnostic, Expr, ExprKind, Grammar, Rule, RuleId};

/// Warns once of each group of rules that cannot match without each other.
pub(super) fn missing_base_cases(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let needs = unmet_needs(grammar);
    let target = |expr: &&Expr| Nullability::callee(expr, &[]).map(RuleId::index);
    let graph = Graph::new(needs.iter(), |needs, all| all.extend(needs.iter().filter_map(target)));
    let Cycles { of, is_cyclic } = graph.cycles();
    // A group that also waits for another may be sound once that one is mended.
    let waits = |rule: &usize| graph.successors(*rule).iter().any(|&other| of[other] != of[*rule]);
    let mut is_settled: HashSet<_> = (0..needs.len()).filter(waits).map(|rule| of[rule]).collect();
    let (cases, plain): (Vec<_>, Vec<_>) =
        grammar.own_rules().partition(|rule| rule.case_name().is_some());
    for rule in plain.into_iter().chain(cases) {
        let index = rule.id().index();
        if !is_cyclic[index] || !is_settled.insert(of[index]) {
            continue;
        }
        let name = abridge(rule.name());
        let message = format!("`{name}` is recursive with no base case, so it never matches");
        let mut warning = Diagnostic::warning("no-base-case", message)
            .at(rule.source(), rule.name_span())
            .with_hint(format!("add an alternative that matches without `{name}`"));
        for need in needs[index].iter().take(4) {
            warning = warning.with_related(need.source(), need.span(), "this leads back to it");
        }
        warnings.push(warning);
    }
}

/// The warnings about cycles of left recursion.
pub(super) fn left_recursion(trial: &mut Trial<'_>, warnings: &mut Vec<Diagnostic>) {
    let grammar = trial.grammar;
    let calls = left_calls(grammar, Arguments::Ignored);
    let left = calls.cycles();
    if !left.is_cyclic.contains(&true) {
        return;
    }
    left_and_right(grammar, &left, warnings);
    let too_slow: HashSet<_> =
        interlocking(grammar, &calls, warnings).into_iter().map(|it| left.of[it]).collect();

    // For each cycle its rules, and the first application of each from outside, or none for the start.
    let mut cycles = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    let cycle_of = |rule: Rule<'_>| left.of[rule.id().index()];
    for rule in grammar.rules().filter(|rule| left.is_cyclic[rule.id().index()]) {
        cycles.entry(cycle_of(rule)).or_default().0.push(rule);
    }
    let applications = grammar.rules().flat_map(|owner| {
        let all = owner.body().descendants();
        let all = all.filter_map(|it| Some((Rule::new(grammar, it.applied_rule()?), Some(it))));
        all.filter(move |&(rule, _)| cycle_of(rule) != cycle_of(owner))
    });
    let mut entered = HashSet::new();
    for (rule, entry) in
        grammar.default_start_rule().map(|it| (it, None)).into_iter().chain(applications)
    {
        if let Some((_, entries)) = cycles.get_mut(&cycle_of(rule))
            && entered.insert(rule.id())
        {
            entries.push((rule, entry));
        }
    }
    for (cycle, (members, entries)) in &cycles {
        let is_indirect = members.iter().filter(|it| it.case_name().is_none()).count() > 1;
        if is_indirect && !too_slow.contains(cycle) {
            warnings.extend(blocked(members, entries, &calls, trial));
        }
    }
}

/// Warns of each alternative that both starts and ends with its own recursion.
fn left_and_right(grammar: &Grammar, left: &Cycles, warnings: &mut Vec<Diagnostic>) {
    let mut budget = budget(grammar);
    for rule in grammar.own_rules().filter(|rule| left.is_cyclic[rule.id().index()]) {
        for alternative in rule.body().alternatives().iter().filter(|a| is_own(grammar, a)) {
            if let ExprKind::Sequence(items) = alternative.kind()
                && let [first, .., last] = &items[..]
                && let (Some(head), Some(tail)) = (applied(first), applied(last))
                && left.of[head.index()] == left.of[rule.id().index()]
                && stands_for(grammar, tail, head, &mut budget)
            {
                let name = abridge(Rule::new(grammar, head).name());
                let message = format!(
                    "`{name}` is both left- and right-recursive here, so a chain nests to the right"
                );
                warnings.push(
                    Diagnostic::warning("left-and-right-recursion", message)
                        .at(last.source(), last.span())
                        .with_label("takes all the rest of the chain")
                        .with_related(first.source(), first.span(), "left-recursive")
                        .with_hint(
                            "keep the recursion on the side to nest to, and apply the rule of the \
                             next tighter level on the other: `Sum = Sum \"-\" Product`",
                        ),
                );
            }
        }
    }
}

/// How to treat the arguments of an application at the start of a rule.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arguments {
    /// The cycles that are found are certain.
    Ignored,
    /// No cycle is missed.
    Leading,
}

/// For each rule, those that it applies before consuming anything.
pub(super) fn left_calls(grammar: &Grammar, arguments: Arguments) -> Graph {
    let mut nullability = Nullability::new(grammar, Reading::Exact);
    let mut budget = budget(grammar);
    let takes_all = arguments == Arguments::Leading;
    let leading = |rule: Rule<'_>, targets: &mut Vec<usize>| {
        let mut pending = vec![rule.body()];
        while let Some(expr) = pending.pop() {
            match expr.kind() {
                ExprKind::Apply { .. } | ExprKind::Parameter { .. } => {
                    targets.extend(Nullability::callee(expr, &[]).map(RuleId::index));
                    pending.extend(expr.parts().iter().filter(|_| takes_all));
                }
                ExprKind::Sequence(items) => {
                    for item in items {
                        pending.push(item);
                        let is_nullable = nullability.of(item, &[], &mut budget);
                        let is_in_doubt = budget.is_spent() || !rule.parameters().is_empty();
                        if !(is_nullable || takes_all && is_in_doubt) {
                            break;
                        }
                    }
                }
                ExprKind::Choice(_)
                | ExprKind::Repeat(..)
                | ExprKind::Not(_)
                | ExprKind::Lookahead(_)
                | ExprKind::Lexical(_)
                | ExprKind::Labelled(..) => pending.extend(expr.parts()),
                ExprKind::Terminal(_)
                | ExprKind::Unmatchable(_)
                | ExprKind::Range(..)
                | ExprKind::BackReference(_)
                | ExprKind::Primitive(_) => {}
            }
        }
    };
    Graph::new(grammar.rules(), leading)
}

/// The rule that `expr` applies, under any labels.
fn applied(expr: &Expr) -> Option<RuleId> {
    unlabelled(expr).applied_rule()
}

/// Whether `from` is `to`, or leads to it through alternatives that are one application.
pub(super) fn stands_for(grammar: &Grammar, from: RuleId, to: RuleId, budget: &mut Budget) -> bool {
    let (mut seen, mut pending) = (HashSet::new(), vec![from]);
    while let Some(rule) = pending.pop() {
        let alternatives = grammar.rule_data(rule).body.alternatives();
        if rule == to {
            return true;
        }
        if seen.insert(rule) && budget.spend(alternatives.len()) {
            pending.extend(alternatives.iter().filter_map(applied));
        }
    }
    false
}

/// For each rule that can never match, the applications that it waits for. Linear in the grammar.
fn unmet_needs(grammar: &Grammar) -> Vec<Vec<&Expr>> {
    /// An expression, which can match once `missing` more of its parts can.
    struct Goal<'g> {
        expr: &'g Expr,
        missing: usize,
        rule: usize,
        parent: Option<usize>,
    }
    let mut goals = Vec::new();
    let mut applications: HashMap<usize, Vec<usize>> = HashMap::new();
    let mut pending: Vec<_> =
        grammar.rules().rev().map(|r| (r.body(), r.id().index(), None)).collect();
    while let Some((expr, rule, parent)) = pending.pop() {
        let (missing, parts) = match expr.kind() {
            ExprKind::Apply { rule, .. } => {
                applications.entry(rule.index()).or_default().push(goals.len());
                (1, &[][..])
            }
            ExprKind::Repeat(_, repetition) if repetition.min() == 0 => (0, &[][..]),
            ExprKind::Not(_) | ExprKind::Parameter { .. } => (0, &[][..]),
            ExprKind::Choice(parts) => (1, &parts[..]),
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Sequence(_)
            | ExprKind::Repeat(..)
            | ExprKind::Lookahead(_)
            | ExprKind::Lexical(_)
            | ExprKind::Labelled(..)
            | ExprKind::Primitive(_) => (expr.parts().len(), expr.parts()),
        };
        pending.extend(parts.iter().rev().map(|part| (part, rule, Some(goals.len()))));
        goals.push(Goal { expr, missing, rule, parent });
    }

    let mut met: Vec<_> = (0..goals.len()).filter(|&goal| goals[goal].missing == 0).collect();
    while let Some(goal) = met.pop() {
        let Goal { rule, parent, .. } = goals[goal];
        let callers = if parent.is_none() { applications.remove(&rule) } else { None };
        for waiting in parent.into_iter().chain(callers.into_iter().flatten()) {
            if goals[waiting].missing == 1 {
                met.push(waiting);
            }
            goals[waiting].missing = goals[waiting].missing.saturating_sub(1);
        }
    }

    let mut needs = vec![Vec::new(); grammar.rules().len()];
    for index in 0..goals.len() {
        // A parent comes before its parts, and needs none of them once it is met.
        let Goal { expr, missing, rule, parent } = goals[index];
        if parent.is_some_and(|parent| goals[parent].missing == 0) {
            goals[index].missing = 0;
        } else if missing > 0 && matches!(expr.kind(), ExprKind::Apply { .. }) {
            needs[rule].push(expr);
        }
    }
    needs
}
