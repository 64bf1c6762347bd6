//! The one file that the editor may write.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use ohmic::Reader;

/// A grammar's file, which need not exist yet.
pub struct GrammarFile {
    path: PathBuf,
    /// How the file was encoded when it was last read.
    encoding: Encoding,
}

pub enum Saved {
    Yes,
    /// The file is not what the page last saw. This is its text now.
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
        replace(&self.path, &self.encoding.encode(text))
            .map_err(|error| self.explain("write", &error))?;
        Ok(Saved::Yes)
    }

    fn explain(&self, verb: &str, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", self.path.display()))
    }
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

/// Renames a complete copy over the file, so that a crash leaves the old text or the new.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(behind_links(path))?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // A temporary file is private by default, and a new grammar should not be.
    let create = |path: &Path| fs::File::create_new(path);
    let folder = path.parent().unwrap_or(&path);
    let mut copy = tempfile::Builder::new().prefix(".ohmic-").make_in(folder, create)?;
    if let Some(old) = old {
        // Only root may give a file away; for anyone else this keeps at most the group.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            _ = fchown(copy.as_file(), Some(old.uid()), Some(old.gid()));
        }
        copy.as_file().set_permissions(old.permissions())?;
    }
    copy.write_all(bytes)?;
    copy.as_file().sync_all()?;
    copy.persist(&path)?;
    Ok(())
}

/// Where symbolic links lead, even if nothing is there yet. A rename would replace the link.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(64).last().unwrap_or_default()
}
