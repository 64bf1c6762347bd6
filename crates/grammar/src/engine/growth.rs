//! Left recursion by growing a seed, for both engines.
//!
//! An application that reaches itself at one position reads its *seed* in place of running again:
//! first a failure, then each longer result. For `Call = Name "()" | id` and `Name = Call "." id`,
//! on `a.b()`:
//!
//! ```text
//! round  seed of Call  Name     Call
//! 1      fails         fails    a        longer, so plant it and run again
//! 2      a             a.b      a.b()    likewise
//! 3      a.b()         fails    a        no longer, so the result is the seed
//! ```
//!
//! The result of `Name` holds for one round only, and no result may depend on what happens to be
//! cached. So an engine's own memo is used only for the *outermost* application of a cycle at a
//! position. The results of the *nested* ones are kept here, each with the members that it
//! *involved*, and are good for as long as the seeds of those stay the same.
//!
//! Where many rules all start with each other, a nested result depends on which of them are growing,
//! and there are exponentially many such sets. With `~`, that can state PSPACE-hard games, so no
//! algorithm avoids it. The work is counted as a [`Debt`], and ends the match at a limit.

use super::lower::InstanceId;
use super::meter::Cause;
use crate::{Limit, Limits};

/// An instance's place in a group of instances that can reach each other without consuming.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) instance: InstanceId,
    pub(crate) cycle: u32,
    /// Members may share a bit; that only makes fewer results reusable.
    pub(crate) bit: u8,
}

pub(crate) enum Recall<R> {
    /// The application is growing here. `None` is the first seed, a failure.
    Seed(Option<R>),
    Finished(R),
    /// Nothing is known, and the result will depend on the applications around it.
    Nested,
    /// The result will hold in any context.
    Outermost,
}

/// The applications that may be growing, outermost first. `R` is an engine's result.
pub(crate) struct Growth<R> {
    active: Vec<Active<R>>,
    /// For each instance, the index of its innermost active application, or `NONE`.
    innermost: Vec<usize>,
    finished: Vec<Finished<R>>,
    clock: u64,
    debt: Debt,
}

/// The steps of nested applications whose results hold only while an outer seed does, less what
/// the match has earned by getting further.
#[derive(Default)]
struct Debt {
    steps: i64,
    farthest: u32,
}

/// Each byte of progress pays off this many steps that are owed.
const REPAID_PER_BYTE: i64 = 1 << 14;
/// It also earns this many in advance, since an outer seed may make an inner one grow again.
const EARNED_PER_BYTE: i64 = 32;

const NONE: usize = usize::MAX;

struct Active<R> {
    member: Member,
    position: u32,
    seed: Option<R>,
    is_seed_read: bool,
    /// When this seed was planted. Inner applications have later times.
    planted: u64,
    /// The members that took part in any left recursion beneath this application.
    involved: u128,
    first_finished: usize,
    /// The index of the outermost application of this cycle at this position.
    first_here: usize,
    /// The index of the next application of the same instance, going outwards.
    outer: usize,
    /// The look-ups that its own body has made.
    steps: u32,
}

struct Finished<R> {
    key: u32,
    position: u32,
    result: R,
    involved: u128,
    /// The time of the innermost seed among `involved`. While it is the same, so is the result.
    context: u64,
}

impl<R> Default for Growth<R> {
    fn default() -> Growth<R> {
        Growth {
            active: Vec::new(),
            innermost: Vec::new(),
            finished: Vec::new(),
            clock: 0,
            debt: Debt::default(),
        }
    }
}

impl Debt {
    fn advance(&mut self, position: u32) {
        let bytes = i64::from(position.saturating_sub(self.farthest));
        self.farthest = self.farthest.max(position);
        self.steps -= self.steps.clamp(0, bytes * REPAID_PER_BYTE) + bytes * EARNED_PER_BYTE;
    }
}

impl<R: Copy> Growth<R> {
    /// Starts a new match.
    #[inline]
    pub(crate) fn begin(&mut self, origin: u32) {
        self.debt = Debt { steps: 0, farthest: origin };
    }

    pub(crate) fn check(&self, limits: &Limits) -> Result<(), Cause> {
        let is_over =
            u64::try_from(self.debt.steps).is_ok_and(|steps| steps > limits.left_recursion);
        if is_over { Err(Cause::Limit(Limit::LeftRecursion)) } else { Ok(()) }
    }

