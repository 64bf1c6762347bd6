//! One small language, interpreted twice with the same values and scopes: by closures over the tree,
//! and by a `match` over an enum AST. Only running is timed.

mod ast;
mod closures;
mod resolver;
mod runtime;

use std::{rc::Rc, time::Duration};

use anyhow::{Result, ensure};

use self::runtime::Scope;
use super::ours::Loaded;
use crate::{
    job::{GrammarFile, Measurement},
    timing::best_run,
};

/// The text of the language's grammar.
pub const GRAMMAR: &str = include_str!("small.ohm");

/// The name and the text of each program.
pub const PROGRAMS: [(&str, &str); 2] =
    [("calls", include_str!("calls.small")), ("loops", include_str!("loops.small"))];

/// Times one of the two interpreters, and checks that the other returns the same number.
pub fn interpret(
    file: &GrammarFile,
    text: &str,
    has_ast: bool,
    budget: Duration,
) -> Result<Measurement> {
    let grammar = Loaded::read(file)?.grammar;
    let tree = grammar.parse(text)?;
    let resolved = Rc::new(resolver::resolve(&tree)?);
    let (closures, ast) =
        (closures::Interpreter::new(&grammar)?, ast::Program::new(&tree, &resolved));
    let run = |has_ast: bool| -> Result<f64> {
        let scope = Scope::default();
        let value =
            if has_ast { ast.run(&scope)? } else { closures.run(&tree, &resolved, &scope)? };
        scope.clear();
        Ok(value.number()?)
    };
    let expected = run(!has_ast)?;
    best_run(budget, || {
        ensure!(run(has_ast)? == expected, "the two interpreters disagree");
        Ok(())
    })
}
