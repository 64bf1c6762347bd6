//! A quick test that none of many words comes next, as a name needs for `~reservedWord`.
//!
//! Most names start with the letter of some keyword, and few with its first three. So a *filter*
//! has one bit for each hash of three bytes, set if a word may start with them. A clear bit settles
//! the matter, and a set one leaves it to the words themselves.

use super::emit::Emitter;
use crate::engine::bytes::ByteSet;
use crate::engine::lower::Terminal;
use crate::engine::optimize::{Op, OpKind, Role};

/// Fewer words than this are as quickly compared.
const FEWEST_WORDS: usize = 4;
/// How many expressions are searched for words.
const MOST_STEPS: usize = 5000;
/// A start with more spellings than this is no word.
const MOST_SPELLINGS: usize = 512;

/// The index of the bit for three bytes. Letters have the same one in either case.
#[inline(always)]
fn bit(bytes: u32) -> usize {
    ((bytes | 0x20_2020).wrapping_mul(0x9E37_79B1) >> 19) as usize
}

/// Whether one of the words of `filter` may be at the start of `rest`. It knows only ASCII.
#[inline(always)]
pub(crate) fn may_start_word(filter: &[u32; 256], rest: &[u8]) -> bool {
    let Some(&chunk) = rest.first_chunk() else { return true };
    let bytes = u32::from_le_bytes(chunk) & 0xFF_FFFF;
    bytes & 0x80_8080 != 0 || filter[bit(bytes) / 32] >> (bit(bytes) % 32) & 1 == 1
}

impl<'a> Emitter<'_, 'a> {
    /// The table of the filter for `op`, if it can only start with one of several words.
    pub(super) fn filter(&mut self, op: Op<'a>) -> Option<u32> {
        let key = std::ptr::from_ref(op);
        if !self.filters.contains_key(&key) {
            let table = self.make_filter(op).map(|filter| self.out.table(filter));
            self.filters.insert(key, table);
        }
        self.filters[&key]
    }

    fn make_filter(&self, op: Op<'a>) -> Option<[u32; 256]> {
        // Each expression comes with the bytes that may follow it.
        let (mut pending, mut filter, mut words) = (vec![(op, ByteSet::ALL)], [0; 256], 0);
        for _ in 0..MOST_STEPS {
            let Some((op, after)) = pending.pop() else {
                return (words >= FEWEST_WORDS).then_some(filter);
            };
            match &op.kind {
                OpKind::Match(terminal, _) => {
                    add_word(&mut filter, terminal, after)?;
                    words += 1;
                }
                OpKind::Choice(parts) => pending.extend(parts.iter().map(|&part| (part, after))),
                OpKind::Sequence(parts) => {
                    pending.push((parts.first()?, self.predictor.of(parts.get(1)?).may_match()));
                }
                OpKind::Call(callee, _) => {
                    let callee = &self.module.procedures[callee.index()];
                    pending.push(((callee.role == Role::Rule).then_some(callee.body)?, after));
                }
                OpKind::Skip
                | OpKind::Dynamic(..)
                | OpKind::Scope(..)
                | OpKind::Repeat(..)
                | OpKind::Not(_)
                | OpKind::Lookahead(_)
                | OpKind::Token(..)
                | OpKind::Open
                | OpKind::Reduce { .. }
                | OpKind::Wrap(_) => return None,
            }
        }
        None
    }
}

/// Sets the bits for `terminal`, which one of the bytes `after` follows. `None` if it is no word.
fn add_word(filter: &mut [u32; 256], terminal: &Terminal, after: ByteSet) -> Option<()> {
    let places: Vec<_> = match terminal {
        Terminal::Literal(text) => text.iter().take(3).map(|&byte| ByteSet::of(byte)).collect(),
        Terminal::Characters(classes) => {
            classes.iter().take(3).map(|class| ByteSet::ascii(class.ascii())).collect()
        }
        Terminal::End => return None,
    };
    let [first, second, third] =
        [*places.first()?, *places.get(1)?, *places.get(2).unwrap_or(&after)]
            .map(|bytes| bytes & ByteSet::ASCII);
    if first.len() * second.len() * third.len() > MOST_SPELLINGS {
        return None;
    }
    for (first, second) in first.iter().flat_map(|one| second.iter().map(move |two| (one, two))) {
        for third in third.iter() {
            let bit = bit(u32::from_le_bytes([first, second, third, 0]));
            filter[bit / 32] |= 1 << (bit % 32);
        }
    }
    Some(())
}
