//! Legacy encodings.

use std::fmt;
use std::str::FromStr;

use encoding_rs::DecoderResult;

use super::ReadError;
use super::decode::{CONTEXT, Fault, utf32};

/// A character encoding, parsed from any of its names in the WHATWG Encoding Standard, or from
/// `utf-32le` or `utf-32be`. Needs the feature `encodings`.
///
/// ```
/// # use ohmic_grammar::Reader;
/// let reader = Reader::new().with_encoding("latin1".parse()?);
/// assert_eq!(reader.read("menu", &b"caf\xE9"[..])?.text(), "café");
/// # Ok::<(), ohmic_grammar::ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Standard(&'static encoding_rs::Encoding),
    Utf32Little,
    Utf32Big,
}

impl FromStr for Encoding {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Encoding, ReadError> {
        // Other tools write `latin-1`, `utf16le` and `euc_jp`.
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let standard = match bare.as_str() {
            "utf32" | "utf32le" => return Ok(Encoding(Kind::Utf32Little)),
            "utf32be" => return Ok(Encoding(Kind::Utf32Big)),
            // Windows code pages that the standard has under other names only.
            "cp874" => "windows-874".to_owned(),
            "cp932" => "shift_jis".to_owned(),
            "cp936" => "gbk".to_owned(),
            "cp949" => "euc-kr".to_owned(),
            "cp950" => "big5".to_owned(),
            _ => bare.replace("utf", "utf-"),
        };
        let spellings = [name.to_owned(), name.replace('_', "-"), standard, bare];
        let find = |it: &String| encoding_rs::Encoding::for_label_no_replacement(it.as_bytes());
        let found = spellings.iter().find_map(find).ok_or_else(|| ReadError::no_encoding(name))?;
        Ok(Encoding(Kind::Standard(found)))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Kind::Standard(encoding) => encoding.name(),
            Kind::Utf32Little => "UTF-32LE",
            Kind::Utf32Big => "UTF-32BE",
        })
    }
}

impl Encoding {
    /// The bytes of a text that was read in this encoding. For Ohmic's own crates only.
    #[doc(hidden)]
    pub fn encode(self, text: &str) -> Vec<u8> {
        let wide = text.chars().map(u32::from);
        let encoding = match self.0 {
            Kind::Standard(encoding) => encoding,
            Kind::Utf32Little => return wide.flat_map(u32::to_le_bytes).collect(),
            Kind::Utf32Big => return wide.flat_map(u32::to_be_bytes).collect(),
        };
        // The Encoding Standard has no encoders for UTF-16.
        match encoding.name() {
            "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => encoding.encode(text).0.into_owned(),
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Result<String, Fault> {
        let encoding = match self.0 {
            Kind::Standard(encoding) => encoding,
            Kind::Utf32Little => return utf32(bytes, u32::from_le_bytes),
            Kind::Utf32Big => return utf32(bytes, u32::from_be_bytes),
        };
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let (mut text, mut done) = (String::new(), 0);
        loop {
            let rest = &bytes[done..];
            text.reserve(rest.len() + 16);
            let (result, read) =
                decoder.decode_to_string_without_replacement(rest, &mut text, true);
            done += read;
            match result {
                DecoderResult::InputEmpty => return Ok(text),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, overshoot) => {
                    let (before, after) = bytes.split_at(done - usize::from(overshoot));
                    let bad = &before[before.len() - usize::from(length)..];
                    let after = &after[..after.len().min(CONTEXT)];
                    let after = encoding.decode_without_bom_handling(after).0;
                    return Err(Fault::new(encoding.name(), text, bad, &after));
                }
            }
        }
    }
}
