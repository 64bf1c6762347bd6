//! What `ohmic-semantics` needs to know of how a tree is stored. See [`crate::internal`].

use std::sync::Arc;

pub use super::children::Packed;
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

/// [`Routes`] that are known to serve some tree, or else none.
pub struct Shortcuts<'r, P>(&'r [(ShapeId, Option<P>)]);

impl<P: Clone> Routes<P> {
    /// How many steps [`Routes::new`] takes. `None` if the routes would not serve the tree, or
    /// no other.
    pub fn cost(tree: &Tree) -> Option<usize> {
        let is_usual = tree.parts().tokens.is_some() && tree.repairs().is_none();
        is_usual.then(|| tree.parts().shapes.len())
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

    /// The routes, if they are those of `tree`. A recovered tree has none, since a shape does not
    /// tell whether a node is missing.
    #[inline(always)]
    pub fn of(&self, tree: &Tree) -> Option<Shortcuts<'_, P>> {
        let is_served = Arc::ptr_eq(&self.shapes, &tree.parts().shapes) && tree.repairs().is_none();
        is_served.then_some(Shortcuts(&self.ends))
    }
}

impl<'r, P> Shortcuts<'r, P> {
    /// Those that lead nowhere.
    pub const NONE: Self = Shortcuts(&[]);

    /// The node in the chain of `node` that was picked, or else the last one. `node` must be of the
    /// tree that these are for.
    #[inline(always)]
    pub fn follow<'t>(self, node: Node<'t>) -> (Node<'t>, Option<&'r P>) {
        let Some((shape, picked)) = self.0.get(node.entry.shape as usize) else {
            return (node, None);
        };
        (Node { entry: Entry { shape: *shape, ..node.entry }, ..node }, picked.as_ref())
    }
}

impl<P> Clone for Shortcuts<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Shortcuts<'_, P> {}

impl Packed {
    /// A node without its tree.
    #[inline(always)]
    pub fn of(node: Node<'_>) -> Packed {
        node.entry.into()
    }

    /// The node again. `tree` must be the one that it came from.
    #[inline(always)]
    pub fn node(self, tree: &Tree) -> Node<'_> {
        Node { tree, entry: self.into() }
    }
}

/// Whether the node is a list with the children of `elem (sep elem)*`.
pub fn has_usual_items(node: Node<'_>) -> bool {
    node.shape().list == Some(ListParts::USUAL)
}

/// The text of a terminal, with what recovery made up. `None` if recovery made up the whole tree,
/// and so chose no text.
#[inline]
pub fn spelling(node: Node<'_>) -> Option<&str> {
    if !node.has_error() {
        return Some(node.text());
    }
    let bytes = &node.tree.bytes()[node.entry.start as usize..node.entry.end() as usize];
    // The marker of an `indent` or a `dedent` is no text.
    (!bytes.is_empty()).then(|| str::from_utf8(bytes).unwrap_or_default())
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
