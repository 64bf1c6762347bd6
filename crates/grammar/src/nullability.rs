//! Which rules are *nullable*: can match without consuming anything.
//!
//! A caller says what one rule's body makes of the answers for other rules, and the solver handles
//! the recursion. It follows rules depth first, and takes one that is still being followed to
//! consume. In
//!
//! ```text
//! a = b | ""      b = a
//! ```
//!
//! a question about `a` enters `b`, which *reads* `a` as consuming. Then `a` turns out to be
//! nullable, so its reader `b` is evaluated again. Answers only change from no to yes, so this ends,
//! at the least fixed point.

use std::collections::VecDeque;
use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// A grammar in any representation.
pub trait Rules {
    /// Names a rule, with whatever matters of its arguments.
    type Rule: Clone + Eq + Hash;

    /// Whether the body of `rule` is nullable, given what [`Solver::rule`] says of other rules.
    fn is_body_nullable(&mut self, rule: &Self::Rule, solver: &mut Solver<Self::Rule>) -> bool;
}

/// How far a [`Solver`] goes with recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Nothing is evaluated again, so a nullable rule in a cycle may be missed.
    OnePass,
    /// The least fixed point.
    Exact,
}

/// Answers questions about one grammar, and remembers what it learns about rules.
pub struct Solver<R> {
    precision: Precision,
    entries: IndexMap<R, Entry, FxBuildHasher>,
    /// The entries before this one are final.
    settled: usize,
    /// The entry whose body is being evaluated.
    reader: Option<usize>,
    /// The entries to evaluate again.
    outdated: VecDeque<usize>,
    depth: usize,
}

#[derive(Default)]
struct Entry {
    is_nullable: bool,
    is_outdated: bool,
    /// The entries that were told that this one consumes.
    readers: Vec<usize>,
}

/// Bounds the memory for the stack. A rule further down a chain is put off, or in one pass taken to
/// consume.
const DEEPEST_CHAIN: usize = 20_000;

impl<R: Clone + Eq + Hash> Solver<R> {
    /// A solver that knows nothing yet.
    pub fn new(precision: Precision) -> Solver<R> {
        let (entries, outdated) = (IndexMap::default(), VecDeque::new());
        Solver { precision, entries, settled: 0, reader: None, outdated, depth: 0 }
    }

    /// The answer to a `question` that depends on [`rule`](Solver::rule).
    pub fn solve<G: Rules<Rule = R>>(
        &mut self,
        rules: &mut G,
        mut question: impl FnMut(&mut G, &mut Solver<R>) -> bool,
    ) -> bool {
        loop {
            let answer = question(rules, self);
            if self.outdated.is_empty() {
                self.settled = self.entries.len();
                return answer;
            }
            if self.precision == Precision::OnePass {
                // Later questions must not inherit what is known to be wrong.
                self.outdated.clear();
                self.entries.truncate(self.settled);
                return answer;
            }
            while let Some(index) = self.outdated.pop_front() {
                self.entries[index].is_outdated = false;
                if !self.entries[index].is_nullable {
                    self.evaluate(rules, index);
                }
            }
        }
    }

    /// Whether `rule` is nullable, as far as is known. It is for use within a question.
    pub fn rule(&mut self, rules: &mut impl Rules<Rule = R>, rule: R) -> bool {
        let is_too_deep = self.depth >= DEEPEST_CHAIN;
        let index = match self.entries.get_index_of(&rule) {
            Some(index) => index,
            None if is_too_deep && self.precision == Precision::OnePass => return false,
            None => {
                let (index, _) = self.entries.insert_full(rule, Entry::default());
                if is_too_deep {
                    self.outdate(index)
                } else {
                    self.evaluate(rules, index)
                }
                index
            }
        };
        let entry = &mut self.entries[index];
        if !entry.is_nullable && index >= self.settled {
            entry.readers.extend(self.reader);
        }
        entry.is_nullable
    }

    fn evaluate(&mut self, rules: &mut impl Rules<Rule = R>, index: usize) {
        let rule = self.entries.get_index(index).expect("the entry was made").0.clone();
        let outer = self.reader.replace(index);
        self.depth += 1;
        let is_nullable = crate::stack::guarded(|| rules.is_body_nullable(&rule, self));
        self.depth -= 1;
        self.reader = outer;
        if is_nullable {
            self.entries[index].is_nullable = true;
            for reader in std::mem::take(&mut self.entries[index].readers) {
                self.outdate(reader);
            }
        }
    }

    fn outdate(&mut self, index: usize) {
        if !std::mem::replace(&mut self.entries[index].is_outdated, true) {
            self.outdated.push_back(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// For each rule its alternatives, and for each of those the rules in it.
    struct Table(Vec<Vec<Vec<usize>>>);

    impl Rules for Table {
        type Rule = usize;

        fn is_body_nullable(&mut self, rule: &usize, solver: &mut Solver<usize>) -> bool {
            let alternatives = self.0[*rule].clone();
            alternatives.iter().any(|parts| parts.iter().all(|&part| solver.rule(self, part)))
        }
    }

    fn solved(table: &mut Table, precision: Precision) -> Vec<bool> {
        let mut solver = Solver::new(precision);
        let solve = |rule| solver.solve(table, |table, solver| solver.rule(table, rule));
        (0..6).map(solve).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn finds_what_plain_iteration_does(rules in vec(vec(vec(0..6_usize, 0..3), 0..3), 6)) {
            let mut expected = vec![false; 6];
            for rule in (0..6).cycle().take(36) {
                expected[rule] = rules[rule].iter().any(|all| all.iter().all(|&it| expected[it]));
            }
            prop_assert_eq!(solved(&mut Table(rules), Precision::Exact), expected);
        }
    }

    #[test]
    fn one_pass_misses_a_rule_that_read_an_open_one() {
        // a = b c   b = c | ""   c = b
        let mut table = Table(vec![vec![vec![1, 2]], vec![vec![2], vec![]], vec![vec![1]]]);
        table.0.resize(6, Vec::new());
        assert_eq!(solved(&mut table, Precision::OnePass)[..3], [false, true, true]);
        assert_eq!(solved(&mut table, Precision::Exact)[..3], [true, true, true]);
    }

    #[test]
    fn follows_a_chain_past_the_depth_limit() {
        let mut table = Table((1..DEEPEST_CHAIN + 9).map(|next| vec![vec![next]]).collect());
        table.0.push(vec![vec![]]);
        assert_eq!(solved(&mut table, Precision::Exact), [true; 6]);
    }
}
