//! `ohmic lsp`

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use ohmic::GrammarError;
use ohmic_lsp::Server;
use ohmic_lsp::command::{self, GrammarFile, Parents};

use crate::error::{Error, Result};
use crate::options::{LoadOptions, ParserOptions};
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The grammar of the files to serve; a .toml file of the same name beside it says more
    /// [default: serve .ohm files]
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,

    /// The grammar to use, of several in the file [default: the last]
    #[arg(short, long, value_name = "NAME", requires = "path")]
    grammar: Option<String>,

    /// Start from this rule, not the default one
    #[arg(short, long, value_name = "START", requires = "path")]
    rule: Option<String>,

    /// Only check the grammar and its .toml file, and report their errors
    #[arg(long, requires = "path")]
    check: bool,

    /// Some clients add this. There is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    load: LoadOptions,
}

const HELP: &str = "\
Examples:
  ohmic lsp --check grammars/json.ohm

An editor starts `ohmic lsp GRAMMAR` or `ohmic lsp`, and speaks the Language Server Protocol on
standard input and output. A file may have 16 MB, unless --max-input-size says otherwise.

The exit status is 0 if the client asked for a shutdown, and else 1.";

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let (limits, with) =
            (self.load.limits.applied_to(command::default_limits()), self.load.with.clone());
        let Some(path) = self.path else {
            let files = ohmic::grammars::files().iter();
            let bundled = files.flat_map(|file| file.grammar_names()).copied().collect();
            let (loader, reader) = (self.load.bundled_loader(), self.load.reader());
            let parents = Parents { loader, bundled, with, reader, cache: cache_folder() };
            return serve(command::for_grammars(parents).with_limits(limits));
        };
        let options = ParserOptions::new(path.clone(), self.grammar, self.rule, self.load);
        let file = GrammarFile {
            path,
            with,
            load: Box::new(move || options.parser().map_err(to_grammar_error)),
        };
        if self.check {
            GrammarError::check(file.errors())?;
            terminal::note(format_args!("{}: ok", file.path.display()));
            return Ok(Status::Success);
        }
        serve(command::reloading(file).with_limits(limits))
    }
}

fn serve(server: Server) -> Result<Status> {
    if io::stdin().is_terminal() {
        terminal::note("This is a language server, for an editor to start. Ctrl-C stops it.");
    }
    let code = server
        .run()
        .map_err(|it| Error::new("lost-client", format!("cannot talk to the client: {it}")))?;
    Ok(if code == ExitCode::SUCCESS { Status::Success } else { Status::Mismatch })
}

fn to_grammar_error(error: Error) -> GrammarError {
    match error {
        Error::Diagnostics(all) => GrammarError::check(all).expect_err("an error has a diagnostic"),
        Error::Output(error) => unreachable!("loading writes nothing: {error}"),
    }
}

fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    (variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA")))
        .or_else(|| Some(variable("HOME")?.join(".cache")))
}
