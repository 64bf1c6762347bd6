//! A small language with an interpreter, a formatter and a checker over one grammar, and a
//! subgrammar that extends all three.
//!
//! ```text
//! cargo run --example language                                        a prompt
//! cargo run --example language -- examples/language/demo.mini         run a file
//! cargo run --example language -- format examples/language/demo.mini  print it laid out
//! cargo run --example language -- check examples/language/demo.mini   list undefined names
//! ```

mod checker;
mod for_loops;
mod formatter;
mod interpreter;
#[cfg(test)]
mod tests;
mod value;

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use ohmic::{Attribute, Diagnostic, Grammar, Report, Semantics, Source, Tree};

use crate::interpreter::{Flow, Output};
use crate::value::{Scope, Value};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let language = for_loops::extend(&Language::new()?)?;
    let mut output: Output = Box::new(io::stdout());
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (command, path) = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => {
            language.prompt(io::stdin().lock(), &mut output, &mut io::stderr())?;
            return Ok(ExitCode::SUCCESS);
        }
        [path] if !path.starts_with('-') => ("run", path),
        [command @ ("run" | "format" | "check"), path] => (command, path),
        _ => {
            eprintln!("usage: language [[run | format | check] FILE]");
            return Ok(ExitCode::from(2));
        }
    };
    let tree = Source::read(path).map_err(|error| error.report());
    let result = tree.and_then(|source| language.parse(source)).and_then(|tree| match command {
        "format" => language.format(&tree),
        "check" => language.check(&tree).map(|()| String::new()),
        _ => language.run(&tree, &Scope::global(), &mut output).map(|_| String::new()),
    });
    match result {
        Ok(text) => output.write_all(text.as_bytes())?,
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
    exec: interpreter::Exec,
    eval: interpreter::Eval,
    format: formatter::Format,
    free: Attribute<checker::Free>,
}

impl Language {
    fn new() -> Result<Language, Box<dyn Error>> {
        let mut semantics = Semantics::new(&Grammar::new(include_str!("mini.ohm"))?);
        let (exec, eval) = interpreter::add(&mut semantics)?;
        let format = formatter::add(&mut semantics)?;
        let free = checker::add(&mut semantics)?;
        Ok(Language { semantics, exec, eval, format, free })
    }

    fn parse(&self, source: impl Into<Source>) -> Result<Tree, Report> {
        self.semantics.grammar().parse(source).map_err(|error| error.report())
    }

    fn run(&self, tree: &Tree, scope: &Scope, output: &mut Output) -> Result<Value, Report> {
        match self.semantics.run_with(self.exec, tree, output, scope.clone()) {
            Ok(Flow::Next(value) | Flow::Return(value)) => Ok(value),
            Err(error) => Err(error.report()),
        }
    }

    fn format(&self, tree: &Tree) -> Result<String, Report> {
        let mut page = formatter::Page::default();
        self.semantics.run(self.format, tree, &mut page).map_err(|error| error.report())?;
        Ok(page.text)
    }

    /// Fails with the first use of each undefined name.
    fn check(&self, tree: &Tree) -> Result<(), Report> {
        let free =
            self.semantics.evaluator().get(self.free, tree).map_err(|error| error.report())?;
        let global = Scope::global();
        let mut undefined = Vec::from_iter(free);
        undefined.retain(|(name, _)| global.access(name, |_| ()).is_err());
        undefined.sort_by_key(|&(_, span)| span);
        let describe = |(name, span)| {
            let message = format!("`{name}` is not defined");
            Diagnostic::error("undefined-name", message).at(tree.source(), span)
        };
        match undefined.is_empty() {
            true => Ok(()),
            false => Err(Report::new(undefined.into_iter().map(describe))),
        }
    }

    /// Runs statements as they are typed, and shows their values. The last `;` may be left out.
    fn prompt(
        &self,
        mut input: impl BufRead,
        output: &mut Output,
        errors: &mut impl Write,
    ) -> io::Result<()> {
        let (scope, mut entry) = (Scope::global(), String::new());
        loop {
            write!(output, "{}", if entry.is_empty() { "> " } else { ". " })?;
            output.flush()?;
            let is_last = input.read_line(&mut entry)? == 0;
            let grammar = self.semantics.grammar();
            let parsed = grammar
                .parse(&entry)
                .or_else(|error| grammar.parse(format!("{entry};")).map_err(|_| error));
            let result = match parsed {
                Ok(tree) => self.run(&tree, &scope, output),
                // Nothing is wrong so far, so read on.
                Err(error) if !is_last && error.failure().is_some_and(|f| f.found().is_none()) => {
                    continue;
                }
                Err(error) => Err(error.report()),
            };
            match result {
                Ok(Value::Nil) => {}
                Ok(value) => writeln!(output, "{value}")?,
                Err(report) => write!(errors, "{report}")?,
            }
            if is_last {
                return writeln!(output);
            }
            entry.clear();
        }
    }
}
