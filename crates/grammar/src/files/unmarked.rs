//! Notices UTF-16 and UTF-32 that lack a byte-order mark.
//!
//! Such text is often valid UTF-8 too, with a NUL or another control character beside each letter.
//! Ohm's `space` matches those, so the file would be misread in silence.

/// How many bytes are looked at.
const SAMPLE: usize = 1024;

/// The name of the encoding that `bytes` seem to be in, if that is not UTF-8.
pub(super) fn apparent_encoding(bytes: &[u8]) -> Option<&'static str> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let is_invalid = std::str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    if bytes.len() % 2 == 1 || !sample.iter().any(|&byte| is_odd_control(byte.into())) {
        return None;
    }
    let is_utf32 = |unit: fn([u8; 4]) -> u32| {
        let mut points = sample.as_chunks().0.iter().map(|&quad| unit(quad));
        bytes.len().is_multiple_of(4)
            && points.all(|point| char::from_u32(point).is_some() && !is_odd_control(point))
    };
    if is_utf32(u32::from_le_bytes) {
        return Some("UTF-32LE");
    }
    if is_utf32(u32::from_be_bytes) {
        return Some("UTF-32BE");
    }
    let evidence = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = sample.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        utf16_evidence(&units, is_invalid)
    };
    let both =
        [(evidence(u16::from_be_bytes), "UTF-16BE"), (evidence(u16::from_le_bytes), "UTF-16LE")];
    both.into_iter().max().filter(|&(count, _)| count > 0).map(|(_, name)| name)
}

/// How many units speak for UTF-16, or 0 if too few do. Less is enough where the bytes are an error
/// in UTF-8 anyway.
fn utf16_evidence(units: &[u16], is_invalid_utf8: bool) -> usize {
    // An alphabet lies within one *row* of 256 code points, and most lie in the first 32.
    let mut rows = [0; 32];
    for unit in units.iter().filter(|&&unit| unit < 0x2000 && !is_odd_control(unit.into())) {
        rows[usize::from(unit >> 8)] += 1;
    }
    let count = rows[0] + rows[1..].iter().max().unwrap_or(&0);
    // Lines of one character look like the row 0x0A, but hold no odd control.
    let is_odd =
        |unit: &&u16| unit.to_le_bytes().into_iter().any(|byte| is_odd_control(byte.into()));
    let is_odd_often = 5 * units.iter().filter(is_odd).count() >= units.len();
    let is_alphabet = count >= 3 && 2 * count > units.len() || count >= 2 && count == units.len();
    let has_spaces = units.iter().any(|unit| matches!(unit, 0x0A | 0x0D | 0x20));
    let is_likely = is_alphabet && (is_odd_often || has_spaces) || is_invalid_utf8 && has_spaces;
    if is_likely && !units.contains(&0) { count } else { 0 }
}

/// Whether it is a control character that plain text does not have.
fn is_odd_control(point: u32) -> bool {
    point < 0x20 && !matches!(point, 0x09 | 0x0A | 0x0C | 0x0D | 0x1B)
}
