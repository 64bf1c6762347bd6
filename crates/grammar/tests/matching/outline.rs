//! Results as short text, to compare them with each other and with what a test expects.

use std::fmt::Write;

use ohmic_grammar::{Failure, Limit, MatchError, Node, NodeKind, Step, Tree};

/// A rule such as `e = &e e "x"` shares its subtrees, and doubles the tree with each step.
pub const MOST_NODES: usize = 100_000;

/// `S("a" *(digit("1")))`, with `@start..end` after each name if `has_spans`.
pub fn outline(root: Node<'_>, has_spans: bool) -> String {
    let mut out = String::new();
    let mut open: Vec<(Node<'_>, usize)> = Vec::new();
    for step in root.walk().take(2 * MOST_NODES) {
        let Step::Enter(node) = step else {
            if open.pop().unwrap().0.kind() != NodeKind::Terminal {
                out.push(')');
            }
            continue;
        };
        if let Some((parent, index)) = open.last_mut() {
            out.push_str(if *index > 0 { " " } else { "" });
            if let Some(label) = parent.child_label(*index) {
                write!(out, "{label}:").unwrap();
            }
            *index += 1;
        }
        match node.kind() {
            NodeKind::Rule => out.push_str(node.rule_name().unwrap()),
            NodeKind::Terminal => write!(out, "{:?}", node.text()).unwrap(),
            NodeKind::Iteration => out.push('*'),
            NodeKind::Optional => out.push('?'),
        }
        if has_spans {
            write!(out, "@{:?}", node.span()).unwrap();
        }
        if node.kind() != NodeKind::Terminal {
            out.push('(');
        }
        open.push((node, 0));
    }
    out
}

/// `3: "a", a digit`
pub fn failure(failure: &Failure) -> String {
    format!("{}: {}", failure.offset(), failure.expected().join(", "))
}

/// Everything that a user can see of a result. It panics on a used-up budget, which is no result:
/// two matches that both run away must not pass for equal.
pub fn result(result: &Result<Tree, MatchError>) -> String {
    match result {
        Ok(tree) => outline(tree.root(), true),
        Err(error) => match error.failure() {
            Some(shown) => format!("{} / {:?}", failure(shown), shown.hidden().map(failure)),
            None if matches!(
                error.diagnostic().limit(),
                Some(Limit::Budget | Limit::LeftRecursion)
            ) =>
            {
                panic!("the match used up its budget")
            }
            None => format!("{:?}", error.kind()),
        },
    }
}
