//! Seeded random choices, and the shrinking of a case that fails.
//!
//! A case draws its grammar, inputs and edits as it goes, so proptest's strategies cannot describe
//! it. Instead each draw is recorded on a *tape*. After a failure the property is replayed on
//! smaller and smaller tapes: with draws left out, numbers lowered, and parts of texts deleted.

use std::cell::Cell;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRng, TestRunner};

#[derive(Clone, Debug, PartialEq)]
enum Draw {
    Number(usize),
    Text(String),
}

pub struct Dice {
    /// Missing in a replay.
    rng: Option<TestRng>,
    tape: Vec<Draw>,
    /// How many draws have been made.
    used: usize,
}

/// Unwinds a replay whose tape no longer describes a case.
struct NoCase;

/// Unless `PROPTEST_MAX_SHRINK_ITERS` is set.
const MOST_REPLAYS: u32 = 4000;

/// Runs `check` on `cases` seeded cases, and fails on the smallest form of one that panics.
/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` run others.
pub fn for_many(cases: u32, check: impl Fn(&mut Dice)) {
    if let Some(tape) = smallest_failure(cases, &check) {
        check(&mut Dice { rng: None, tape: tape.clone(), used: 0 });
        panic!("this case failed, but not when it was replayed: {tape:?}");
    }
}

fn smallest_failure(mut cases: u32, check: &dyn Fn(&mut Dice)) -> Option<Vec<Draw>> {
    let mut config = Config::default();
    if std::env::var_os("PROPTEST_CASES").is_some() {
        cases = config.cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let replays_left = match config.max_shrink_iters {
        u32::MAX => MOST_REPLAYS,
        given => given,
    };
    let mut runner = TestRunner::new(config);
    let tape = (0..cases).find_map(|_| failure(check, Some(runner.new_rng()), Vec::new()))?;
    let mut shrinker = Shrinker { check, tape, replays_left };
    shrinker.shrink();
    Some(shrinker.tape)
}

/// The draws up to the panic of `check`, if it panics.
fn failure(check: &dyn Fn(&mut Dice), rng: Option<TestRng>, tape: Vec<Draw>) -> Option<Vec<Draw>> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| _ = (!IS_QUIET.get()).then(|| usual(info))));
    });
    let mut dice = Dice { rng, tape, used: 0 };
    IS_QUIET.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| check(&mut dice)));
    IS_QUIET.set(false);
    dice.tape.truncate(dice.used);
    outcome.is_err_and(|cause| !cause.is::<NoCase>()).then_some(dice.tape)
}

impl Dice {
    /// A number under `limit`. It shrinks towards 0.
    pub fn below(&mut self, limit: usize) -> usize {
        match self.draw(|rng| Draw::Number(rng.random_range(0..limit))) {
            Draw::Number(number) => number.min(limit - 1),
            Draw::Text(_) => self.give_up(),
        }
    }

    /// It shrinks towards `false`.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) >= 100 - percent
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// What `make` gives, as one draw. It shrinks by deletion, into texts that `make` may never give.
    pub fn text(&mut self, make: impl FnOnce(&mut Dice) -> String) -> String {
        let draw = self.draw(|rng| {
            let mut inner = Dice { rng: Some(rng.clone()), tape: Vec::new(), used: 0 };
            let text = make(&mut inner);
            *rng = inner.rng.unwrap();
            Draw::Text(text)
        });
        match draw {
            Draw::Text(text) => text,
            Draw::Number(_) => self.give_up(),
        }
    }

    /// Ends a replay in which shrinking has made nonsense of a draw.
    pub fn give_up(&self) -> ! {
        assert!(self.rng.is_none(), "only a replay can give up");
        panic::resume_unwind(Box::new(NoCase))
    }

    fn draw(&mut self, make: impl FnOnce(&mut TestRng) -> Draw) -> Draw {
        self.tape.extend(self.rng.as_mut().map(make));
        self.used += 1;
        self.tape.get(self.used - 1).cloned().unwrap_or_else(|| self.give_up())
    }
}

struct Shrinker<'a> {
    check: &'a dyn Fn(&mut Dice),
    /// The smallest tape that is known to fail.
    tape: Vec<Draw>,
    replays_left: u32,
}

impl Shrinker<'_> {
    fn shrink(&mut self) {
        let mut before = Vec::new();
        while before != self.tape {
            before = self.tape.clone();
            self.delete(|tape| tape.len(), |tape, range| _ = tape.drain(range));
            for index in 0..before.len() {
                match self.tape.get(index) {
                    Some(Draw::Text(_)) => self.shorten_text(index),
                    Some(&Draw::Number(number @ 1..)) => {
                        let lowered = |lower| self.keep(|tape| tape[index] = Draw::Number(lower));
                        _ = [0, number / 2, number - 1].into_iter().any(lowered);
                    }
                    Some(Draw::Number(0)) | None => {}
                }
            }
        }
    }

    /// Deletes lines, then words, then characters.
    fn shorten_text(&mut self, index: usize) {
        let ends: [fn(char) -> bool; 3] = [|it| it == '\n', char::is_whitespace, |_| true];
        for is_end in ends {
            let pieces = |tape: &[Draw]| match tape.get(index) {
                Some(Draw::Text(text)) => text.split_inclusive(is_end).map(String::from).collect(),
                Some(Draw::Number(_)) | None => Vec::new(),
            };
            self.delete(
                |tape| pieces(tape).len(),
                |tape, range| {
                    let mut pieces = pieces(tape);
                    pieces.drain(range);
                    tape[index] = Draw::Text(pieces.concat());
                },
            );
        }
    }

    /// Tries to `remove` runs from a list that is `len` long: halves first, and last the short runs
    /// at every place.
    fn delete(
        &mut self,
        len: impl Fn(&[Draw]) -> usize,
        remove: impl Fn(&mut Vec<Draw>, Range<usize>),
    ) {
        let halves = std::iter::successors(Some(len(&self.tape)), |size| Some(size / 2));
        let long = halves.take_while(|&size| size > 8).map(|size| (size, size / 4));
        for (size, stride) in long.chain((1..=8).rev().map(|size| (size, 1))) {
            let mut start = 0;
            while start + size <= len(&self.tape) && self.replays_left > 0 {
                if !self.keep(|tape| remove(tape, start..start + size)) {
                    start += stride;
                }
            }
        }
    }

    /// Makes a change if the case still fails with it.
    fn keep(&mut self, change: impl FnOnce(&mut Vec<Draw>)) -> bool {
        let mut tape = self.tape.clone();
        change(&mut tape);
        let Some(left) = self.replays_left.checked_sub(1) else { return false };
        self.replays_left = left;
        failure(self.check, None, tape).map(|tape| self.tape = tape).is_some()
    }
}

#[test]
fn a_failure_shrinks_to_its_cause() {
    let check = |dice: &mut Dice| {
        for _ in 0..20 {
            let text = dice.text(|dice| (0..30).map(|_| dice.pick(&['a', 'b', 'c'])).collect());
            assert!(dice.below(1000) < 900 || !text.contains("abc"));
        }
    };
    let smallest = vec![Draw::Text("abc".into()), Draw::Number(900)];
    assert_eq!(smallest_failure(50, &check), Some(smallest));
}
