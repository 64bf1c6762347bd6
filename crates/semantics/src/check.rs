//! The wording of mistakes in a dictionary of actions.

use std::panic::Location;

use ohmic_grammar::internal::with_nearest;
use ohmic_grammar::{Child, Diagnostic, Expr, ExprKind, Grammar, Repetition, Rule};

use crate::actions::{Arity, Key};

type Origin = &'static Location<'static>;

pub(crate) fn unknown_key(owner: &str, grammar: &Grammar, key: &Key, origin: Origin) -> Diagnostic {
    let message = format!(
        "`{owner}` has an action for {} ({origin}), but the grammar `{}` has no such rule",
        describe(key),
        grammar.name()
    );
    let diagnostic = Diagnostic::error("unknown-rule", message);
    match key {
        Key::Rule(name) => with_cure(diagnostic, grammar, name),
        _ => diagnostic,
    }
}

pub(crate) fn duplicate_key(
    owner: &str,
    grammar: &Grammar,
    key: &Key,
    [first, second]: [Origin; 2],
) -> Diagnostic {
    let message = format!("`{owner}` has two actions for {} ({first} and {second})", describe(key));
    let diagnostic = Diagnostic::error("duplicate-action", message);
    match key {
        Key::Rule(name) => match grammar.rule(name) {
            Some(rule) => diagnostic.at(rule.source(), rule.span()),
            None => diagnostic,
        },
        _ => diagnostic,
    }
}

pub(crate) fn wrong_arity(owner: &str, rule: Rule<'_>, arity: Arity, origin: Origin) -> Diagnostic {
    let wanted = match arity {
        Arity::Exactly(count) => format!("takes {}", count_children(count)),
        Arity::AtLeast(count) => format!("uses child {}, counted from 0", count - 1),
        Arity::Ignored => unreachable!("it fits every rule"),
    };
    let (name, body) = (rule.name(), rule.body());
    let message = format!(
        "the action of `{owner}` for `{name}` ({origin}) {wanted}, but `{body}` gives {}",
        rule.arity()
    );
    let mut diagnostic = Diagnostic::error("wrong-arity", message)
        .at(body.source(), body.span())
        .with_label(format!("this gives {}", count_children(rule.arity())));
    let children = Vec::from_iter(body.children().iter().map(describe_child));
    if !children.is_empty() {
        diagnostic = diagnostic.with_hint(format!("the children are [{}]", children.join(", ")));
    }
    let splits = |expr: &&Expr| matches!(expr.kind(), ExprKind::Repeat(..)) && expr.arity() > 1;
    match body.descendants().find(splits) {
        Some(repeat) => diagnostic.with_hint(format!(
            "`{repeat}` gives {}, one for each part inside it; `Node::rows` zips them together",
            count_children(repeat.arity())
        )),
        None => diagnostic,
    }
}

pub(crate) fn forgotten_action(owners: &[&str], rule: Rule<'_>) -> Diagnostic {
    let message = format!("`{}` needs an action in `{}`", rule.name(), owners.join("` or `"));
    Diagnostic::error("missing-action", message)
        .at(rule.source(), rule.span())
        .with_hint("add it with `with_actions`, to the operation that evaluates the rule around it")
}

fn with_cure(diagnostic: Diagnostic, grammar: &Grammar, name: &str) -> Diagnostic {
    let hint = match (name, grammar.rules().find(|rule| rule.case_name() == Some(name))) {
        ("_terminal", _) => "use `Actions::on_terminal`".to_owned(),
        ("_iter", _) => "use `Actions::on_iteration`".to_owned(),
        ("_nonterminal", _) => "use `Actions::on_any_rule`".to_owned(),
        (_, Some(case)) => format!("did you mean `{}`?", case.name()),
        (_, None) => return with_nearest(diagnostic, name, grammar.rules().map(Rule::name)),
    };
    diagnostic.with_hint(hint)
}

fn describe(key: &Key) -> String {
    match key {
        Key::Rule(name) => format!("`{name}`"),
        Key::Terminal => "terminals".to_owned(),
        Key::Iteration => "iterations".to_owned(),
        Key::AnyRule => "any rule".to_owned(),
        Key::Missing => "missing nodes".to_owned(),
    }
}

fn count_children(count: usize) -> String {
    if count == 1 { "1 child".to_owned() } else { format!("{count} children") }
}

fn describe_child(child: &Child<'_>) -> String {
    let label = child.label().map(|label| format!("{label}: ")).unwrap_or_default();
    let wrapper = |repetition: &Repetition| match repetition {
        Repetition::Optional => "optional ",
        _ => "iteration of ",
    };
    let wrappers: String = child.repetitions().iter().map(wrapper).collect();
    let mut texts: Vec<_> = child.expressions().iter().map(ToString::to_string).collect();
    texts.dedup();
    format!("{label}{wrappers}{}", texts.join(" or "))
}
