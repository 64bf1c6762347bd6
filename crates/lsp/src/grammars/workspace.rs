//! The files in reach: open ones, those on disk and the library's, and how they inherit.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ohmic_grammar::internal::is_named_after;
use ohmic_grammar::{Limits, Loader, Reader, Source, Span};
use rustc_hash::FxHashMap;

use super::Parents;
use super::index::{GrammarEntry, Index, Name};
use super::library::Library;
use crate::document::{Document, Documents, identity};
use crate::service::Place;
use crate::watch::{Stamp, grammars_beside, stamp};

/// Inheritance is followed no further. The loader stops far sooner, by default.
const LONGEST_LINEAGE: usize = 1000;

pub(super) struct File {
    pub(super) document: Rc<Document>,
    pub(super) index: Index,
}

impl File {
    fn new(document: Rc<Document>) -> Rc<File> {
        Rc::new(File { index: Index::new(&document.source()), document })
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.document.text.slice(span)
    }

    pub(super) fn place(&self, span: Span) -> Place {
        Place::new(&self.document, span)
    }

    pub(super) fn grammars(self: &Rc<File>) -> impl DoubleEndedIterator<Item = GrammarRef> {
        (0..self.index.grammars.len()).map(|index| self.grammar(index))
    }

    pub(super) fn grammar(self: &Rc<File>, index: usize) -> GrammarRef {
        GrammarRef { file: self.clone(), index }
    }

    fn find(self: &Rc<File>, name: &str) -> Option<GrammarRef> {
        self.grammars().find(|grammar| grammar.name() == name)
    }
}

/// One grammar of a file.
#[derive(Clone)]
pub(super) struct GrammarRef {
    pub(super) file: Rc<File>,
    pub(super) index: usize,
}

impl GrammarRef {
    pub(super) fn entry(&self) -> &GrammarEntry {
        &self.file.index.grammars[self.index]
    }

    pub(super) fn name(&self) -> &str {
        self.file.text(self.entry().name)
    }

    /// Where it defines, overrides or extends the rule `name`.
    pub(super) fn declaration(&self, name: &str) -> Option<&Name> {
        self.entry().declarations.get(name).map(|&index| &self.file.index.names[index])
    }
}

impl PartialEq for GrammarRef {
    fn eq(&self, other: &GrammarRef) -> bool {
        self.index == other.index && self.file.document.identity == other.file.document.identity
    }
}

/// What lasts from one request to the next.
pub(super) struct Files {
    pub(super) parents: Parents,
    pub(super) library: Library,
    reader: Reader,
    /// By identity. One that was read from disk has the stamp that it had then.
    indexed: RefCell<FxHashMap<PathBuf, (Rc<File>, Stamp)>>,
}

impl Files {
    pub(super) fn new(parents: Parents, limits: &Limits) -> Files {
        let library = Library::new(parents.loader.clone(), parents.cache.as_deref());
        let reader = parents.reader.clone().with_limits(limits.clone());
        Files { parents, library, reader, indexed: RefCell::default() }
    }

    pub(super) fn loader(&self) -> &Loader {
        &self.parents.loader
    }

    pub(super) fn forget(&mut self, document: &Document) {
        self.indexed.get_mut().remove(&document.identity);
    }
}

/// The files during one request. An open one hides what is on disk.
#[derive(Clone, Copy)]
pub(super) struct Workspace<'w> {
    pub(super) files: &'w Files,
    pub(super) open: &'w Documents,
}

