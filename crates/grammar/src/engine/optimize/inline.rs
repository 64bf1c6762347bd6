//! Moves procedures into their callers.
//!
//! Only a call is memoized, so this must not copy work that backtracking would then repeat without
//! bound. A body is copied only if it has one caller, makes no call, or has no loop.
//!
//! A loop that is inlined runs again whenever its caller, started elsewhere, gets to the same place.
//! That is rare, and inlining loops gains much, so a program bets on it: see `program::fallback`.

use super::{Module, Op, OpData, OpKind, Predictor, ProcedureId, Purpose, Role};
use crate::engine::bytes::ByteSet;
use crate::stack::guarded;

const LARGEST_WITH_ONE_CALLER: usize = 600;
const LARGEST_WITHOUT_CALLS: usize = 40;
const LARGEST_WITHOUT_LOOPS: usize = 12;
const LARGEST_NARROW_CLASS: usize = 6;
const LARGEST_TOWER: usize = 100;
/// How much copying may add to a whole program.
const MOST_COPIED: usize = 100_000;

pub(super) fn inline(module: &mut Module<'_>, purpose: &Purpose, inlines_loops: bool) {
    let mut callers = vec![0; module.procedures.len()];
    let mut count = |callee: ProcedureId| callers[callee.index()] += 1;
    for body in module.procedures.iter().map(|procedure| procedure.body).chain(module.root) {
        body.for_each_call(&mut count);
    }
    // A probe exports everything, for the few questions of an explanation. It is the match that counts.
    let is_probe = matches!(purpose, Purpose::Probe);
    module.exports.iter().copied().filter(|_| !is_probe).chain(module.spaces).for_each(count);
    let states = vec![State::Waiting; callers.len()];
    let is_rarely_run = vec![false; callers.len()];
    let mut inliner =
        Inliner { module, purpose, inlines_loops, callers, states, is_rarely_run, copied: 0 };
    if let Some(root) = inliner.module.root {
        inliner.module.root = Some(inliner.expand(root, false));
    }
    for index in 0..inliner.states.len() {
        inliner.finish(ProcedureId(index as u32));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Started,
    Finished,
}

struct Inliner<'m, 'a> {
    module: &'m mut Module<'a>,
    purpose: &'m Purpose,
    inlines_loops: bool,
    callers: Vec<usize>,
    states: Vec<State>,
    is_rarely_run: Vec<bool>,
    copied: usize,
}

impl<'a> Inliner<'_, 'a> {
    fn finish(&mut self, id: ProcedureId) {
        if self.states[id.index()] == State::Waiting {
            self.states[id.index()] = State::Started;
            let procedure = &self.module.procedures[id.index()];
            let (body, is_loop) = (procedure.body, procedure.role == Role::Loop);
            self.module.procedures[id.index()].body = guarded(|| self.expand(body, is_loop));
            self.states[id.index()] = State::Finished;
            self.is_rarely_run[id.index()] = self.is_wide_class(id);
        }
    }

    /// Whether a procedure is a large choice of characters, such as those of a name, that is used
    /// in many places. Callers settle nearly all of ASCII by its prediction, so copies would be idle.
    fn is_wide_class(&self, id: ProcedureId) -> bool {
        let body = self.module.procedures[id.index()].body;
        // What it calls is wide too, so only a bare call is narrow.
        let is_narrow = body.size <= if body.has_call { 1 } else { LARGEST_NARROW_CLASS };
        if !body.is_pure || body.has_loop || is_narrow || self.callers[id.index()] < 2 {
            return false;
        }
        let prediction = Predictor::new(self.module).of(body);
        let [settled, open] = [prediction.one, !(prediction.one | prediction.fails)]
            .map(|bytes| (bytes & ByteSet::ASCII).len());
        settled > 8 * open
    }

    /// `is_base` says that `op` opens a left-recursive loop.
    fn expand(&mut self, op: Op<'a>, is_base: bool) -> Op<'a> {
        if let OpKind::Call(callee, _) = op.kind {
            self.finish(callee);
            if !self.should_inline(callee, is_base) {
                return op;
            }
            let body = self.module.procedures[callee.index()].body;
            let stays = self.callers[callee.index()] > 1 || matches!(self.purpose, Purpose::Probe);
            self.copied += if stays { body.size } else { 0 };
            return body;
        }
        if !op.has_call {
            return op;
        }
        // A long list such as `~reservedWord` is seldom run, since a filter stands before it. Left
        // out of line, it keeps its caller small enough to be inlined.
        if let OpKind::Not(OpData { kind: OpKind::Call(callee, _), .. }) = op.kind {
            self.finish(*callee);
            if self.module.procedures[callee.index()].body.size > LARGEST_WITHOUT_CALLS {
                return op;
            }
        }
        let base = OpData::factors(&op).first().copied().filter(|_| is_base);
        let is_base = |part| base.is_some_and(|base| std::ptr::eq(base, part));
        self.module.ops.map(op, &mut |part| self.expand(part, is_base(part)))
    }

    fn should_inline(&self, id: ProcedureId, is_base: bool) -> bool {
        let callee = &self.module.procedures[id.index()];
        let body = callee.body;
        let is_small_leaf = !body.has_call && body.size <= LARGEST_WITHOUT_CALLS;
        match (self.purpose, callee.role) {
            _ if self.states[id.index()] != State::Finished => false,
            _ if self.copied > MOST_COPIED => false,
            _ if body.has_loop && !self.inlines_loops => false,
            (_, Role::Tail | Role::Growing) => false,
            (Purpose::Reuse(_), _) if callee.builds => false,
            _ if self.is_rarely_run[id.index()] => false,
            _ => {
                is_small_leaf
                    || !body.has_loop && body.size <= LARGEST_WITHOUT_LOOPS
                    || self.callers[id.index()] == 1 && body.size <= LARGEST_WITH_ONE_CALLER
                    || is_base && self.is_tower(id)
            }
        }
    }

    /// Whether a procedure is one level in a *tower*: left-recursive rules of which each has the
    /// next as its operand, as sums have products. The levels are worth merging although each has a
    /// loop, and the size bounds how often that loop can be repeated.
    fn is_tower(&self, id: ProcedureId) -> bool {
        let callee = &self.module.procedures[id.index()];
        callee.role == Role::Loop && callee.body.size <= LARGEST_TOWER
    }
}
