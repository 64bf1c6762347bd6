//! Loads a grammar's file, and the files of its parents.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::neighbours::{identity, neighbours};
use crate::stack::guarded;
use crate::{Diagnostic, Grammar, GrammarError, Grammars, Loader, Source, Span};

impl Loader {
    /// Loads every grammar in a file, which is decoded as a [`Reader`](crate::Reader) does.
    ///
    /// Before it asks the fallback for a parent, the loader looks for `Parent.ohm` beside the
    /// file. If both fail, it takes a file whose name differs from that only in letter case, `-` and
    /// `_`. Files that need each other are an error with the code `inheritance-cycle`.
    pub fn load_file(&self, path: impl AsRef<Path>) -> Result<Grammars, GrammarError> {
        let source = self.reader.read_grammar(path.as_ref())?;
        self.load_at(path, source)
    }

    /// Like [`load_file`](Loader::load_file), but with `source` in place of the file's contents,
    /// as for text that an editor has not saved.
    pub fn load_at(
        &self,
        path: impl AsRef<Path>,
        source: impl Into<Source>,
    ) -> Result<Grammars, GrammarError> {
        let mut search =
            Search { loader: self, open: Vec::new(), done: HashMap::new(), files: Vec::new() };
        let grammars = search.load(path.as_ref(), &source.into())?;
        Ok(grammars.with_files(search.files))
    }

    /// Reads the files that are not Unicode in `encoding`. Needs the feature `encodings`.
    #[cfg(feature = "encodings")]
    #[must_use]
    pub fn with_encoding(self, encoding: super::Encoding) -> Loader {
        Loader { reader: self.reader.with_encoding(encoding), ..self }
    }
}

/// A depth-first walk from one file to those of its ancestors.
struct Search<'l> {
    loader: &'l Loader,
    /// The files that wait for a parent, outermost first: each one's identity, and its name.
    open: Vec<(PathBuf, String)>,
    /// Loaded files by identity, so that a shared ancestor is one grammar.
    done: HashMap<PathBuf, Grammars>,
    files: Vec<PathBuf>,
}

impl Search<'_> {
    fn load(&mut self, path: &Path, source: &Source) -> Result<Grammars, GrammarError> {
        self.files.push(path.to_owned());
        self.open.push((identity(path), path.display().to_string()));
        let (mut found, mut from_fallback) = (HashMap::new(), Vec::new());
        for (name, span) in self.loader.missing_parents(source) {
            let mut file = path.with_file_name(format!("{name}.ohm"));
            // A file is not its own parent: in `Json.ohm`, `Json <: Json` extends another.
            if !file.is_file() || identity(&file) == identity(path) {
                if let Some(parent) = self.loader.fallback.as_ref().and_then(|find| find(&name)) {
                    from_fallback.push(parent.clone());
                    found.insert(name, parent);
                    continue;
                }
                file = match &neighbours(path, &name)[..] {
                    [] => continue,
                    [only] => only.clone(),
                    several => return Err(ambiguous(&name, several).at(source, span).into()),
                };
            }
            let parent = guarded(|| self.parent(&name, &file, source, span))?;
            found.insert(name, parent);
        }
        self.open.pop();

        let loader = self.loader.clone().with_fallback(move |name| found.get(name).cloned());
        loader.load(source).map_err(|error| {
            let notes = from_fallback.iter().filter_map(|it| self.loader.passed_over(path, it));
            notes.fold(error, |error, note| error.map(note))
        })
    }

    /// The grammar `name` of `file`, which `child` asks for at `span`.
    fn parent(
        &mut self,
        name: &str,
        file: &Path,
        child: &Source,
        span: Span,
    ) -> Result<Grammar, GrammarError> {
        let identity = identity(file);
        if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
            let cycle = self.open[start..].iter().chain([&self.open[start]]);
            let names: Vec<_> = cycle.map(|(_, name)| name.as_str()).collect();
            let message = format!("these files inherit from each other: {}", names.join(" -> "));
            return Err(Diagnostic::error("inheritance-cycle", message)
                .at(child, span)
                .with_hint("move the rules that they share into a grammar of their own")
                .into());
        }
        if !self.done.contains_key(&identity) {
            let grammars = self.load(file, &self.loader.reader.read_grammar(file)?)?;
            self.done.insert(identity.clone(), grammars);
        }
        let grammars = &self.done[&identity];
        grammars.get(name).cloned().ok_or_else(|| {
            let message = format!("{} does not declare the grammar `{name}`", file.display());
            let other = grammars.last();
            Diagnostic::error("undeclared-grammar", message)
                .at(child, span)
                .with_hint(format!("it declares `{}`", other.name()))
                .into()
        })
    }
}

fn ambiguous(name: &str, files: &[PathBuf]) -> Diagnostic {
    let files: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();
    let message = format!("the grammar `{name}` could be in {}", files.join(" or "));
    Diagnostic::error("undeclared-grammar", message)
        .with_hint(format!("rename the right one to {name}.ohm"))
}
