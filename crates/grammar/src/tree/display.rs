//! A tree as indented text.

use std::fmt;

use super::{Node, NodeKind, Step, Tree};
use crate::text::{Indentation, Quoted};

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut are_whole = find_tokens(*self).into_iter();
        // Each open node with its next child's index, and how deep the walk is inside a token.
        let (mut open, mut hidden) = (Vec::<(Node<'_>, usize)>::new(), 0);
        for step in self.walk() {
            let Step::Enter(node) = step else {
                match hidden {
                    0 => drop(open.pop()),
                    _ => hidden -= 1,
                }
                continue;
            };
            let is_whole = are_whole.next() == Some(true);
            if hidden > 0 {
                hidden += 1;
                continue;
            }
            write!(f, "{}", Indentation(open.len()))?;
            if let Some((parent, index)) = open.last_mut() {
                parent.child_label(*index).map_or(Ok(()), |label| write!(f, "{label}: "))?;
                *index += 1;
            }
            match (node.rule_name(), node.kind()) {
                (Some(name), _) => write!(f, "{name} ")?,
                (None, NodeKind::Terminal) => {}
                (None, kind) => write!(f, "({}) ", kind.name())?,
            }
            if node.is_missing() {
                f.write_str("(missing) ")?;
                hidden = 1;
            } else if is_whole {
                write!(f, "{} ", Quoted::whole(node.text()))?;
                hidden = 1;
            } else {
                open.push((node, 0));
            }
            writeln!(f, "{:?}", node.span())?;
        }
        Ok(())
    }
}

/// For each node in order, whether to show its text in place of its children.
///
/// A token is a lexical node with no syntactic one below it. Under a lexical root that would be
/// everything, so there a token is also to hold no more than one repetition.
fn find_tokens(root: Node<'_>) -> Vec<bool> {
    let is_syntactic = |node: Node<'_>| node.rule_data().is_some_and(|rule| rule.is_syntactic);
    let counts_repetitions = !is_syntactic(root.tree().root());
    let (mut are_whole, mut open, mut structure) = (Vec::new(), Vec::new(), 0_usize);
    for step in root.walk() {
        match step {
            Step::Enter(node) => {
                open.push((are_whole.len(), structure));
                are_whole.push(node.kind() == NodeKind::Terminal);
                let repeats = node.kind() == NodeKind::Iteration && !node.span().is_empty();
                structure += 2 * usize::from(is_syntactic(node));
                structure += usize::from(repeats && counts_repetitions);
            }
            Step::Leave(node) => {
                if let Some((index, before)) = open.pop() {
                    let is_below_root = !open.is_empty();
                    are_whole[index] |=
                        node.kind() == NodeKind::Rule && is_below_root && structure - before < 2;
                }
            }
        }
    }
    are_whole
}
