//! A language that comes from files, and follows them.

use std::path::PathBuf;

use ohmic_grammar::{Diagnostic, GrammarError, Parser, Source};

use super::Language;
use crate::watch::Watch;

/// A grammar's file, beside which a configuration may lie.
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
    /// `None` if the grammar is broken. With a broken configuration it has none.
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
        for grammar in std::iter::successors(parser.grammar().parent(), |it| it.parent()) {
            // A file of this name would take the place of a bundled parent.
            watch.add(self.path.with_file_name(format!("{}.ohm", grammar.name())));
            watch.add(grammar.source().name());
        }
        let plain = || Language::new(parser.clone());
        let configured = match toml.is_file() && toml != self.path {
            true => Source::read(&toml)
                .map_err(GrammarError::from)
                .and_then(|it| plain().with_configuration(it)),
            false => Ok(plain()),
        };
        match configured {
            Ok(language) => Loaded { language: Some(language), errors: Vec::new(), watch },
            Err(error) => {
                Loaded { language: Some(plain()), errors: error.diagnostics().to_vec(), watch }
            }
        }
    }
}