impl Workspace<'_> {
    pub(super) fn file(self, document: &Rc<Document>) -> Rc<File> {
        let is_current = |file: &File, _| Rc::ptr_eq(&file.document, document);
        self.cached(&document.identity, is_current)
            .unwrap_or_else(|| self.keep(document.clone(), None))
    }

    /// The grammar, then its ancestors, then the built-in rules.
    pub(super) fn lineage(self, grammar: GrammarRef) -> Vec<GrammarRef> {
        let mut lineage = Vec::new();
        let mut next = Some(grammar);
        while let Some(grammar) =
            next.filter(|it| !lineage.contains(it) && lineage.len() < LONGEST_LINEAGE)
        {
            next = self.parent(&grammar);
            lineage.push(grammar);
        }
        let built_in =
            self.files.library.built_in_rules().map(|(path, source)| self.embedded(&path, &source));
        let built_in = built_in.and_then(|file| file.grammars().next());
        lineage.extend(built_in.filter(|it| !lineage.contains(it)));
        lineage
    }

    /// Seeks a parent where the loader does, and in its order.
    pub(super) fn parent(self, child: &GrammarRef) -> Option<GrammarRef> {
        let name = child.file.text(child.entry().parent?);
        let is_other = |file: &Rc<File>| file.document.identity != child.file.document.identity;
        let in_library = |wanted_built_in: bool| {
            let (path, source, is_built_in) = self.files.library.grammar(name)?;
            (is_built_in == wanted_built_in).then(|| self.embedded(&path, &source))?.find(name)
        };
        let earlier = (0..child.index).rev().map(|index| child.file.grammar(index));
        earlier
            .into_iter()
            .find(|grammar| grammar.name() == name)
            .or_else(|| self.given().take_while(is_other).filter_map(|it| it.find(name)).last())
            .or_else(|| in_library(true))
            .or_else(|| self.read(&parent_path(child)?).filter(is_other)?.find(name))
            .or_else(|| in_library(false))
            .or_else(|| {
                let mut beside = grammars_beside(child.file.document.path.as_ref()?);
                beside.retain(|path| is_named_after(path, name));
                let mut files = beside.iter().filter_map(|path| self.read(path)).filter(is_other);
                files.next().filter(|_| files.next().is_none())?.find(name)
            })
    }

    /// The files of `--with`.
    pub(super) fn given(self) -> impl Iterator<Item = Rc<File>> {
        self.files.parents.with.iter().filter_map(move |path| self.read(path))
    }

    /// The grammar files in the folder of `file`.
    pub(super) fn siblings(self, file: &File) -> Vec<Rc<File>> {
        let is_own = |_: &_| !self.files.library.has(&file.document);
        let paths =
            file.document.path.as_deref().filter(is_own).map(grammars_beside).unwrap_or_default();
        paths.iter().filter_map(|path| self.read(path)).collect()
    }

    /// Every file that may name something that `file` names, itself first.
    pub(super) fn relatives(self, file: &Rc<File>) -> Vec<Rc<File>> {
        let ancestors = file.grammars().flat_map(|grammar| self.lineage(grammar));
        let mut all = distinct([file.clone()].into_iter().chain(ancestors.map(|it| it.file)));
        all.extend(Vec::from_iter(all.iter().flat_map(|file| self.siblings(file))));
        distinct(
            all.into_iter().chain(self.open.values().map(|it| self.file(it))).chain(self.given()),
        )
    }

    fn read(self, path: &Path) -> Option<Rc<File>> {
        let identity = identity(path);
        if let Some(open) = self.open_file(&identity) {
            return Some(open);
        }
        let now = stamp(path);
        self.cached(&identity, |_, then| now.is_some() && then == now).or_else(|| {
            // As the loader does, it tries a legacy encoding only on what is not Unicode.
            let source = path.is_file().then(|| self.files.reader.read_file(path))?;
            let source = source.ok().map(|legacy| Source::read(path).unwrap_or(legacy));
            Some(self.keep(Rc::new(Document::at(path, source?.text())), now))
        })
    }

    fn embedded(self, path: &Path, source: &Source) -> Rc<File> {
        let known = self.open_file(path).or_else(|| self.cached(path, |_, _| true));
        known.unwrap_or_else(|| self.keep(Rc::new(Document::at(path, source.text())), None))
    }

    fn open_file(self, identity: &Path) -> Option<Rc<File>> {
        self.open.values().find(|it| it.identity == identity).map(|it| self.file(it))
    }

    fn cached(
        self,
        identity: &Path,
        is_current: impl Fn(&File, Stamp) -> bool,
    ) -> Option<Rc<File>> {
        let indexed = self.files.indexed.borrow();
        indexed
            .get(identity)
            .filter(|(file, stamp)| is_current(file, *stamp))
            .map(|it| it.0.clone())
    }

    fn keep(self, document: Rc<Document>, stamp: Stamp) -> Rc<File> {
        let file = File::new(document);
        self.files
            .indexed
            .borrow_mut()
            .insert(file.document.identity.clone(), (file.clone(), stamp));
        file
    }
}

/// The file `Parent.ohm` beside a grammar that has a parent, whether or not it exists.
pub(super) fn parent_path(child: &GrammarRef) -> Option<PathBuf> {
    let name = child.file.text(child.entry().parent?);
    Some(child.file.document.path.as_ref()?.with_file_name(format!("{name}.ohm")))
}

/// The first of each file.
pub(super) fn distinct(files: impl Iterator<Item = Rc<File>>) -> Vec<Rc<File>> {
    let mut seen = rustc_hash::FxHashSet::default();
    files.filter(|file| seen.insert(file.document.identity.clone())).collect()
}
