//! Noticing that files have changed. Not every client can watch files for a server.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Changes when a file is written, made or removed.
pub(crate) type Stamp = Option<(Option<SystemTime>, u64)>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|data| (data.modified().ok(), data.len()))
}

/// The `.ohm` files in the folder of `file`, in order.
pub(crate) fn grammars_beside(file: &Path) -> Vec<PathBuf> {
    let entries = file.with_file_name(".").read_dir().into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| file.with_file_name(entry.file_name())));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "ohm"));
    paths.sort();
    paths
}

/// Some files, each as it was when it was added.
#[derive(Default)]
pub(crate) struct Watch {
    files: Vec<(PathBuf, Stamp)>,
    /// A file, beside which any new grammar counts as a change.
    neighbour: Option<PathBuf>,
}

impl Watch {
    /// Add a file before reading it, so that no change falls between the two.
    pub(crate) fn add(&mut self, path: impl Into<PathBuf>) {
        let path = path.into();
        if !self.has(&path) {
            self.files.push((path.clone(), stamp(&path)));
        }
    }

    /// Adds the grammars beside `file`, and those that will be there.
    pub(crate) fn add_grammars_beside(&mut self, file: &Path) {
        grammars_beside(file).into_iter().for_each(|path| self.add(path));
        self.neighbour = Some(file.to_owned());
    }

    /// Whether any has changed since it was added, or since the last call.
    pub(crate) fn has_changed(&mut self) -> bool {
        let known = self.files.len();
        if let Some(file) = self.neighbour.clone() {
            self.add_grammars_beside(&file);
        }
        let mut has_changed = self.files.len() > known;
        for (path, last) in &mut self.files {
            has_changed |= std::mem::replace(last, stamp(path)) != *last;
        }
        has_changed
    }

    fn has(&self, path: &Path) -> bool {
        self.files.iter().any(|(known, _)| known == path)
    }
}
