//! Characters above U+FFFF, which a grammar for UTF-16 spells as two halves.

use crate::peg::{Expr, Kind, Member};
use crate::unicode::{self, HIGH, LOW, Range};

/// Keeps two short classes from giving half a million ranges.
const MOST_RANGES: usize = 2048;

/// A set of only high or only low surrogates.
pub(super) enum Half {
    High(Vec<Range>),
    Low(Vec<Range>),
}

impl Half {
    /// The surrogates that a literal or a class matches, if it matches one half and nothing else.
    pub fn of(expr: &Expr) -> Option<Half> {
        let ranges = match &expr.kind {
            Kind::Literal { points, .. } if points.len() == 1 => vec![(points[0], points[0])],
            Kind::Class(class) if !class.is_negated && !class.is_unicode => {
                let range = |member: &Member| match *member {
                    Member::Range(first @ 0xD800.., last @ ..=0xDFFF) => Some((first, last)),
                    _ => None,
                };
                unicode::merged(class.members.iter().map(range).collect::<Option<_>>()?)
            }
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Repeat(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Text(_)
            | Kind::Labelled(..)
            | Kind::Predicate(_)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_) => return None,
        };
        let (first, last) = (ranges.first()?.0, ranges.last()?.1);
        if HIGH.contains(&first) && HIGH.contains(&last) {
            Some(Half::High(ranges))
        } else {
            (LOW.contains(&first) && LOW.contains(&last)).then_some(Half::Low(ranges))
        }
    }

    /// The code points that this half and the next spell together.
    pub fn before(&self, next: &Half) -> Option<Vec<Range>> {
        match (self, next) {
            (Half::High(highs), Half::Low(lows)) => {
                let count: usize = highs.iter().map(|(first, last)| (*first..=*last).count()).sum();
                (count * lows.len() <= MOST_RANGES).then(|| pairs(highs, lows))
            }
            _ => None,
        }
    }
}

/// The code points with a high surrogate in `highs` and a low one in `lows`.
pub(super) fn pairs(highs: &[Range], lows: &[Range]) -> Vec<Range> {
    let after = |high| {
        lows.iter()
            .filter_map(move |low| unicode::pair(high, low.0).zip(unicode::pair(high, low.1)))
    };
    unicode::merged(highs.iter().flat_map(|&(first, last)| first..=last).flat_map(after).collect())
}
