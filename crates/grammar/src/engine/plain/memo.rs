//! The plain mode's results, by key and position.

use rustc_hash::FxHashMap;

use super::Verdict;
use crate::threshold::threshold;

/// Keeps every result, unless it is bounded. Then it keeps those that cost most to work out again.
#[derive(Default)]
pub(crate) struct Memo {
    /// Each result with the number of attempts that it took.
    results: FxHashMap<(u32, u32), (Verdict, u64)>,
    is_bounded: bool,
}

const BOUND: usize = threshold(100_000, 64);

impl Memo {
    pub(crate) fn bounded() -> Memo {
        Memo { is_bounded: true, ..Memo::default() }
    }

    #[inline]
    pub(super) fn get(&self, key: u32, position: u32) -> Option<&Verdict> {
        self.results.get(&(key, position)).map(|(verdict, _)| verdict)
    }

    #[inline]
    pub(super) fn insert(&mut self, key: u32, position: u32, verdict: Verdict, cost: u64) {
        if self.is_bounded && self.results.len() == BOUND {
            self.forget_the_cheaper_half();
        }
        self.results.insert((key, position), (verdict, cost));
    }

    #[cold]
    fn forget_the_cheaper_half(&mut self) {
        let mut costs: Vec<_> = self.results.values().map(|&(_, cost)| cost).collect();
        let median = *costs.select_nth_unstable(BOUND / 2).1;
        self.results.retain(|_, (_, cost)| *cost > median);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bounded_memo_keeps_what_was_costly() {
        let mut memo = Memo::bounded();
        for position in 0..3 * BOUND as u32 {
            let cost = if position % 16 == 0 { 500 } else { u64::from(position % 7) };
            memo.insert(0, position, Verdict::default(), cost);
            assert!(memo.results.len() <= BOUND);
        }
        assert!((0..3 * BOUND as u32).step_by(16).all(|at| memo.get(0, at).is_some()));
    }
}
