//! Sets of characters.

use crate::peg::{Class, Expr, Kind, Member};
use crate::unicode::{self, Range};

/// Sorted ranges that do not touch, and hold no surrogates. So equal sets are equal lists.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Set(Vec<Range>);

impl Set {
    pub fn new(ranges: impl IntoIterator<Item = Range>) -> Set {
        Set(unicode::merged(ranges.into_iter().flat_map(unicode::without_surrogates).collect()))
    }

    pub fn of(characters: impl IntoIterator<Item = char>) -> Set {
        Set::new(characters.into_iter().map(|it| (it.into(), it.into())))
    }

    pub fn everything() -> Set {
        Set::new([(0, char::MAX.into())])
    }

    pub fn ranges(&self) -> &[Range] {
        &self.0
    }

    pub fn or(&self, other: &Set) -> Set {
        Set::new([&self.0[..], &other.0].concat())
    }

    pub fn and(&self, other: &Set) -> Set {
        let within = |&(first, last): &Range| {
            let start = other.0.partition_point(|range| range.1 < first);
            other.0[start..].iter().map_while(move |&range| unicode::clip(range, first..=last))
        };
        Set(self.0.iter().flat_map(within).collect())
    }

    pub fn without(&self, other: &Set) -> Set {
        self.and(&Set(unicode::complement(&other.0)))
    }

    pub fn meets(&self, other: &Set) -> bool {
        self.0.iter().any(|a| other.0.iter().any(|b| a.0 <= b.1 && b.0 <= a.1))
    }

    /// What `caseInsensitive` takes for these characters.
    pub fn in_any_case(&self) -> Set {
        Set::new(unicode::with_other_cases(&self.0))
    }

    /// An expression that takes one of these characters.
    pub fn expression(&self) -> Expr {
        let others = Set::everything().without(self);
        let is_negated = others.0.len() < self.0.len();
        let ranges = if is_negated { others.0 } else { self.0.clone() };
        let members = ranges.into_iter().map(|(first, last)| Member::Range(first, last)).collect();
        Kind::Class(Class { members, is_negated, ignores_case: false, is_unicode: true }).into()
    }
}
