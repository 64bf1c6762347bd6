//! What `ohmic-semantics` needs to know of how a tree is stored. See [`crate::internal`].

use std::sync::Arc;

use super::shape::{Layout, Shape, ShapeId};
use super::{Entry, Node, NodeId, NodeKind, Tree};
use crate::RuleId;
use crate::model::ListParts;

/// Goes down through rules with one child until `pick` takes a node. Gives the node at which it
/// stopped, and what `pick` gave. `pick` gets a node's kind, and its rule if it has one.
///
/// A stored chain is followed in the table of shapes alone, without making its nodes.
#[inline(always)]
pub fn pass_through<P>(
    mut node: Node<'_>,
    pick: impl Fn(NodeKind, Option<RuleId>) -> Option<P>,
) -> (Node<'_>, Option<P>) {
    loop {
        let shape = node.shape();
        let picked = pick(shape.kind, node.rule_id());
        if picked.is_some() || shape.kind != NodeKind::Rule {
            return (node, picked);
        }
        match shape.layout {
            Layout::Chain(inner) => node.entry.shape = inner,
            _ => match node.children_array() {
                Some([child]) => node = child,
                None => return (node, None),
            },
        }
    }
}

/// What [`pass_through`] does within a chain, worked out once for every shape of a program.
///
/// A variable in an expression may sit under a dozen rules that pass through. They are one entry,
/// whose shape names them all, so one look-up by that shape gives the rule that has an action.
pub struct Routes<P> {
    /// Held so that its address stays its identity.
    shapes: Arc<[Shape]>,
    /// For each shape, the one in its chain that was picked, or else the chain's last.
    ends: Box<[(ShapeId, Option<P>)]>,
}

impl<P: Clone> Routes<P> {
    /// How many steps [`Routes::new`] takes. `None` if the routes would serve no other tree.
    pub fn cost(tree: &Tree) -> Option<usize> {
        tree.parts().tokens.as_ref().map(|_| tree.parts().shapes.len())
    }

    /// The routes of all trees that the same program made as `tree`.
    pub fn new(tree: &Tree, pick: impl Fn(NodeKind, Option<RuleId>) -> Option<P>) -> Routes<P> {
        let shapes = tree.parts().shapes.clone();
        let mut ends: Vec<(ShapeId, Option<P>)> = Vec::with_capacity(shapes.len());
        for (id, shape) in (0..).zip(&*shapes) {
            let rule = (shape.kind == NodeKind::Rule).then_some(shape.rule);
            ends.push(match (pick(shape.kind, rule), shape.layout) {
                // The rest of a chain is numbered before its head.
                (None, Layout::Chain(inner)) => ends[inner as usize].clone(),
                (picked, _) => (id, picked),
            });
        }
        Routes { shapes, ends: ends.into() }
    }

    /// Whether these are the routes of `tree`.
    #[inline(always)]
    pub fn serve(&self, tree: &Tree) -> bool {
        Arc::ptr_eq(&self.shapes, &tree.parts().shapes)
    }

    /// The node in the chain of `node` that was picked, or else the last one. The routes must
    /// [serve](Routes::serve) its tree.
    #[inline(always)]
    pub fn follow<'t>(&self, node: Node<'t>) -> (Node<'t>, Option<&P>) {
        let (shape, picked) = &self.ends[node.entry.shape as usize];
        (Node { entry: Entry { shape: *shape, ..node.entry }, ..node }, picked.as_ref())
    }
}

/// Whether the node is a list with the children of `elem (sep elem)*`.
pub fn has_usual_items(node: Node<'_>) -> bool {
    node.shape().list == Some(ListParts::USUAL)
}

/// A number that no other tree has.
#[inline]
pub fn serial(tree: &Tree) -> u64 {
    tree.0.serial
}

/// The ids of all nodes that may be shared with another tree. Opens no token.
pub fn lasting_ids(tree: &Tree) -> impl Iterator<Item = NodeId> {
    let mut pending = vec![tree.root()];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        if !matches!(node.shape().layout, Layout::Token(_) | Layout::Run) {
            pending.extend(node.children());
        }
        Some(node.id())
    })
}
