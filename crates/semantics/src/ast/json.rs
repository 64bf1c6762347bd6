//! Writes an [`Ast`] out.

use std::fmt::{self, Write};
use std::slice::Iter;

use super::Ast;

/// Compact JSON. A number that is not finite is written as `null`.
impl fmt::Display for Ast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::from_iter(begin(self, f)?);
        let mut is_first = true;
        while let Some(container) = open.last_mut() {
            let (next, closer) = match container {
                Open::Array(items) => (items.next().map(|item| (None, item)), ']'),
                Open::Object(rest) => (rest.next().map(|(name, value)| (Some(name), value)), '}'),
            };
            let Some((name, value)) = next else {
                f.write_char(closer)?;
                open.pop();
                is_first = false;
                continue;
            };
            if !is_first {
                f.write_char(',')?;
            }
            if let Some(name) = name {
                quote(name, f)?;
                f.write_char(':')?;
            }
            let inner = begin(value, f)?;
            is_first = inner.is_some();
            open.extend(inner);
        }
        Ok(())
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Ast {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use crate::depth::with_room;
        /// Below this, every whole number is exact.
        const EXACT: f64 = (1u64 << 53) as f64;
        match self {
            Ast::Null => serializer.serialize_unit(),
            Ast::Bool(value) => serializer.serialize_bool(*value),
            Ast::Number(value) if value.fract() == 0.0 && value.abs() <= EXACT => {
                serializer.serialize_i64(*value as i64)
            }
            Ast::Number(value) => serializer.serialize_f64(*value),
            Ast::String(text) => serializer.serialize_str(text),
            Ast::Utf16(_) => Err(serde::ser::Error::custom(format_args!(
                "the string {self} has a lone surrogate, so it can only be displayed"
            ))),
            Ast::Array(items) => with_room(|| serializer.collect_seq(items)),
            Ast::Object(properties) => with_room(|| {
                serializer.collect_map(properties.iter().map(|(name, value)| (name, value)))
            }),
        }
    }
}

enum Open<'a> {
    Array(Iter<'a, Ast>),
    Object(Iter<'a, (String, Ast)>),
}

/// Writes a scalar, or opens a container.
fn begin<'a>(value: &'a Ast, f: &mut fmt::Formatter<'_>) -> Result<Option<Open<'a>>, fmt::Error> {
    match value {
        Ast::Array(items) => return f.write_char('[').map(|()| Some(Open::Array(items.iter()))),
        Ast::Object(all) => return f.write_char('{').map(|()| Some(Open::Object(all.iter()))),
        Ast::Bool(value) => write!(f, "{value}")?,
        Ast::Number(value) if value.is_finite() => write!(f, "{value}")?,
        Ast::Null | Ast::Number(_) => f.write_str("null")?,
        Ast::String(text) => quote(text, f)?,
        Ast::Utf16(units) => quote_utf16(units, f)?,
    }
    Ok(None)
}

fn quote(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    escape(text, f)?;
    f.write_char('"')
}

fn quote_utf16(units: &[u16], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    for decoded in char::decode_utf16(units.iter().copied()) {
        match decoded {
            Ok(character) => escape(character.encode_utf8(&mut [0; 4]), f)?,
            Err(lone) => write!(f, "\\u{:04x}", lone.unpaired_surrogate())?,
        }
    }
    f.write_char('"')
}

fn escape(mut text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    while let Some(at) = text.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
        f.write_str(&text[..at])?;
        match text.as_bytes()[at] {
            b'\n' => f.write_str("\\n")?,
            b'\r' => f.write_str("\\r")?,
            b'\t' => f.write_str("\\t")?,
            control @ ..b' ' => write!(f, "\\u{control:04x}")?,
            other => write!(f, "\\{}", char::from(other))?,
        }
        text = &text[at + 1..];
    }
    f.write_str(text)
}
