//! The tree and the AST, a few rows at a time.

use std::collections::HashMap;

use ohmic::{Ast, Node, NodeId, NodeKind, Span, Tree};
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
    /// Whether recovery made the node up.
    is_missing: bool,
    has_error: bool,
    /// The text that recovery skipped between its children, each with the index of the next child.
    discarded: Vec<(usize, [usize; 2])>,
    count: usize,
    /// The first of the `count` children, if there was room for them.
    children: Vec<Row>,
}

/// The text that recovery skipped. It belongs to no node, so it is shown in the innermost one
/// around it.
pub struct Discarded(HashMap<NodeId, Vec<Span>>);

impl Discarded {
    pub fn of(tree: &Tree) -> Discarded {
        let mut owned = HashMap::<_, Vec<_>>::new();
        for &span in tree.discarded_spans() {
            let around = tree
                .node_at(span.start())
                .into_iter()
                .flat_map(|it| [it].into_iter().chain(it.ancestors()));
            let owner =
                around.into_iter().find(|it| it.child_count() > 0 && it.span().end() >= span.end());
            owned.entry(owner.unwrap_or(tree.root()).id()).or_default().push(span);
        }
        Discarded(owned)
    }

    fn within(&self, node: Node<'_>) -> Vec<(usize, [usize; 2])> {
        let place = |span: &Span| {
            (
                node.children().take_while(|child| child.span().start() <= span.start()).count(),
                pair(*span),
            )
        };
        self.0.get(&node.id()).into_iter().flatten().map(place).collect()
    }
}

/// The most children of one node in one answer.
const PAGE: usize = 200;
/// No more nodes are opened unasked after this many rows, or below this many levels.
const ROOM: usize = 300;
const LEVELS: usize = 40;

/// The node at `path` from `root`, with its children from the index `first`.
pub fn rows(root: Branch<'_>, path: &[usize], first: usize, discarded: &Discarded) -> Option<Row> {
    let branch = path.iter().try_fold(root, |branch, &index| branch.child(index))?;
    Some(branch.open(first, LEVELS, &mut { ROOM }, discarded))
}

impl<'a> Branch<'a> {
    fn open(self, first: usize, levels: usize, room: &mut usize, discarded: &Discarded) -> Row {
        let children: Vec<_> =
            (first..self.count()).take(PAGE).filter_map(|index| self.child(index)).collect();
        *room = room.saturating_sub(children.len());
        // In a broken text, the room goes to the way to each error.
        let is_wanted = |child: Branch<'_>| match self.has_error() {
            true => child.has_error() && !child.is_missing(),
            false => !child.is_token(),
        };
        let row = |child: Branch<'a>| match levels > 0 && *room > 0 && is_wanted(child) {
            true => child.open(0, levels - 1, room, discarded),
            false => child.closed(discarded),
        };
        Row { children: children.into_iter().map(row).collect(), ..self.closed(discarded) }
    }

    fn closed(self, discarded: &Discarded) -> Row {
        let (key, span, (kind, label)) = match self {
            Branch::Node(key, node) => (key, Some(pair(node.span())), describe_node(node)),
            Branch::Value(key, value) => (key, None, describe_value(value)),
        };
        let (key, label) = (key.map(str::to_owned), abridged(&label, 200));
        let discarded =
            if let Branch::Node(_, node) = self { discarded.within(node) } else { Vec::new() };
        let (is_missing, has_error) = (self.is_missing(), self.has_error());
        Row {
            key,
            kind,
            label,
            span,
            is_missing,
            has_error,
            discarded,
            count: self.count(),
            children: Vec::new(),
        }
    }

    fn is_missing(self) -> bool {
        matches!(self, Branch::Node(_, node) if node.is_missing())
    }

    fn has_error(self) -> bool {
        matches!(self, Branch::Node(_, node) if node.has_error())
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
        _ if node.is_missing() => ("structure", "terminal".to_owned()),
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
