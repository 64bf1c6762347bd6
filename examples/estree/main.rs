//! Prints the ESTree of JavaScript files, as one line of JSON for each.
//!
//!     cargo run --release --example estree -- [--module] [--grammar NAME] [FILE]...
//!
//! `es5` is a semantics for ES5. Each subgrammar extends its parent's, with actions for what
//! is new.

mod entities;
mod es2015;
mod es5;
mod jsx;
mod later;
mod node;
mod spelling;
#[path = "../support/mod.rs"]
mod support;
#[cfg(test)]
mod tests;
mod words;

use std::io;
use std::process::ExitCode;

use ohmic::{Ast, Grammar, Operation, Parser, Reader, Semantics, Source, grammars};

use crate::node::Actions;
use crate::support::{Outcome, Problem};

type Subgrammar = (fn() -> &'static Grammar, fn() -> Actions);

/// Each inherits from the one before it, and the first from ES5.
const SUBGRAMMARS: [Subgrammar; 6] = [
    (grammars::es2015, es2015::actions),
    (grammars::es2017, later::es2017),
    (grammars::es2020, later::es2020),
    (grammars::es2022, later::es2022),
    (grammars::es2025, later::es2025),
    (grammars::jsx, jsx::actions),
];

const USAGE: &str = "usage: estree [--module] [--grammar NAME] [FILE]...
NAME is ES5, ES2015, ES2017, ES2020, ES2022, ES2025 (the default) or JSX.";

/// A parser, and the semantics of its grammar.
struct Converter {
    parser: Parser,
    semantics: Semantics,
    estree: Operation<Ast>,
}

impl Converter {
    fn new(grammar: &str, is_module: bool) -> Outcome<Converter> {
        let mut semantics = Semantics::new(grammars::es5());
        let estree = semantics.add_operation("estree", es5::actions())?;
        let mut subgrammars = SUBGRAMMARS.iter();
        while semantics.grammar().name() != grammar {
            let unknown = || Problem(format!("no grammar is named {grammar}\n{USAGE}"));
            let (subgrammar, actions) = subgrammars.next().ok_or_else(unknown)?;
            semantics = semantics.extend(subgrammar()).with_actions(estree, actions()).build()?;
        }
        let start = if is_module { "Module" } else { "Program" };
        let parser = semantics.grammar().parser().with_start(start)?;
        Ok(Converter { parser, semantics, estree })
    }

    fn convert(&self, source: &Source) -> Outcome<Ast> {
        let tree = words::parse(&self.parser, source).map_err(|problem| {
            let modules = self.parser.clone().with_start("Module");
            match modules.is_ok_and(|modules| words::parse(&modules, source).is_ok()) {
                true => Problem(format!("{problem}\nIt is a module: add --module.")),
                false => problem,
            }
        })?;
        Ok(self.semantics.run(self.estree, &tree, &mut ())?)
    }
}

fn main() -> ExitCode {
    let (converter, files) = match read_arguments() {
        Ok(request) => request,
        Err(problem) => return support::finish(Err(problem)),
    };
    let line = |source: Source| Ok(format!("{}\n", converter.convert(&source)?));
    if let [] | [_] = files.as_slice() {
        return support::finish(read(files.first()).and_then(line));
    }
    let mut status = ExitCode::SUCCESS;
    for file in &files {
        if support::finish(read(Some(file)).and_then(line)) != ExitCode::SUCCESS {
            // A line for a failure too keeps each line beside its file.
            support::finish(Ok("null\n".to_owned()));
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn read_arguments() -> Outcome<(Converter, Vec<String>)> {
    let usage = || Problem(USAGE.to_owned());
    let (mut grammar, mut is_module, mut files) = ("ES2025".to_owned(), false, Vec::new());
    let mut arguments = support::arguments()?.into_iter();
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--module" => is_module = true,
            "--grammar" => grammar = arguments.next().ok_or_else(usage)?,
            _ if argument.starts_with('-') => return Err(usage()),
            _ => files.push(argument),
        }
    }
    Ok((Converter::new(&grammar, is_module)?, files))
}

fn read(file: Option<&String>) -> Outcome<Source> {
    Ok(match file {
        Some(path) => Reader::new().read_file(path)?,
        None => Reader::new().read("standard input", io::stdin())?,
    })
}
