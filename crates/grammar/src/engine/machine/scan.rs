//! Reading bytes, one or many at a time.

use std::ops::Range;

use crate::engine::bytes::END;

/// The last long scan of a tracking run. An explanation asks about each application around a long
/// string, and every one that has the scan inlined would otherwise repeat it.
#[derive(Clone, Default)]
pub(super) struct LongScan {
    /// Tells the scans of one program apart.
    pub(super) identity: usize,
    pub(super) passed: Range<usize>,
}

#[inline(always)]
pub(super) fn byte_at(input: &[u8], position: usize) -> usize {
    input.get(position).copied().unwrap_or(END).into()
}

/// The width of the character that starts with `lead`.
#[inline(always)]
pub(super) fn width(lead: usize) -> usize {
    if lead < 0x80 { 1 } else { (lead as u8).leading_ones() as usize }
}

/// Whether the `len` bytes at `position` are those of `word`.
#[inline(always)]
pub(super) fn has_literal(input: &[u8], position: usize, len: u8, word: u64) -> bool {
    let rest = input.get(position..).unwrap_or_default();
    match rest.first_chunk() {
        Some(chunk) => (u64::from_le_bytes(*chunk) ^ word) << (64 - 8 * u32::from(len)) == 0,
        None => rest.starts_with(&word.to_le_bytes()[..usize::from(len)]),
    }
}

/// The position after the first byte that differs from the literal, or after the literal.
pub(super) fn literal_reach(input: &[u8], position: usize, len: u8, word: u64) -> usize {
    let rest = input.get(position..).unwrap_or_default();
    let common = word.to_le_bytes().iter().zip(rest).take_while(|(a, b)| a == b).count();
    position + usize::from(len).min(common + 1)
}

/// The first position from `position` on whose byte does not pass, or the end.
#[inline(always)]
pub(super) fn span(input: &[u8], mut position: usize, passes: impl Fn(usize) -> bool) -> usize {
    while input.get(position).is_some_and(|&byte| passes(byte.into())) {
        position += 1;
    }
    position
}

/// The first position from `position` on that holds `pair`, or the end.
#[inline(never)]
pub(super) fn search_pair(input: &[u8], mut position: usize, [first, second]: [u8; 2]) -> usize {
    while let Some([word @ .., next]) = input[position..].first_chunk::<9>() {
        let word = u64::from_le_bytes(*word);
        let shifted = word >> 8 | u64::from(*next) << 56;
        match zero_bytes((word ^ repeated(first)) | (shifted ^ repeated(second))) {
            0 => position += 8,
            found => return position + found.trailing_zeros() as usize / 8,
        }
    }
    let found = input[position..].windows(2).position(|pair| pair == [first, second]);
    found.map_or(input.len(), |offset| position + offset)
}

/// The first position from `position` on that holds one of `stops`, or the end.
#[inline(always)]
pub(super) fn search(input: &[u8], position: usize, stops: [u8; 3]) -> usize {
    let mut rest = input.get(position..).unwrap_or_default();
    // Most searches are short, and two words of arithmetic cost less than setting up `memchr`.
    for _ in 0..2 {
        let Some((chunk, after)) = rest.split_first_chunk() else { break };
        let word = u64::from_le_bytes(*chunk);
        let zeros = stops.map(|stop| zero_bytes(word ^ repeated(stop)));
        let found = zeros[0] | zeros[1] | zeros[2];
        if found != 0 {
            return input.len() - rest.len() + found.trailing_zeros() as usize / 8;
        }
        rest = after;
    }
    input.len() - rest.len()
        + memchr::memchr3(stops[0], stops[1], stops[2], rest).unwrap_or(rest.len())
}

#[inline(always)]
fn repeated(byte: u8) -> u64 {
    u64::MAX / 0xFF * u64::from(byte)
}

/// Its lowest set bit is in the first byte of `word` that is zero.
#[inline(always)]
fn zero_bytes(word: u64) -> u64 {
    word.wrapping_sub(repeated(1)) & !word & repeated(0x80)
}
