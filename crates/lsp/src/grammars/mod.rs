//! The service for `.ohm` files.
//!
//! Diagnostics come from the loader. All else comes from an [`index`] of each file's names,
//! which a broken file has too.

mod completion;
mod display;
mod hover;
mod index;
mod library;
mod names;
mod problems;
mod rename;
mod workspace;

use std::path::PathBuf;
use std::rc::Rc;

use ohmic_grammar::internal::format;
use ohmic_grammar::{Grammars, Limits, Loader, Reader, Span};
use rustc_hash::FxHashMap;

use self::names::Family;
use self::rename::Target;
use self::workspace::{File, Files, Workspace};
use crate::document::{Document, identity};
use crate::folding::Fold;
use crate::service::{
    Answer, Completion, Mention, News, Paint, Place, Problem, Query, Refusal, Service, Symbol,
};
use crate::watch::Watch;

/// Where grammars find their parents, besides their own file and `Parent.ohm`.
pub struct Parents {
    /// Finds the bundled grammars.
    pub loader: Loader,
    /// The names of those.
    pub bundled: Vec<&'static str>,
    /// The files of `--with`.
    pub with: Vec<PathBuf>,
    /// Reads the files that are not open.
    pub reader: Reader,
    /// The user's cache folder, for copies of the built-in and bundled grammars.
    pub cache: Option<PathBuf>,
}

pub(crate) struct GrammarService {
    files: Files,
    limits: Limits,
    /// By URI, for each document that has been checked.
    checked: FxHashMap<String, Checked>,
}

#[derive(Default)]
struct Checked {
    /// Its grammars when it last loaded.
    grammars: Option<Grammars>,
    /// The identities of the files that it depends on.
    dependencies: Vec<PathBuf>,
    watch: Watch,
}

impl GrammarService {
    pub(crate) fn new(parents: Parents, limits: Limits) -> GrammarService {
        let files = Files::new(parents, &limits);
        GrammarService { files, limits, checked: FxHashMap::default() }
    }

    fn enter<'w>(&'w self, query: Query<'w>) -> Answer<(Workspace<'w>, Rc<File>)> {
        // Loading has no limit on size, but reading has.
        let reader = Reader::new().with_limits(self.limits.clone());
        let read = reader.read(query.document.name(), query.document.text.as_str().as_bytes());
        read.map_err(|error| Refusal::Failed(error.diagnostic().message().to_owned()))?;
        let workspace = Workspace { files: &self.files, open: query.open };
        Ok((workspace, workspace.file(query.document)))
    }

    fn file(&self, query: Query) -> Answer<Rc<File>> {
        Ok(self.enter(query)?.1)
    }

    fn alone(&self, query: Query) -> Answer<Family> {
        let (workspace, file) = self.enter(query)?;
        Ok(Family::new(workspace, vec![file]))
    }

    fn with_relatives(&self, query: Query) -> Answer<Family> {
        let (workspace, file) = self.enter(query)?;
        Ok(Family::new(workspace, workspace.relatives(&file)))
    }

    fn mentions_in(&self, family: &Family, offset: usize) -> Answer<Vec<Mention>> {
        let mentions = family.name_at(offset).into_iter().flat_map(|named| family.mentions(named));
        mentions
            .map(|it| {
                Ok(Mention {
                    place: self.reveal(it.place())?,
                    is_definition: it.name.is_declaration,
                })
            })
            .collect()
    }

    /// Makes sure that the client can open a place.
    fn reveal(&self, place: Place) -> Answer<Place> {
        self.files.library.write(&place.document).map_err(|error| {
            Refusal::Failed(format!("cannot write {}: {error}", place.document.name()))
        })?;
        Ok(place)
    }
}

impl Service for GrammarService {
    fn can_format(&self) -> bool {
        true
    }

    fn changed(&mut self, document: &Document, _: Option<(Span, &str)>) {
        self.files.forget(document);
    }

    fn depends_on(&self, document: &Document, other: &Document) -> bool {
        self.checked.get(&document.uri).is_some_and(|it| it.dependencies.contains(&other.identity))
    }

