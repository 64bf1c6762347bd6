//! `ohmic test`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use ohmic::internal::{check_example, example_parser};
use ohmic::{Diagnostic, Event, Example, Grammar, Grammars, Loader, Rule, Span};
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

    /// How to print the results
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,

    /// List the rules that match nowhere in any example
    #[arg(long)]
    unreached: bool,

    #[command(flatten)]
    load: LoadOptions,
}

const HELP: &str = r#"An example is a comment before a rule, or before a grammar for its default start rule:
  //+ "matches", "so does this"
  //- "does not match"

Examples:
  ohmic test grammars/*.ohm
  ohmic test --unreached grammars/arithmetic.ohm

The exit status is 0 if every example passes, 1 if one fails or cannot be read,
and 2 for any other error."#;

/// The results for one file.
#[derive(Default, Serialize)]
struct Results {
    ok: bool,
    file: String,
    passed: usize,
    failed: usize,
    diagnostics: Vec<Diagnostic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unreached: Option<Vec<Unreached>>,
    #[serde(skip)]
    status: Status,
}

#[derive(Serialize)]
struct Unreached {
    rule: String,
    line: usize,
    column: usize,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let loader = self.load.loader()?;
        let mut status = Status::Success;
        for path in &self.paths {
            let results = self.test_file(&loader, path);
            match self.format {
                Format::Text => results.show()?,
                Format::Json => terminal::print_json(&results)?,
            }
            status = status.max(results.status);
        }
        Ok(status)
    }

    fn test_file(&self, loader: &Loader, path: &Path) -> Results {
        let mut results = Results { file: path.display().to_string(), ..Results::default() };
        let grammars = match loader.load_file(path) {
            Ok(grammars) => grammars,
            Err(error) => {
                let diagnostics = error.diagnostics().to_vec();
                return Results { diagnostics, status: Status::Error, ..results };
            }
        };
        // An example that is ignored fails.
        results.diagnostics = grammars.warnings();
        results.diagnostics.retain(|warning| warning.code() == "malformed-example");
        results.failed = results.diagnostics.len();
        if results.failed > 0 {
            results.status = Status::Mismatch;
        }
        for (grammar, example) in examples(&grammars) {
            match check_example(grammar, example, &self.load.limits()) {
                Ok(()) => results.passed += 1,
                Err(error) => {
                    let is_verdict = error.code() == "failed-example";
                    results.failed += 1;
                    results.status = results.status.max(if is_verdict {
                        Status::Mismatch
                    } else {
                        Status::Error
                    });
                    results.diagnostics.push(error);
                }
            }
        }
        let unreached = self.unreached.then(|| self.unreached_rules(&grammars));
        Results { ok: results.failed == 0, unreached, ..results }
    }

    /// Listens to the matcher, since a tree lacks what matched as a space or under `~`.
    fn unreached_rules(&self, grammars: &Grammars) -> Vec<Unreached> {
        let mut reached = HashSet::new();
        for (grammar, example) in examples(grammars) {
            let mut matched = HashSet::new();
            let listener = |event: Event<'_>| {
                if let Event::Match(attempt) = event {
                    matched.extend(attempt.rule().map(Rule::id));
                }
            };
            // The outcome has been judged already.
            let _ = example_parser(grammar, example, &self.load.limits())
                .and_then(|it| it.listen(example.text(), listener));
            reached.extend(
                matched.into_iter().filter_map(|id| grammar.rule_by_id(id)).map(definition),
            );
        }
        let mut rules: Vec<_> = (grammars.iter().flat_map(Grammar::rules))
            .filter(|&rule| !rule.is_inherited() && !reached.contains(&definition(rule)))
            .collect();
        rules.sort_by_key(|rule| rule.span().start());
        let unreached = |rule: Rule<'_>| {
            let position = rule.source().position(rule.span().start());
            Unreached {
                rule: rule.name().to_owned(),
                line: position.line(),
                column: position.column(),
            }
        };
        rules.into_iter().map(unreached).collect()
    }
}

impl Results {
    fn show(&self) -> Result<()> {
        self.diagnostics.iter().for_each(terminal::draw);
        let file = terminal::printable(&self.file);
        for Unreached { rule, line, column } in self.unreached.iter().flatten() {
            terminal::print(format_args!("{file}:{line}:{column}: no example reaches {rule}\n"))?;
        }
        let summary = match (self.passed, self.failed) {
            (0, 0) if !self.ok => "not tested, since it does not load".to_owned(),
            (0, 0) => "no examples".to_owned(),
            (passed, 0) => format!("{} passed", count(passed, "example")),
            (passed, failed) => format!("{failed} of {} failed", count(passed + failed, "example")),
        };
        terminal::note(format_args!("{file}: {summary}"));
        Ok(())
    }
}

fn examples(grammars: &Grammars) -> impl Iterator<Item = (&Grammar, &Example)> {
    grammars.iter().flat_map(|grammar| grammar.examples().iter().map(move |it| (grammar, it)))
}

/// The same for a rule in each grammar that inherits it.
fn definition(rule: Rule<'_>) -> (&str, Span, &str) {
    (rule.source().name(), rule.span(), rule.name())
}
