//! From a file or a stream to a [`Source`].

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{ReadError, decode};
use crate::{Limits, Source};

/// Reads files and streams, with a bound on their size and perhaps in a legacy encoding.
///
/// A byte-order mark selects UTF-8, UTF-16 or UTF-32 and is dropped. Anything else must be UTF-8:
/// a reader never guesses. Line ends stay as they are, and offsets count the UTF-8 bytes of the
/// decoded text.
///
/// ```
/// # use ohmic_grammar::Reader;
/// let source = Reader::new().read("greeting", &b"\xFF\xFEh\0i\0"[..])?;
/// assert_eq!(source.text(), "hi");
/// # Ok::<(), ohmic_grammar::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reader {
    largest: usize,
    #[cfg(feature = "encodings")]
    encoding: Option<super::Encoding>,
}

impl Source {
    /// Reads a file with the default [`Reader`]. The path becomes the source's name.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, ReadError> {
        Reader::new().read_file(path)
    }
}

impl Reader {
    /// A reader of Unicode text, with the default [`Limits`].
    pub fn new() -> Reader {
        Reader {
            largest: Limits::default().input_size,
            #[cfg(feature = "encodings")]
            encoding: None,
        }
    }

    /// Stops reading past the limit on input size.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Reader {
        self.largest = limits.input_size;
        self
    }

    /// Reads text that has no byte-order mark in `encoding`. Needs the feature `encodings`.
    #[cfg(feature = "encodings")]
    #[must_use]
    pub fn with_encoding(mut self, encoding: super::Encoding) -> Reader {
        self.encoding = Some(encoding);
        self
    }

    /// Reads a file. The path becomes the source's name.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Source, ReadError> {
        let name = path.as_ref().display().to_string();
        let bytes = self.file_bytes(&name, path.as_ref())?;
        self.decode(name, bytes)
    }

    /// Reads a stream, such as standard input, to its end.
    pub fn read(&self, name: impl Into<String>, stream: impl Read) -> Result<Source, ReadError> {
        let name = name.into();
        let bytes = self.bytes(&name, stream, 0)?;
        self.decode(name, bytes)
    }

    /// Reads a grammar's file, in this reader's encoding only if it is not Unicode. A grammar in
    /// UTF-8 often serves legacy inputs, and its terminals must not be misread along with them.
    pub(super) fn read_grammar(&self, path: &Path) -> Result<Source, ReadError> {
        let name = path.display().to_string();
        let bytes = self.file_bytes(&name, path)?;
        Reader::new().decode(name.clone(), bytes.clone()).or_else(|_| self.decode(name, bytes))
    }

    fn file_bytes(&self, name: &str, path: &Path) -> Result<Vec<u8>, ReadError> {
        let file = File::open(path).map_err(|error| ReadError::io(name, error))?;
        let size = file.metadata().ok().filter(|data| data.is_file()).map_or(0, |data| data.len());
        match usize::try_from(size) {
            Ok(size) if size <= self.largest => self.bytes(name, file, size),
            _ => Err(ReadError::too_large(name, self.largest)),
        }
    }

    fn bytes(&self, name: &str, stream: impl Read, expected: usize) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(expected).map_err(|error| ReadError::io(name, error.into()))?;
        let mut stream = stream.take(self.largest as u64 + 1);
        stream.read_to_end(&mut bytes).map_err(|error| ReadError::io(name, error))?;
        if bytes.len() > self.largest {
            return Err(ReadError::too_large(name, self.largest));
        }
        Ok(bytes)
    }

    fn decode(&self, name: String, bytes: Vec<u8>) -> Result<Source, ReadError> {
        let decoded = decode::marked(&bytes);
        #[cfg(feature = "encodings")]
        let decoded = decoded.or_else(|| Some(self.encoding?.decode(&bytes)));
        match decoded.unwrap_or_else(|| decode::unmarked(bytes)) {
            Ok(text) => Ok(Source::new(name, text)),
            Err(fault) => Err(ReadError::encoding(name, fault)),
        }
    }
}

impl Default for Reader {
    fn default() -> Reader {
        Reader::new()
    }
}
