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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_buffer_keeps_its_contents_and_can_grow() {
        let mut buffer = Vec::with_capacity(LARGE / 8);
        buffer.extend(0..10_000_u64);
        prefer_huge_pages(&buffer);
        buffer.extend(10_000..1_000_000);
        buffer.reserve(LARGE);
        assert!(buffer.into_iter().eq(0..1_000_000));
    }
}
