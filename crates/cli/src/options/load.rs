//! How files are read, and where parents come from.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use ohmic::{Encoding, GrammarError, Limits, Loader, Reader};

use super::LimitOptions;

/// The arguments of every command that reads a grammar.
#[derive(clap::Args)]
pub struct LoadOptions {
    /// Take parent grammars from FILE, before Parent.ohm and the bundled ones; may be repeated
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub with: Vec<PathBuf>,

    /// The encoding of files that have no byte-order mark, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    #[command(flatten)]
    pub limits: LimitOptions,
}

impl LoadOptions {
    /// A loader that knows the grammars of each `--with` file.
    pub fn loader(&self) -> Result<Loader, GrammarError> {
        self.with.iter().try_fold(self.bundled_loader(), |loader, path| add_file(loader, path))
    }

    /// A loader that knows only the bundled grammars.
    pub fn bundled_loader(&self) -> Loader {
        let loader = Loader::new().with_fallback(ohmic::grammars::find).with_limits(self.limits());
        self.encoding.into_iter().fold(loader, Loader::with_encoding)
    }

    /// A reader of inputs.
    pub fn reader(&self) -> Reader {
        let reader = Reader::new().with_limits(self.limits());
        self.encoding.into_iter().fold(reader, Reader::with_encoding)
    }

    /// The limits on loading and matching.
    pub fn limits(&self) -> Limits {
        self.limits.applied_to(Limits::default())
    }
}

fn add_file(loader: Loader, path: &Path) -> Result<Loader, GrammarError> {
    Ok(loader.load_file(path)?.iter().fold(loader, Loader::with_grammar))
}
