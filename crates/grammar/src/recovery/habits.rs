//! How usual a run of tokens is in this file.
//!
//! Many edits make a text match. `f(a b)` can have `,` or `+` or `.` added, or lose a name. The file
//! itself tells which is likely: count how often each symbol follows each one or two others, and an
//! edit is the better the less surprising the tokens are afterwards. This is a trigram model with
//! Dirichlet smoothing, and a cost is a negative natural logarithm of a probability.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{DEDENT, EDGE, FIRST_LITERAL, Symbol, Token, WORD};

/// The counts of a stretch of tokens.
pub(super) struct Habits {
    singles: Vec<u32>,
    runs: FxHashMap<u64, u32>,
    total: f32,
    /// What all costs are scaled by, since a few tokens make no habit.
    confidence: f32,
}

/// How many sightings the shorter context is worth beside the longer one.
const SMOOTHING: f32 = 2.5;

impl Habits {
    pub(super) fn new(tokens: &[Token], literals: usize) -> Habits {
        let mut singles = vec![0; usize::from(FIRST_LITERAL) + literals];
        let mut runs =
            FxHashMap::with_capacity_and_hasher(tokens.len().min(4096), Default::default());
        let mut before = [EDGE; 2];
        for token in tokens {
            singles[usize::from(token.symbol)] += 1;
            *runs.entry(key(&[before[1], token.symbol])).or_default() += 1;
            *runs.entry(key(&[before[0], before[1], token.symbol])).or_default() += 1;
            before = [before[1], token.symbol];
        }
        let total =
            tokens.len() as f32 + (0..singles.len()).map(|it| prior(it as Symbol)).sum::<f32>();
        let confidence = tokens.len() as f32 / (tokens.len() as f32 + 12.0);
        Habits { singles, runs, total, confidence }
    }

    pub(super) fn has_seen(&self, symbol: Symbol) -> bool {
        self.singles[usize::from(symbol)] > 0
    }

    /// Whether it often starts lines that end a block, as `end` does and `if` does not.
    pub(super) fn closes_blocks(&self, symbol: Symbol) -> bool {
        let is_often = |&count: &u32| 3 * count > self.singles[usize::from(symbol)];
        symbol >= FIRST_LITERAL && self.runs.get(&key(&[DEDENT, symbol])).is_some_and(is_often)
    }

    /// The cost of a token of the file, whatever stands around it.
    pub(super) fn rarity(&self, symbol: Symbol) -> f32 {
        -self.share(symbol, 1.0).ln() * self.confidence
    }

    /// The cost of the file's own tokens in `range` and the two after them, which do not count as
    /// evidence for themselves.
    pub(super) fn cost_as_is(&self, tokens: &[Token], range: Range<usize>) -> f32 {
        let symbols =
            tokens[range.start..tokens.len().min(range.end + 2)].iter().map(|it| it.symbol);
        self.cost(before(tokens, range.start), symbols, 1.0)
    }

    /// As `cost_as_is`, with `new` in the place of `range`.
    pub(super) fn cost_with(&self, tokens: &[Token], range: Range<usize>, new: &[Token]) -> f32 {
        let symbols = new.iter().chain(tokens[range.end..].iter().take(2)).map(|it| it.symbol);
        self.cost(before(tokens, range.start), symbols, 0.0)
    }

    /// The cost of the file's own token at `index`.
    pub(super) fn surprise(&self, tokens: &[Token], index: usize) -> f32 {
        self.cost(before(tokens, index), [tokens[index].symbol].into_iter(), 1.0)
    }

    fn cost(
        &self,
        mut before: [Symbol; 2],
        symbols: impl Iterator<Item = Symbol>,
        own: f32,
    ) -> f32 {
        let count =
            |run: &[Symbol]| self.runs.get(&key(run)).map_or(0.0, |&it| (it as f32 - own).max(0.0));
        let mut probability = 1.0_f64;
        for symbol in symbols {
            let [first, second] = before;
            let (seconds, pairs) =
                (self.singles[usize::from(second)] as f32, count(&[second, symbol]));
            let triples = if pairs > 0.0 { count(&[first, second, symbol]) } else { 0.0 };
            let after_one = (pairs + SMOOTHING * self.share(symbol, own))
                / ((seconds - own).max(0.0) + SMOOTHING);
            let after_two = (triples + SMOOTHING * after_one) / (count(&before) + SMOOTHING);
            probability = (probability * f64::from(after_two)).max(f64::MIN_POSITIVE);
            before = [second, symbol];
        }
        -probability.ln() as f32 * self.confidence
    }

    fn share(&self, symbol: Symbol, own: f32) -> f32 {
        ((self.singles[usize::from(symbol)] as f32 - own).max(0.0) + prior(symbol)) / self.total
    }
}

/// How often a symbol counts as seen before the file is read.
fn prior(symbol: Symbol) -> f32 {
    match symbol {
        WORD => 3.0,
        FIRST_LITERAL.. => 0.25,
        _ => 0.5,
    }
}

fn before(tokens: &[Token], index: usize) -> [Symbol; 2] {
    [2, 1].map(|back| index.checked_sub(back).map_or(EDGE, |index| tokens[index].symbol))
}

fn key(run: &[Symbol]) -> u64 {
    run.iter().fold(1, |key, &symbol| key << 16 | u64::from(symbol))
}
