//! The subcommands. Each file has an `Arguments` struct, with its help, and a `run` method.

mod check;
mod completions;
mod edit;
mod fmt;
mod import;
mod lsp;
mod r#match;
mod new_actions;
mod test;
mod trace;

use crate::Status;
use crate::error::Result;

/// The subcommands, in the order of `--help`.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Report the errors and warnings in grammars
    Check(check::Arguments),
    /// Match files or standard input, and print their trees
    Match(r#match::Arguments),
    /// Show every attempt of a match, or the work of each rule
    Trace(trace::Arguments),
    /// Run the examples in grammars' comments
    Test(test::Arguments),
    /// Format grammars in place
    Fmt(fmt::Arguments),
    /// Edit a grammar and explore its matches in a browser
    Edit(edit::Arguments),
    /// Serve a text editor, for files of a grammar or for grammars themselves
    Lsp(lsp::Arguments),
    /// Print a Rust dictionary of actions for a grammar, to fill in
    NewActions(new_actions::Arguments),
    /// Print an Ohm grammar for a PEG.js, Peggy or Canopy grammar
    Import(import::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

impl Command {
    /// Runs the subcommand.
    pub fn run(self) -> Result<Status> {
        match self {
            Command::Check(arguments) => arguments.run(),
            Command::Match(arguments) => arguments.run(),
            Command::Trace(arguments) => arguments.run(),
            Command::Test(arguments) => arguments.run(),
            Command::Fmt(arguments) => arguments.run(),
            Command::Edit(arguments) => arguments.run(),
            Command::Lsp(arguments) => arguments.run(),
            Command::NewActions(arguments) => arguments.run(),
            Command::Import(arguments) => arguments.run(),
            Command::Completions(arguments) => arguments.run(),
        }
    }
}
