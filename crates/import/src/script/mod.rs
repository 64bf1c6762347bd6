//! Reads as much JavaScript as predicates and the tables of an initializer are usually made of.
//!
//! Any code can be split into tokens. Only a small part of the language is parsed, and code
//! outside it is simply not understood: the caller then leaves the decision to Rust.

mod globals;
mod syntax;
mod tokens;

pub(crate) use globals::{Globals, mentions};
pub(crate) use syntax::{Function, Statement, Term, parse_body};
pub(crate) use tokens::tokenize;
