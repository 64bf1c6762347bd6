//! The service for the files of any grammar.
//!
//! | Module | From | To |
//! |---|---|---|
//! | [`lexicon`] | the grammar | facts about each rule |
//! | [`tokens`] | a tree and those facts | keywords, names, strings and so on |
//! | [`configuration`] | `GRAMMAR.toml` | what each rule's nodes mean |
//! | [`marks`] | a tree and the configuration | colours, symbols, definitions, references and scopes |
//! | [`scopes`] | those marks | what each name refers to |

mod analysis;
mod attempts;
mod colors;
mod completion;
mod configuration;
mod lexicon;
mod marks;
mod reload;
mod rename;
mod scopes;
mod service;
mod structure;
mod tokens;
mod vocabulary;

use std::error::Error;
use std::fmt;

use ohmic_grammar::{Diagnostic, GrammarError, Node, Parser, Source, Tree};

use self::configuration::Configuration;
use self::lexicon::Lexicon;
pub use self::reload::GrammarFile;
pub(crate) use self::service::LanguageService;

type Outcome<T> = Result<T, Box<dyn Error>>;
type TreeHook<'h, T> = Box<dyn Fn(&Tree) -> Outcome<T> + 'h>;
type HoverHook<'h> = Box<dyn Fn(Node) -> Outcome<Option<String>> + 'h>;

/// A grammar, and what else a [`Server`](crate::Server) knows of its files.
///
/// Its closures may borrow for `'h`. An error from one is shown to the user, and so is a panic.
pub struct Language<'h> {
    parser: Parser,
    lexicon: Lexicon,
    configuration: Configuration,
    checkers: Vec<TreeHook<'h, Vec<Diagnostic>>>,
    hover: Option<HoverHook<'h>>,
    formatter: Option<TreeHook<'h, String>>,
}

impl<'h> Language<'h> {
    /// The language of `parser`'s grammar and start rule.
    pub fn new(parser: Parser) -> Language<'h> {
        Language {
            lexicon: Lexicon::new(parser.grammar()),
            parser,
            configuration: Configuration::default(),
            checkers: Vec::new(),
            hover: None,
            formatter: None,
        }
    }

    /// Takes colours, the outline, definitions, references and scopes from the text of a
    /// `GRAMMAR.toml`, or gives all that is wrong with it. Each call adds to those before, as a
    /// subgrammar adds to its parent.
    pub fn with_configuration(self, toml: impl Into<Source>) -> Result<Language<'h>, GrammarError> {
        let configuration =
            self.configuration.extended(&toml.into(), self.parser.grammar(), &self.lexicon)?;
        Ok(Language { configuration, ..self })
    }

    /// Adds what `check` finds to the syntax errors, after each edit. There may be several.
    ///
    /// In a file with syntax errors it gets the recovered tree, and its own failure is passed over:
    /// an operation without an action for missing nodes then just has nothing to say.
    #[must_use]
    pub fn with_diagnostics(
        mut self,
        check: impl Fn(&Tree) -> Result<Vec<Diagnostic>, Box<dyn Error>> + 'h,
    ) -> Language<'h> {
        self.checkers.push(Box::new(check));
        self
    }

    /// Shows the Markdown that `describe` gives for the token under the pointer. If it gives none,
    /// it is asked about each rule's node around the token, from the inside out.
    #[must_use]
    pub fn with_hover(
        self,
        describe: impl Fn(Node) -> Result<Option<String>, Box<dyn Error>> + 'h,
    ) -> Language<'h> {
        Language { hover: Some(Box::new(describe)), ..self }
    }

    /// Formats a file as the text that `format` gives. A file with syntax errors is left alone, and
    /// one with CRLF line ends keeps them.
    #[must_use]
    pub fn with_formatting(
        self,
        format: impl Fn(&Tree) -> Result<String, Box<dyn Error>> + 'h,
    ) -> Language<'h> {
        Language { formatter: Some(Box::new(format)), ..self }
    }
}

impl fmt::Debug for Language<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language").field("parser", &self.parser).finish_non_exhaustive()
    }
}
