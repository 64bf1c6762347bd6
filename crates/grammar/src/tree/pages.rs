//! Spares a very large store the cost of fresh pages.
//!
//! An allocator takes such a buffer from the system for each match, and gives it back afterwards.
//! Faulting it in and clearing it is then a large part of the match. So on Linux the buffer gets
//! huge pages, and the last one that was dropped is kept for the next match, as memory that the
//! kernel may take back whenever it needs to. `docs/performance.md` has the measured gain.

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use super::{Entry, Store};

/// The capacities that this is for, in entries: 32 to 512 MiB. Smaller buffers may share their pages
/// with other allocations, and are mostly reused anyway.
const LARGE: RangeInclusive<usize> = 1 << 21..=1 << 25;
/// The most entries to make room for before a match.
const LARGEST_RESERVE: usize = 1 << 22;

static SPARE: Mutex<Vec<Entry>> = Mutex::new(Vec::new());

impl Store {
    /// Prepares an empty store for the tree of this many bytes. Growing a large buffer step by step
    /// would copy it, and pages that stay unused cost nothing.
    #[inline]
    pub(crate) fn make_room(&mut self, input_len: usize) {
        let wanted = (input_len / 2).min(LARGEST_RESERVE);
        if LARGE.contains(&wanted) {
            self.entries = swap_spare(Vec::new());
        }
        _ = self.entries.try_reserve(wanted);
        if LARGE.contains(&wanted) {
            advise(&mut self.entries, Advice::HugePages);
        }
    }
}

impl Drop for Store {
    #[inline]
    fn drop(&mut self) {
        let mut buffer = std::mem::take(&mut self.entries);
        buffer.clear();
        if LARGE.contains(&buffer.capacity()) && advise(&mut buffer, Advice::Free) {
            swap_spare(buffer);
        }
    }
}

fn swap_spare(buffer: Vec<Entry>) -> Vec<Entry> {
    std::mem::replace(&mut SPARE.lock().unwrap_or_else(PoisonError::into_inner), buffer)
}

enum Advice {
    HugePages,
    /// The kernel may take any page that has not been written to since.
    Free,
}

/// Returns whether the kernel has taken the advice on an empty buffer.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise(buffer: &mut Vec<Entry>, advice: Advice) -> bool {
    // A multiple of every size of page.
    const PAGE: usize = 1 << 16;
    assert!(buffer.is_empty(), "freed pages may lose their contents");
    let (start, len) = (buffer.as_mut_ptr().cast::<u8>(), buffer.capacity() * size_of::<Entry>());
    let (start, len, advice) = match advice {
        // With the allocator's header the mapping stays in one piece, and can still grow in place.
        Advice::HugePages => {
            let header = start.addr() % 4096;
            (start.wrapping_sub(header), len + header, libc::MADV_HUGEPAGE)
        }
        Advice::Free => {
            let skipped = start.addr().next_multiple_of(PAGE) - start.addr();
            (
                start.wrapping_add(skipped),
                len.saturating_sub(skipped) / PAGE * PAGE,
                libc::MADV_FREE,
            )
        }
    };
    // SAFETY: the first advice changes no byte and no permission. The second may turn bytes into
    // zeros until they are next written, and covers only whole pages inside the buffer's spare
    // capacity, which is never read before it is written. If the kernel refuses, nothing happens.
    unsafe { libc::madvise(start.cast(), len, advice) == 0 }
}

#[cfg(not(target_os = "linux"))]
fn advise(_: &mut Vec<Entry>, _: Advice) -> bool {
    false
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// Whether the kernel shows the advice on the mapping that holds the middle of `buffer`.
    fn is_advised(buffer: &Vec<Entry>) -> bool {
        let address = buffer.as_ptr().addr() + buffer.capacity() * size_of::<Entry>() / 2;
        let holds_it = |line: &str| {
            let range = line.split(' ').next().and_then(|range| range.split_once('-'));
            let bounds =
                range.map(|(from, to)| [from, to].map(|hex| usize::from_str_radix(hex, 16)));
            matches!(bounds, Some([Ok(from), Ok(to)]) if (from..to).contains(&address))
        };
        let maps = std::fs::read_to_string("/proc/self/smaps").unwrap();
        let mut lines = maps.lines().skip_while(|line| !holds_it(line));
        lines.find(|line| line.starts_with("VmFlags:")).unwrap().split(' ').any(|flag| flag == "hg")
    }

    #[test]
    fn a_large_buffer_gets_huge_pages_and_serves_the_next_store() {
        let entries = || (0..200_000).map(|start| Entry { start, ..Entry::default() });
        let mut first = Store::default();
        first.make_room(2 * LARGE.start());
        // A kernel that was built without huge pages refuses the advice.
        let has_huge_pages = std::fs::exists("/sys/kernel/mm/transparent_hugepage").unwrap();
        assert_eq!(is_advised(&first.entries), has_huge_pages);
        first.entries.reserve(LARGE.start() + 7);
        first.entries.extend(entries().rev());
        let capacity = first.entries.capacity();
        drop(first);

        let mut second = Store::default();
        second.make_room(2 * LARGE.start());
        assert_eq!((second.entries.len(), second.entries.capacity()), (0, capacity));
        second.entries.extend(entries());
        assert!(second.entries.iter().copied().eq(entries()));
    }
}
