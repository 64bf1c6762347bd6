//! Unicode's tables, and its encoding in UTF-16, in which the original tools match.

use std::ops::RangeInclusive;

use ohmic_grammar::internal::unicode::is_letter;
pub(crate) use ohmic_grammar::internal::unicode::{
    Range, capitals, contains, merged, property, with_other_cases,
};

pub(crate) const HIGH: RangeInclusive<u32> = 0xD800..=0xDBFF;
pub(crate) const LOW: RangeInclusive<u32> = 0xDC00..=0xDFFF;
pub(crate) const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;
pub(crate) const LAST_UNIT: u32 = 0xFFFF;

/// Whether Ohm allows a character in a name.
pub(crate) fn is_name_character(character: char) -> bool {
    character.is_ascii_digit() || character == '_' || is_letter(character)
}

/// The code points that are not in a set.
pub(crate) fn complement(set: &[Range]) -> Vec<Range> {
    let starts = [0].into_iter().chain(set.iter().map(|&(_, last)| last + 1));
    let ends = set.iter().map(|&(first, _)| first).chain([u32::from(char::MAX) + 1]);
    starts
        .zip(ends)
        .filter(|(start, end)| start < end)
        .map(|(start, end)| (start, end - 1))
        .collect()
}

/// The part of a range that lies within `bounds`.
pub(crate) fn clip((first, last): Range, bounds: RangeInclusive<u32>) -> Option<Range> {
    let (first, last) = (first.max(*bounds.start()), last.min(*bounds.end()));
    (first <= last).then_some((first, last))
}

/// The parts of a range below and above the surrogates.
pub(crate) fn without_surrogates(range: Range) -> impl Iterator<Item = Range> {
    [0..=0xD7FF, 0xE000..=char::MAX.into()].into_iter().filter_map(move |side| clip(range, side))
}

/// The code point that two surrogates spell.
pub(crate) fn pair(high: u32, low: u32) -> Option<u32> {
    (HIGH.contains(&high) && LOW.contains(&low))
        .then(|| 0x1_0000 + ((high - HIGH.start()) << 10) + (low - LOW.start()))
}

/// Replaces each pair of surrogates by its code point.
pub(crate) fn join_pairs(mut points: Vec<u32>) -> Vec<u32> {
    points.dedup_by(|low, high| pair(*high, *low).map(|point| *high = point).is_some());
    points
}
