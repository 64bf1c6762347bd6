//! An operation's [`Routes`], for each program whose trees it has met.
//!
//! A grammar has a program for each start rule and one for edits, and each numbers its shapes in
//! its own way. Routes cost a step for each shape, and ES5 has thousands. So they are made only once
//! the search without them has cost about as much, and a short-lived semantics never pays for them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use ohmic_grammar::Tree;
use ohmic_grammar::internal::{Routes, Shortcuts};

pub(crate) struct Dispatch<P> {
    /// In the order in which they were made. The trees of any further program do without.
    programs: [OnceLock<Routes<P>>; 8],
    /// Whether the first place stays empty, so that every node takes the careful path.
    skips_first: bool,
    /// How many nodes have been searched without routes, since routes were last made.
    searches: AtomicUsize,
}

/// About how many shapes can be routed in the time of one search.
const SHAPES_PER_SEARCH: usize = 8;

impl<P: Clone> Dispatch<P> {
    pub(crate) fn new(skips_first: bool) -> Dispatch<P> {
        Dispatch { programs: Default::default(), skips_first, searches: AtomicUsize::new(0) }
    }

    /// The routes for `tree`, if they are the first that were made. Most operations have no others.
    #[inline(always)]
    pub(crate) fn first(&self, tree: &Tree) -> Option<Shortcuts<'_, P>> {
        self.programs[0].get()?.of(tree)
    }

    /// The routes for `tree`, which `make` gives when they are due.
    #[inline]
    pub(crate) fn get(
        &self,
        tree: &Tree,
        make: impl FnOnce() -> Routes<P>,
    ) -> Option<Shortcuts<'_, P>> {
        let mut places = self.programs[usize::from(self.skips_first)..].iter();
        let place =
            places.find(|place| place.get().is_none_or(|routes| routes.of(tree).is_some()))?;
        if place.get().is_none() {
            let cost = Routes::<P>::cost(tree)?;
            // Threads may lose each other's counts, which only delays the routes.
            let searches = self.searches.load(Ordering::Relaxed) + 1;
            let is_due = searches * SHAPES_PER_SEARCH >= cost;
            self.searches.store(if is_due { 0 } else { searches }, Ordering::Relaxed);
            if !is_due {
                return None;
            }
        }
        // Another thread may have taken the place for another program.
        place.get_or_init(make).of(tree)
    }
}
