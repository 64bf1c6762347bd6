//! The `ohmic` command.
//!
//! Each subcommand is a file in `commands/`, built from the groups of arguments in `options/`.

mod commands;
mod error;
mod options;
mod parallel;
mod terminal;

use std::process::ExitCode;

use clap::Parser;
use ohmic::MatchError;

use crate::commands::Command;

/// Check, test, match and trace Ohm grammars
#[derive(Parser)]
#[command(name = "ohmic", bin_name = "ohmic", version, after_help = HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const HELP: &str = "\
Examples:
  ohmic check grammars/arithmetic.ohm
  ohmic match grammars/arithmetic.ohm --input '1 + 2'
  ohmic trace grammars/arithmetic.ohm --input '1 + 2'
  ohmic test grammars/arithmetic.ohm

Exit status:
  0  all is well
  1  an input does not match, or an example fails
  2  any other error";

/// How a command ended. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Success = 0,
    /// An input does not match, or an example fails.
    Mismatch = 1,
    Error = 2,
}

impl Status {
    fn of(error: &MatchError) -> Status {
        if error.failure().is_some() { Status::Mismatch } else { Status::Error }
    }
}

fn main() -> ExitCode {
    let status = Arguments::parse().command.run().unwrap_or_else(error::Error::show);
    ExitCode::from(status as u8)
}
