//! A checked grammar: the table of rules that users inspect and that the engine compiles.

mod child;
mod derived;
mod example;
mod expr;
mod grammar;
mod list;
mod notes;
mod print;
mod rule;

pub use child::Child;
pub(crate) use derived::Derived;
pub use example::Example;
pub use expr::{Expr, ExprKind, Primitive, Repetition};
pub use grammar::Grammar;
pub(crate) use grammar::{GrammarData, Layout, RuleTable};
pub(crate) use list::ListParts;
pub use list::ListRule;
pub(crate) use notes::{Extension, Notes};
pub(crate) use print::{Precedence, write_expr};
pub(crate) use rule::RuleData;
pub use rule::{Rule, RuleId};
