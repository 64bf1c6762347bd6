//! Matches a prefix that neighbouring alternatives share once: `a b | a c` becomes `a (b | c)`.
//! A leading skip is such a prefix, which is what lets a choice go by its first byte.
//!
//! Backtracking cannot bring back nodes that were reduced or wrapped. So this pass runs before
//! inlining, while those steps stand only at the end of an alternative, where nothing can fail.

use super::{Module, Op, OpData, Ops};

/// How many prefixes in a row are split off. Each copies the rest of its alternatives.
const DEEPEST: usize = 8;

pub(super) fn factor_prefixes(module: &mut Module<'_>) {
    for procedure in &mut module.procedures {
        procedure.body = factor(module.ops, procedure.body);
    }
}

fn factor<'a>(ops: Ops<'a>, op: Op<'a>) -> Op<'a> {
    let op = ops.map(op, &mut |part| factor(ops, part));
    factor_choice(ops, OpData::alternatives(&op), 0).unwrap_or(op)
}

fn factor_choice<'a>(ops: Ops<'a>, alternatives: &[Op<'a>], depth: usize) -> Option<Op<'a>> {
    let groups: Vec<_> = alternatives.chunk_by(|a, b| shared(a, b) > 0).collect();
    let merge = |group: &[Op<'a>]| {
        let Some(length) = group.windows(2).map(|pair| shared(&pair[0], &pair[1])).min() else {
            return group[0];
        };
        let rest =
            |alternative| ops.sequence(OpData::factors(alternative)[length..].iter().copied());
        let rests = ops.choice(group.iter().map(rest));
        let rests = factor_choice(ops, OpData::alternatives(&rests), depth + 1).unwrap_or(rests);
        ops.sequence(OpData::factors(&group[0])[..length].iter().copied().chain([rests]))
    };
    (groups.len() < alternatives.len() && depth < DEEPEST)
        .then(|| ops.choice(groups.into_iter().map(merge)))
}

/// How many leading factors are the same.
fn shared<'a>(one: &Op<'a>, other: &Op<'a>) -> usize {
    OpData::factors(one).iter().zip(OpData::factors(other)).take_while(|(a, b)| a == b).count()
}
