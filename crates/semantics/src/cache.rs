//! The values of attributes.
//!
//! A value is keyed by its node's id, which a matcher keeps for a subtree that it reuses. Values
//! for one tree are dropped when the next tree comes. Those that last across edits are swept once
//! they have doubled in number, so an edit pays a constant share of the sweep.
//!
//! A value whose computation emitted a diagnostic holds for its run alone. The next run computes it
//! again, so what a run reports never depends on what was cached.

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
    /// Counts the diagnostics that were emitted, and the readings of values that emitted one.
    pub(crate) emissions: u64,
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
    values: fn(&mut Cache, usize, Validity) -> &mut Values<T>,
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

    fn values<T: Send + 'static>(&mut self, index: usize, validity: Validity) -> &mut Values<T> {
        if self.stores.len() <= index {
            self.stores.resize_with(index + 1, || None);
        }
        let store = self.stores[index].get_or_insert_with(|| {
            Box::new(Store::<T> { validity, values: Values::default(), sweep_at: None })
        });
        let store = (&mut **store as &mut dyn Any).downcast_mut::<Store<T>>();
        &mut store.expect("a cache serves one semantics, where an index has one type").values
    }
}

impl<T> Memo<T> {
    pub(crate) fn new(index: usize, validity: Validity) -> Memo<T>
    where
        T: Clone + Send + 'static,
    {
        Memo { index, validity, clone: T::clone, values: Cache::values }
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
                State::Emitted(during, value) if *during == run => {
                    let value = (self.clone)(value);
                    cache.emissions += 1;
                    return Ok(Some(value));
                }
                State::Computing(since) if *since == run => return Err(cycle(name)),
                stale => *stale = State::Computing(run),
            },
        }
        cache.open_incremental += usize::from(self.validity == Validity::AcrossEdits);
        Ok(None)
    }

    /// Keeps a value. A failure is not kept, since its error holds a position. `emissions` is the
    /// cache's count from before the computation.
    pub(crate) fn close(
        &self,
        cache: &mut Cache,
        node: Node<'_>,
        value: Option<&T>,
        emissions: u64,
    ) {
        cache.open_incremental -= usize::from(self.validity == Validity::AcrossEdits);
        let state = value.map(self.clone).map(|value| match cache.emissions == emissions {
            true => State::Known(value),
            false => State::Emitted(cache.run, value),
        });
        match state {
            Some(state) => self.values(cache).insert(self.key(node), state),
            None => self.values(cache).remove(&self.key(node)),
        };
    }

    fn key(&self, node: Node<'_>) -> Key {
        match self.validity {
            // An action may reach into an earlier tree, which shares ids with this one.
            Validity::OneTree => (serial(node.tree()), node.id()),
            // Typing what recovery made up leaves the node as it is, but for being missing.
            Validity::AcrossEdits if node.has_error() => (serial(node.tree()), node.id()),
            Validity::AcrossEdits => (ANY_TREE, node.id()),
        }
    }

    fn values<'c>(&self, cache: &'c mut Cache) -> &'c mut Values<T> {
        (self.values)(cache, self.index, self.validity)
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Memo<T> {}

type Key = (u64, NodeId);
type Values<T> = HashMap<Key, State<T>>;

const ANY_TREE: u64 = u64::MAX;
/// Room for new values between sweeps, however few there are.
const SLACK: usize = 256;

enum State<T> {
    /// Since the run with this number.
    Computing(u64),
    Known(T),
    /// Known during the run with this number.
    Emitted(u64, T),
}

struct Store<T> {
    validity: Validity,
    values: Values<T>,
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
            self.values = Values::default();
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
