//! The values of attributes.
//!
//! A value is keyed by its node's id, which a matcher keeps for a subtree that it reuses. Values
//! for one tree are dropped when the next tree comes. Those that last across edits are swept once
//! they have doubled in number, so an edit pays a constant share of the sweep.

use std::any::Any;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use ohmic_grammar::internal::{lasting_ids, serial};
use ohmic_grammar::{Node, NodeId, Tree};

use crate::{ActionError, ActionResult, EvalErrorKind};

#[derive(Default)]
pub(crate) struct Cache {
    /// For each member of the semantics that is an attribute in use, its [`Store`].
    stores: Vec<Option<Box<dyn AnyStore>>>,
    /// The serial number of the tree of the latest run.
    tree: Option<u64>,
    /// Counts runs, so that a computation which a panic cut short is not taken for a cycle.
    run: u64,
    /// How many incremental attributes are being computed.
    open_incremental: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Validity {
    OneTree,
    AcrossEdits,
}

/// An attribute's way into the cache. It carries the bounds on `T` that operations do without.
pub(crate) struct Memo<T> {
    index: usize,
    validity: Validity,
    clone: fn(&T) -> T,
    new_store: fn(Validity) -> Box<dyn AnyStore>,
}

impl Cache {
    pub(crate) fn start(&mut self, tree: &Tree) {
        self.run += 1;
        self.open_incremental = 0;
        if self.tree.replace(serial(tree)) != Some(serial(tree)) {
            self.stores.iter_mut().flatten().for_each(|store| store.move_to(tree));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.stores.iter().flatten().map(|store| store.len()).sum()
    }
}

impl<T: 'static> Memo<T> {
    pub(crate) fn new(index: usize, validity: Validity) -> Memo<T>
    where
        T: Clone + Send,
    {
        let new_store = |validity| -> Box<dyn AnyStore> {
            Box::new(Store::<T> { validity, values: HashMap::new(), sweep_at: None })
        };
        Memo { index, validity, clone: T::clone, new_store }
    }

    /// The known value. If there is none, the caller must compute it and [`close`](Memo::close).
    pub(crate) fn open(
        &self,
        cache: &mut Cache,
        name: &str,
        node: Node<'_>,
    ) -> ActionResult<Option<T>> {
        if self.validity == Validity::OneTree && cache.open_incremental > 0 {
            return Err(position_dependent(name));
        }
        let run = cache.run;
        match self.values(cache).entry(self.key(node)) {
            Entry::Vacant(place) => _ = place.insert(State::Computing(run)),
            Entry::Occupied(mut place) => match place.get_mut() {
                State::Known(value) => return Ok(Some((self.clone)(value))),
                State::Computing(since) if *since == run => return Err(cycle(name)),
                State::Computing(since) => *since = run,
            },
        }
        cache.open_incremental += usize::from(self.validity == Validity::AcrossEdits);
        Ok(None)
    }

    /// Keeps a value. A failure is not kept, since its error holds a position.
    pub(crate) fn close(&self, cache: &mut Cache, node: Node<'_>, value: Option<&T>) {
        cache.open_incremental -= usize::from(self.validity == Validity::AcrossEdits);
        match value {
            Some(value) => {
                self.values(cache).insert(self.key(node), State::Known((self.clone)(value)))
            }
            None => self.values(cache).remove(&self.key(node)),
        };
    }

    fn key(&self, node: Node<'_>) -> Key {
        match self.validity {
            // An action may reach into an earlier tree, which shares ids with this one.
            Validity::OneTree => (serial(node.tree()), node.id()),
            Validity::AcrossEdits => (ANY_TREE, node.id()),
        }
    }

    fn values<'c>(&self, cache: &'c mut Cache) -> &'c mut HashMap<Key, State<T>> {
        if cache.stores.len() <= self.index {
            cache.stores.resize_with(self.index + 1, || None);
        }
        let store = cache.stores[self.index].get_or_insert_with(|| (self.new_store)(self.validity));
        let store = (&mut **store as &mut dyn Any).downcast_mut::<Store<T>>();
        &mut store.expect("a cache serves one semantics, where an index has one type").values
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Memo<T> {}

type Key = (u64, NodeId);

const ANY_TREE: u64 = 0;
/// Room for new values between sweeps, however few there are.
const SLACK: usize = 256;

enum State<T> {
    /// Since the run with this number.
    Computing(u64),
    Known(T),
}

struct Store<T> {
    validity: Validity,
    values: HashMap<Key, State<T>>,
    /// The number of values that calls for a sweep. The first tree sets it.
    sweep_at: Option<usize>,
}

trait AnyStore: Any + Send {
    fn move_to(&mut self, tree: &Tree);

    fn len(&self) -> usize;
}

impl<T: Send + 'static> AnyStore for Store<T> {
    fn move_to(&mut self, tree: &Tree) {
        let count = self.values.len();
        if self.validity == Validity::OneTree {
            self.values = HashMap::new();
        } else if count > *self.sweep_at.get_or_insert(2 * count + SLACK) {
            let (mut old, mut walked) = (std::mem::take(&mut self.values), 0);
            for id in lasting_ids(tree) {
                self.values.extend(old.remove_entry(&(ANY_TREE, id)));
                walked += 1;
            }
            // The last term pays for the walk where an attribute covers little of the tree.
            self.sweep_at = Some(2 * self.values.len() + SLACK + walked / 8);
        }
    }

    fn len(&self) -> usize {
        self.values.len()
    }
}

#[cold]
fn cycle(name: &str) -> ActionError {
    ActionError::of(
        EvalErrorKind::AttributeCycle,
        format!("the attribute `{name}` depends on itself"),
    )
}

#[cold]
fn position_dependent(name: &str) -> ActionError {
    let message = format!("an incremental attribute reads `{name}`, which holds for one tree only");
    ActionError::of(EvalErrorKind::PositionDependent, message).with_hint(format!(
        "if `{name}` holds no position, add it with `add_incremental_attribute`"
    ))
}
