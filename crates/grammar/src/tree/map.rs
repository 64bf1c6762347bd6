//! A table from node to value.

use std::fmt;
use std::ops::Index;

use super::buckets::{Buckets, key};
use super::children::Packed;
use super::{Entry, Node, Tree};

/// A table from node to value, such as a variable's slot or a parsed constant. It hashes nothing:
/// a look-up indexes two arrays.
///
/// ```
/// # use ohmic_grammar::{Grammar, NodeMap};
/// let grammar = Grammar::new(r#"Sums { Sum = number "+" number  number = digit+ }"#)?;
/// let tree = grammar.parse("40 + 2")?;
/// let [left, _, right] = tree.root().children_array().unwrap();
///
/// let mut constants = NodeMap::new();
/// constants.insert(left, left.text().parse::<u8>()?);
/// assert_eq!((constants[left], constants.get(right)), (40, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A rule's node and its only child are two keys. The nodes may be of several trees, and those of
/// one tree are never found through another, even if a [`Matcher`](crate::Matcher) reused them.
///
/// Beside its values, a map takes up to a few bytes for each node and each byte of the tree,
/// however few it holds. For many small maps over a large tree, hash [`Node::id`].
#[derive(Clone)]
pub struct NodeMap<V> {
    /// That of the first tree. Most maps have no other.
    first: Page<V>,
    /// In the order of their serial numbers.
    others: Vec<Page<V>>,
}

/// The values for one tree.
#[derive(Clone)]
struct Page<V> {
    serial: u64,
    buckets: Buckets<(Entry, V)>,
}

const NO_TREE: u64 = u64::MAX;

impl<V> NodeMap<V> {
    /// An empty map.
    pub const fn new() -> NodeMap<V> {
        NodeMap { first: Page { serial: NO_TREE, buckets: Buckets::new() }, others: Vec::new() }
    }

    /// The value of a node.
    #[inline(always)]
    pub fn get<'t>(&self, node: impl Into<Node<'t>>) -> Option<&V> {
        let node = node.into();
        match self.find_quickly(node) {
            Some((_, (_, value))) => Some(value),
            None => self.search(node.tree, node.entry.into()),
        }
    }

    /// The value of a node, to change it.
    #[inline]
    pub fn get_mut<'t>(&mut self, node: impl Into<Node<'t>>) -> Option<&mut V> {
        let node = node.into();
        let buckets = match self.first.serial == node.tree.0.serial {
            true => &mut self.first.buckets,
            false => {
                let place = self.place(node.tree).ok()?;
                &mut self.others[place].buckets
            }
        };
        let (slot, _) = find(buckets, node)?;
        Some(&mut buckets.at_mut(slot).1)
    }

    /// The value of a node, which `make` gives the first time.
    #[inline]
    pub fn get_or_insert_with<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        make: impl FnOnce() -> V,
    ) -> &mut V {
        let node = node.into();
        if let Some((slot, _)) = self.find_quickly(node) {
            return &mut self.first.buckets.at_mut(slot).1;
        }
        let buckets = self.buckets_mut(node.tree);
        let slot = match find(buckets, node) {
            Some((slot, _)) => slot,
            None => buckets.push(node, (key(node), make())),
        };
        &mut buckets.at_mut(slot).1
    }

    /// Sets the value of a node, and gives the one that it had.
    pub fn insert<'t>(&mut self, node: impl Into<Node<'t>>, value: V) -> Option<V> {
        let node = node.into();
        match self.get_mut(node) {
            Some(old) => Some(std::mem::replace(old, value)),
            None => {
                self.buckets_mut(node.tree).push(node, (key(node), value));
                None
            }
        }
    }

    /// How many nodes have a value.
    pub fn len(&self) -> usize {
        self.pages().map(|page| page.buckets.len()).sum()
    }

    /// Whether no node has a value.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Finds a token or a stored rule of the first tree, without even a look at its shape.
    #[inline(always)]
    fn find_quickly(&self, node: Node<'_>) -> Option<(usize, &(Entry, V))> {
        let Page { serial, buckets } = &self.first;
        if *serial != node.tree.0.serial {
            return None;
        }
        // Within a bucket, these tell the entries apart.
        let is_same = |own: &Entry| (own.shape, own.start) == (node.entry.shape, node.entry.start);
        buckets.find_by_number(node.entry.first, |(own, _)| is_same(own))
    }

    #[cold]
    #[inline(never)]
    fn search(&self, tree: &Tree, entry: Packed) -> Option<&V> {
        let page = match self.first.serial == tree.0.serial {
            true => &self.first,
            false => &self.others[self.place(tree).ok()?],
        };
        let (_, (_, value)) = find(&page.buckets, Node { tree, entry: entry.into() })?;
        Some(value)
    }

    /// Where a tree is among the others, or else where it belongs.
    fn place(&self, tree: &Tree) -> Result<usize, usize> {
        self.others.binary_search_by_key(&tree.0.serial, |page| page.serial)
    }

    fn buckets_mut(&mut self, tree: &Tree) -> &mut Buckets<(Entry, V)> {
        let serial = tree.0.serial;
        if [serial, NO_TREE].contains(&self.first.serial) {
            self.first.serial = serial;
            return &mut self.first.buckets;
        }
        let place = self.place(tree).unwrap_or_else(|place| {
            self.others.insert(place, Page { serial, buckets: Buckets::new() });
            place
        });
        &mut self.others[place].buckets
    }

    fn pages(&self) -> impl Iterator<Item = &Page<V>> {
        std::iter::once(&self.first).chain(&self.others)
    }
}

impl<V> Default for NodeMap<V> {
    fn default() -> NodeMap<V> {
        NodeMap::new()
    }
}

/// Panics if the node has no value.
impl<'t, V, N: Into<Node<'t>>> Index<N> for NodeMap<V> {
    type Output = V;

    #[inline(always)]
    #[track_caller]
    fn index(&self, node: N) -> &V {
        self.get(node).expect("the map has no value for this node")
    }
}

/// The values, tree by tree, in the order in which they were inserted.
impl<V: fmt::Debug> fmt::Debug for NodeMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_list();
        for Page { buckets, .. } in self.pages() {
            list.entries((0..buckets.len()).map(|slot| &buckets.at(slot).1));
        }
        list.finish()
    }
}

fn find<'m, V>(
    buckets: &'m Buckets<(Entry, V)>,
    node: Node<'_>,
) -> Option<(usize, &'m (Entry, V))> {
    let key = key(node);
    buckets.find(node, |(own, _)| *own == key)
}
