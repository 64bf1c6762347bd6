//! The tree and the AST, a few rows at a time.

use ohmic::{Ast, Node, NodeKind};
use serde::Serialize;

use super::{abridged, pair};

/// A node of the tree, or a value of the AST with its key.
#[derive(Clone, Copy)]
pub enum Branch<'a> {
    Node(Option<&'a str>, Node<'a>),
    Value(Option<&'a str>, &'a Ast),
}

#[derive(Serialize)]
pub struct Row {
    /// The child's label, or the property's name.
    key: Option<String>,
    kind: &'static str,
    label: String,
    span: Option<[usize; 2]>,
    count: usize,
    /// The first of the `count` children, if there was room for them.
    children: Vec<Row>,
}

/// The most children of one node in one answer.
const PAGE: usize = 200;
/// No more nodes are opened unasked after this many rows, or below this many levels.
const ROOM: usize = 300;
const LEVELS: usize = 40;

/// The node at `path` from `root`, with its children from the index `first`.
pub fn rows(root: Branch<'_>, path: &[usize], first: usize) -> Option<Row> {
    let branch = path.iter().try_fold(root, |branch, &index| branch.child(index))?;
    Some(branch.open(first, LEVELS, &mut { ROOM }))
}

impl<'a> Branch<'a> {
    fn open(self, first: usize, levels: usize, room: &mut usize) -> Row {
        let children: Vec<_> =
            (first..self.count()).take(PAGE).filter_map(|index| self.child(index)).collect();
        *room = room.saturating_sub(children.len());
        let row = |child: Branch<'_>| match levels > 0 && *room > 0 && !child.is_token() {
            true => child.open(0, levels - 1, room),
            false => child.closed(),
        };
        Row { children: children.into_iter().map(row).collect(), ..self.closed() }
    }

    fn closed(self) -> Row {
        let (key, span, (kind, label)) = match self {
            Branch::Node(key, node) => (key, Some(pair(node.span())), describe_node(node)),
            Branch::Value(key, value) => (key, None, describe_value(value)),
        };
        let (key, label) = (key.map(str::to_owned), abridged(&label, 200));
        Row { key, kind, label, span, count: self.count(), children: Vec::new() }
    }

    fn is_token(self) -> bool {
        matches!(self, Branch::Node(_, node) if node.rule().is_some_and(|it| !it.is_syntactic()))
    }

    fn count(self) -> usize {
        match self {
            Branch::Node(_, node) => node.child_count(),
            Branch::Value(_, Ast::Array(items)) => items.len(),
            Branch::Value(_, Ast::Object(properties)) => properties.len(),
            Branch::Value(..) => 0,
        }
    }

    fn child(self, index: usize) -> Option<Branch<'a>> {
        Some(match self {
            Branch::Node(_, node) => Branch::Node(node.child_label(index), node.child(index)?),
            Branch::Value(_, Ast::Array(items)) => Branch::Value(None, items.get(index)?),
            Branch::Value(_, Ast::Object(properties)) => {
                let (key, value) = properties.get(index)?;
                Branch::Value(Some(key), value)
            }
            Branch::Value(..) => return None,
        })
    }
}

fn describe_node(node: Node<'_>) -> (&'static str, String) {
    match (node.rule(), node.kind()) {
        (Some(rule), _) if rule.is_syntactic() => ("syntactic", rule.name().to_owned()),
        (Some(rule), _) => ("lexical", rule.name().to_owned()),
        (_, NodeKind::Iteration) => ("structure", "iteration".to_owned()),
        (_, NodeKind::Optional) => ("structure", "optional".to_owned()),
        _ => ("terminal", Ast::from(node.text()).to_string()),
    }
}

fn describe_value(value: &Ast) -> (&'static str, String) {
    match value {
        Ast::Array(items) if items.len() == 1 => ("structure", "[1 item]".to_owned()),
        Ast::Array(items) => ("structure", format!("[{} items]", items.len())),
        Ast::Object(_) => {
            ("syntactic", format!("{{{}}}", value.get("type").and_then(Ast::as_str).unwrap_or("")))
        }
        Ast::String(_) => ("terminal", value.to_string()),
        _ => ("structure", value.to_string()),
    }
}
