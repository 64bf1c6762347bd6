//! The wording of the errors that a run finds by itself.

use ohmic_grammar::{Grammar, Node, NodeKind};

use super::{ActionError, EvalErrorKind};
use crate::coverage::is_list;

#[cold]
pub(crate) fn missing_action(owner: &str, node: Node<'_>) -> ActionError {
    let (what, hint) = match (node.rule_name(), node.kind()) {
        (Some(rule), _) if is_list(rule) => (
            format!("`{rule}`"),
            "`cx.eval_all` evaluates the elements of a list; call it in the rule around it".into(),
        ),
        (Some(rule), _) => (
            format!("`{rule}`"),
            format!("only a rule with one child has a default; this has {}", node.child_count()),
        ),
        (None, NodeKind::Terminal) => (
            "a terminal".to_owned(),
            "add an action for the rule around it, or use `on_terminal`".to_owned(),
        ),
        (None, kind) => (
            if kind == NodeKind::Optional { "an optional" } else { "an iteration" }.to_owned(),
            "add an action for the rule around it, or use `cx.eval_all` or `on_iteration`".into(),
        ),
    };
    let message = format!("`{owner}` has no action for {what}");
    ActionError::of(EvalErrorKind::MissingAction, message).at(node).with_hint(hint)
}

#[cold]
pub(crate) fn missing_node(owner: &str, node: Node<'_>) -> ActionError {
    let what = node.rule_name().map_or("terminal".to_owned(), |rule| format!("`{rule}`"));
    let state = if node.is_missing() { "a missing" } else { "a broken" };
    ActionError::of(EvalErrorKind::MissingNode, format!("`{owner}` met {state} {what}"))
        .at(node)
        .with_hint("the input has a syntax error here; `on_missing` gives such a node a value")
}

#[cold]
pub(crate) fn foreign_tree(own: &Grammar, node: Node<'_>) -> ActionError {
    let found = node.tree().grammar();
    let (found_name, own_name) = (found.name(), own.name());
    let message = match found_name == own_name {
        true => format!("the tree and the semantics are of two different loads of `{own_name}`"),
        false => format!("the tree is of `{found_name}`, but the semantics is for `{own_name}`"),
    };
    let hint = match found.inherits_from(own) {
        true => "`Semantics::extend` gives a semantics for a subgrammar",
        false => "match the input with `semantics.grammar()`",
    };
    ActionError::of(EvalErrorKind::ForeignTree, message).at(node).with_hint(hint)
}

#[cold]
pub(crate) fn unknown_label(node: Node<'_>, label: &str) -> ActionError {
    let rule = node.rule_name().unwrap_or("this node");
    let message = format!("`{rule}` has no child labelled `{label}`");
    let error = ActionError::of(EvalErrorKind::UnknownLabel, message);
    let labels: Vec<_> = (0..node.child_count()).filter_map(|i| node.child_label(i)).collect();
    match labels.is_empty() {
        true => error,
        false => error.with_hint(format!("its labels are `{}`", labels.join("`, `"))),
    }
}

/// Only a replaced action can meet a node that it does not fit: all others were checked.
#[cold]
pub(crate) fn changed_arity(node: Node<'_>, needed: usize) -> ActionError {
    let (rule, found) = (node.rule_name().unwrap_or_default(), node.child_count());
    let message =
        format!("the inherited action for `{rule}` has arity {needed}, but the rule has {found}");
    ActionError::of(EvalErrorKind::WrongArity, message)
}
