//! What `ohmic-semantics` needs to know of how a tree is stored. Not public API.

use super::shape::Layout;
use super::{Node, NodeId, NodeKind, Tree};
use crate::RuleId;

impl<'t> Node<'t> {
    /// Goes down through rules with one child until `pick` takes one. Gives the node at which it
    /// stopped, and what `pick` gave.
    ///
    /// A stored chain is followed in the table of shapes alone, without making its nodes.
    #[doc(hidden)]
    #[inline(always)]
    pub fn pass_through<P>(mut self, pick: impl Fn(RuleId) -> Option<P>) -> (Node<'t>, Option<P>) {
        let shapes = &*self.tree.parts().shapes;
        loop {
            let shape = &shapes[self.entry.shape as usize];
            if shape.kind != NodeKind::Rule {
                return (self, None);
            }
            if let Some(picked) = pick(shape.rule) {
                return (self, Some(picked));
            }
            match shape.layout {
                Layout::Chain(inner) => self.entry.shape = inner,
                _ => match self.children_array() {
                    Some([child]) => self = child,
                    None => return (self, None),
                },
            }
        }
    }
}

impl Tree {
    /// A number that no other tree has.
    #[doc(hidden)]
    pub fn serial(&self) -> u64 {
        self.0.serial
    }

    /// The ids of all nodes that may be shared with another tree. Opens no token.
    #[doc(hidden)]
    pub fn lasting_ids(&self) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![self.root()];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            if !matches!(node.shape().layout, Layout::Token(_) | Layout::Run) {
                pending.extend(node.children());
            }
            Some(node.id())
        })
    }
}
