//! Visiting a whole subtree, at any depth, without recursion.

use super::shape::{Layout, Shape, ShapeId};
use super::{Children, Entry, Node, Tree};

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
        Descendants {
            tree: self.tree,
            shapes: &self.tree.parts().shapes,
            bytes: self.tree.bytes(),
            link: self.entry,
            siblings: Siblings::default(),
            run: None,
            above: Vec::new(),
        }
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

/// It does what [`Children`] does in fewer steps, since a walk meets several nodes for each byte.
struct Descendants<'t> {
    tree: &'t Tree,
    shapes: &'t [Shape],
    bytes: &'t [u8],
    /// The next node, unless its shape is `END_OF_CHAIN`.
    link: Entry,
    siblings: Siblings,
    /// The shapes of the siblings, if they are the bytes of a run.
    run: Option<&'t [ShapeId; 256]>,
    above: Vec<Siblings>,
}

/// The indexes of stored entries, or the positions in a run, that are still to come.
#[derive(Clone, Copy, Default)]
struct Siblings {
    next: u32,
    end: u32,
    parent_start: u32,
}

const END_OF_CHAIN: ShapeId = ShapeId::MAX;

impl<'t> Iterator for Descendants<'t> {
    type Item = Node<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Node<'t>> {
        if self.link.shape == END_OF_CHAIN {
            if self.siblings.next == self.siblings.end {
                (self.siblings, self.run) = (self.above.pop()?, None);
            }
            let index = self.siblings.next;
            self.siblings.next += 1;
            self.link = match self.run {
                None => self.tree.entry(index).under(self.siblings.parent_start),
                Some(shapes) => {
                    let shape = shapes[usize::from(self.bytes[index as usize])];
                    Entry { shape, start: index, len: 1, first: 0 }
                }
            };
        }
        let node = Node { tree: self.tree, entry: self.link };
        self.link.shape = match self.shapes[node.entry.shape as usize].layout {
            Layout::Chain(inner) => inner,
            Layout::Leaf => END_OF_CHAIN,
            _ => self.descend(node.opened().entry),
        };
        Some(node)
    }
}

impl Descendants<'_> {
    /// Goes on with the children of `parent`. Returns the next shape of its chain.
    #[inline(always)]
    fn descend(&mut self, parent: Entry) -> ShapeId {
        self.link.first = parent.first;
        let (next, count) = match self.shapes[parent.shape as usize].layout {
            Layout::Chain(inner) => return inner,
            Layout::Leaf | Layout::Record(0) | Layout::Token(_) => return END_OF_CHAIN,
            Layout::Record(count) => (parent.first, count),
            Layout::Long => (parent.first, self.tree.entry(parent.first - 1).len),
            Layout::Joined => {
                self.above =
                    push_parts(std::mem::take(&mut self.above), self.siblings, self.tree, parent);
                self.siblings = Siblings::default();
                return END_OF_CHAIN;
            }
            Layout::Run => {
                self.run = Some(self.tree.run_shapes(parent.first));
                (parent.start, parent.len)
            }
        };
        if self.siblings.next != self.siblings.end {
            // Growing it in place would take the address of `self`, which would leave the registers.
            let mut above = std::mem::take(&mut self.above);
            above.push(self.siblings);
            self.above = above;
        }
        self.siblings = Siblings { next, end: next + count, parent_start: parent.start };
        END_OF_CHAIN
    }
}

/// Puts the `waiting` siblings aside, and then the parts of `iteration`, so that those come first.
#[cold]
fn push_parts(
    mut above: Vec<Siblings>,
    waiting: Siblings,
    tree: &Tree,
    iteration: Entry,
) -> Vec<Siblings> {
    above.extend((waiting.next != waiting.end).then_some(waiting));
    let parts = tree.parts().store.parts(iteration.first);
    for (index, part) in parts.iter().enumerate().rev() {
        let rows = part.len - index.checked_sub(1).map_or(0, |previous| parts[previous].len);
        let parent_start = part.under(iteration.start).start;
        above.push(Siblings { next: part.first, end: part.first + rows, parent_start });
    }
    above
}
