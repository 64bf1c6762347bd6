//! Errors in actions, from a run, and from building a semantics.

mod action;
mod eval;
mod semantics;

pub use action::{ActionError, ActionResult};
pub use eval::{EvalError, EvalErrorKind};
pub use semantics::SemanticsError;