    /// What is known of an application. `key` tells apart results that cannot stand for each other.
    pub(crate) fn recall(&mut self, member: Member, key: u32, position: u32) -> Recall<R> {
        let first = self.first_here(member, position);
        let Some(outermost) = self.active.get(first) else { return Recall::Outermost };
        let first_finished = outermost.first_finished;
        // Searching a few finished results takes about as long as a step.
        let steps = 1 + (self.finished.len() - first_finished) as u32 / 16;
        let caller = self.innermost_active();
        caller.steps = caller.steps.saturating_add(steps);
        let same = self.innermost.get(member.instance.index()).filter(|&&index| index >= first);
        let (recall, involved) = match same.and_then(|&index| self.active.get_mut(index)) {
            Some(active) => {
                active.is_seed_read = true;
                (Recall::Seed(active.seed), 1 << member.bit)
            }
            None => {
                let holds = |finished: &&Finished<R>| {
                    (finished.key, finished.position) == (key, position)
                        && finished.context == self.context(first, finished.involved)
                };
                match self.finished[first_finished..].iter().find(holds) {
                    Some(finished) => (Recall::Finished(finished.result), finished.involved),
                    None => return Recall::Nested,
                }
            }
        };
        self.involve(involved);
        recall
    }

    pub(crate) fn enter(&mut self, member: Member, position: u32) {
        let instance = member.instance.index();
        if self.innermost.len() <= instance {
            self.innermost.resize(instance + 1, NONE);
        }
        let outer = std::mem::replace(&mut self.innermost[instance], self.active.len());
        self.clock += 1;
        self.debt.advance(position);
        self.active.push(Active {
            steps: 0,
            first_here: self.first_here(member, position),
            outer,
            member,
            position,
            seed: None,
            is_seed_read: false,
            planted: self.clock,
            involved: 0,
            first_finished: self.finished.len(),
        });
    }

    /// The best result so far of the innermost application.
    pub(crate) fn seed(&self) -> Option<R> {
        self.active.last().expect("an application is growing").seed
    }

    /// Takes a longer result, which ends at `end`, as the seed. Returns whether to run the body again.
    pub(crate) fn plant(&mut self, result: R, end: u32) -> bool {
        self.debt.advance(end);
        let active = self.active.last_mut().expect("an application is growing");
        active.seed = Some(result);
        if active.is_seed_read {
            self.clock += 1;
            let outdated = std::mem::replace(&mut active.planted, self.clock);
            let mut index = active.first_finished;
            while let Some(finished) = self.finished.get(index) {
                if finished.context >= outdated {
                    self.finished.swap_remove(index);
                } else {
                    index += 1;
                }
            }
        }
        active.is_seed_read
    }

    /// Ends the innermost application. Returns whether its result holds in any context.
    pub(crate) fn leave(&mut self, key: u32, result: R) -> bool {
        let active = self.active.pop().expect("an application is growing");
        self.innermost[active.member.instance.index()] = active.outer;
        let first = active.first_here;
        if first == self.active.len() {
            self.finished.truncate(active.first_finished);
            return true;
        }
        // An application that met no seed takes the same course wherever it is called from.
        let involved =
            if active.involved == 0 { 0 } else { active.involved | 1 << active.member.bit };
        let context = self.context(first, involved);
        self.debt.steps += if context > 0 { i64::from(active.steps) } else { 0 };
        self.finished.push(Finished { key, position: active.position, result, involved, context });
        self.involve(involved);
        false
    }

    /// The index from which the active applications are of this cycle and at this position.
    fn first_here(&self, member: Member, position: u32) -> usize {
        let is_here = |active: &&Active<R>| {
            active.position == position && active.member.cycle == member.cycle
        };
        self.active.last().filter(is_here).map_or(self.active.len(), |active| active.first_here)
    }

    fn context(&self, first: usize, involved: u128) -> u64 {
        if involved == 0 {
            return 0;
        }
        let is_involved = |active: &&Active<R>| involved >> active.member.bit & 1 == 1;
        self.active[first..].iter().rfind(is_involved).map_or(0, |active| active.planted)
    }

    fn involve(&mut self, members: u128) {
        self.innermost_active().involved |= members;
    }

    fn innermost_active(&mut self) -> &mut Active<R> {
        self.active.last_mut().expect("a nested application has a caller")
    }
}
