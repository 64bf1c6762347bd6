//! A table from node to value.

use std::fmt;
use std::ops::Index;

use super::Node;
use super::buckets::{Buckets, Key, key};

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
    /// In the order of the trees' serial numbers.
    trees: Vec<(u64, Buckets<(Key, V)>)>,
}

impl<V> NodeMap<V> {
    /// An empty map.
    pub const fn new() -> NodeMap<V> {
        NodeMap { trees: Vec::new() }
    }

    /// The value of a node.
    #[inline(always)]
    pub fn get<'t>(&self, node: impl Into<Node<'t>>) -> Option<&V> {
        let node = node.into();
        let (_, (_, value)) = find(&self.trees[self.place(node).ok()?].1, node)?;
        Some(value)
    }

    /// The value of a node, to change it.
    #[inline]
    pub fn get_mut<'t>(&mut self, node: impl Into<Node<'t>>) -> Option<&mut V> {
        let node = node.into();
        let place = self.place(node).ok()?;
        let buckets = &mut self.trees[place].1;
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
        let buckets = self.buckets_mut(node);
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
                self.buckets_mut(node).push(node, (key(node), value));
                None
            }
        }
    }

    /// How many nodes have a value.
    pub fn len(&self) -> usize {
        self.trees.iter().map(|(_, buckets)| buckets.len()).sum()
    }

    /// Whether no node has a value.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where the node's tree is among the trees, or else where it belongs.
    #[inline(always)]
    fn place(&self, node: Node<'_>) -> Result<usize, usize> {
        let serial = node.tree.0.serial;
        match self.trees.first() {
            Some((first, _)) if *first == serial => Ok(0),
            _ => self.search(serial),
        }
    }

    #[inline(never)]
    fn search(&self, serial: u64) -> Result<usize, usize> {
        self.trees.binary_search_by_key(&serial, |(serial, _)| *serial)
    }

    #[inline]
    fn buckets_mut(&mut self, node: Node<'_>) -> &mut Buckets<(Key, V)> {
        let place = self.place(node).unwrap_or_else(|place| {
            self.trees.insert(place, (node.tree.0.serial, Buckets::new()));
            place
        });
        &mut self.trees[place].1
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
        for (_, buckets) in &self.trees {
            list.entries((0..buckets.len()).map(|slot| &buckets.at(slot).1));
        }
        list.finish()
    }
}

#[inline(always)]
fn find<'m, V>(buckets: &'m Buckets<(Key, V)>, node: Node<'_>) -> Option<(usize, &'m (Key, V))> {
    buckets.find(node, |(own, _)| *own == key(node))
}
