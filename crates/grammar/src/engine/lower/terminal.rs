//! What the leaves of a grammar match. Both engines match them through this file.

use std::sync::Arc;

use once_cell::sync::Lazy;

use crate::unicode;

pub(super) static LOWER: Lazy<Arc<Terminal>> = Lazy::new(|| Terminal::properties(&["Ll"]).into());
pub(super) static UPPER: Lazy<Arc<Terminal>> = Lazy::new(|| Terminal::properties(&["Lu"]).into());
pub(super) static OTHER_LETTERS: Lazy<Arc<Terminal>> =
    Lazy::new(|| Terminal::properties(&["Lt", "Lm", "Lo"]).into());

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Terminal {
    Literal(Box<[u8]>),
    /// One character from each class in turn.
    Characters(Box<[CharacterClass]>),
    End,
}

/// A set of code points.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CharacterClass {
    ascii: u128,
    /// Sorted and apart.
    ranges: Box<[(u32, u32)]>,
}

impl Terminal {
    pub(crate) fn never() -> Terminal {
        Terminal::Characters([CharacterClass::new(Vec::new())].into())
    }

    pub(super) fn range(first: u32, last: u32) -> Terminal {
        let mut ranges = vec![(first, last)];
        // Such a range was written for UTF-16, where it takes both halves of any pair.
        if first <= 0xD800 && (0xDFFF..=0xFFFF).contains(&last) {
            ranges.push((0x1_0000, char::MAX.into()));
        }
        Terminal::Characters([CharacterClass::new(ranges)].into())
    }

    pub(super) fn properties(names: &[&str]) -> Terminal {
        Terminal::Characters([CharacterClass::new(unicode::categories(names))].into())
    }

    pub(super) fn any_case(text: &str) -> Terminal {
        let folded = |character| CharacterClass::new(unicode::any_case(character));
        match text {
            "" => Terminal::Literal([].into()),
            _ => Terminal::Characters(text.chars().map(folded).collect()),
        }
    }

    pub(crate) fn is_nullable(&self) -> bool {
        match self {
            Terminal::Literal(bytes) => bytes.is_empty(),
            Terminal::Characters(_) => false,
            Terminal::End => true,
        }
    }

    /// Where a match at `start` ends, or else where the part that was examined ends.
    #[inline]
    pub(crate) fn match_at(&self, input: &[u8], start: usize) -> Result<usize, usize> {
        match self {
            Terminal::Literal(bytes) => {
                let rest = input.get(start..).unwrap_or_default();
                let common = bytes.iter().zip(rest).take_while(|(a, b)| a == b).count();
                if common == bytes.len() { Ok(start + common) } else { Err(start + common + 1) }
            }
            Terminal::Characters(classes) => {
                classes.iter().try_fold(start, |at, class| match decode(input, at) {
                    Some((point, width)) if class.contains(point) => Ok(at + width),
                    Some((_, width)) => Err(at + width),
                    None => Err(at + 1),
                })
            }
            Terminal::End if start == input.len() => Ok(start),
            Terminal::End => Err(start + 1),
        }
    }
}

impl CharacterClass {
    pub(crate) fn new(ranges: Vec<(u32, u32)>) -> CharacterClass {
        let ranges = unicode::merged(ranges);
        let low = ranges.iter().take_while(|(first, _)| *first < 128);
        let ascii = low.fold(0, |bits, &(first, last)| {
            bits | ((u128::MAX << first) & (u128::MAX >> (127 - last.min(127))))
        });
        CharacterClass { ascii, ranges: ranges.into() }
    }

    pub(crate) fn ascii(&self) -> u128 {
        self.ascii
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    /// The first range that does not end before `point`.
    pub(crate) fn range_from(&self, point: u32) -> Option<(u32, u32)> {
        self.ranges.get(self.ranges.partition_point(|&(_, last)| last < point)).copied()
    }

    #[inline]
    fn contains(&self, point: u32) -> bool {
        match point {
            0..128 => self.ascii >> point & 1 == 1,
            _ => self.range_from(point).is_some_and(|(first, _)| first <= point),
        }
    }
}

/// The code point at `at` and its width. There is none at the end or at an indentation marker.
#[inline]
fn decode(input: &[u8], at: usize) -> Option<(u32, usize)> {
    let lead = *input.get(at)?;
    let (bits, width) = match lead {
        0..0x80 => return Some((lead.into(), 1)),
        0xC0..0xE0 => (lead & 0x1F, 2),
        0xE0..0xF0 => (lead & 0x0F, 3),
        0xF0..0xF8 => (lead & 0x07, 4),
        _ => return None,
    };
    let rest = input.get(at + 1..at + width)?.iter();
    Some((rest.fold(bits.into(), |point, &byte| point << 6 | u32::from(byte & 0x3F)), width))
}
