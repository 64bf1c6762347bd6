//! What ends a command early.

use std::io;

use ohmic::{Diagnostic, GrammarError, MatchError, ReadError};

use crate::{Status, terminal};

/// The result of a command, or of a part of one.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a command cannot go on.
#[derive(Debug)]
pub enum Error {
    Diagnostics(Vec<Diagnostic>),
    /// Standard output could not be written. Errors in reading are [`ReadError`]s.
    Output(io::Error),
}

impl Error {
    /// An error that has no place in a text.
    pub fn new(code: &'static str, message: impl Into<String>) -> Error {
        Diagnostic::error(code, message.into()).into()
    }

    /// Tells the user, unless the error is only that the reader of a pipe has seen enough.
    pub fn show(self) -> Status {
        match self {
            Error::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
            Error::Output(error) => {
                Error::new("unwritable-output", format!("cannot write the output: {error}")).show()
            }
            Error::Diagnostics(diagnostics) => {
                diagnostics.iter().for_each(terminal::draw);
                Status::Error
            }
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Diagnostics(vec![diagnostic])
    }
}

impl From<GrammarError> for Error {
    fn from(error: GrammarError) -> Error {
        Error::Diagnostics(error.diagnostics().to_vec())
    }
}

impl From<MatchError> for Error {
    fn from(error: MatchError) -> Error {
        error.diagnostic().clone().into()
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
        error.diagnostic().clone().into()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Output(error)
    }
}
