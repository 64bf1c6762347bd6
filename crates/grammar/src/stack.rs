//! Recursion whose depth a user decides.

/// Runs one level of a recursion, on a new piece of stack if this one is nearly used up.
#[inline]
pub(crate) fn guarded<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 * 1024, 1024 * 1024, level)
}
