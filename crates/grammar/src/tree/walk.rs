//! Visiting a whole subtree, at any depth, without recursion.
//!
//! A walk gives the nodes that [`Node::children`] would, in far fewer steps, since it meets about ten
//! nodes for each stored entry. After a node it takes the first of these that it has:
//!
//! | Next | In `x = abc` | From |
//! |---|---|---|
//! | the next link of the chain | `name` below `Exp > Term` | a table of four bytes for each shape |
//! | the next byte of a run | `c` after `b` | the text |
//! | the next entry of a token's preorder | the run `bc` after `a` | [`Tokens::preorder`](crate::engine::Tokens::preorder) |
//! | the first child, or else the next sibling | `"="` after `x` | the store |

use std::slice;

use super::children::Packed;
use super::prefetch::{LINE, prefetch_after};
use super::shape::{Layout, Shape, ShapeId};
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
        let Node { tree, entry } = self;
        let pending = Box::new(Pending {
            tree,
            stored: &tree.parts().store.entries,
            run: [].iter(),
            run_shapes: &[0; 256],
            preorder: [].iter(),
            token_start: 0,
            siblings: Siblings::default(),
            above: Vec::new(),
            bytes: tree.bytes(),
        });
        Descendants { tree, table: tree.below(), last: entry, below: Below(entry.shape), pending }
    }

    /// Enters and leaves this node and every node below it, in order.
    #[inline]
    pub fn walk(self) -> impl Iterator<Item = Step<'t>> + use<'t> {
        let mut nodes = self.descendants();
        // How many children of the innermost open node are still to come. `open` has that count of
        // each node's parent.
        let (mut waiting, mut open) = (1, Vec::new());
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if waiting == 0 {
                    let entry;
                    (entry, waiting) = open.pop()?;
                    return Some(Step::Leave(Node { entry, ..self }));
                }
                let node = nodes.next().expect("a node has as many children as it says");
                open.push((node.entry, waiting - 1));
                waiting = node.child_count();
                Some(Step::Enter(node))
            },
        )
    }
}

/// A [`Layout`] in one word. For a chain it is the next shape, and all else lies past every shape.
///
/// Each link of a chain waits for the look-up of the one before. A table of these stays in the
/// processor's first cache, and its check of bounds is the test for the end of the chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Below(u32);

impl Below {
    /// Plus the number of children, which is 0 for a leaf.
    const RECORD: u32 = 1 << 31;
    /// Plus the instance.
    const TOKEN: u32 = 3 << 30;
    const MANY_ROWS: Below = Below(u32::MAX - 1);
    const RUN: Below = Below(u32::MAX);

    /// What is below each of `shapes`.
    pub(crate) fn table(shapes: &[Shape]) -> Box<[Below]> {
        let plus = |kind: u32, number: u32| {
            assert!(number < 1 << 29, "a grammar of that size is not compiled");
            Below(kind + number)
        };
        let below = |shape: &Shape| match shape.layout {
            Layout::Chain(inner) => plus(0, inner),
            Layout::Leaf => plus(Below::RECORD, 0),
            Layout::Record(count) => plus(Below::RECORD, count),
            Layout::Token(instance) => plus(Below::TOKEN, instance),
            Layout::Long | Layout::Joined => Below::MANY_ROWS,
            Layout::Run => Below::RUN,
        };
        shapes.iter().map(below).collect()
    }
}

/// The rest of the state is boxed, so that these fields can stay in registers.
struct Descendants<'t> {
    tree: &'t Tree,
    table: &'t [Below],
    /// The node that was given last. At first it is the top one, as if it were a link above itself.
    last: Entry,
    below: Below,
    pending: Box<Pending<'t>>,
}

/// What comes after the present chain, in this order.
struct Pending<'t> {
    tree: &'t Tree,
    stored: &'t [Entry],
    run: slice::Iter<'t, u8>,
    run_shapes: &'t [ShapeId; 256],
    preorder: slice::Iter<'t, Entry>,
    token_start: u32,
    siblings: Siblings,
    above: Vec<Siblings>,
    bytes: &'t [u8],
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
        if let Some(&further) = self.table.get(self.below.0 as usize) {
            (self.last.shape, self.below) = (self.below.0, further);
        } else {
            self.last = self.pending.after(self.last, self.below)?;
            self.below = self.table[self.last.shape as usize];
        }
        Some(Node { tree: self.tree, entry: self.last })
    }
}

