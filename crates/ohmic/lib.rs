//! The Ohm parsing toolkit: one grammar with no code in it, and any number of interpreters.
//!
//! A [`Grammar`] matches text and gives a [`Tree`]. A [`Semantics`] evaluates trees with
//! [`Actions`]: closures keyed by rule name, which are checked against the grammar before any input.
//!
//! ```
//! use ohmic::{Actions, Grammar, Semantics};
//!
//! let grammar = Grammar::new(r#"
//!     Sums {
//!       Sum = Sum "+" number  -- plus
//!           | number
//!       number (a number) = digit+
//!     }
//! "#)?;
//! let mut semantics = Semantics::new(&grammar);
//! let eval = semantics.add_operation(
//!     "eval",
//!     Actions::<u64>::new()
//!         .on("Sum_plus", |cx, [left, _, right]| Ok(cx.eval(left)? + cx.eval(right)?))
//!         .on_node("number", |cx| Ok(cx.text().parse()?)),
//! )?;
//! assert_eq!(semantics.run(eval, &grammar.parse("40 + 2")?, &mut ())?, 42);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A rule with a capital skips spaces between its parts, and `-- plus` makes an alternative the rule
//! `Sum_plus`. The manual is in this package's folder `docs`; start with `docs/tutorial.md`.
//!
//! # Where to look
//!
//! | To | See |
//! |---|---|
//! | load a grammar | [`Grammar::new`], or a [`Loader`] for files and parents |
//! | build on JSON, ES5 or another grammar | [`grammars`], [`Grammar::extend`], [`Semantics::extend`] |
//! | read an input from a file | [`Source::read`], [`Reader`] |
//! | start from another rule, or bound untrusted input | [`Parser`], [`Limits`] |
//! | check a match in Rust, or scan a token there | [`Hooks`], [`Grammar::with_hooks`] |
//! | walk a tree by hand | [`Node`] |
//! | write an interpreter | [`Actions`], and [`Cx`] for what an action can do |
//! | leave several actions at once, as `return` does | [`ActionError::throw`] |
//! | report many errors and warnings | [`Cx::emit`] |
//! | keep a value for a node, such as a variable's slot | [`NodeMap`] |
//! | compute a value once for each node | [`Semantics::add_attribute`], [`Evaluator`] |
//! | get a tree as plain data | [`to_ast`] |
//! | match again after an edit | [`Matcher`] |
//! | see what a match tried | [`Parser::trace`], [`Parser::profile`] |
//! | inspect a grammar | [`Rule`], [`Expr`] |
//!
//! # Errors
//!
//! | Step | Error |
//! |---|---|
//! | reading a file | [`ReadError`] |
//! | loading a grammar | [`GrammarError`] |
//! | adding actions | [`SemanticsError`] |
//! | matching | [`MatchError`] |
//! | evaluating | [`ActionError`] inside an action, [`EvalError`] outside |
//!
//! What reaches the caller has a stable `code()`, its places and hints as [`Diagnostic`]s, and a
//! `report()` that draws them with excerpts. `Display` is one line for each diagnostic. `Debug` shows
//! the report, so `unwrap` and `?` in `main` do too.
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `macros` | `grammar!`, which checks a grammar at compile time and gives its trees types |
//! | `serde` | `Serialize` for trees, ASTs, traces, profiles and diagnostics |
//! | `encodings` | `Encoding`, to read files that are not Unicode |

pub mod grammars;
#[cfg(feature = "macros")]
#[doc(hidden)]
pub mod typed;

pub use ohmic_grammar::*;
pub use ohmic_semantics::*;
#[cfg(feature = "macros")]
#[doc(inline)]
pub use typed::{Items, NodeTypeError};

#[cfg(doctest)]
mod manual;
