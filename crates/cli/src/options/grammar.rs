//! Which grammar, and which of its rules.

use std::path::PathBuf;

use clap::ValueHint;
use ohmic::{Diagnostic, Grammar, Parser};

use super::LoadOptions;
use crate::error::Result;

/// The arguments of a command that works on one grammar.
#[derive(clap::Args)]
pub struct GrammarOptions {
    /// The grammar's file
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// The grammar to use, of several in the file [default: the last]
    #[arg(short, long, value_name = "NAME")]
    grammar: Option<String>,

    #[command(flatten)]
    pub load: LoadOptions,
}

/// The arguments of a command that matches.
#[derive(clap::Args)]
pub struct ParserOptions {
    /// Start from this rule, not the default one; it may have arguments, as in 'ListOf<Exp, ",">'
    #[arg(short, long, value_name = "START")]
    rule: Option<String>,

    #[command(flatten)]
    pub grammar: GrammarOptions,
}

impl GrammarOptions {
    /// Loads the file, and picks the grammar.
    pub fn grammar(&self) -> Result<Grammar> {
        let grammars = self.load.loader()?.load_file(&self.path)?;
        let path = self.path.display();
        let Some(name) = &self.grammar else { return Ok(grammars.last().clone()) };
        grammars.get(name).cloned().ok_or_else(|| {
            let names: Vec<_> = grammars.iter().map(Grammar::name).collect();
            Diagnostic::error("unknown-grammar", format!("{path} has no grammar named `{name}`"))
                .with_hint(format!("it defines {}", names.join(", ")))
                .into()
        })
    }
}

impl ParserOptions {
    /// For a command whose grammar is optional, and which so declares these arguments itself.
    pub fn new(
        path: PathBuf,
        grammar: Option<String>,
        rule: Option<String>,
        load: LoadOptions,
    ) -> Self {
        ParserOptions { rule, grammar: GrammarOptions { path, grammar, load } }
    }

    /// Loads the grammar, and sets the start rule and the limits.
    pub fn parser(&self) -> Result<Parser> {
        let parser = self.grammar.grammar()?.parser().with_limits(self.grammar.load.limits());
        match &self.rule {
            Some(start) => Ok(parser.with_start(start)?),
            None => Ok(parser),
        }
    }
}
