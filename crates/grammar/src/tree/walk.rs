//! Visiting a whole subtree, at any depth, without recursion.

use std::ops::Range;

use super::shape::{Layout, Shape, ShapeId, TERMINAL};
use super::{Children, Entry, Node, Tree};
use crate::threshold::threshold;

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
        let heads = Heads {
            tree: self.tree,
            batch: [self.entry; LARGEST_BATCH],
            wanted: 1,
            siblings: Siblings::default(),
            run: None,
            above: Vec::new(),
            is_started: false,
        };
        let (tree, link) = (self.tree, Entry { shape: TERMINAL, ..self.entry });
        Descendants {
            tree,
            shapes: &tree.parts().shapes,
            link,
            ahead: 0..0,
            heads: Box::new(heads),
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
///
/// Most nodes are links of a chain, which take one look-up. Only that is inlined, and so little
/// state stays in registers. The heads of the chains are found out of line, a batch at a time.
struct Descendants<'t> {
    tree: &'t Tree,
    shapes: &'t [Shape],
    /// The node that was given last.
    link: Entry,
    /// The indexes in the batch that are still to come.
    ahead: Range<usize>,
    heads: Box<Heads<'t>>,
}

/// Finds the first node of each chain, in order.
struct Heads<'t> {
    tree: &'t Tree,
    batch: [Entry; LARGEST_BATCH],
    /// Batches start small, for a search that ends soon.
    wanted: usize,
    siblings: Siblings,
    /// The shapes of the siblings, if they are the bytes of a run.
    run: Option<&'t [ShapeId; 256]>,
    /// The siblings that wait until those are done. None of them is empty.
    above: Vec<Siblings>,
    /// Until then, the batch starts with the node that the walk does.
    is_started: bool,
}

/// The indexes of stored entries, or the positions in a run, that are still to come.
#[derive(Clone, Copy, Default)]
struct Siblings {
    next: u32,
    end: u32,
    parent_start: u32,
}

/// A power of two.
const LARGEST_BATCH: usize = threshold(32, 4);

impl<'t> Iterator for Descendants<'t> {
    type Item = Node<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Node<'t>> {
        if let Layout::Chain(inner) = self.shapes[self.link.shape as usize].layout {
            self.link.shape = inner;
        } else {
            if self.ahead.is_empty() {
                self.ahead = 0..self.heads.refill();
            }
            self.link = self.heads.batch[self.ahead.next()? % LARGEST_BATCH];
        }
        Some(Node { tree: self.tree, entry: self.link })
    }
}

impl Heads<'_> {
    /// Fills the batch anew, and returns its length.
    #[inline(never)]
    fn refill(&mut self) -> usize {
        let (tree, mut len) = (self.tree, 0);
        let (shapes, bytes) = (&*tree.parts().shapes, tree.bytes());
        let mut first = (!std::mem::replace(&mut self.is_started, true)).then_some(self.batch[0]);
        while len < self.wanted {
            let Some(mut head) = first.take().or_else(|| self.next_sibling(bytes)) else { break };
            self.batch[len % LARGEST_BATCH] = head;
            len += 1;
            let mut layout = shapes[head.shape as usize].innermost;
            if let Layout::Token(instance) = layout {
                (head.shape, head.first) = tree.open_token(instance, head.first, head.start);
                let opened = &shapes[head.shape as usize];
                if let Layout::Chain(shape) = opened.layout {
                    self.batch[len % LARGEST_BATCH] = Entry { shape, ..head };
                    len += 1;
                }
                layout = opened.innermost;
            }
            self.descend(head, layout);
        }
        // A token may add two.
        self.wanted = (self.wanted * 2).min(LARGEST_BATCH - 1);
        len
    }

    #[inline(always)]
    fn next_sibling(&mut self, bytes: &[u8]) -> Option<Entry> {
        if self.siblings.next == self.siblings.end {
            (self.siblings, self.run) = (self.above.pop()?, None);
        }
        let index = self.siblings.next;
        self.siblings.next += 1;
        Some(match self.run {
            None => self.tree.entry(index).under(self.siblings.parent_start),
            Some(shapes) => Entry {
                shape: shapes[usize::from(bytes[index as usize])],
                start: index,
                len: 1,
                first: 0,
            },
        })
    }

    /// Goes on with the children of the last node of a chain, which has this layout.
    #[inline(always)]
    fn descend(&mut self, parent: Entry, layout: Layout) {
        let (next, count) = match layout {
            Layout::Leaf | Layout::Record(0) => return,
            Layout::Record(count) => (parent.first, count),
            Layout::Long => (parent.first, self.tree.entry(parent.first - 1).len),
            Layout::Joined => return self.descend_into_parts(parent),
            Layout::Run => {
                self.run = Some(self.tree.run_shapes(parent.first));
                (parent.start, parent.len)
            }
            Layout::Chain(_) | Layout::Token(_) => {
                unreachable!("no chain ends so, once it is opened")
            }
        };
        self.begin(Siblings { next, end: next + count, parent_start: parent.start });
    }

    #[cold]
    fn descend_into_parts(&mut self, iteration: Entry) {
        let parts = self.tree.parts().store.parts(iteration.first);
        for (index, part) in parts.iter().enumerate().rev() {
            let rows = part.len - index.checked_sub(1).map_or(0, |previous| parts[previous].len);
            let parent_start = part.under(iteration.start).start;
            self.begin(Siblings { next: part.first, end: part.first + rows, parent_start });
        }
    }

    /// Makes the current siblings wait for these.
    #[inline(always)]
    fn begin(&mut self, siblings: Siblings) {
        let waiting = std::mem::replace(&mut self.siblings, siblings);
        if waiting.next != waiting.end {
            self.above.push(waiting);
        }
    }
}
