//! What the first byte alone says about an expression.
//!
//! For `~"ab" any`, the end of the input means that it fails, an `a` decides nothing, and any other
//! byte that it takes one character. Choices jump by such predictions, and loops become scans.

use super::bytes::{ByteSet, END};
use super::lower::{CharacterClass, Terminal};

/// Three sets of first bytes, apart from each other. For any other, the expression has to be run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prediction {
    pub(crate) fails: ByteSet,
    /// It matches without consuming.
    pub(crate) empty: ByteSet,
    /// It matches exactly the character that starts with this byte.
    pub(crate) one: ByteSet,
}

pub(crate) const ALWAYS_EMPTY: Prediction =
    Prediction { fails: ByteSet::NONE, empty: ByteSet::ALL, one: ByteSet::NONE };

impl Prediction {
    pub(crate) fn may_match(self) -> ByteSet {
        !(self.fails | ByteSet::INNER)
    }

    pub(crate) fn matches(self) -> ByteSet {
        self.empty | self.one
    }

    pub(crate) fn of_terminal(terminal: &Terminal) -> Prediction {
        let (may, one) = match terminal {
            Terminal::End => {
                return Prediction {
                    fails: !ByteSet::of(END),
                    empty: ByteSet::of(END),
                    one: ByteSet::NONE,
                };
            }
            Terminal::Literal(bytes) => match bytes[..] {
                [] => return ALWAYS_EMPTY,
                [only] if only.is_ascii() => (ByteSet::of(only), ByteSet::of(only)),
                [first, ..] => (ByteSet::of(first), ByteSet::NONE),
            },
            Terminal::Characters(classes) => {
                let (some, all) = leading_bytes(&classes[0]);
                (some, if classes.len() == 1 { all } else { ByteSet::NONE })
            }
        };
        Prediction { fails: !may, empty: ByteSet::NONE, one }
    }
}

/// The first bytes of which the class holds some character, and those of which it holds all.
fn leading_bytes(class: &CharacterClass) -> (ByteSet, ByteSet) {
    let (mut some, mut all) = (ByteSet::ascii(class.ascii()), ByteSet::ascii(class.ascii()));
    for lead in 0xC2..=0xF4_u8 {
        let (bits, shift, least) = match lead {
            ..0xE0 => (lead & 0x1F, 6, 0x80),
            0xE0..0xF0 => (lead & 0x0F, 12, 0x800),
            _ => (lead & 0x07, 18, 0x1_0000),
        };
        let first = (u32::from(bits) << shift).max(least);
        let last = (((u32::from(bits) + 1) << shift) - 1).min(char::MAX.into());
        let Some((from, to)) = class.range_from(first) else { break };
        if from <= last {
            some |= ByteSet::of(lead);
        }
        if from <= first && last <= to {
            all |= ByteSet::of(lead);
        }
    }
    (some, all)
}
