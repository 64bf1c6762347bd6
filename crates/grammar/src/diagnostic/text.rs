//! Users' text inside messages.

use std::borrow::Cow;
use std::fmt::Write;

use crate::Source;

/// The most characters of one message, hint or file name that are printed.
const LONGEST_MESSAGE: usize = 2000;

/// `text` as a JSON string, exactly as `JSON.stringify` writes it.
pub(crate) fn quote(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    out.push('"');
    text.chars().for_each(|character| quote_into(&mut out, character.into()));
    out.push('"');
    out
}

/// Appends a code point, which may be a surrogate, as it stands in a JSON string.
pub(crate) fn quote_into(out: &mut String, code_point: u32) {
    match char::from_u32(code_point) {
        Some('"') => out.push_str("\\\""),
        Some('\\') => out.push_str("\\\\"),
        Some('\u{8}') => out.push_str("\\b"),
        Some('\u{c}') => out.push_str("\\f"),
        Some('\n') => out.push_str("\\n"),
        Some('\r') => out.push_str("\\r"),
        Some('\t') => out.push_str("\\t"),
        Some(character @ ' '..) => out.push(character),
        _ => _ = write!(out, "\\u{code_point:04x}"),
    }
}

/// `1 argument`, `2 arguments`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The start of a text that may be too long to stand in a message.
pub(crate) fn abridge(text: &str) -> Cow<'_, str> {
    clip(text, 60)
}

/// `file:line:column`
pub(super) fn location(source: &Source, offset: usize) -> String {
    format!("{}:{}", printable(source.name()), source.position(offset))
}

/// One line of bounded length that is safe to send to a terminal.
pub(crate) fn printable(text: &str) -> String {
    clip(text, LONGEST_MESSAGE).chars().map(visible).collect()
}

/// A stand-in for a character that a terminal would obey or hide, or else the character.
pub(super) fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('?'),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}'
        | '\u{ad}'
        | '\u{61c}'
        | '\u{200b}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}'
        | '\u{feff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

fn clip(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}
