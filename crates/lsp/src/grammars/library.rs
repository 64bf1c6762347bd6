//! The built-in and bundled grammars, as files that an editor can open.
//!
//! They are a part of the program, and a client opens only what has a URI that it knows. So when an
//! answer points into one, a read-only copy is written to a cache folder.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use ohmic_grammar::internal::BUILT_IN_PARENTS;
use ohmic_grammar::{Loader, Source};
use tempfile::TempDir;

use crate::document::{Document, identity};

pub(super) struct Library {
    loader: Loader,
    folder: PathBuf,
    /// Keeps the folder, where the user has no cache folder.
    _temporary: Option<TempDir>,
}

impl Library {
    /// `loader` finds the bundled grammars.
    pub(super) fn new(loader: Loader, cache: Option<&Path>) -> Library {
        let folder = cache.map(|cache| cache.join("ohmic").join(env!("CARGO_PKG_VERSION")));
        let folder = folder.filter(|folder| fs::create_dir_all(folder).is_ok());
        let temporary = folder.is_none().then(TempDir::new).and_then(Result::ok);
        let folder = folder.or_else(|| Some(temporary.as_ref()?.path().to_owned()));
        // With nowhere to write, the copies still need names. Writing one then says why it fails.
        let folder = folder.unwrap_or_else(|| env::temp_dir().join("ohmic"));
        Library { loader, folder: identity(&folder), _temporary: temporary }
    }

    pub(super) fn has(&self, document: &Document) -> bool {
        document.identity.parent() == Some(&self.folder)
    }

    /// The path and the text of the file with a built-in or bundled grammar, and whether it is
    /// built in.
    pub(super) fn grammar(&self, name: &str) -> Option<(PathBuf, Source, bool)> {
        let child = self.loader.load(format!("_{name} <: {name} {{}}")).ok()?;
        let source = child.last().parent()?.source().clone();
        let is_built_in = BUILT_IN_PARENTS.contains(&name);
        let file = if is_built_in { format!("{name}.ohm") } else { source.name().to_owned() };
        Some((self.folder.join(file), source, is_built_in))
    }

    /// The path and the text of the file with the rules that every grammar has.
    pub(super) fn built_in_rules(&self) -> Option<(PathBuf, Source)> {
        let empty = self.loader.load("Empty {}").ok()?;
        Some((self.folder.join("BuiltInRules.ohm"), empty.last().rule("any")?.source().clone()))
    }

    /// Makes sure that a document is on disk, if it is one of the library's.
    pub(super) fn write(&self, document: &Document) -> io::Result<()> {
        let (path, text): (&Path, _) = (&document.identity, document.text.as_str());
        let is_open = document.version.is_some();
        if !self.has(document) || is_open || fs::read(path).is_ok_and(|old| old == text.as_bytes())
        {
            return Ok(());
        }
        fs::create_dir_all(&self.folder)?;
        let mut copy = tempfile::NamedTempFile::new_in(&self.folder)?;
        copy.write_all(text.as_bytes())?;
        let mut permissions = copy.as_file().metadata()?.permissions();
        permissions.set_readonly(true);
        copy.as_file().set_permissions(permissions)?;
        copy.persist(path)?;
        Ok(())
    }
}
