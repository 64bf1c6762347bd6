//! Sets of bytes.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

/// What the engine reads at the end of the input. Neither UTF-8 nor a marker uses it.
pub(crate) const END: u8 = 0xFC;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const NONE: ByteSet = ByteSet([0; 4]);
    pub(crate) const ALL: ByteSet = ByteSet([u64::MAX; 4]);
    pub(crate) const ASCII: ByteSet = ByteSet::ascii(u128::MAX);
    /// The bytes that no character starts with: those inside one, and those never used.
    pub(crate) const INNER: ByteSet = ByteSet([0, 0, u64::MAX, 0b11 | 0x3F << 0x35]);

    pub(crate) const fn ascii(bits: u128) -> ByteSet {
        ByteSet([bits as u64, (bits >> 64) as u64, 0, 0])
    }

    /// The bytes below `limit`, which is at least 0xC0.
    pub(crate) const fn below(limit: u8) -> ByteSet {
        ByteSet([u64::MAX, u64::MAX, u64::MAX, (1 << (limit - 0xC0)) - 1])
    }

    #[inline]
    pub(crate) fn from_fn(is_in: impl Fn(usize) -> bool) -> ByteSet {
        let word =
            |index| (0..64).fold(0, |word, bit| word | u64::from(is_in(64 * index + bit)) << bit);
        ByteSet(std::array::from_fn(word))
    }

    pub(crate) fn of(byte: u8) -> ByteSet {
        let mut set = ByteSet::NONE;
        set.0[usize::from(byte >> 6)] = 1 << (byte & 63);
        set
    }

    pub(crate) fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 == 1
    }

    pub(crate) fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether it holds no byte that the engine can stand at.
    pub(crate) fn is_empty(self) -> bool {
        self & !ByteSet::INNER == ByteSet::NONE
    }

    pub(crate) fn iter(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let (index, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
            let bit = word.trailing_zeros();
            *word &= *word - 1;
            Some(index as u8 * 64 + bit as u8)
        })
    }

    pub(crate) fn table(self) -> [bool; 256] {
        let mut table = [false; 256];
        for (flags, word) in table.chunks_exact_mut(64).zip(self.0) {
            for (bit, flag) in flags.iter_mut().enumerate() {
                *flag = word >> bit & 1 == 1;
            }
        }
        table
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}
