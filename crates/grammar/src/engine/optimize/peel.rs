//! Matches a call once that two neighbouring alternatives both start with, one of them by way of
//! another rule. Grammars of expressions are full of these, and each costs several calls an operand:
//!
//! ```text
//! Left = Member Arguments | New        Left = Member (Arguments | wrap as New) | New
//! New  = Member | "new" New
//! ```
//!
//! `factor` cannot see it, since `New` is recursive and never inlined. This pass *peels* the first
//! alternative off `New`. The call of `New` stays, for where `Member` fails.

use super::{Module, Op, OpData, OpKind, Ops, Repeat, Role};

pub(super) fn peel(module: &mut Module<'_>) {
    for index in 0..module.procedures.len() {
        let procedure = &module.procedures[index];
        // What a member of a left recursion gives depends on which applications are open.
        if procedure.member.is_some() {
            continue;
        }
        let alternatives = OpData::alternatives(&procedure.body);
        let merged = |index| merge(module, alternatives[index], *alternatives.get(index + 1)?);
        let peeled: Vec<_> = (0..alternatives.len()).map(merged).collect();
        if peeled.iter().any(Option::is_some) {
            let parts = peeled.iter().zip(alternatives).map(|(new, old)| new.unwrap_or(old));
            module.procedures[index].body = module.ops.choice(parts);
        }
    }
}

/// What can stand for `first`, so that `second` need not run where their shared call matches.
fn merge<'a>(module: &Module<'a>, first: Op<'a>, second: Op<'a>) -> Option<Op<'a>> {
    let ops: Ops<'a> = module.ops;
    let (shared, rest) = OpData::factors(&first).split_first()?;
    let (outer, outer_wraps) = OpData::factors(&second).split_first()?;
    let OpKind::Call(callee, _) = outer.kind else { return None };
    let callee = &module.procedures[callee.index()];
    let (inner, inner_wraps) =
        OpData::factors(OpData::alternatives(&callee.body).first()?).split_first()?;
    let wraps = inner_wraps.iter().chain(outer_wraps).copied();
    let applies = callee.role == Role::Rule
        && matches!(shared.kind, OpKind::Call(..))
        && shared == inner
        && wraps.clone().all(|op| matches!(op.kind, OpKind::Wrap(_)))
        && keeps_node_until_sure(rest);
    applies.then(|| {
        ops.sequence([
            *shared,
            ops.choice([ops.sequence(rest.iter().copied()), ops.sequence(wraps)]),
        ])
    })
}

/// Whether `factors` cannot fail once they have changed the node that is on the stack before them.
/// Backtracking would not bring that node back.
fn keeps_node_until_sure(factors: &[Op<'_>]) -> bool {
    // These only add nodes. A call of a tail does more, but stands only inside a loop.
    let adds = |op: &&Op<'_>| {
        op.is_pure || matches!(op.kind, OpKind::Match(..) | OpKind::Token(..) | OpKind::Call(..))
    };
    let is_sure = |op: &Op<'_>| {
        matches!(
            op.kind,
            OpKind::Reduce { .. } | OpKind::Wrap(_) | OpKind::Repeat(_, Repeat { min: 0, .. })
        )
    };
    factors.iter().skip_while(adds).all(is_sure)
}
