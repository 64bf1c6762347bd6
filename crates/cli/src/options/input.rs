//! Where an input comes from.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use ohmic::{Diagnostic, ReadError, ReadErrorKind, Reader, Source};

use crate::terminal;

/// One text to match.
#[derive(PartialEq, Eq)]
pub enum Input {
    File(PathBuf),
    Standard,
    /// The value of `--input`.
    Text(String),
}

impl Input {
    /// The input that an argument names: `-` is standard input.
    pub fn at(path: PathBuf) -> Input {
        if path.as_os_str() == "-" { Input::Standard } else { Input::File(path) }
    }

    /// The name that messages show.
    pub fn name(&self) -> String {
        match self {
            Input::File(path) => path.display().to_string(),
            Input::Standard => "<stdin>".to_owned(),
            Input::Text(_) => "<input>".to_owned(),
        }
    }

    /// Like [`read`](Input::read), in a command where a missing file may have been meant as text.
    pub fn read_to_match(&self, reader: &Reader) -> Result<Source, Diagnostic> {
        self.read(reader).map_err(|error| match (error.kind(), error.diagnostic().clone()) {
            (ReadErrorKind::Io(io::ErrorKind::NotFound), diagnostic) => {
                diagnostic.with_hint("to match a text and not a file, write --input TEXT")
            }
            (_, diagnostic) => diagnostic,
        })
    }

    /// Reads and decodes the text.
    pub fn read(&self, reader: &Reader) -> Result<Source, ReadError> {
        match self {
            Input::File(path) => reader.read_file(path),
            Input::Text(text) => Ok(Source::new(self.name(), text)),
            Input::Standard => {
                if io::stdin().is_terminal() {
                    let keys = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
                    terminal::note(format_args!("Type the input, and end it with {keys}."));
                }
                reader.read(self.name(), io::stdin().lock())
            }
        }
    }
}
