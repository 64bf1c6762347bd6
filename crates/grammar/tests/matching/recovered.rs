//! What holds of every recovered tree.

use std::fmt::Write;

use ohmic_grammar::{ExprKind, Node, NodeKind, Parser, Recovered, Span};

/// Rules can share subtrees, and so make huge trees of short inputs.
const MOST_NODES: usize = 20_000;

/// Everything that a user can see of it.
pub fn describe(recovered: &Recovered) -> String {
    let mut out = format!("{}{:?}\n", recovered.report(), recovered.tree().discarded_spans());
    recovered.errors().iter().for_each(|error| writeln!(out, "{:?}", error.repair()).unwrap());
    for node in recovered.tree().root().descendants().take(MOST_NODES) {
        write!(out, "{node:?}{}{} ", u8::from(node.is_missing()), u8::from(node.has_error()))
            .unwrap();
    }
    out
}

/// The input with all quick fixes applied.
pub fn repaired(recovered: &Recovered) -> String {
    let mut edits = Vec::from_iter(recovered.errors().iter().flat_map(|error| error.repair()));
    edits.sort_by_key(|edit| edit.span());
    let mut text = recovered.tree().text().to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span().range(), edit.text()));
    text
}

/// Panics unless the tree has the grammar's shape and the input's spans, and the errors are right.
pub fn assert_sound(parser: &Parser, recovered: &Recovered) {
    let (tree, errors) = (recovered.tree(), recovered.errors());
    let (text, root) = (tree.text(), tree.root());
    assert_eq!(errors.is_empty(), parser.parse(text).is_ok(), "{text:?}");
    assert_eq!(root.has_error(), !errors.is_empty(), "{text:?}");
    assert!(errors.len() <= 100 && errors.is_sorted_by_key(|error| error.span()), "{text:?}");
    for span in
        errors.iter().map(|error| error.span()).chain(tree.discarded_spans().iter().copied())
    {
        assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
    }
    let mut exprs = parser.grammar().rules().flat_map(|rule| rule.body().descendants());
    let looks_ahead = exprs.any(|expr| matches!(expr.kind(), ExprKind::Lookahead(_)));
    let holds =
        |outer: Span, inner: Span| outer.start() <= inner.start() && inner.end() <= outer.end();
    for node in root.descendants().take(MOST_NODES) {
        let place = || format!("{node:?} in {text:?}");
        assert!(text.get(node.span().range()).is_some(), "{}", place());
        assert!(!node.is_missing() || node.span().is_empty() && node.has_error(), "{}", place());
        match node.kind() {
            NodeKind::Rule => {
                assert_eq!(node.child_count(), node.rule().unwrap().arity(), "{}", place())
            }
            NodeKind::Terminal => assert_eq!(node.child_count(), 0, "{}", place()),
            NodeKind::Optional => assert!(node.child_count() <= 1, "{}", place()),
            NodeKind::Iteration => {}
        }
        if !looks_ahead {
            assert!(node.children().all(|child| holds(node.span(), child.span())), "{}", place());
            assert!(node.has_error() || !node.children().any(Node::has_error), "{}", place());
        }
    }
    let has_markers = parser.grammar().rule("dedent").is_some();
    if !has_markers && errors.iter().all(|error| !error.repair().is_empty()) {
        assert!(parser.parse(repaired(recovered)).is_ok(), "{text:?}");
    }
}
