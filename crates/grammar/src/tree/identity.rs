//! What the attribute cache of `ohmic-semantics` needs to follow a document. Not public API.

use super::shape::Layout;
use super::{NodeId, Tree};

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
