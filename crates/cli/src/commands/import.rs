//! `ohmic import`

use std::path::PathBuf;

use clap::ValueHint;
use ohmic::{Encoding, Reader};

use crate::error::Result;
use crate::options::Input;
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The .pegjs, .peggy or .peg file, or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: PathBuf,

    /// The encoding of a file that has no byte-order mark, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// Print only the Rust stubs for the predicates and counts that are not translated
    #[arg(long)]
    hooks: bool,
}

const HELP: &str = "\
Examples:
  echo 'List = \"[\" @($[0-9]+)|.., \",\"| \"]\"' > list.peggy
  ohmic import list.peggy > list.ohm
  ohmic match list.ohm --input '[1,20]'

The grammar goes to standard output, and what it leaves out is told on standard error.";

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let reader = self.encoding.into_iter().fold(Reader::new(), Reader::with_encoding);
        let source = Input::at(self.path).read(&reader)?;
        let imported = ohmic_import::import(source)?;
        if self.hooks {
            match imported.hooks() {
                Some(hooks) => terminal::print(hooks)?,
                None => terminal::note("note: this grammar needs no hooks"),
            }
            return Ok(Status::Success);
        }
        terminal::print(imported.text())?;
        imported.warnings().iter().for_each(terminal::draw);
        if let Some(note) = imported.note() {
            terminal::note(format_args!("note: {note}"));
        }
        if let Some(hooks) = imported.hooks() {
            terminal::note("note: these are the stubs to fill in; `--hooks` prints them alone");
            hooks.lines().for_each(terminal::note);
        }
        Ok(Status::Success)
    }
}
