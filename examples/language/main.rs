//! A small language with an interpreter, a formatter and a checker over one grammar, and a
//! subgrammar that extends all three.
//!
//! ```text
//! cargo run --example language                                        a prompt
//! cargo run --example language -- examples/language/demo.mini         run a file
//! cargo run --example language -- format examples/language/demo.mini  print it laid out
//! cargo run --example language -- check examples/language/demo.mini   list all mistakes
//! cargo run --example language -- lsp                                 serve an editor
//! ```

mod checker;
mod for_loops;
mod formatter;
mod interpreter;
mod names;
mod server;
#[cfg(test)]
mod tests;
mod value;

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use ohmic::{Diagnostic, Grammar, Recovered, Report, Semantics, Severity, Source, Tree};

use crate::checker::Checker;
use crate::interpreter::{Interpret, Machine};
use crate::value::{Scope, Value};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let language = for_loops::extend(&Language::new()?)?;
    let mut machine = Machine::new(io::stdout());
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (command, path) = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => {
            language.prompt(io::stdin().lock(), &mut machine, &mut io::stderr())?;
            return Ok(ExitCode::SUCCESS);
        }
        ["lsp"] => return Ok(server::new(&language)?.run()?),
        [path] if !path.starts_with('-') => ("run", path),
        [command @ ("run" | "format" | "check"), path] => (command, path),
        _ => {
            eprintln!("usage: language [lsp | [run | format | check] FILE]");
            return Ok(ExitCode::from(2));
        }
    };
    let source = Source::read(path).map_err(|error| error.report());
    let result = source.and_then(|source| {
        if command == "format" {
            return language.format(&language.parse(source)?);
        }
        let (tree, warnings) = language.load(source)?;
        eprint!("{}", Report::new(warnings));
        if command == "run" {
            language.run(&tree, &Scope::global(), &mut machine)?;
        }
        Ok(String::new())
    });
    match result {
        Ok(text) => machine.output.write_all(text.as_bytes())?,
        Err(report) => {
            eprint!("{report}");
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// A semantics, and the handles of what is in it.
struct Language {
    semantics: Semantics,
    exec: Interpret,
    eval: Interpret,
    format: formatter::Format,
    checker: Checker,
}

impl Language {
    fn new() -> Result<Language, Box<dyn Error>> {
        let mut semantics = Semantics::new(&Grammar::new(include_str!("mini.ohm"))?);
        let (exec, eval) = interpreter::add(&mut semantics)?;
        let format = formatter::add(&mut semantics)?;
        let checker = Checker::add(&mut semantics)?;
        Ok(Language { semantics, exec, eval, format, checker })
    }

    /// A tree for any text, and its syntax errors.
    fn recover(&self, source: impl Into<Source>) -> Result<Recovered, Report> {
        self.semantics.grammar().parser().recover(source).map_err(|error| error.report())
    }

    /// Fails with every syntax error.
    fn parse(&self, source: impl Into<Source>) -> Result<Tree, Report> {
        let recovered = self.recover(source)?;
        if recovered.errors().is_empty() {
            Ok(recovered.into_tree())
        } else {
            Err(recovered.report())
        }
    }

    /// What the checker finds. The tree may have syntax errors.
    fn check(&self, tree: &Tree) -> Result<Vec<Diagnostic>, Report> {
        self.checker.check(&self.semantics, tree).map_err(|error| error.report())
    }

    /// Every syntax error, and all that the checker finds in the rest, in the order of the text.
    fn diagnose(&self, source: impl Into<Source>) -> Result<(Tree, Vec<Diagnostic>), Report> {
        let recovered = self.recover(source)?;
        let mut problems = self.check(recovered.tree())?;
        problems.extend(recovered.errors().iter().map(|error| error.diagnostic().clone()));
        problems.sort_by_key(Diagnostic::span);
        Ok((recovered.into_tree(), problems))
    }

    /// A program that is fit to run, and its warnings.
    fn load(&self, source: impl Into<Source>) -> Result<(Tree, Vec<Diagnostic>), Report> {
        let (tree, problems) = self.diagnose(source)?;
        match problems.iter().any(|problem| problem.severity() == Severity::Error) {
            true => Err(Report::new(problems)),
            false => Ok((tree, problems)),
        }
    }

    fn run(&self, tree: &Tree, scope: &Scope, machine: &mut Machine) -> Result<Value, Report> {
        self.semantics
            .run_with(self.exec, tree, machine, scope.clone())
            .map_err(|error| error.report())
    }

    fn format(&self, tree: &Tree) -> Result<String, Report> {
        let mut page = formatter::Page::default();
        self.semantics.run(self.format, tree, &mut page).map_err(|error| error.report())?;
        Ok(page.text)
    }

    /// The part of the checker that holds for an entry at the prompt, which may use earlier names.
    fn check_jumps(&self, tree: &Tree) -> Result<(), Report> {
        let mut problems = self.check(tree)?;
        problems.retain(|problem| problem.code() == "misplaced-jump");
        if problems.is_empty() { Ok(()) } else { Err(Report::new(problems)) }
    }

    /// Runs statements as they are typed, and shows their values. The last `;` may be left out.
    fn prompt(
        &self,
        mut input: impl BufRead,
        machine: &mut Machine,
        errors: &mut impl Write,
    ) -> io::Result<()> {
        let (scope, mut entry) = (Scope::global(), String::new());
        loop {
            write!(machine.output, "{}", if entry.is_empty() { "> " } else { ". " })?;
            machine.output.flush()?;
            let is_last = input.read_line(&mut entry)? == 0;
            let grammar = self.semantics.grammar();
            let parsed = grammar
                .parse(&entry)
                .or_else(|error| grammar.parse(format!("{entry};")).map_err(|_| error));
            let result = match parsed {
                Ok(tree) => self.check_jumps(&tree).and_then(|()| self.run(&tree, &scope, machine)),
                // Nothing is wrong so far, so read on.
                Err(error) if !is_last && error.failure().is_some_and(|f| f.found().is_none()) => {
                    continue;
                }
                Err(error) => Err(error.report()),
            };
            match result {
                Ok(Value::Nil) => {}
                Ok(value) => writeln!(machine.output, "{value}")?,
                Err(report) => write!(errors, "{report}")?,
            }
            if is_last {
                return writeln!(machine.output);
            }
            entry.clear();
        }
    }
}
