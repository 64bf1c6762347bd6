//! What an instance can do before it consumes anything: match, and recur.

use super::Analysis;
use crate::engine::bytes::ByteSet;
use crate::engine::growth::Member;
use crate::engine::lower::{InstanceId, Lowered, TermId, TermKind};
use crate::engine::prediction::Prediction;
use crate::graph::Graph;
use crate::nullability::{Precision, Rules, Solver};
use crate::stack::guarded;

/// Something that a term may try at its own start.
enum Opening<'a> {
    Call(InstanceId),
    Terminal(&'a crate::engine::lower::Terminal),
    /// A loop whose body may match nothing, which ends the whole match.
    RiskyLoop,
    /// A back-reference or a scanner.
    Dynamic,
}

pub(super) fn analyze(analysis: &mut Analysis, lowered: &Lowered, calls: &Graph) {
    let mut solver = Solver::new(Precision::Exact);
    // Callees come first, which keeps the solver's recursion within one cycle.
    for index in calls.components().into_iter().flatten() {
        let id = InstanceId(index as u32);
        analysis.facts[index].is_nullable =
            solver.solve(&mut &*lowered, |lowered, solver| solver.rule(lowered, id));
    }
    let left_calls = Graph::new(lowered.instance_ids(), |id, callees| {
        open_body(analysis, lowered, id, &mut |opening| {
            if let Opening::Call(callee) = opening {
                callees.push(callee.index());
            }
        });
    });
    let mut has_growing = false;
    for (cycle, mut members) in left_calls.components().into_iter().enumerate() {
        if members.len() == 1 && !left_calls.has_edge(members[0], members[0]) {
            continue;
        }
        members.sort_unstable();
        for (place, &index) in members.iter().enumerate() {
            let (instance, bit) = (InstanceId(index as u32), (place % 128) as u8);
            analysis.facts[index].member = Some(Member { instance, cycle: cycle as u32, bit });
        }
        let head = InstanceId(members[0] as u32);
        let is_loop = members[1..].iter().all(|&index| analysis.facts[index].is_spliced)
            && !analysis.of(head).is_spliced
            && can_loop(analysis, lowered, head, head);
        has_growing |= !is_loop;
        for &index in &members {
            analysis.facts[index].is_loop = is_loop;
            analysis.facts[index].is_spliced &= is_loop;
        }
    }
    if has_growing {
        left_calls.settle(|index| {
            let id = InstanceId(index as u32);
            let first = first_bytes(analysis, lowered, id);
            std::mem::replace(&mut analysis.facts[id.index()].first, first) != first
        });
    }
}

/// Whether each alternative of `owner` either is `head` followed by something that consumes, or
/// has no part in the recursion.
fn can_loop(analysis: &Analysis, lowered: &Lowered, head: InstanceId, owner: InstanceId) -> bool {
    let cycle_of = |id| analysis.of(id).member.map(|member| member.cycle);
    let open_all = |terms: &[TermId]| {
        let mut recurs = false;
        let mut note = |opening| {
            recurs |= matches!(opening, Opening::Call(id) if cycle_of(id) == cycle_of(head));
        };
        let is_nullable =
            terms.iter().all(|&term| open(&mut known(analysis), lowered, term, &mut note));
        (is_nullable, recurs)
    };
    // A turn of the loop does not know where the application began, as a capture or a check must.
    lowered.instance(owner).check.is_none()
        && lowered.alternatives(owner).iter().all(|alternative| {
            let factors = lowered.factors(alternative);
            match (factors.first().and_then(|&first| lowered.applied(first)), factors) {
                _ if lowered.term(*alternative).has_captures => !open_all(factors).1,
                (Some(callee), [first, rest @ ..]) if callee == head => {
                    let (is_nullable, recurs) = open_all(rest);
                    let recurs_in_place = recurs && analysis.of(head).is_nullable;
                    !(is_nullable
                        || recurs_in_place
                        || analysis.skips_at_start(lowered, owner, *first))
                }
                (Some(callee), [_]) if cycle_of(callee) == cycle_of(head) => {
                    can_loop(analysis, lowered, head, callee)
                }
                _ => !open_all(factors).1,
            }
        })
}

fn first_bytes(analysis: &Analysis, lowered: &Lowered, id: InstanceId) -> ByteSet {
    let mut first = ByteSet::NONE;
    open_body(analysis, lowered, id, &mut |opening| {
        first |= match opening {
            Opening::Call(callee) => analysis.of(callee).first,
            Opening::Terminal(terminal) if terminal.is_nullable() => ByteSet::NONE,
            Opening::Terminal(terminal) => Prediction::of_terminal(terminal).may_match(),
            Opening::RiskyLoop | Opening::Dynamic => ByteSet::ALL,
        };
    });
    first
}

fn open_body<'a>(
    analysis: &Analysis,
    lowered: &'a Lowered,
    id: InstanceId,
    note: &mut dyn FnMut(Opening<'a>),
) -> bool {
    lowered.body(id).is_some_and(|body| open(&mut known(analysis), lowered, body, note))
}

/// Says whether an instance is nullable, once that has been solved.
fn known(analysis: &Analysis) -> impl FnMut(InstanceId) -> bool {
    |id| analysis.of(id).is_nullable
}

impl Rules for &Lowered {
    type Rule = InstanceId;

    fn is_body_nullable(&mut self, id: &InstanceId, solver: &mut Solver<InstanceId>) -> bool {
        let lowered = *self;
        let mut is_nullable = |callee| solver.rule(self, callee);
        lowered.body(*id).is_some_and(|body| open(&mut is_nullable, lowered, body, &mut |_| ()))
    }
}

/// Notes each opening of `term`. Returns whether the term may match without consuming.
fn open<'a>(
    is_nullable: &mut dyn FnMut(InstanceId) -> bool,
    lowered: &'a Lowered,
    term: TermId,
    note: &mut dyn FnMut(Opening<'a>),
) -> bool {
    let term = lowered.term(term);
    if let Some(spaces) = lowered.spaces_instance().filter(|_| term.skips_spaces) {
        note(Opening::Call(spaces));
    }
    let mut inner = |part: &TermId| guarded(|| open(is_nullable, lowered, *part, note));
    match &term.kind {
        TermKind::Terminal(terminal) => {
            note(Opening::Terminal(terminal));
            terminal.is_nullable()
        }
        TermKind::Dynamic(_) => {
            note(Opening::Dynamic);
            true
        }
        TermKind::Apply(callee) => {
            note(Opening::Call(*callee));
            is_nullable(*callee)
        }
        TermKind::Choice(parts) => {
            parts.iter().map(inner).filter(|&is_nullable| is_nullable).count() > 0
        }
        TermKind::Sequence(parts) => parts.iter().all(inner),
        TermKind::Repeat(body, count) => {
            let is_nullable = inner(body);
            if is_nullable && count.max() != Some(1) {
                note(Opening::RiskyLoop);
            }
            is_nullable || count.min() == 0
        }
        TermKind::Not(part) | TermKind::Lookahead(part) => {
            inner(part);
            true
        }
    }
}
