//! The insides of tokens, derived when first asked for and then kept as long as the tree. Those
//! that many tokens share are kept as long as the program.
//!
//! Nodes are `Copy` and trees are `Sync`, so this store grows behind a shared reference: in buckets
//! that never move, of atomics that are written once before they are published.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use once_cell::sync::OnceCell;

use super::Entry;
use super::shape::RUN;
use crate::threshold::threshold;

/// Set in the `first` of an entry whose children are in such a store.
pub(super) const DERIVED: u32 = 1 << 31;
/// Set as well if that is the program's.
pub(super) const SHARED: u32 = 1 << 30;

const PAGE: usize = threshold(1024, 4);
const FIRST_BUCKET: usize = threshold(64, 2);

type Slot = [AtomicU64; 2];

pub(crate) struct Insides {
    /// For each token, one more than the index of its derived entry, or 0.
    roots: Box<[OnceCell<Box<[AtomicU32]>>]>,
    tokens: usize,
    buckets: [OnceCell<Box<[Slot]>>; 33 - FIRST_BUCKET.ilog2() as usize],
    len: AtomicU64,
    /// The bits that tell an index into this store from any other.
    tag: u32,
}

impl Insides {
    pub(super) fn new(tokens: u32) -> Insides {
        let tokens = tokens as usize;
        let roots = (0..tokens.div_ceil(PAGE)).map(|_| OnceCell::new()).collect();
        Insides {
            roots,
            tokens,
            buckets: std::array::from_fn(|_| OnceCell::new()),
            len: AtomicU64::new(0),
            tag: DERIVED,
        }
    }

    /// A store for a program, which [adds](Insides::add) insides and finds them again by itself.
    pub(crate) fn shared() -> Insides {
        Insides { tag: DERIVED | SHARED, ..Insides::new(0) }
    }

    /// The entry of a token with its children, if it has been derived.
    #[inline(always)]
    pub(crate) fn find(&self, token: u32) -> Option<Entry> {
        Some(self.entry(self.root(token).load(Ordering::Acquire).checked_sub(1)?))
    }

    /// Keeps the inside of a token. If two threads race, both get the same one.
    pub(crate) fn keep(&self, token: u32, root: Entry, entries: &[Entry]) -> Entry {
        let (index, root) = self.add(root, entries);
        match self.root(token).compare_exchange(0, index + 1, Ordering::AcqRel, Ordering::Acquire) {
            Ok(_) => root,
            Err(winner) => self.entry(winner - 1),
        }
    }

    /// Copies in a node and the store that it was made in. Gives its index and its entry here.
    pub(crate) fn add(&self, root: Entry, entries: &[Entry]) -> (u32, Entry) {
        let count = entries.len() as u64 + 1;
        let base = self.len.fetch_add(count, Ordering::Relaxed);
        // Reading a tree cannot fail, and this is 16 GiB of entries.
        assert!(base + count <= SHARED.into(), "the tokens of one tree have too many nodes");
        let base = base as u32;
        let moved = |entry: Entry| match entry.shape {
            RUN => entry,
            _ => Entry { first: (entry.first + base) | self.tag, ..entry },
        };
        for (index, &entry) in (base..).zip(entries) {
            self.write(index, moved(entry));
        }
        let index = base + entries.len() as u32;
        self.write(index, moved(root));
        (index, moved(root))
    }

    #[inline(always)]
    pub(crate) fn entry(&self, index: u32) -> Entry {
        let (bucket, offset) = place(index & !(DERIVED | SHARED));
        let [low, high] = &self.buckets[bucket].get().expect("an entry is kept before use")[offset];
        let (low, high) = (low.load(Ordering::Relaxed), high.load(Ordering::Relaxed));
        Entry {
            shape: low as u32,
            start: (low >> 32) as u32,
            len: high as u32,
            first: (high >> 32) as u32,
        }
    }

    #[inline]
    fn write(&self, index: u32, entry: Entry) {
        let (bucket, offset) = place(index);
        let [low, high] =
            &self.buckets[bucket].get_or_init(|| zeroed(FIRST_BUCKET << bucket))[offset];
        low.store(u64::from(entry.start) << 32 | u64::from(entry.shape), Ordering::Relaxed);
        high.store(u64::from(entry.first) << 32 | u64::from(entry.len), Ordering::Relaxed);
    }

    #[inline]
    fn root(&self, token: u32) -> &AtomicU32 {
        let token = token as usize;
        &self.roots[token / PAGE].get_or_init(|| zeroed(PAGE.min(self.tokens)))[token % PAGE]
    }
}

/// The bucket of an entry, and its offset there. Each bucket is twice as long as the one before.
#[inline(always)]
fn place(index: u32) -> (usize, usize) {
    let shifted = index as usize + FIRST_BUCKET;
    ((shifted.ilog2() - FIRST_BUCKET.ilog2()) as usize, shifted - (1 << shifted.ilog2()))
}

#[cold]
fn zeroed<T: Default>(len: usize) -> Box<[T]> {
    (0..len).map(|_| T::default()).collect()
}
