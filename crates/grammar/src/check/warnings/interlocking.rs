//! Left recursion that can take exponential time.
//!
//! If one rule lies on every cycle of a group, the others never grow inside each other. Otherwise
//! each may grow anew for every set of the others that is growing around it.

use std::collections::HashMap;

use super::{budget, case_rule};
use crate::check::Budget;
use crate::diagnostic::abridge;
use crate::graph::Graph;
use crate::{Diagnostic, Grammar, Rule, RuleId};

/// `left_calls` has an edge for each rule that a rule may apply before it consumes. Gives the rules
/// that it warns of.
pub(super) fn interlocking(
    grammar: &Grammar,
    left_calls: &Graph,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<usize> {
    let graph = without_cases(grammar, left_calls);
    let mut budget = budget(grammar);
    let mut groups = graph.components();
    groups.retain(|group| group.len() > 2 && lacks_a_hub(&graph, group, &mut budget));
    for group in &groups {
        let mut rules: Vec<_> =
            group.iter().map(|&it| Rule::new(grammar, RuleId(it as u32))).collect();
        rules.sort_by_key(|rule| (rule.is_inherited(), rule.id()));
        let message = format!(
            "`{}` and {} other rules are left-recursive through each other in several ways, which \
             can take exponential time",
            abridge(rules[0].name()),
            rules.len() - 1
        );
        let warning = Diagnostic::warning("interlocking-left-recursion", message)
            .at(rules[0].source(), rules[0].name_span())
            .with_hint("let one rule hold the recursion, and give it the others as suffixes");
        warnings.push(rules[1..].iter().take(4).fold(warning, |warning, rule| {
            warning.with_related(rule.source(), rule.name_span(), "one of them")
        }));
    }
    groups.concat()
}

/// The graph with each case merged into its rule, and no edge from a rule to itself.
fn without_cases(grammar: &Grammar, left_calls: &Graph) -> Graph {
    Graph::new(grammar.rules(), |rule, targets| {
        let cases = rule.body().alternatives().iter().filter_map(|it| case_rule(grammar, it));
        let mut own: Vec<_> = cases.chain([rule]).map(|it| it.id().index()).collect();
        own.sort_unstable();
        let all = own.iter().flat_map(|&it| left_calls.successors(it));
        targets.extend(all.filter(|target| own.binary_search(target).is_err()));
    })
}

/// Whether a cycle is left whichever rule of `group` is taken out. Not if the budget runs out.
fn lacks_a_hub(graph: &Graph, group: &[usize], budget: &mut Budget) -> bool {
    let places: HashMap<_, _> = group.iter().zip(0..).collect();
    let size = group.iter().map(|&rule| 1 + graph.successors(rule).len()).sum();
    let has_cycle_without = |hub: &usize| {
        let rest = Graph::new(
            group.iter().map(|rule| (rule, graph.successors(*rule))),
            |(rule, all), targets| {
                targets.extend(all.iter().filter(|_| rule != hub).filter_map(|it| places.get(it)));
            },
        );
        rest.cycles().is_cyclic.contains(&true)
    };
    group.iter().all(|hub| budget.spend(size) && has_cycle_without(hub))
}
