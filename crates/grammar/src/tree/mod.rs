//! Parse trees.
//!
//! Through the API a tree is Ohm's, node for node. What is stored is far less: a token is a rule
//! and a span until someone looks inside, and a chain of single children is one entry.

mod buckets;
mod children;
mod display;
mod elements;
pub(crate) mod evaluation;
mod insides;
mod map;
mod node;
mod pages;
mod parents;
mod prefetch;
mod reading;
mod repairs;
#[cfg(feature = "serde")]
mod serialize;
pub(crate) mod shape;
mod skipped;
mod store;
mod walk;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use once_cell::sync::OnceCell;

pub use self::children::Children;
use self::children::Packed;
pub(crate) use self::insides::Insides;
use self::insides::SHARED;
pub use self::map::NodeMap;
pub use self::node::{Node, NodeId, NodeKind, OwnedNode};
use self::parents::Parents;
pub(crate) use self::reading::Reading;
pub(crate) use self::repairs::{Change, Repairs};
use self::shape::{Shape, ShapeId};
pub(crate) use self::store::{Entry, Store};
pub(crate) use self::walk::Below;
pub use self::walk::Step;
use crate::engine::Tokens;
use crate::{Grammar, Source, Span};

/// The result of a match. It owns its text, and is cheap to clone and to send to another thread.
///
/// `Display` prints one node a line, indented, with tokens whole. With the `serde` feature a tree
/// serializes as its root does.
#[derive(Clone)]
pub struct Tree(Arc<TreeData>);

struct TreeData {
    parts: Parts,
    /// Tells this tree's nodes from those of any other.
    serial: u64,
    insides: OnceCell<Box<Insides>>,
    /// The skipped text, found when first asked for.
    gaps: OnceCell<Box<[Span]>>,
    parents: OnceCell<Box<Parents>>,
    /// For a tree of the plain mode, whose shapes are its own.
    below: OnceCell<Box<[Below]>>,
}

/// What a tree is made from.
pub(crate) struct Parts {
    pub(crate) grammar: Grammar,
    pub(crate) source: Source,
    pub(crate) reading: Reading,
    pub(crate) shapes: Arc<[Shape]>,
    /// How to derive the insides of tokens. The plain mode leaves none to derive.
    pub(crate) tokens: Option<Arc<Tokens>>,
    pub(crate) store: Store,
    pub(crate) root: Entry,
    pub(crate) lineage: Option<Lineage>,
}

/// Gives the trees of one matcher the same ids for the nodes that they share.
#[derive(Clone)]
pub(crate) struct Lineage {
    pub(crate) serial: u64,
    /// The numbers of the entries that have been moved since they were stored.
    pub(crate) moved: Arc<[u32]>,
    /// The number of the entry after those. The rest follow in order.
    pub(crate) next: u32,
}

impl Tree {
    /// The node of the start rule.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, entry: self.0.parts.root }
    }

    /// The whole input.
    #[inline]
    pub fn text(&self) -> &str {
        self.source().text()
    }

    /// The input with its name.
    #[inline]
    pub fn source(&self) -> &Source {
        &self.0.parts.source
    }

    /// The grammar that matched.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.0.parts.grammar
    }

    pub(crate) fn new(parts: Parts) -> Tree {
        Tree(Arc::new(TreeData {
            parts,
            serial: next_serial(),
            insides: OnceCell::new(),
            gaps: OnceCell::new(),
            parents: OnceCell::new(),
            below: OnceCell::new(),
        }))
    }

    #[inline]
    pub(crate) fn parts(&self) -> &Parts {
        &self.0.parts
    }

    /// Takes the tree apart, if nothing else holds it.
    pub(crate) fn into_parts(self) -> Result<Parts, Tree> {
        Arc::try_unwrap(self.0).map(|data| data.parts).map_err(Tree)
    }

    #[inline]
    fn shape(&self, id: ShapeId) -> &Shape {
        &self.parts().shapes[id as usize]
    }

    /// What a walk needs to know of each shape.
    fn below(&self) -> &[Below] {
        match &self.parts().tokens {
            Some(tokens) => tokens.below(),
            None => self.0.below.get_or_init(|| Below::table(&self.parts().shapes)),
        }
    }

    #[inline(always)]
    fn entry(&self, index: u32) -> Entry {
        match self.parts().store.entries.get(index as usize) {
            Some(entry) => *entry,
            None => self.insides(index).entry(index),
        }
    }

    /// The store of a derived entry.
    #[inline(always)]
    fn insides(&self, index: u32) -> &Insides {
        if index & SHARED != 0 {
            return self.tokens().shared();
        }
        self.0.insides.get().expect("an index past the store is that of a derived entry")
    }

    #[inline(always)]
    fn tokens(&self) -> &Tokens {
        self.parts().tokens.as_ref().expect("only the machine makes tokens")
    }

    /// The bytes that offsets in entries refer to.
    #[inline]
    fn bytes(&self) -> &[u8] {
        self.parts().reading.bytes(self.source())
    }

    /// The shape that each byte has as a child of a run.
    #[inline(always)]
    fn run_shapes(&self, table: u32) -> &[ShapeId; 256] {
        self.tokens().run_shapes(table)
    }

    /// The shape and the first child that a token would have if it had been built in full.
    #[inline(never)]
    fn open_token(&self, instance: u32, token: Packed) -> (ShapeId, u32) {
        let (tokens, input, token) = (self.tokens(), self.bytes(), Entry::from(token));
        let preorder = tokens.preorder(instance, input, token.start, token.len);
        let opened = preorder.first().copied().unwrap_or_else(|| {
            let new = || Box::new(Insides::new(self.parts().store.tokens));
            let insides = self.0.insides.get_or_init(new);
            insides
                .find(token.first)
                .unwrap_or_else(|| tokens.derive(instance, input, token, insides))
        });
        (opened.shape, opened.first)
    }
}

impl Lineage {
    pub(crate) fn new() -> Lineage {
        Lineage { serial: next_serial(), moved: Arc::default(), next: 0 }
    }

    /// The lasting number of the entry at `index`.
    pub(crate) fn number(&self, index: u32) -> u32 {
        match self.moved.get(index as usize) {
            Some(&number) => number,
            None => self.next + (index - self.moved.len() as u32),
        }
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tree").field(&self.root()).finish()
    }
}

fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
