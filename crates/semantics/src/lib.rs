//! Interpreters over the trees of an Ohm grammar, as dictionaries of closures.
//!
//! This is a part of Ohmic. Most programs depend on the crate `ohmic`, which re-exports all of it.
//!
//! ```
//! use ohmic_grammar::Grammar;
//! use ohmic_semantics::{Actions, Semantics};
//!
//! let grammar = Grammar::new(r#"Sums { Sum = number "+" number  number = digit+ }"#)?;
//! let mut semantics = Semantics::new(&grammar);
//! let eval = semantics.add_operation(
//!     "eval",
//!     Actions::<u32>::new()
//!         .on("Sum", |cx, [left, _, right]| Ok(cx.eval(left)? + cx.eval(right)?))
//!         .on_node("number", |cx| Ok(cx.text().parse()?)),
//! )?;
//! assert_eq!(semantics.run(eval, &grammar.parse("40 + 2")?, &mut ())?, 42);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Actions`] is the dictionary. A [`Semantics`] checks it against the grammar and turns it into
//! a table indexed by rule. Each action gets a [`Cx`], through which it evaluates other nodes.

mod actions;
mod ast;
mod cache;
mod check;
mod context;
mod coverage;
mod depth;
mod dispatch;
mod error;
mod evaluator;
mod extension;
mod frame;
mod handle;
mod members;
mod run;
mod semantics;
mod table;

pub use actions::{Actions, RuleNames};
pub use ast::{Ast, Properties, to_ast};
pub use context::Cx;
pub use error::{ActionError, ActionResult, EvalError, EvalErrorKind, SemanticsError};
pub use evaluator::Evaluator;
pub use extension::Extension;
pub use handle::{Attribute, Handle, Operation};
pub use semantics::Semantics;
