//! The farthest failures of an expression, as values that are cheap to merge and to memoize.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::engine::lower::TermId;

/// The failures at one position.
#[derive(Clone, Copy, Default)]
pub(crate) struct Farthest {
    /// One more than the position, or 0 for none.
    at: u32,
    set: SetId,
    /// One more than the reach of the applications that were passed over, or 0 for none.
    unseen: u32,
}

/// What an expression shows to its caller, and what it would show if no rule had a description.
#[derive(Clone, Copy, Default)]
pub(crate) struct Failures {
    pub(crate) shown: Farthest,
    pub(crate) hidden: Farthest,
    /// The first of the farthest applications that failed. If nothing else did, it has no base case.
    pub(super) application: Option<(u32, TermId)>,
}

/// A term, or the index of a union or a detail in [`Sets`], with a flag that makes all of it optional.
#[derive(Clone, Copy, Default, PartialEq)]
struct SetId(u32);

const OPTIONAL: u32 = 1 << 31;
const UNION: u32 = 1 << 30;
const DETAILED: u32 = 1 << 29;

/// What the term alone does not say of a failure.
pub(crate) enum Detail {
    /// Where the text is that a back-reference wanted, or that its negation did not.
    Wanted(Range<u32>),
    Refusal(Refusal),
}

/// A condition's answer to the match from `start` to the position of the failure.
#[derive(Clone)]
pub(crate) struct Refusal {
    pub(crate) start: u32,
    pub(crate) message: String,
}

/// One failure in a set.
#[derive(Clone, Copy)]
pub(crate) struct Failed<'s> {
    pub(crate) term: TermId,
    pub(crate) detail: Option<&'s Detail>,
    /// Whether it was only ever optional.
    pub(crate) is_optional: bool,
}

/// The unions that have been made, and the failures that have a detail.
#[derive(Default)]
pub(crate) struct Sets {
    unions: Vec<[SetId; 2]>,
    details: Vec<(TermId, Detail)>,
    /// For each union from [`reused`](Sets::reused), the part that counts as failing again.
    repeated: FxHashMap<u32, Option<SetId>>,
}

impl Farthest {
    pub(crate) fn position(self) -> Option<u32> {
        self.at.checked_sub(1)
    }

    /// How far something that was passed over looked, if it may have failed as far as this.
    pub(crate) fn doubt(self) -> Option<u32> {
        self.unseen.checked_sub(1).filter(|_| self.unseen >= self.at)
    }

    fn matched_up_to(&mut self, end: u32) {
        if self.at == end + 1 {
            self.set.0 |= OPTIONAL;
        }
    }
}

impl Failures {
    pub(super) fn of(term: TermId, position: u32) -> Failures {
        Failures::at(SetId(term.0), position)
    }

    fn at(set: SetId, position: u32) -> Failures {
        let farthest = Farthest { at: position + 1, set, unseen: 0 };
        Failures { shown: farthest, hidden: farthest, application: None }
    }

    pub(super) fn unseen(reach: u32) -> Failures {
        let farthest = Farthest { unseen: reach + 1, ..Farthest::default() };
        Failures { shown: farthest, hidden: farthest, application: None }
    }

    /// These failures, and then that of the application `term` at `start`.
    pub(super) fn with_application(self, start: u32, term: TermId) -> Failures {
        let earlier = self.application.filter(|&(position, _)| position >= start);
        Failures { application: earlier.or(Some((start, term))), ..self }
    }

    /// A failure inside an expression that went on to end exactly there is optional.
    pub(super) fn matched_up_to(&mut self, end: u32) {
        self.shown.matched_up_to(end);
        self.hidden.matched_up_to(end);
    }

    /// What is left when these are inside the application `term` of a described rule.
    pub(super) fn described(self, term: TermId, start: u32, is_match: bool) -> Failures {
        let own = if is_match { Failures::default() } else { Failures::of(term, start) };
        let is_deeper = self.hidden.at > start + 1;
        let hidden = if is_deeper {
            self.hidden
        } else {
            Farthest { unseen: self.hidden.unseen, ..own.hidden }
        };
        Failures { hidden, ..own }
    }
}

