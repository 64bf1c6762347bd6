//! Loads Ohm grammars and matches text against them.

mod engine;
mod limits;
mod model;
mod source;
mod unicode;

pub use limits::{Limit, Limits};
pub use model::{Expr, ExprKind, Grammar, Primitive, Repetition, RuleId};
pub use source::{Position, Source, Span};