    fn poll(&mut self) -> Option<News> {
        let changes = self.checked.values_mut().map(|checked| checked.watch.has_changed());
        changes.fold(false, |any, one| any | one).then(News::default)
    }

    fn problems(&mut self, query: Query) -> Answer<Vec<Problem>> {
        // The built-in rules are no grammar that a user could write.
        if self.files.library.has(query.document) {
            return Ok(Vec::new());
        }
        let (workspace, file) = self.enter(query)?;
        let dependencies = problems::dependencies(workspace, &file);
        let mut watch = Watch::default();
        dependencies.iter().for_each(|path| watch.add(path));
        let lacks_parent = file
            .grammars()
            .any(|it| it.entry().parent.is_some() && workspace.parent(&it).is_none());
        query
            .document
            .path
            .iter()
            .filter(|_| lacks_parent)
            .for_each(|path| watch.add_grammars_beside(path));
        let loaded = problems::load(workspace, &file, &self.limits);

        self.checked.retain(|uri, _| query.open.contains_key(uri));
        let checked = self.checked.entry(query.document.uri.clone()).or_default();
        checked.watch = watch;
        checked.dependencies = dependencies.iter().map(|path| identity(path)).collect();
        let diagnostics = match loaded {
            Ok(grammars) => problems::doubts(checked.grammars.insert(grammars), &self.limits)?,
            Err(error) => error.diagnostics().to_vec(),
        };
        Ok(diagnostics.iter().map(|diagnostic| problems::problem(diagnostic, &file)).collect())
    }

    fn completions(&mut self, query: Query, offset: usize) -> Answer<Vec<Completion>> {
        let (workspace, file) = self.enter(query)?;
        Ok(completion::complete(workspace, &file, offset))
    }

    fn hover(&mut self, query: Query, offset: usize) -> Answer<Option<(Span, String)>> {
        let family = self.alone(query)?;
        let Some(named) = family.name_at(offset) else { return Ok(None) };
        let now = problems::load(self.enter(query)?.0, named.file(), &self.limits).ok();
        let last = self.checked.get(&query.document.uri).and_then(|it| it.grammars.as_ref());
        let loaded = now.as_ref().or(last).and_then(|it| it.get(named.lineage[0].name()));
        Ok(hover::describe(named, loaded).map(|markdown| (named.name.span, markdown)))
    }

    fn paints(&mut self, query: Query, _: Span) -> Answer<Vec<Paint>> {
        Ok(display::paints(&*self.file(query)?))
    }

    fn folds(&mut self, query: Query) -> Answer<Vec<Fold>> {
        Ok(display::folds(&*self.file(query)?))
    }

    fn selections(&mut self, query: Query, offset: usize) -> Answer<Vec<Span>> {
        Ok(display::selections(&*self.file(query)?, offset))
    }

    fn symbols(&mut self, query: Query) -> Answer<Vec<Symbol>> {
        Ok(display::symbols(&*self.file(query)?))
    }

    fn definitions(&mut self, query: Query, offset: usize) -> Answer<Vec<Place>> {
        let definition = self.alone(query)?.name_at(offset).and_then(|named| named.definition());
        definition.into_iter().map(|place| self.reveal(place)).collect()
    }

    fn mentions(&mut self, query: Query, offset: usize) -> Answer<Vec<Mention>> {
        self.mentions_in(&self.alone(query)?, offset)
    }

    fn all_mentions(&mut self, query: Query, offset: usize) -> Answer<Vec<Mention>> {
        self.mentions_in(&self.with_relatives(query)?, offset)
    }

    fn renamable(&mut self, query: Query, offset: usize) -> Answer<Option<Span>> {
        let family = self.alone(query)?;
        Ok(Target::at(&family, &self.files.library, offset)?.map(|target| target.span()))
    }

    fn rename(&mut self, query: Query, offset: usize, name: &str) -> Answer<Vec<(Place, String)>> {
        let family = self.with_relatives(query)?;
        let target = Target::at(&family, &self.files.library, offset)?;
        target.ok_or_else(|| Refusal::Failed("there is no name here".to_owned()))?.rename(name)
    }

    fn format(&mut self, query: Query) -> Answer<Option<String>> {
        Ok(format(&self.file(query)?.document.source(), &self.limits).ok())
    }
}
