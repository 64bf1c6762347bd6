//! Unicode's tables, and its encoding in UTF-16, in which the original tools match.

use std::ops::RangeInclusive;

use once_cell::sync::Lazy;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// The first and the last of some code points or code units.
pub(crate) type Range = (u32, u32);

pub(crate) const HIGH: RangeInclusive<u32> = 0xD800..=0xDBFF;
pub(crate) const LOW: RangeInclusive<u32> = 0xDC00..=0xDFFF;
pub(crate) const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;
pub(crate) const LAST_UNIT: u32 = 0xFFFF;

/// The characters of `\p{query}`, if there is such a property.
pub(crate) fn property(query: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(&format!(r"\p{{{query}}}")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(literal) => {
            let only = std::str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        _ => None,
    }
}

/// Whether Ohm allows a character in a name.
pub(crate) fn is_name_character(character: char) -> bool {
    static LETTERS: Lazy<ClassUnicode> =
        Lazy::new(|| property("L").unwrap_or_else(ClassUnicode::empty));
    character.is_ascii_digit() || character == '_' || contains(&LETTERS, character)
}

pub(crate) fn contains(set: &ClassUnicode, character: char) -> bool {
    let index = set.ranges().partition_point(|range| range.end() < character);
    set.ranges().get(index).is_some_and(|range| range.start() <= character)
}

pub(crate) fn ranges(set: &ClassUnicode) -> impl Iterator<Item = Range> {
    set.iter().map(|range| (range.start().into(), range.end().into()))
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

/// Sorts ranges, and joins those that touch.
pub(crate) fn merged(mut ranges: Vec<Range>) -> Vec<Range> {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    ranges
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