impl Sets {
    pub(super) fn merge(&mut self, first: Failures, second: Failures) -> Failures {
        let shown = self.farther(first.shown, second.shown);
        let merged = Failures { shown, hidden: self.farther(first.hidden, second.hidden), ..first };
        second.application.map_or(merged, |(start, term)| merged.with_application(start, term))
    }

    pub(super) fn detailed(&mut self, term: TermId, position: u32, detail: Detail) -> Failures {
        assert!(self.details.len() < DETAILED as usize, "an index would run into the flags");
        self.details.push((term, detail));
        Failures::at(SetId((self.details.len() as u32 - 1) | DETAILED), position)
    }

    /// The same failures as `all`, for a left-recursive application whose result is used again.
    ///
    /// In the order of ohm-js, only those from before its last try then count as failing again.
    pub(super) fn reused(&mut self, all: Farthest, before_last_try: Farthest) -> Farthest {
        if all.at == 0 {
            return all;
        }
        let set = self.union([all.set; 2]);
        let repeated = (before_last_try.at == all.at).then_some(before_last_try.set);
        self.repeated.insert(set.0 & !UNION, repeated);
        Farthest { set, ..all }
    }

    /// The terms that failed, in the order in which they were tried.
    pub(crate) fn terms(&self, farthest: Farthest) -> impl Iterator<Item = Failed<'_>> {
        self.walk(farthest, false)
    }

    /// The same terms, from the one that failed last back to the first. Each may come twice.
    pub(crate) fn terms_latest_first(
        &self,
        farthest: Farthest,
    ) -> impl Iterator<Item = Failed<'_>> {
        // A result may be reused where its first use was hidden, so the order alone can miss some.
        self.walk(farthest, true).chain(self.terms(farthest))
    }

    fn walk(&self, farthest: Farthest, is_latest_first: bool) -> impl Iterator<Item = Failed<'_>> {
        let mut terms = IndexMap::new();
        let mut is_seen = vec![[false; 2]; self.unions.len()];
        let mut pending: Vec<_> = farthest.position().map(|_| farthest.set.0).into_iter().collect();
        while let Some(set) = pending.pop() {
            let (index, optional) = (set & !(OPTIONAL | UNION), set & OPTIONAL);
            if set & UNION == 0 {
                *terms.entry(index).or_insert(true) &= optional != 0;
            } else if !std::mem::replace(
                &mut is_seen[index as usize][usize::from(optional != 0)],
                true,
            ) {
                let [first, second] = self.unions[index as usize].map(|part| part.0 | optional);
                match self.repeated.get(&index) {
                    _ if !is_latest_first => pending.extend([second, first]),
                    Some(repeated) => pending.extend(repeated.map(|part| part.0)),
                    None => pending.extend([first, second]),
                }
            }
        }
        terms.into_iter().map(|(index, is_optional)| {
            if index & DETAILED == 0 {
                return Failed { term: TermId(index), detail: None, is_optional };
            }
            let (term, detail) = &self.details[(index & !DETAILED) as usize];
            Failed { term: *term, detail: Some(detail), is_optional }
        })
    }

    fn union(&mut self, parts: [SetId; 2]) -> SetId {
        assert!(self.unions.len() < UNION as usize, "an index would run into the flags");
        self.unions.push(parts);
        SetId((self.unions.len() as u32 - 1) | UNION)
    }

    fn farther(&mut self, first: Farthest, second: Farthest) -> Farthest {
        let mut farthest = if second.at > first.at { second } else { first };
        if first.at == second.at && first.at > 0 && first.set != second.set {
            farthest.set = self.union([first.set, second.set]);
        }
        Farthest { unseen: first.unseen.max(second.unseen), ..farthest }
    }
}
