//! `ohmic check`

use std::iter;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use ohmic::{Diagnostic, Grammar, Grammars, Loader, Severity};
use serde::Serialize;

use crate::error::Result;
use crate::options::{Format, LoadOptions};
use crate::terminal::count;
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The grammars' files
    #[arg(value_name = "GRAMMAR", required = true, value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,

    /// How to print the findings
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,

    /// Fail on a warning too
    #[arg(long)]
    deny_warnings: bool,

    /// Also warn of rules that the default start rule never reaches
    #[arg(long)]
    unused_rules: bool,

    /// Report as an error whatever ohm-js 17.5.0 would reject, in parents too
    #[arg(long)]
    portable: bool,

    #[command(flatten)]
    load: LoadOptions,
}

const HELP: &str = "\
Examples:
  ohmic check grammars/arithmetic.ohm
  ohmic check --deny-warnings --unused-rules grammars/*.ohm
  ohmic check --portable --format json grammars/json.ohm

The exit status is 2 if a grammar has an error, else 0.";

#[derive(Serialize)]
struct Verdict {
    ok: bool,
    file: String,
    diagnostics: Vec<Diagnostic>,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let loader = self.load.loader();
        let mut status = Status::Success;
        for path in &self.paths {
            let diagnostics = match &loader {
                Ok(loader) => self.diagnostics(loader, path),
                Err(error) => error.diagnostics().to_vec(),
            };
            let ok = diagnostics.iter().all(|it| is_warning(it) && !self.deny_warnings);
            let verdict = Verdict { ok, file: path.display().to_string(), diagnostics };
            match self.format {
                Format::Text => verdict.show(),
                Format::Json => terminal::print_json(&verdict)?,
            }
            if !ok {
                status = Status::Error;
            }
        }
        Ok(status)
    }

    fn diagnostics(&self, loader: &Loader, path: &Path) -> Vec<Diagnostic> {
        let grammars = match loader.load_file(path) {
            Ok(grammars) => grammars,
            Err(error) => return error.diagnostics().to_vec(),
        };
        let mut diagnostics = Vec::new();
        if self.portable {
            diagnostics
                .extend(ancestors(&grammars).into_iter().flat_map(Grammar::portability_errors));
            diagnostics.extend(grammars.portability_errors());
        }
        diagnostics.extend(grammars.warnings());
        if self.unused_rules {
            diagnostics.extend(grammars.unused_rules());
        }
        diagnostics
    }
}

impl Verdict {
    fn show(&self) {
        self.diagnostics.iter().for_each(terminal::draw);
        let warnings = self.diagnostics.iter().filter(|it| is_warning(it)).count();
        let summary = match (self.diagnostics.len() - warnings, warnings) {
            (0, 0) => "ok".to_owned(),
            (0, _) if self.ok => count(warnings, "warning"),
            (0, _) => format!("{}, which --deny-warnings refuses", count(warnings, "warning")),
            (errors, 0) => count(errors, "error"),
            (errors, _) => format!("{}, {}", count(errors, "error"), count(warnings, "warning")),
        };
        terminal::note(format_args!("{}: {summary}", self.file));
    }
}

/// The grammars of other files that these inherit from, each once.
fn ancestors(grammars: &Grammars) -> Vec<&Grammar> {
    let mut ancestors = Vec::new();
    for grammar in grammars {
        for ancestor in iter::successors(grammar.parent(), |it| it.parent()) {
            if grammars.get(ancestor.name()) == Some(ancestor) || ancestors.contains(&ancestor) {
                break;
            }
            ancestors.push(ancestor);
        }
    }
    ancestors
}

fn is_warning(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Warning
}
