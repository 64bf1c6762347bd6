//! Asks the processor for memory a little before it is needed.
//!
//! Children are stored before their parents. So whatever reads a tree in the order of the text moves
//! forward through the store, but in backward hops that the processor cannot foresee. Without a hint
//! it waits for each line of a tree that is larger than its cache, and so does the match that writes
//! one. `docs/performance.md` has the measured gain.

use super::Entry;

/// How many entries fill a line of the cache.
pub(super) const LINE: usize = 64 / size_of::<Entry>();
/// In bytes: about a microsecond of work, and more than most statements take.
const DISTANCE: usize = 2048;

/// Starts loading the line that lies a little after `items[index]`, which need not exist.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn prefetch_after<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index).wrapping_byte_add(DISTANCE);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every processor of this kind has SSE. The instruction is a hint, which never faults and
    // changes nothing that a program can see, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_that_is_not_mapped_does_no_harm() {
        let entries = vec![Entry { len: 7, ..Entry::default() }; 3];
        for index in [0, 3, 1 << 20, u32::MAX as usize, usize::MAX] {
            prefetch_after(&entries, index);
            prefetch_after::<Entry>(&[], index);
        }
        assert!(entries.iter().all(|entry| entry.len == 7));
    }
}
