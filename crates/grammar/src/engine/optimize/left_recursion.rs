//! Turns direct left recursion into a loop: `e = e tail | base` becomes `base tail*`.
//!
//! The tails build on the node that is on top of the stack, so the tree still leans left.

use super::{LoopId, Module, Op, OpData, OpKind, Procedure, ProcedureId, Repeat, Role};

pub(super) fn make_loops(module: &mut Module<'_>) {
    for index in 0..module.procedures.len() {
        if module.procedures[index].role == Role::Loop {
            module.procedures[index].body = make_loop(module, ProcedureId(index as u32));
        }
    }
}

/// A base alternative matches again on every turn, and hides the tails after it. So each run of
/// bases grows by just the tails that come before it.
fn make_loop<'a>(module: &mut Module<'a>, head: ProcedureId) -> Op<'a> {
    let (ops, body) = (module.ops, module.procedures[head.index()].body);
    let tail_of = |alternative: &Op<'a>| match OpData::factors(alternative) {
        [first, rest @ ..] if matches!(first.kind, OpKind::Call(callee, _) if callee == head) => {
            Some(rest.to_vec())
        }
        _ => None,
    };
    let is_alike = |a: &Op<'a>, b: &Op<'a>| tail_of(a).is_some() == tail_of(b).is_some();
    let runs: Vec<_> = OpData::alternatives(&body).chunk_by(is_alike).collect();
    // With several runs of tails there are several loops, which the plain mode cannot tell apart.
    let id = (runs.iter().filter(|run| tail_of(&run[0]).is_some()).count() == 1)
        .then_some(LoopId::LeftRecursion(module.procedures[head.index()].instance));
    let (mut tails, mut grown) = (Vec::new(), Vec::new());
    for run in runs {
        if tail_of(&run[0]).is_some() {
            tails.extend(run.iter().filter_map(tail_of).map(|factors| ops.sequence(factors)));
            continue;
        }
        let turn = (!tails.is_empty()).then(|| call_tails(module, head, &tails));
        let repeat = Repeat { min: 0, max: None, columns: None, endless: None, id };
        let turns = turn.map(|turn| ops.make(OpKind::Repeat(turn, repeat)));
        grown.push(ops.sequence([ops.choice(run.iter().copied())].into_iter().chain(turns)));
        // The next run shares these tails.
        tails = turn.into_iter().collect();
    }
    ops.choice(grown)
}

/// Tails are out of line, so that the levels of a tower of operators stay small enough to inline.
fn call_tails<'a>(module: &mut Module<'a>, head: ProcedureId, tails: &[Op<'a>]) -> Op<'a> {
    let ops = module.ops;
    // A skip stays in the caller, which can then peek past it to decide.
    let starts_with_skip =
        |tail| OpData::factors(tail).first().is_some_and(|op| op.kind == OpKind::Skip);
    let skipped = usize::from(tails.iter().all(starts_with_skip));
    let body = ops.choice(
        tails.iter().map(|tail| ops.sequence(OpData::factors(tail)[skipped..].iter().copied())),
    );
    let tail = Procedure { role: Role::Tail, body, ..module.procedures[head.index()] };
    let call = ops.make(OpKind::Call(ProcedureId(module.procedures.len() as u32), tail.builds));
    module.procedures.push(tail);
    ops.sequence(OpData::factors(&tails[0])[..skipped].iter().copied().chain([call]))
}
