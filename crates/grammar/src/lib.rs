//! Loads Ohm grammars and matches text against them.
//!
//! This is a part of Ohmic. Most programs depend on the crate `ohmic`, which re-exports all of it
//! and adds operations over trees. Alone, it suits a program that walks the trees itself.
//!
//! ```
//! use ohmic_grammar::{Grammar, Node};
//!
//! let grammar = Grammar::new(r#"Words { Words = ListOf<word, ",">  word = letter+ }"#)?;
//! let tree = grammar.parse("one, two")?;
//! assert_eq!(Vec::from_iter(tree.root().elements().map(Node::text)), ["one", "two"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Grammar`] or a [`Loader`] reads the text. A [`Parser`] gives a [`Tree`] or a [`MatchError`].
//! The feature `serde` serializes trees, traces and diagnostics, and `encodings` reads files in
//! legacy encodings.

// The property tests name this crate as its users do.
#[cfg(test)]
extern crate self as ohmic_grammar;

mod check;
mod diagnostic;
mod engine;
mod explanation;
mod files;
mod format;
mod graph;
mod hooks;
#[doc(hidden)]
pub mod internal;
mod limits;
mod loader;
mod matching;
mod model;
mod nullability;
#[cfg(test)]
mod properties;
mod recovery;
mod resolve;
mod source;
mod stack;
mod syntax;
mod text;
mod threshold;
mod trace;
mod tree;
mod unicode;

pub use diagnostic::{Diagnostic, GrammarError, Related, Report, Severity};
#[doc(hidden)]
pub use engine::machine::native;
#[cfg(feature = "encodings")]
pub use files::Encoding;
pub use files::{ReadError, ReadErrorKind, Reader};
pub use hooks::{Cursor, Hooks, Matched};
pub use limits::{Limit, Limits};
pub use loader::{Grammars, Loader};
pub use matching::{EditError, Failure, MatchError, MatchErrorKind, Matcher, Parser};
pub use model::{Child, Example, Expr, ExprKind, Grammar, Primitive, Repetition, Rule, RuleId};
pub use recovery::{Edit, Recovered, SyntaxError};
pub use source::{Position, Source, Span};
pub use trace::{Attempt, Event, Profile, RuleProfile, Trace, TraceNode, TraceOptions};
pub use tree::{Children, Node, NodeId, NodeKind, NodeMap, OwnedNode, Step, Tree};
