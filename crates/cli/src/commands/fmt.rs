//! `ohmic fmt`

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use ohmic::{Diagnostic, Encoding, Reader, Source, internal};

use crate::error::{Error, Result};
use crate::options::Input;
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The grammars' files, or `-` to format standard input to standard output
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,

    /// Write nothing, and name the files that would change
    #[arg(long)]
    check: bool,

    /// The encoding of files that are not Unicode, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// The deepest nesting of expressions in a grammar
    #[arg(long, value_name = "N")]
    max_grammar_nesting: Option<usize>,
}

const HELP: &str = "\
Examples:
  ohmic fmt grammars/arithmetic.ohm
  ohmic fmt --check grammars/*.ohm

The exit status is 1 if --check finds a file that would change, and 2 if a file has a syntax error
or cannot be read or written. Such a file is left as it is.";

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let format =
            |path: &PathBuf| self.format(&Input::at(path.clone())).unwrap_or_else(Error::show);
        Ok(self.paths.iter().map(format).max().unwrap_or_default())
    }

    fn format(&self, input: &Input) -> Result<Status> {
        let name = input.name();
        let old =
            read(input).map_err(|error| unusable("unreadable-file", "read", &name, &error))?;
        let (source, legacy) = self.decode(&name, &old)?;
        let limits = self.max_grammar_nesting.into_iter();
        let limits = limits.fold(ohmic::Limits::default(), ohmic::Limits::with_grammar_nesting);
        let text = internal::format(&source, &limits)?;
        let is_same = text == source.text();
        if self.check && !is_same {
            let same = text.bytes().zip(source.text().bytes()).take_while(|(new, old)| new == old);
            let line = source.position(same.count()).line();
            terminal::print(format_args!(
                "{}:{line}: not formatted\n",
                terminal::printable(&name)
            ))?;
            return Ok(Status::Mismatch);
        }
        let encode = || encode_like(&text, &source, &old, legacy);
        match input {
            _ if self.check => {}
            Input::File(_) if is_same => {}
            Input::File(path) => {
                save(path, &old, &encode()?)
                    .map_err(|error| unusable("unwritable-file", "write", &name, &error))?;
                terminal::note(format_args!("{name}: formatted"));
            }
            _ => {
                let mut output = terminal::output();
                terminal::unless_closed(
                    output.write_all(&encode()?).and_then(|()| output.flush()),
                )?;
            }
        }
        Ok(Status::Success)
    }

    /// Decodes a grammar as the loader does. Tells whether that took the legacy encoding.
    fn decode(&self, name: &str, bytes: &[u8]) -> Result<(Source, Option<Encoding>)> {
        Ok(match (Reader::new().read(name, bytes), self.encoding) {
            (Err(_), Some(it)) => (Reader::new().with_encoding(it).read(name, bytes)?, Some(it)),
            (unicode, _) => (unicode?, None),
        })
    }
}

fn read(input: &Input) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match input {
        Input::File(path) if fs::metadata(path)?.is_file() => return fs::read(path),
        Input::File(_) => return Err(io::Error::other("it is not a regular file")),
        _ => io::stdin().read_to_end(&mut bytes)?,
    };
    Ok(bytes)
}

/// Encodes `text` as `old` encodes `source`.
fn encode_like(
    text: &str,
    source: &Source,
    old: &[u8],
    legacy: Option<Encoding>,
) -> Result<Vec<u8>> {
    let Some(legacy) = legacy else { return Ok(ohmic_editor::encode_like(text, old)) };
    // Some encodings spell a character in several ways, and only white space may change.
    if legacy.encode(source.text()) != old {
        let message = format!("{} cannot be written back unchanged in {legacy}", source.name());
        return Err(Diagnostic::error("unwritable-file", message)
            .with_hint("save it as UTF-8")
            .into());
    }
    Ok(legacy.encode(text))
}

fn save(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    if fs::read(path)? != old {
        return Err(io::Error::other("another program has changed it meanwhile"));
    }
    ohmic_editor::replace_file(path, new)
}

fn unusable(code: &'static str, verb: &str, name: &str, error: &io::Error) -> Error {
    Error::new(code, format!("cannot {verb} {name}: {error}"))
}
