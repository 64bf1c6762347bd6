//! The Unicode encodings, which need no tables.

use std::char::REPLACEMENT_CHARACTER;

use super::unmarked::apparent_encoding;

/// Why bytes are not text.
pub(super) struct Fault {
    pub(super) message: String,
    pub(super) hint: String,
    /// The text up to the first bad character, which is there as U+FFFD, and a little beyond.
    pub(super) text: String,
    /// Where the bad character is in `text`.
    pub(super) offset: usize,
}

/// How many bytes after a fault are decoded, to show the rest of its line.
pub(super) const CONTEXT: usize = 120;

const DAMAGED: &str = "the file is damaged, cut short, or joined from parts in different encodings";

/// Decodes bytes that start with a byte-order mark.
pub(super) fn marked(bytes: &[u8]) -> Option<Result<String, Fault>> {
    Some(match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => {
            utf8(rest.to_vec()).map_err(|fault| Fault { hint: DAMAGED.into(), ..fault })
        }
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => return None,
    })
}

/// Decodes bytes that say nothing of their encoding.
pub(super) fn unmarked(bytes: Vec<u8>) -> Result<String, Fault> {
    match apparent_encoding(&bytes) {
        None => utf8(bytes),
        Some(encoding) => Err(Fault {
            message: format!("the text looks like {encoding} without a byte-order mark"),
            hint: format!(
                "save the file as UTF-8, or read it in the encoding {} (or utf-8, if it is that)",
                encoding.to_lowercase()
            ),
            text: String::from_utf8_lossy(&bytes[..bytes.len().min(16)]).into_owned(),
            offset: 0,
        }),
    }
}

impl Fault {
    /// `bytes`, which come between the decoded `before` and `after`, are not valid in `encoding`.
    pub(super) fn new(encoding: &str, before: String, bytes: &[u8], after: &str) -> Fault {
        let shown: Vec<_> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
        let message = match shown.as_slice() {
            [byte] => format!("the byte {byte} is not valid {encoding}"),
            _ => format!("the bytes {} are not valid {encoding}", shown.join(" ")),
        };
        let (offset, mut text) = (before.len(), before);
        text.push(REPLACEMENT_CHARACTER);
        text.push_str(after.lines().next().unwrap_or_default());
        let hint = "the file is in another encoding, or is not text".into();
        Fault { message, hint, text, offset }
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String, Fault> {
    String::from_utf8(bytes).map_err(|error| {
        let (before, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let (bad, after) = rest.split_at(error.utf8_error().error_len().unwrap_or(rest.len()));
        let after = String::from_utf8_lossy(&after[..after.len().min(CONTEXT)]);
        Fault::new("UTF-8", String::from_utf8_lossy(before).into_owned(), bad, &after)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
    let rest = &bytes[2 * text.encode_utf16().count()..];
    complete("UTF-16", text, &rest[..rest.len().min(2)])
}

pub(super) fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Fault> {
    let units = bytes.as_chunks().0.iter().map(|&quad| unit(quad));
    let text: String = units.map_while(char::from_u32).collect();
    let rest = &bytes[4 * text.chars().count()..];
    complete("UTF-32", text, &rest[..rest.len().min(4)])
}

fn complete(encoding: &str, text: String, undecoded: &[u8]) -> Result<String, Fault> {
    match undecoded {
        [] => Ok(text),
        _ => Err(Fault { hint: DAMAGED.into(), ..Fault::new(encoding, text, undecoded, "") }),
    }
}
