//! Errors in actions, from a run, and from building a semantics.

mod action;
mod eval;
mod semantics;
mod thrown;
mod wording;

pub use action::{ActionError, ActionResult};
pub use eval::{EvalError, EvalErrorKind};
pub use semantics::SemanticsError;
pub(crate) use thrown::drop_spares;
pub(crate) use wording::{
    changed_arity, foreign_tree, missing_action, missing_node, unknown_label,
};
