//! Keeps a back-reference in the rule that has its label.
//!
//! A part that does not fit Ohm's demands on nodes usually moves to a helper. One that refers back
//! cannot, so it gives up the labels that do not fit, and its choices are padded with `""`.

use super::shape::arity;
use crate::output::Expr;

pub(super) fn keep_in_place(expr: &mut Expr) {
    if !expr.refers_back() {
        return;
    }
    expr.parts_mut().iter_mut().for_each(keep_in_place);
    match expr {
        Expr::Whole(inner) => *expr = inner.take(),
        Expr::Labelled(_, inner) if arity(inner) != 1 => *expr = inner.take(),
        Expr::Choice(branches) => {
            branches.iter_mut().for_each(Expr::remove_marks);
            let most = branches.iter().map(arity).max().unwrap_or(0);
            for branch in branches {
                let padding = vec![Expr::Terminal(Vec::new()); most - arity(branch)];
                *branch = Expr::sequence([branch.take()].into_iter().chain(padding));
            }
        }
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Sequence(_)
        | Expr::Repeat(..)
        | Expr::Not(_)
        | Expr::Lookahead(_)
        | Expr::Labelled(..)
        | Expr::BackReference(_)
        | Expr::Hook(_) => {}
    }
}