impl Pending<'_> {
    /// The entry after the `last` link of a chain.
    #[inline(always)]
    fn after(&mut self, last: Entry, below: Below) -> Option<Entry> {
        if self.run.len() > 0 {
            return Some(self.next_in_run(last.start + 1));
        }
        if below == Below::RUN {
            self.enter_run(last.start, last.len, last.first);
            return Some(self.next_in_run(last.start));
        }
        if self.preorder.len() > 0 {
            return self.next_in_preorder();
        }
        if below.0 < Below::TOKEN {
            self.enter(last, below.0 - Below::RECORD);
        } else if below != Below::MANY_ROWS
            && self.enter_preorder(below.0 - Below::TOKEN, last.start, last.len)
        {
            return self.next_in_preorder();
        } else if let Some(link) = self.enter_any(last.into()) {
            return Some(link.into());
        }
        if self.siblings.next == self.siblings.end {
            self.siblings = self.above.pop()?;
        }
        self.siblings.next += 1;
        Some(self.entry(self.siblings.next - 1).under(self.siblings.parent_start))
    }

    #[inline(always)]
    fn next_in_run(&mut self, start: u32) -> Entry {
        let byte = *self.run.next().expect("a run is not empty");
        Entry { shape: self.run_shapes[usize::from(byte)], start, len: 1, first: 0 }
    }

    #[inline(always)]
    fn next_in_preorder(&mut self) -> Option<Entry> {
        Some(self.preorder.next().expect("the preorder has more").under(self.token_start))
    }

    #[inline(never)]
    fn enter_run(&mut self, start: u32, len: u32, table: u32) {
        self.run = self.bytes[start as usize..][..len as usize].iter();
        self.run_shapes = self.tree.run_shapes(table);
    }

    /// Returns whether the token has a preorder, with something below the token itself.
    #[inline(never)]
    fn enter_preorder(&mut self, instance: u32, start: u32, len: u32) -> bool {
        let preorder = self.tree.tokens().preorder(instance, self.bytes, start, len);
        (self.preorder, self.token_start) = (preorder.get(1..).unwrap_or_default().iter(), start);
        self.preorder.len() > 0
    }

    /// Makes the `count` children of `parent` come first.
    #[inline(always)]
    fn enter(&mut self, parent: Entry, count: u32) {
        if count == 0 {
            return;
        }
        // A walk is the quickest reader, so it asks further ahead as well.
        prefetch_after(self.stored, parent.first as usize);
        prefetch_after(self.stored, parent.first as usize + 128 * LINE);
        prefetch_after(self.bytes, parent.start as usize);
        self.put_first(parent.first, count, parent.start);
    }

    /// Enters a token without a preorder, or a long iteration. A token may turn out to be a link of
    /// a chain, and then this gives the next one.
    #[cold]
    #[inline(never)]
    fn enter_any(&mut self, parent: Packed) -> Option<Packed> {
        let node = Node { tree: self.tree, entry: parent.into() }.opened();
        let parent = node.entry;
        match node.shape().layout {
            Layout::Chain(shape) => return Some(Entry { shape, ..parent }.into()),
            Layout::Joined => {
                let parts = self.tree.parts().store.parts(parent.first);
                for (index, part) in parts.iter().enumerate().rev() {
                    let before = index.checked_sub(1).map_or(0, |previous| parts[previous].len);
                    self.put_first(part.first, part.len - before, part.under(parent.start).start);
                }
            }
            Layout::Record(_) | Layout::Long => self.enter(parent, node.child_count() as u32),
            Layout::Leaf | Layout::Token(_) | Layout::Run => unreachable!("no rule opens to these"),
        }
        None
    }

    #[inline(always)]
    fn put_first(&mut self, first: u32, count: u32, parent_start: u32) {
        if self.siblings.next != self.siblings.end {
            self.above.push(self.siblings);
        }
        self.siblings = Siblings { next: first, end: first + count, parent_start };
    }

    #[inline(always)]
    fn entry(&self, index: u32) -> Entry {
        #[cold]
        #[inline(never)]
        fn derived(tree: &Tree, index: u32) -> Packed {
            tree.insides(index).entry(index).into()
        }
        self.stored.get(index as usize).copied().unwrap_or_else(|| derived(self.tree, index).into())
    }
}
