//! Visiting a whole subtree, at any depth, without recursion.

use super::shape::{Layout, Shape, ShapeId, TERMINAL};
use super::{Entry, Node, Tree};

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
        let (tree, shapes) = (self.tree, &*self.tree.parts().shapes);
        let pending = Box::new(Pending {
            tree,
            shapes,
            stored: &tree.parts().store.entries,
            found: self.entry,
            is_at_start: true,
            run: [].iter(),
            run_shapes: &[0; 256],
            siblings: Siblings::default(),
            above: Vec::new(),
        });
        Descendants { tree, shapes, last: Entry::leaf(TERMINAL, 0, 0), pending }
    }

    /// Enters and leaves this node and every node below it, in order.
    #[inline]
    pub fn walk(self) -> impl Iterator<Item = Step<'t>> + use<'t> {
        let mut nodes = self.descendants();
        // The nodes that have been entered, each with how many of its children have not.
        let mut open: Vec<(Entry, usize)> = Vec::new();
        std::iter::from_fn(move || {
            if let Some((entry, _)) = open.pop_if(|(_, waiting)| *waiting == 0) {
                return Some(Step::Leave(Node { entry, ..self }));
            }
            let node = nodes.next()?;
            open.last_mut().into_iter().for_each(|(_, waiting)| *waiting -= 1);
            open.push((node.entry, node.child_count()));
            Some(Step::Enter(node))
        })
    }
}

/// It does what [`Node::children`] does in fewer steps, since a walk meets several nodes for each byte.
///
/// Most of them are links of a chain. Only that case is inlined into the caller's loop, and the rest
/// of the state is boxed, so that these fields can stay in registers.
struct Descendants<'t> {
    tree: &'t Tree,
    shapes: &'t [Shape],
    /// The node that was given last, or at first a leaf.
    last: Entry,
    pending: Box<Pending<'t>>,
}

/// The entries that are still to come.
struct Pending<'t> {
    tree: &'t Tree,
    shapes: &'t [Shape],
    stored: &'t [Entry],
    /// The entry that was found last, or at first the top one.
    found: Entry,
    is_at_start: bool,
    /// The bytes of a run, which come before any siblings.
    run: std::slice::Iter<'t, u8>,
    run_shapes: &'t [ShapeId; 256],
    siblings: Siblings,
    above: Vec<Siblings>,
}

/// The indexes of some entries.
#[derive(Clone, Copy, Default)]
struct Siblings {
    next: u32,
    end: u32,
    parent_start: u32,
}

impl<'t> Iterator for Descendants<'t> {
    type Item = Node<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Node<'t>> {
        let (last, pending) = (&mut self.last, &mut *self.pending);
        match self.shapes[last.shape as usize].layout {
            Layout::Chain(inner) => last.shape = inner,
            Layout::Leaf if pending.run.len() > 0 => *last = pending.next_in_run(last.start + 1),
            Layout::Leaf => *last = *pending.next_sibling()?,
            _ => *last = *pending.descend(last.shape, last.start, last.len, last.first)?,
        }
        Some(Node { tree: self.tree, entry: *last })
    }
}

impl Pending<'_> {
    #[inline(always)]
    fn next_in_run(&mut self, start: u32) -> Entry {
        let byte = *self.run.next().expect("a run is not empty");
        Entry { shape: self.run_shapes[usize::from(byte)], start, len: 1, first: 0 }
    }

    #[inline(never)]
    fn next_sibling(&mut self) -> Option<&Entry> {
        if self.siblings.next == self.siblings.end {
            let Some(siblings) = self.above.pop() else {
                return std::mem::take(&mut self.is_at_start).then_some(&self.found);
            };
            self.siblings = siblings;
        }
        self.siblings.next += 1;
        self.found = self.entry(self.siblings.next - 1).under(self.siblings.parent_start);
        Some(&self.found)
    }

    /// Goes on with the children of a node. Its entry comes in parts, which stay in registers.
    #[inline(never)]
    fn descend(&mut self, shape: ShapeId, start: u32, len: u32, first: u32) -> Option<&Entry> {
        let parent =
            Node { tree: self.tree, entry: Entry { shape, start, len, first } }.opened().entry;
        let first = parent.first;
        let count = match self.shapes[parent.shape as usize].layout {
            Layout::Record(count @ 1..) => count,
            Layout::Long => self.entry(first - 1).len,
            Layout::Chain(shape) => {
                self.found = Entry { shape, ..parent };
                return Some(&self.found);
            }
            Layout::Run => {
                self.run = self.tree.bytes()[start as usize..parent.end() as usize].iter();
                self.run_shapes = self.tree.run_shapes(first);
                self.found = self.next_in_run(start);
                return Some(&self.found);
            }
            Layout::Joined => {
                self.push_parts(parent);
                return self.next_sibling();
            }
            Layout::Leaf | Layout::Record(0) | Layout::Token(_) => return self.next_sibling(),
        };
        if count > 1 {
            self.put_aside();
            self.siblings = Siblings { next: first + 1, end: first + count, parent_start: start };
        }
        self.found = self.entry(first).under(start);
        Some(&self.found)
    }

    #[inline(always)]
    fn entry(&self, index: u32) -> Entry {
        match self.stored.get(index as usize) {
            Some(entry) => *entry,
            None => self.tree.insides(index).entry(index),
        }
    }

    #[inline(always)]
    fn put_aside(&mut self) {
        if self.siblings.next != self.siblings.end {
            self.above.push(self.siblings);
        }
    }

    /// Makes the parts of `iteration` come first.
    #[cold]
    fn push_parts(&mut self, iteration: Entry) {
        self.put_aside();
        self.siblings = Siblings::default();
        let parts = self.tree.parts().store.parts(iteration.first);
        for (index, part) in parts.iter().enumerate().rev() {
            let rows = part.len - index.checked_sub(1).map_or(0, |previous| parts[previous].len);
            let parent_start = part.under(iteration.start).start;
            self.above.push(Siblings { next: part.first, end: part.first + rows, parent_start });
        }
    }
}
