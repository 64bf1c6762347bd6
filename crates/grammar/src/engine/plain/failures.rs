//! The farthest failures of an expression, as values that are cheap to merge and to memoize.

use std::ops::Range;

use indexmap::IndexMap;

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
        Failures { shown: farthest, hidden: farthest }
    }

    pub(super) fn unseen(reach: u32) -> Failures {
        let farthest = Farthest { unseen: reach + 1, ..Farthest::default() };
        Failures { shown: farthest, hidden: farthest }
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
        Failures { shown, hidden: self.farther(first.hidden, second.hidden) }
    }

    pub(super) fn detailed(&mut self, term: TermId, position: u32, detail: Detail) -> Failures {
        assert!(self.details.len() < DETAILED as usize, "an index would run into the flags");
        self.details.push((term, detail));
        Failures::at(SetId((self.details.len() as u32 - 1) | DETAILED), position)
    }

    /// The terms that failed, in the order in which they were tried.
    pub(crate) fn terms(&self, farthest: Farthest) -> impl Iterator<Item = Failed<'_>> {
        self.walk(farthest, |[first, second]| [second, first])
    }

    /// The same terms, from the one that failed last back to the first.
    pub(crate) fn terms_latest_first(
        &self,
        farthest: Farthest,
    ) -> impl Iterator<Item = Failed<'_>> {
        self.walk(farthest, |parts| parts)
    }

    /// `stacked` orders the parts of a union for a stack: the one to visit first comes last.
    fn walk(
        &self,
        farthest: Farthest,
        stacked: fn([SetId; 2]) -> [SetId; 2],
    ) -> impl Iterator<Item = Failed<'_>> {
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
                pending.extend(stacked(self.unions[index as usize]).map(|part| part.0 | optional));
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

    fn farther(&mut self, first: Farthest, second: Farthest) -> Farthest {
        let mut farthest = if second.at > first.at { second } else { first };
        if first.at == second.at && first.at > 0 && first.set != second.set {
            assert!(self.unions.len() < UNION as usize, "an index would run into the flags");
            farthest.set = SetId(self.unions.len() as u32 | UNION);
            self.unions.push([first.set, second.set]);
        }
        Farthest { unseen: first.unseen.max(second.unseen), ..farthest }
    }
}
