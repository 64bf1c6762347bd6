//! A checked grammar: the table of rules that users inspect and that the engine compiles.

mod expr;
mod grammar;

pub use expr::{Expr, ExprKind, Primitive, Repetition};
pub(crate) use grammar::RuleData;
pub use grammar::{Grammar, RuleId};
