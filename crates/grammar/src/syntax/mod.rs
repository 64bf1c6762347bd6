//! From grammar text to a faithful syntax tree.
//!
//! The parser is written by hand: it is quick, needs no grammar to start from, and can say what
//! a newcomer probably meant. After an error it goes on at the next rule.

pub(crate) mod ast;
mod declarations;
mod examples;
mod expressions;
mod foreign;
mod lexemes;
mod mistakes;
mod scanner;
mod terminal;

use crate::{Diagnostic, Limits, Source};
pub use foreign::Notation;
pub use lexemes::{Lexeme, LexemeKind, lexemes};
use scanner::Parser;

/// What a text holds.
pub(crate) struct Parsed<T> {
    /// Missing after an error that leaves it in doubt.
    pub(crate) tree: Option<T>,
    pub(crate) errors: Vec<Diagnostic>,
}

/// Parses a source of one or more grammars.
pub(crate) fn parse<'s>(source: &'s Source, limits: &Limits) -> Parsed<Vec<ast::Grammar<'s>>> {
    let mut parsed = Parser::new(source, limits).run(Parser::grammars);
    if let Some(first) = parsed.errors.first()
        && let Some(notation) = Notation::of(source).filter(|it| *it != Notation::Ohm)
    {
        parsed.errors = vec![notation.explain(first)];
    }
    parsed
}

/// Parses a source that is one application, such as `Expression<withIn>`.
pub(crate) fn parse_application<'s>(source: &'s Source, limits: &Limits) -> Parsed<ast::Expr<'s>> {
    Parser::new(source, limits).run(Parser::lone_application)
}
