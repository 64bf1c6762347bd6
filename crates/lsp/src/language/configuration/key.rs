//! The keys of a configuration: `Rule`, or `Rule.child`.

use ohmic_grammar::internal::with_nearest;
use ohmic_grammar::{Diagnostic, ExprKind, Grammar, Node, NodeKind, Rule, RuleId};

use crate::language::lexicon::consuming;

/// Which part of a rule's node a key picks.
#[derive(Clone)]
pub(in crate::language) enum Child {
    Whole,
    Labelled(String),
    At(usize),
    /// Every child that is a node of this rule, in repetitions and lists too.
    Applying(RuleId),
}

/// The error has no place yet.
pub(super) fn rule<'g>(grammar: &'g Grammar, name: &str) -> Result<Rule<'g>, Diagnostic> {
    grammar.rule(name).ok_or_else(|| {
        let error = Diagnostic::error(
            "unknown-rule",
            format!("the grammar `{}` has no rule `{name}`", grammar.name()),
        );
        match grammar.rules().find(|rule| rule.case_name() == Some(name)) {
            Some(case) => error.with_hint(format!("did you mean `{}`?", case.name())),
            None => with_nearest(error, name, grammar.rules().map(Rule::name)),
        }
    })
}

impl Child {
    /// A child by its label, by the rule that it applies, or by its index.
    pub(super) fn find(grammar: &Grammar, rule: Rule, name: &str) -> Result<Child, Diagnostic> {
        let (owner, arity) = (rule.name(), rule.arity());
        let (labels, applied) = names_in(rule);
        let error = match (name.parse::<usize>(), applied.iter().find(|(_, it)| *it == name)) {
            _ if labels.contains(&name) => return Ok(Child::Labelled(name.to_owned())),
            (_, Some(&(id, _))) => return Ok(Child::Applying(id)),
            (Ok(index), _) if index < arity => return Ok(Child::At(index)),
            (Ok(index), _) => {
                let message =
                    format!("this is child {index}, counted from 0, but `{owner}` gives {arity}");
                Diagnostic::error("wrong-arity", message)
            }
            _ => Diagnostic::error(
                "unknown-label",
                format!("`{owner}` has no child that is labelled `{name}` or applies it"),
            ),
        };
        let error = error.with_related(rule.source(), rule.span(), "the rule");
        let mut cases = applied
            .iter()
            .filter_map(|&(id, _)| grammar.rule_by_id(id))
            .filter(|it| it.case_name().is_some());
        let has_child = |case: &Rule| {
            let (labels, applied) = names_in(*case);
            labels.contains(&name) || applied.iter().any(|(_, it)| *it == name)
        };
        if let Some(case) = cases.find(has_child) {
            return Err(error.with_hint(format!("did you mean `{}.{name}`?", case.name())));
        }
        let mut known =
            Vec::from_iter(labels.into_iter().chain(applied.into_iter().map(|(_, it)| it)));
        known.sort_unstable();
        known.dedup();
        let error = with_nearest(error, name, known.iter().copied());
        let choices = known
            .into_iter()
            .map(|it| format!("`{it}`"))
            .chain([format!("an index below {arity}")]);
        Err(error.with_hint(format!(
            "a child of `{owner}` is one of: {}",
            Vec::from_iter(choices).join(", ")
        )))
    }

    /// The nodes that it picks. A child that is a list stands for its items, and so does the whole
    /// node if `opens_whole`.
    pub(in crate::language) fn pick<'t>(&self, node: Node<'t>, opens_whole: bool) -> Vec<Node<'t>> {
        let mut pending = match self {
            Child::Whole if !opens_whole => return vec![node],
            Child::Whole => vec![node],
            Child::Labelled(label) => Vec::from_iter(node.labelled(label)),
            Child::At(index) => Vec::from_iter(node.child(*index)),
            Child::Applying(_) => node.children().rev().collect(),
        };
        let mut picked = Vec::new();
        while let Some(next) = pending.pop() {
            let is_repetition = matches!(next.kind(), NodeKind::Iteration | NodeKind::Optional);
            match self {
                Child::Applying(rule) if next.rule_id() == Some(*rule) => picked.push(next),
                _ if is_repetition => pending.extend(next.children().rev()),
                Child::Applying(_) => {
                    let has_arguments =
                        next.rule().is_some_and(|rule| !rule.parameters().is_empty());
                    pending
                        .extend(has_arguments.then(|| next.children().rev()).into_iter().flatten());
                }
                _ if next.elements().eq([next]) => picked.push(next),
                _ => pending.extend(next.elements().rev()),
            }
        }
        picked
    }
}

/// The labels in a rule's body, and the rules that it applies.
fn names_in(rule: Rule<'_>) -> (Vec<&str>, Vec<(RuleId, &str)>) {
    let (mut labels, mut applied) = (Vec::new(), Vec::new());
    for expr in consuming(rule.body()) {
        match expr.kind() {
            ExprKind::Labelled(label, _) => labels.push(label.as_str()),
            ExprKind::Apply { rule, name, .. } => applied.push((*rule, name.as_str())),
            _ => {}
        }
    }
    applied.reverse();
    (labels, applied)
}
