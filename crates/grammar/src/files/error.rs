//! Why a file could not be read.

use std::{error, fmt, io};

use super::decode::Fault;
use crate::{Diagnostic, GrammarError, Limit, Report, Source, Span};

/// A file or stream that could not be read as text.
#[derive(Clone)]
pub struct ReadError {
    kind: ReadErrorKind,
    diagnostic: Diagnostic,
}

/// What kept a file from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The operating system refused. The code is `unreadable-file`.
    Io(io::ErrorKind),
    /// The bytes are not valid in their encoding. The code is `invalid-encoding`.
    InvalidEncoding,
    /// No encoding has the given name. The code is `unknown-encoding`.
    UnknownEncoding,
    /// The file is too large. The code is `limit`.
    Limit(Limit),
}

impl ReadError {
    /// What went wrong.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// A short name for the kind of error, which stays the same between releases.
    pub fn code(&self) -> &'static str {
        self.diagnostic.code()
    }

    /// The message, with the place of a bad byte.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The error, drawn with an excerpt of the text.
    pub fn report(&self) -> Report {
        self.diagnostic.report()
    }

    pub(super) fn io(name: &str, error: io::Error) -> ReadError {
        let diagnostic =
            Diagnostic::error("unreadable-file", format!("cannot read {name}: {error}"));
        ReadError::new(ReadErrorKind::Io(error.kind()), diagnostic)
    }

    pub(super) fn too_large(name: &str, largest: usize) -> ReadError {
        let limit = Limit::InputSize;
        let message = format!("{name} is larger than the limit on {limit}, {largest} bytes");
        ReadError::new(ReadErrorKind::Limit(limit), Diagnostic::past(limit, message))
    }

    pub(super) fn encoding(name: String, fault: Fault) -> ReadError {
        let width = fault.text[fault.offset..].chars().next().map_or(0, char::len_utf8);
        let diagnostic = Diagnostic::error("invalid-encoding", fault.message)
            .at(&Source::new(name, fault.text), Span::new(fault.offset, fault.offset + width))
            .with_hint(fault.hint);
        ReadError::new(ReadErrorKind::InvalidEncoding, diagnostic)
    }

    #[cfg(feature = "encodings")]
    pub(super) fn no_encoding(name: &str) -> ReadError {
        let message = format!(
            "no encoding is named {name:?}; some names are windows-1252, iso-8859-2, koi8-r, \
             shift_jis, euc-kr, gbk, big5, utf-16le and utf-32le"
        );
        let diagnostic = Diagnostic::error("unknown-encoding", message);
        ReadError::new(ReadErrorKind::UnknownEncoding, diagnostic)
    }

    fn new(kind: ReadErrorKind, diagnostic: Diagnostic) -> ReadError {
        ReadError { kind, diagnostic }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.diagnostic, f)
    }
}

/// The drawn report, since this is what `unwrap` and a `main` that returns the error print.
impl fmt::Debug for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ReadError\n{}", self.report())
    }
}

impl error::Error for ReadError {}

impl From<ReadError> for GrammarError {
    fn from(error: ReadError) -> GrammarError {
        error.diagnostic.into()
    }
}
