//! Between UTF-8 bytes, which the engine counts, and UTF-16 units, which JavaScript does.

use ohmic_grammar::Span;

use crate::json::{Written, array};

/// The UTF-16 offset of each byte of a text, and of its end. Empty for ASCII, where they agree.
pub(crate) struct Offsets(Vec<u32>);

impl Offsets {
    pub(crate) fn new(text: &str) -> Offsets {
        if text.is_ascii() {
            return Offsets(Vec::new());
        }
        let (mut table, mut total) = (Vec::with_capacity(text.len() + 1), 0);
        table.push(0);
        table.extend(text.bytes().map(|byte| {
            total += units(byte);
            total
        }));
        Offsets(table)
    }

    #[inline]
    pub(crate) fn of(&self, byte: usize) -> u32 {
        if self.0.is_empty() { byte as u32 } else { self.0[byte] }
    }

    /// `[start, end]`
    pub(crate) fn span(&self, span: Span) -> Written {
        array([self.of(span.start()), self.of(span.end())])
    }
}

/// How many UTF-16 units a text has.
pub(crate) fn utf16_len(text: &str) -> u32 {
    text.bytes().map(units).sum()
}

/// How many bytes the first `count` UTF-16 units of a text take.
pub(crate) fn utf8_len(text: &str, count: u32) -> usize {
    let mut total = 0;
    let is_past = |byte| {
        total += units(byte);
        total > count
    };
    text.bytes().position(is_past).unwrap_or(text.len())
}

/// The units of the character that starts with this byte, or 0 for a later byte.
#[inline]
fn units(byte: u8) -> u32 {
    u32::from(byte & 0xC0 != 0x80) + u32::from(byte >= 0xF0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_convert_both_ways_at_every_boundary() {
        for text in ["", "plain", "aé€😀z😀"] {
            let offsets = Offsets::new(text);
            for byte in (0..=text.len()).filter(|&byte| text.is_char_boundary(byte)) {
                let count = text[..byte].encode_utf16().count() as u32;
                assert_eq!(offsets.of(byte), count);
                assert_eq!(utf16_len(&text[..byte]), count);
                assert_eq!(utf8_len(text, count), byte);
            }
        }
    }
}
