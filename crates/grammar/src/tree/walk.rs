//! Visiting a whole subtree, at any depth, without recursion.

use super::shape::Layout;
use super::{Children, Entry, Node};

/// One event of [`Node::walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'t> {
    /// Before the node's children.
    Enter(Node<'t>),
    /// After the node's children.
    Leave(Node<'t>),
}

impl<'t> Node<'t> {
    /// This node and every node below it, each before its children.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        Descendants { next: Some(self), siblings: self.no_children(), above: Vec::new() }
    }

    /// Enters and leaves this node and every node below it, in order.
    pub fn walk(self) -> impl Iterator<Item = Step<'t>> + use<'t> {
        let mut root = Some(self);
        let mut open: Vec<(Node<'t>, Children<'t>)> = Vec::new();
        std::iter::from_fn(move || match root.take().or_else(|| open.last_mut()?.1.next()) {
            Some(node) => {
                open.push((node, node.children()));
                Some(Step::Enter(node))
            }
            None => open.pop().map(|(node, _)| Step::Leave(node)),
        })
    }
}

struct Descendants<'t> {
    /// The rest of a chain, which needs no place on the stack.
    next: Option<Node<'t>>,
    siblings: Children<'t>,
    above: Vec<Children<'t>>,
}

impl<'t> Iterator for Descendants<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        let node = loop {
            match self.next.take().or_else(|| self.siblings.next()) {
                Some(node) => break node,
                None => self.siblings = self.above.pop()?,
            }
        };
        match node.shape().layout {
            Layout::Leaf => {}
            Layout::Chain(shape) => {
                self.next = Some(Node { entry: Entry { shape, ..node.entry }, ..node })
            }
            _ => {
                let siblings = std::mem::replace(&mut self.siblings, node.children());
                if siblings.len() > 0 {
                    self.above.push(siblings);
                }
            }
        }
        Some(node)
    }
}
