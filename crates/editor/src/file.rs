//! The one file that the editor may write.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use ohmic::Reader;

use crate::replace::replace_file;

/// A grammar's file, which need not exist yet.
pub struct GrammarFile {
    path: PathBuf,
    /// How the file was encoded when it was last read.
    encoding: Encoding,
}

/// How a save ended.
pub enum Saved {
    /// The file has the new text.
    Yes,
    /// The file is not what the caller last saw. This is its text now.
    Conflict(String),
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf8Marked,
    Utf16Little,
    Utf16Big,
    Utf32Little,
    Utf32Big,
}

impl GrammarFile {
    /// Reads nothing yet.
    pub fn new(path: PathBuf) -> GrammarFile {
        GrammarFile { path, encoding: Encoding::Utf8 }
    }

    /// The text on disk, or `None` if there is no file.
    pub fn read(&mut self) -> io::Result<Option<String>> {
        let read = |data: fs::Metadata| match data.is_file() {
            true => fs::read(&self.path),
            false => Err(io::Error::other("it is not a regular file")),
        };
        let bytes = match fs::metadata(&self.path).and_then(read) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(self.explain("read", &error)),
        };
        let source = Reader::new().read(self.path.display().to_string(), &bytes[..]);
        let source = source.map_err(|error| {
            io::Error::new(ErrorKind::InvalidData, format!("{error}; the editor needs Unicode"))
        })?;
        self.encoding = Encoding::of(&bytes);
        Ok(Some(source.text().to_owned()))
    }

    /// Writes `text` in the file's own encoding, unless that would lose a text other than `base`.
    pub fn save(&mut self, text: &str, base: Option<&str>) -> io::Result<Saved> {
        if let Some(disk) = self.read()?.filter(|disk| Some(&**disk) != base && disk != text) {
            return Ok(Saved::Conflict(disk));
        }
        replace_file(&self.path, &self.encoding.encode(text))
            .map_err(|error| self.explain("write", &error))?;
        Ok(Saved::Yes)
    }

    fn explain(&self, verb: &str, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", self.path.display()))
    }
}

/// `text` in the Unicode encoding of the file that holds `bytes`, with its byte-order mark if any.
pub fn encode_like(text: &str, bytes: &[u8]) -> Vec<u8> {
    Encoding::of(bytes).encode(text)
}

impl Encoding {
    fn of(bytes: &[u8]) -> Encoding {
        use Encoding::*;
        // The mark of UTF-32LE starts with that of UTF-16LE.
        let marked = [Utf8Marked, Utf32Little, Utf32Big, Utf16Little, Utf16Big];
        marked.into_iter().find(|it| bytes.starts_with(&it.encode(""))).unwrap_or(Utf8)
    }

    fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        let wide = marked.chars().map(u32::from);
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf8Marked => marked.into(),
            Encoding::Utf16Little => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf32Little => wide.flat_map(u32::to_le_bytes).collect(),
            Encoding::Utf32Big => wide.flat_map(u32::to_be_bytes).collect(),
        }
    }
}
