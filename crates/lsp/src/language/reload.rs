//! A language that comes from files, and follows them.

use std::path::{Path, PathBuf};

use ohmic_grammar::{Diagnostic, GrammarError, Parser, Source};

use super::Language;
use crate::watch::Watch;

/// A grammar's file, beside which a configuration may lie, as beside those of its ancestors.
pub struct GrammarFile<'h> {
    /// Where it is.
    pub path: PathBuf,
    /// The files of `--with`.
    pub with: Vec<PathBuf>,
    /// Reads them all afresh.
    pub load: Box<dyn Fn() -> Result<Parser, GrammarError> + 'h>,
}

/// The outcome of one attempt to load.
pub(super) struct Loaded {
    /// `None` if the grammar is broken. A broken configuration is left out.
    pub(super) language: Option<Language<'static>>,
    pub(super) errors: Vec<Diagnostic>,
    /// The files whose change calls for another attempt.
    pub(super) watch: Watch,
}

impl GrammarFile<'_> {
    /// All that is wrong with the grammar, or else with its configuration.
    pub fn errors(&self) -> Vec<Diagnostic> {
        self.read().errors
    }

    pub(super) fn read(&self) -> Loaded {
        let toml = self.path.with_extension("toml");
        let mut watch = Watch::default();
        [&self.path, &toml].into_iter().chain(&self.with).for_each(|path| watch.add(path));
        let parser = match (self.load)() {
            Ok(parser) => parser,
            Err(error) => {
                // The cure may be in any parent, or be a parent that is not there yet.
                watch.add_grammars_beside(&self.path);
                return Loaded { language: None, errors: error.diagnostics().to_vec(), watch };
            }
        };
        let mut tomls = vec![toml];
        for grammar in std::iter::successors(parser.grammar().parent(), |it| it.parent()) {
            // A file of this name would take the place of a bundled parent.
            watch.add(self.path.with_file_name(format!("{}.ohm", grammar.name())));
            let file = Path::new(grammar.source().name());
            watch.add(file);
            tomls.extend(file.is_file().then(|| file.with_extension("toml")));
        }
        tomls.dedup();
        let (mut language, mut errors) = (Language::new(parser), Vec::new());
        for toml in tomls.iter().rev() {
            watch.add(toml);
            let Language { parser, lexicon, configuration, .. } = &mut language;
            let extend = |source| configuration.extended(&source, parser.grammar(), lexicon);
            match toml
                .is_file()
                .then(|| Source::read(toml).map_err(GrammarError::from).and_then(extend))
            {
                Some(Ok(extended)) => *configuration = extended,
                Some(Err(error)) => errors.extend_from_slice(error.diagnostics()),
                None => {}
            }
        }
        Loaded { language: Some(language), errors, watch }
    }
}
