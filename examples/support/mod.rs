//! Input and errors for the examples of the grammar library.

#![allow(dead_code, reason = "each example uses a part of this module")]

use std::io::{ErrorKind, Read, Write};
use std::process::ExitCode;
use std::{env, fmt, fs, io};

use ohmic::{EvalError, MatchError, ReadError, Reader, SemanticsError, Source};

pub type Outcome<T> = Result<T, Problem>;

/// An error, ready to show.
#[derive(Debug)]
pub struct Problem(pub String);

/// Reads the file that is the only argument, or else standard input.
pub fn read_input(usage: &str) -> Outcome<Source> {
    let (name, stream) = open_input(usage)?;
    Ok(Reader::new().read(name, stream)?)
}

/// The same, but a byte-order mark stays in the text.
pub fn read_input_exactly(usage: &str) -> Outcome<Source> {
    let (name, stream) = open_input(usage)?;
    let text = io::read_to_string(stream).map_err(|error| unreadable(&name, error))?;
    Ok(Source::new(name, text))
}

pub fn arguments() -> Outcome<Vec<String>> {
    let not_text = |argument| Problem(format!("the argument {argument:?} is not UTF-8"));
    env::args_os().skip(1).map(|argument| argument.into_string().map_err(not_text)).collect()
}

/// Prints the output, or the problem with exit status 1.
pub fn finish(outcome: Outcome<String>) -> ExitCode {
    let problem = match outcome.map(|output| io::stdout().write_all(output.as_bytes())) {
        Ok(Err(error)) if error.kind() != ErrorKind::BrokenPipe => Problem(error.to_string()),
        Ok(_) => return ExitCode::SUCCESS,
        Err(problem) => problem,
    };
    eprintln!("{problem}");
    ExitCode::FAILURE
}

fn open_input(usage: &str) -> Outcome<(String, Box<dyn Read>)> {
    match arguments()?.as_slice() {
        [] => Ok(("standard input".to_owned(), Box::new(io::stdin()))),
        [path] if !path.starts_with('-') => {
            let file = fs::File::open(path).map_err(|error| unreadable(path, error))?;
            Ok((path.clone(), Box::new(file)))
        }
        _ => Err(Problem(format!("usage: {usage}"))),
    }
}

fn unreadable(name: &str, error: io::Error) -> Problem {
    Problem(format!("cannot read {name}: {error}"))
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

macro_rules! drawn {
    ($($error:ty),+) => {$(
        impl From<$error> for Problem {
            fn from(error: $error) -> Problem {
                Problem(error.report().to_string())
            }
        }
    )+};
}

drawn!(EvalError, MatchError, ReadError, SemanticsError);
