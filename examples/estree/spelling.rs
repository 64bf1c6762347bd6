//! What the text of a literal or a name stands for.

use std::fmt::Write;

use ohmic::Ast;

/// The value of a name, or of a string without its quotes.
pub fn unescaped(text: &str) -> Ast {
    unescape(text, true).expect("the grammar has checked the escapes")
}

/// The value of a piece of a template. Under a tag it may have a faulty escape, and so no value.
pub fn cooked(text: &str) -> Option<Ast> {
    unescape(text, false)
}

fn unescape(mut text: &str, allows_octal: bool) -> Option<Ast> {
    if !text.contains('\\') {
        return Some(text.into());
    }
    let mut units = Vec::with_capacity(text.len());
    while let Some((plain, escape)) = text.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (point, length) = read_escape(escape, allows_octal)?;
        point.into_iter().for_each(|point| push_code_point(&mut units, point));
        text = &escape[length..];
    }
    units.extend(text.encode_utf16());
    Some(Ast::from_utf16(units))
}

/// The code point of the escape that `text` starts with, after its backslash, and its length.
/// A line continuation has no code point.
fn read_escape(text: &str, allows_octal: bool) -> Option<(Option<u32>, usize)> {
    let hexadecimal = |digits: &str| {
        let point = u32::from_str_radix(digits, 16).ok();
        point.filter(|&point| point <= 0x10FFFF && !digits.starts_with('+'))
    };
    let first = text.chars().next()?;
    let (point, length) = match first {
        '\r' if text.starts_with("\r\n") => return Some((None, 2)),
        '\n' | '\r' | '\u{2028}' | '\u{2029}' => return Some((None, first.len_utf8())),
        'x' => (hexadecimal(text.get(1..3)?)?, 3),
        'u' if text.starts_with("u{") => {
            let end = 2 + text[2..].bytes().take_while(u8::is_ascii_hexdigit).count();
            (hexadecimal(&text[2..end]).filter(|_| text[end..].starts_with('}'))?, end + 1)
        }
        'u' => (hexadecimal(text.get(1..5)?)?, 5),
        '0' if !text[1..].starts_with(|next: char| next.is_ascii_digit()) => (0, 1),
        '0'..='9' if !allows_octal => return None,
        '0'..='7' => {
            let digits = text.bytes().take(if first < '4' { 3 } else { 2 });
            let length = digits.take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            (u32::from_str_radix(&text[..length], 8).ok()?, length)
        }
        // The controls U+0008 to U+000D, in order.
        _ => match "btnvfr".find(first) {
            Some(index) => (8 + index as u32, 1),
            None => (first.into(), first.len_utf8()),
        },
    };
    Some((Some(point), length))
}

/// Appends a code point of at most 10FFFF, which may be a surrogate.
pub fn push_code_point(units: &mut Vec<u16>, point: u32) {
    match char::from_u32(point) {
        Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
        None => units.push(point as u16),
    }
}

/// A whole number of any size in decimal, without a prefix such as `0x` and without separators.
pub fn decimal(text: &str) -> String {
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'b' | b'B', ..] => 2,
        [b'0', _, ..] => 8,
        _ => return text.replace('_', ""),
    };
    // Nine decimal digits to a limb, the least significant first.
    const BASE: u64 = 1_000_000_000;
    let mut limbs = vec![0];
    for digit in text.chars().filter_map(|digit| digit.to_digit(radix)) {
        let mut carry = u64::from(digit);
        for limb in &mut limbs {
            let sum = *limb * u64::from(radix) + carry;
            (*limb, carry) = (sum % BASE, sum / BASE);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut digits = limbs.pop().expect("there is always a limb").to_string();
    for limb in limbs.iter().rev() {
        write!(digits, "{limb:09}").expect("a string takes any text");
    }
    digits
}
