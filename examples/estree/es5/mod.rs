//! The semantics for ES5, which knows nothing of its subgrammars.
//!
//! It writes today's ESTree, so a function is marked as not `async`, and a call as not `optional`.

pub mod expressions;
pub mod literals;
pub mod statements;

use crate::node::Actions;

pub fn actions() -> Actions {
    let lists = Actions::new()
        .on_node("NonemptyListOf", |cx| Ok(cx.eval_all(cx.node())?.into()))
        .on(["StatementList", "CaseClauses"], |cx, [all]| Ok(cx.eval_all(all)?.into()));
    literals::add(expressions::add(statements::add(lists)))
}
