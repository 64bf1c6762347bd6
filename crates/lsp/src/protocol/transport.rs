//! Messages from bytes.
//!
//! `lsp-server` writes them, but its reader ends at the first bad one, and allocates whatever
//! length a header claims. This one reports a bad message and finds the next.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Notification, Request};
use serde_json::{Value, json};

/// A longer message is skipped, and never held in memory.
const LONGEST_MESSAGE: u64 = 1 << 30;
/// Of a longer line, only the end can be a header.
const LONGEST_HEADER: usize = 1024;

pub(super) enum Incoming {
    Request(Request),
    Notification(Notification),
    /// The client's answer to a request of ours. None has a result that matters.
    Response,
    /// A message that gets an error without a look at its method. The id is null if it is unknown.
    Refused {
        id: Value,
        code: ErrorCode,
        message: String,
    },
}

fn unreadable(message: String) -> Incoming {
    Incoming::Refused { id: Value::Null, code: ErrorCode::ParseError, message }
}

/// The next message, or `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let Some(line) = end_of_line(input)? else { return Ok(None) };
        // What is left of a bad message has no line end, so it comes before the next header.
        match line.to_ascii_lowercase().rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_header => break,
            None if line.trim().is_empty() => continue,
            None => {}
        }
        has_header = true;
    }
    let length = match length {
        Some(length @ ..=LONGEST_MESSAGE) => length,
        Some(length) => {
            let message = format!("a message has {length} bytes, and may have {LONGEST_MESSAGE}");
            return Ok(Some(unreadable(message)));
        }
        None => return Ok(Some(unreadable("a message has no valid Content-Length".to_owned()))),
    };
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    // An editor passes on whatever is in its buffer, and losing an edit would be worse than U+FFFD.
    let mended =
        |_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(&body)));
    Ok(Some(match serde_json::from_slice(&body).or_else(mended) {
        Ok(value) => classify(value),
        Err(error) => unreadable(format!("a message is not JSON: {error}")),
    }))
}

/// Writes an error response. Those of `lsp-server` cannot have the id null.
pub(super) fn write_error(
    output: &mut impl Write,
    id: &Value,
    code: ErrorCode,
    message: &str,
) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": message });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// Reads a line, and keeps only its end.
fn end_of_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(LONGEST_HEADER));
        if input.take(1 << 16).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
    }
    Ok(Some(String::from_utf8_lossy(&line).into_owned()))
}

fn classify(mut message: Value) -> Incoming {
    let mut take = |key: &str| message.as_object_mut()?.remove(key);
    let (id, method, params) = (take("id"), take("method"), take("params").unwrap_or_default());
    let invalid = |id: Option<Value>, message: &str| Incoming::Refused {
        id: id.filter(|id| id.is_string() || id.is_number()).unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        message: message.to_owned(),
    };
    match (method, id) {
        (Some(Value::String(method)), None) => {
            Incoming::Notification(Notification { method, params })
        }
        (Some(Value::String(method)), Some(id)) => match serde_json::from_value(id.clone()) {
            Ok(id) => Incoming::Request(Request { id, method, params }),
            Err(_) => invalid(Some(id), "a request's id is a string or a 32-bit integer"),
        },
        (None, _) if take("result").or_else(|| take("error")).is_some() => Incoming::Response,
        (_, id) => invalid(id, "a message is an object with a `method`, a `result` or an `error`"),
    }
}

/// JSON may hold half a surrogate pair, and a Rust string may not. U+FFFD is as long in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(index) = rest.find('\\') {
        mended.push_str(&rest[..index]);
        rest = &rest[index..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, false),
            (Some(0xD800..0xE000), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended.push_str(if is_lone { "\u{fffd}" } else { &rest[..length] });
        rest = &rest[length..];
    }
    mended + rest
}
