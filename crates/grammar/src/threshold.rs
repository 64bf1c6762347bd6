//! Numbers that tune speed and memory, and must never change a result.

/// `usual`, but `small` in this crate's unit tests and under a fuzzer.
///
/// Their inputs are short, and reach the memo table, its blocks and the other paths for long inputs
/// only with small thresholds. The tests in `tests/` see the usual ones.
pub(crate) const fn threshold<T: Copy>(usual: T, small: T) -> T {
    if cfg!(any(test, fuzzing)) { small } else { usual }
}
