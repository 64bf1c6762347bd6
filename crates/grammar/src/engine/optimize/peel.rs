//! Matches a call once that two neighbouring alternatives both start with, one of them by way of
//! other rules. Grammars of expressions are full of these, and each costs several calls an operand:
//!
//! ```text
//! Left = Member Arguments | New        Left = Member (Arguments | wrap as New) | New
//! New  = Member | "new" New
//! ```
//!
//! `factor` cannot see it, since `New` is recursive and never inlined. This pass *peels* off `New`
//! what that goes on to do once `Member` has matched, its *sequel*. The call of `New` stays, for
//! where `Member` or the sequel fails.

use super::keywords::excludes;
use super::{Module, Op, OpData, OpKind, Predictor, Procedure, Repeat, Role};

/// A sequel is a copy, so it is sought only this deep, and may be only this large.
const DEEPEST: usize = 12;
const LARGEST_SEQUEL: usize = 300;
/// A shared call up to this size is inlined, since nothing asks for its result again.
const LARGEST_SHARED: usize = 60;

pub(super) fn peel(module: &mut Module<'_>, inlines_loops: bool) {
    let peeler = Peeler { predictor: Predictor::new(module), inlines_loops };
    let bodies = Vec::from_iter(module.procedures.iter().map(|it| peeler.peeled(it, true)));
    module.procedures.iter_mut().zip(bodies).for_each(|(procedure, body)| procedure.body = body);
}

struct Peeler<'m, 'a> {
    predictor: Predictor<'m, 'a>,
    inlines_loops: bool,
}

impl<'a> Peeler<'_, 'a> {
    /// The new body of a procedure.
    fn peeled(&self, procedure: &Procedure<'a>, inlines_shared: bool) -> Op<'a> {
        let alternatives = OpData::alternatives(&procedure.body);
        let merged = |index: usize| {
            // What a member of a left recursion gives depends on which applications are open.
            let second = alternatives.get(index + 1).filter(|_| procedure.member.is_none())?;
            self.merge(alternatives[index], second, inlines_shared)
        };
        let peeled = Vec::from_iter((0..alternatives.len()).map(merged));
        let parts = peeled.iter().zip(alternatives).map(|(new, old)| new.unwrap_or(old));
        let ops = self.predictor.module().ops;
        if peeled.iter().any(Option::is_some) { ops.choice(parts) } else { procedure.body }
    }

    /// What can stand for `first`, so that `second` need not run where their shared call matches.
    fn merge(&self, first: Op<'a>, second: Op<'a>, inlines_shared: bool) -> Option<Op<'a>> {
        let Module { ops, procedures, .. } = self.predictor.module();
        let (&shared, rest) = OpData::factors(&first).split_first()?;
        let OpKind::Call(callee, _) = shared.kind else { return None };
        let can_copy = |op: Op<'_>, most| op.size <= most && (self.inlines_loops || !op.has_loop);
        let sequel = sequel(&self.predictor, second, shared, 0)
            .filter(|sequel| can_copy(sequel, LARGEST_SEQUEL) && keeps_node_until_sure(rest))?;
        let inlined = Some(&procedures[callee.index()])
            .filter(|it| {
                inlines_shared && it.role == Role::Rule && can_copy(it.body, LARGEST_SHARED)
            })
            .map(|callee| self.peeled(callee, false));
        let either = ops.choice([ops.sequence(rest.iter().copied()), sequel]);
        Some(ops.sequence([inlined.unwrap_or(shared), either]))
    }
}

/// What `op` does next, where it starts with a match of `shared`. If that fails, `op` may still
/// match in another way.
fn sequel<'a>(
    predictor: &Predictor<'_, 'a>,
    op: Op<'a>,
    shared: Op<'a>,
    depth: usize,
) -> Option<Op<'a>> {
    let module = predictor.module();
    let of = |part| (depth < DEEPEST).then(|| sequel(predictor, part, shared, depth + 1))?;
    if op == shared {
        Some(module.ops.sequence([]))
    } else if let OpKind::Sequence(factors) = &op.kind {
        let (first, rest) = factors.split_first()?;
        Some(module.ops.sequence([of(first)?].into_iter().chain(rest.iter().copied())))
    } else if let OpKind::Choice(alternatives) = &op.kind {
        of(alternatives.iter().find(|earlier| !excludes(predictor, earlier, shared))?)
    } else if let OpKind::Call(callee, _) = op.kind {
        let callee = &module.procedures[callee.index()];
        of(matches!(callee.role, Role::Rule | Role::Loop).then_some(callee.body)?)
    } else {
        None
    }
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
