//! Asks Linux to back a very large buffer with huge pages.
//!
//! An allocator takes such a buffer fresh from the system for each match. Faulting it in 4 KB at a
//! time is a large part of the match; `docs/performance.md` has the measured gain.

/// Smaller buffers may share their pages with other allocations, and are mostly reused anyway.
const LARGE: usize = 32 << 20;

#[inline]
pub(super) fn prefer_huge_pages<T>(buffer: &Vec<T>) {
    let len = buffer.capacity() * size_of::<T>();
    if len >= LARGE {
        advise(buffer.as_ptr().cast(), len);
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise(start: *const u8, len: usize) {
    // With the allocator's header the mapping stays in one piece, and can still grow in place.
    let header = start.addr() % 4096;
    // SAFETY: this advice changes no byte and no permission, only how the kernel backs the pages.
    // If the kernel refuses the range or the advice, nothing happens.
    unsafe {
        libc::madvise(
            start.wrapping_sub(header).cast_mut().cast(),
            len + header,
            libc::MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: *const u8, _: usize) {}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// Whether the kernel shows the advice on the mapping that holds the middle of `buffer`.
    fn is_advised(buffer: &Vec<u64>) -> bool {
        let address = buffer.as_ptr().addr() + buffer.capacity() * 4;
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
    fn a_large_buffer_is_advised_and_keeps_its_contents() {
        let mut buffer = Vec::with_capacity(LARGE / 8);
        buffer.extend(0..10_000_u64);
        prefer_huge_pages(&buffer);
        // A kernel that was built without huge pages refuses the advice.
        let has_huge_pages = std::fs::exists("/sys/kernel/mm/transparent_hugepage").unwrap();
        assert_eq!(is_advised(&buffer), has_huge_pages);
        buffer.extend(10_000..1_000_000);
        buffer.reserve(LARGE);
        assert!(buffer.into_iter().eq(0..1_000_000));
    }
}
