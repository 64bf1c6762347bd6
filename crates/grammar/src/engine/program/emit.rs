//! Lays procedures out as instructions.
//!
//! Every step is told which bytes can come next, so that it tests nothing that is known already.

use rustc_hash::FxHashMap;

use super::assembler::{Assembler, FAIL, Label};
use super::{Address, Instruction, NO_SHAPE, NO_WALK, Program, SpaceClass, Spaces};
use crate::engine::Closed;
use crate::engine::bytes::ByteSet;
use crate::engine::lower::{Dynamic, Terminal};
use crate::engine::optimize::{Module, Op, OpData, OpKind, Predictor, ProcedureId, Purpose, Role};
use crate::stack::guarded;

/// A guard looks past a span only for what can start with few bytes, and so mostly fails.
const MOST_BYTES_PAST_SPAN: usize = 16;

pub(super) fn emit(
    module: &Module<'_>,
    closed: &Closed,
    purpose: &Purpose,
    is_fallback: bool,
) -> Program {
    let mut emitter = Emitter {
        module,
        predictor: Predictor::new(module),
        out: Assembler::new(),
        has_markers: closed.has_markers,
        is_tracked: purpose.is_tracked(),
        is_fallback,
        // A run refers to a table of its program, and a tree knows only the usual one.
        makes_runs: matches!(purpose, Purpose::Inside(_)) && !is_fallback,
        filters: FxHashMap::default(),
        labels: vec![None; module.procedures.len()],
        pending: Vec::new(),
    };
    if let Some(root) = module.root {
        emitter.out.program.root = emitter.out.address();
        emitter.emit(root, ByteSet::ALL);
        emitter.out.add(Instruction::Finish);
    }
    let mut exports = vec![None; closed.lowered.instance_ids().len()];
    let mut pattern_numbers = vec![None; if emitter.makes_runs { exports.len() } else { 0 }];
    for &id in &module.exports {
        let procedure = &module.procedures[id.index()];
        let export = &mut exports[procedure.instance.index()];
        if procedure.builds || export.is_none() {
            *export = Some(emitter.export(id));
        }
        if let Some(numbers) = pattern_numbers.get_mut(procedure.instance.index()) {
            *numbers = Some(emitter.emit_patterns(procedure.body));
        }
    }
    if let Some(spaces) = module.spaces {
        emitter.emit_spaces(spaces, closed.with_every_skip.is_some());
    }
    while let Some((id, label)) = emitter.pending.pop() {
        let procedure = &module.procedures[id.index()];
        emitter.out.bind(label);
        emitter.emit(procedure.body, ByteSet::ALL);
        emitter.out.add(if procedure.role == Role::Tail {
            Instruction::Resume
        } else {
            Instruction::Return
        });
    }
    let members = module.procedures.iter().map(|procedure| procedure.member).collect();
    let instances = module.procedures.iter().map(|procedure| procedure.instance).collect();
    Program { exports, pattern_numbers, members, instances, ..emitter.out.finish() }
}

pub(super) struct Emitter<'m, 'a> {
    pub(super) module: &'m Module<'a>,
    pub(super) predictor: Predictor<'m, 'a>,
    pub(super) out: Assembler,
    /// Whether the input can hold indentation markers.
    pub(super) has_markers: bool,
    pub(super) is_tracked: bool,
    is_fallback: bool,
    pub(super) makes_runs: bool,
    /// The table of the filter for each expression that has been looked at, by its address.
    pub(super) filters: FxHashMap<*const OpData<'a>, Option<u32>>,
    labels: Vec<Option<Label>>,
    pending: Vec<(ProcedureId, Label)>,
}

/// How to tell, before running an expression, whether it may match.
pub(super) struct Guard<'a> {
    /// Whether the byte to look at is the one after any spaces.
    pub(super) peeks: bool,
    pub(super) bytes: ByteSet,
    /// What is left to run, once the guard has moved past those spaces.
    pub(super) rest: Op<'a>,
}

impl<'a> Emitter<'_, 'a> {
    /// `known` holds every byte that can be next.
    pub(super) fn emit(&mut self, op: Op<'a>, known: ByteSet) {
        if !op.is_pure || matches!(op.kind, OpKind::Match(..)) {
            return guarded(|| self.emit_kind(op, known));
        }
        let prediction = self.predictor.of(op);
        let (one, undecided) =
            (known & prediction.one, known & prediction.may_match() & !prediction.one);
        if (known & !prediction.empty).is_empty() {
            return;
        }
        if undecided.is_empty() {
            let set = self.out.set(prediction.one);
            return self.out.add(Instruction::Character { set, shape: NO_SHAPE });
        }
        if (known & prediction.matches()).is_empty() || one.len() < 2 {
            return guarded(|| self.emit_kind(op, known));
        }
        let (set, target) = (self.out.set(prediction.one), self.out.label());
        self.out.add(Instruction::CharacterOr { set, target });
        guarded(|| self.emit_kind(op, known & !one));
        self.out.bind(target);
    }

    pub(super) fn guard(&self, op: Op<'a>) -> Guard<'a> {
        let (peeks, rest) = match OpData::factors(&op) {
            [first, rest @ ..] if first.kind == OpKind::Skip => {
                (true, self.module.ops.sequence(rest.iter().copied()))
            }
            _ => (false, op),
        };
        Guard { peeks, bytes: self.predictor.of(rest).may_match(), rest }
    }

    /// Pushes a backtrack frame and runs `op`, unless its first byte rules it out.
    pub(super) fn emit_try(&mut self, op: Op<'a>, known: ByteSet, otherwise: Label) {
        let guard = self.guard(op);
        self.emit_guard(&guard, known, otherwise);
        self.emit(guard.rest, if guard.peeks { guard.bytes } else { known & guard.bytes });
    }

    pub(super) fn emit_guard(&mut self, guard: &Guard<'a>, known: ByteSet, otherwise: Label) {
        let instruction = if guard.peeks {
            Instruction::PeekTry { set: self.out.set(guard.bytes), otherwise }
        } else if let Some(span) = self.leading_span(guard, known) {
            let (span, set) = (self.out.set(span), self.out.set(guard.bytes));
            Instruction::TryPast { span, set, otherwise }
        } else if (known & !guard.bytes).is_empty() {
            Instruction::Push { otherwise }
        } else {
            Instruction::Try { set: self.out.set(guard.bytes), otherwise }
        };
        self.out.add(instruction);
    }

    /// The bytes that a guard can look past, as the blanks in `blank* "++"`. After those, the guarded
    /// code fails at the same bytes as at its start.
    fn leading_span(&self, guard: &Guard<'a>, known: ByteSet) -> Option<ByteSet> {
        let [first, second, ..] = OpData::factors(&guard.rest) else { return None };
        let (stops, next) = (self.predictor.of(guard.rest).fails, self.predictor.of(second));
        let is_selective = (next.may_match() & ByteSet::ASCII).len() <= MOST_BYTES_PAST_SPAN;
        let is_second_to_blame =
            (stops & !(self.predictor.of(first).empty & next.fails)).is_empty();
        // Such a look is never memoized, so it is a bet as an inlined loop is.
        (!self.is_fallback && is_selective && is_second_to_blame && !stops.is_empty())
            .then(|| self.predictor.runs(first, stops))
            .filter(|&span| !(span & known).is_empty())
    }

    /// Jumps unless the next byte is in `bytes`.
    pub(super) fn emit_test(&mut self, bytes: ByteSet, known: ByteSet, otherwise: Label) {
        if !(known & !bytes).is_empty() {
            let set = self.out.set(bytes);
            self.out.add(Instruction::Test { set, otherwise });
        }
    }

    fn emit_kind(&mut self, op: Op<'a>, known: ByteSet) {
        match &op.kind {
            OpKind::Skip => self.out.add(Instruction::Skip),
            OpKind::Match(terminal, leaf) => {
                self.emit_terminal(op, terminal, leaf.unwrap_or(NO_SHAPE), known)
            }
            OpKind::Dynamic(dynamic, leaf) => self.emit_dynamic(dynamic, *leaf),
            OpKind::Scope(body, closing) => self.emit_scope(body, closing, known),
            OpKind::Call(callee, _) => self.emit_call(*callee),
            OpKind::Sequence(factors) => self.emit_sequence(factors, known),
            OpKind::Choice(alternatives) => self.emit_choice(alternatives, known),
            OpKind::Repeat(body, repeat) => self.emit_repeat(body, *repeat, known),
            OpKind::Not(inner) => {
                if let OpKind::Dynamic(Dynamic::BackReference(slot), _) = inner.kind {
                    return self.out.add(Instruction::NotBackReference { slot });
                }
                let prediction = self.predictor.of(inner);
                if (known & !(prediction.fails | prediction.matches())).is_empty() {
                    return self.emit_test(prediction.fails, known, FAIL);
                }
                let end = self.out.label();
                // A filter looks farther than the words would, which would blur the reach.
                if let Some(table) = (!self.is_tracked).then(|| self.filter(inner)).flatten() {
                    self.out.add(Instruction::TestWords { table, otherwise: end });
                }
                self.emit_try(inner, known, end);
                self.out.add(Instruction::Reject);
                self.out.bind(end);
            }
            OpKind::Lookahead(inner) => {
                self.emit_try(inner, known, FAIL);
                self.out.add(Instruction::Rewind);
            }
            OpKind::Token(body, shape) => {
                // A rule that is no token may repeat one, such as `any`, that is a single character.
                let prediction = self.predictor.of(body);
                if (known & prediction.may_match() & !prediction.one).is_empty() {
                    let set = self.out.set(prediction.one);
                    return self.out.add(Instruction::CharacterToken { set, shape: *shape });
                }
                self.out.add(Instruction::Mark);
                self.emit(body, known);
                self.out.add(Instruction::Token { shape: *shape });
            }
            OpKind::Open => self.out.add(Instruction::Open),
            &OpKind::Reduce { shape, arity, is_opened } => {
                self.out.add(Instruction::Reduce { shape, arity, is_opened })
            }
            OpKind::Wrap(delta) => self.emit_wrap(*delta),
        }
    }

    pub(super) fn emit_wrap(&mut self, delta: u32) {
        if delta != 0 {
            self.out.add(Instruction::Wrap { delta });
        }
    }

    fn emit_sequence(&mut self, mut factors: &[Op<'a>], mut known: ByteSet) {
        while let Some(&factor) = factors.first() {
            let taken = self.emit_tower(factors);
            if taken == 0 {
                self.emit(factor, known);
            }
            let stays = matches!(factor.kind, OpKind::Open | OpKind::Not(_) | OpKind::Lookahead(_));
            known = match stays && taken == 0 {
                true => known & self.predictor.of(factor).may_match(),
                false => ByteSet::ALL,
            };
            factors = &factors[taken.max(1)..];
        }
    }

    fn emit_terminal(
        &mut self,
        op: Op<'a>,
        terminal: &std::sync::Arc<Terminal>,
        shape: u32,
        known: ByteSet,
    ) {
        if let Terminal::Literal(bytes) = &**terminal {
            match (&bytes[..], packed(bytes)) {
                ([], _) if shape == NO_SHAPE => return,
                (&[byte], _) if shape == NO_SHAPE => {
                    return self.out.add(Instruction::Byte { byte });
                }
                (&[byte], _) => return self.out.add(Instruction::ByteLeaf { byte, shape }),
                (_, Some((len, word))) => {
                    return self.out.add(Instruction::Literal { len, shape, word });
                }
                _ => {}
            }
        }
        let prediction = self.predictor.of(op);
        let instruction = if (known & !(prediction.fails | prediction.one)).is_empty() {
            Instruction::Character { set: self.out.set(prediction.one), shape }
        } else {
            self.out.program.terminals.push(terminal.clone());
            Instruction::Terminal { index: self.out.program.terminals.len() as u32 - 1, shape }
        };
        self.out.add(instruction);
    }

    fn emit_call(&mut self, id: ProcedureId) {
        let target = *self.labels[id.index()].get_or_insert_with(|| {
            let label = self.out.label();
            self.pending.push((id, label));
            label
        });
        let (callee, procedure) = (&self.module.procedures[id.index()], id.0);
        self.out.add(match callee.role {
            Role::Rule | Role::Loop => Instruction::Call { procedure, target, walk: NO_WALK },
            Role::Growing => Instruction::Grow { procedure, target },
            Role::Tail => Instruction::Subroutine { target },
        });
    }

    fn export(&mut self, id: ProcedureId) -> Address {
        let address = self.out.address();
        self.emit_call(id);
        self.out.add(Instruction::Finish);
        address
    }

    /// With `is_checked`, the routine also makes sure that a second skip gets no further.
    fn emit_spaces(&mut self, spaces: ProcedureId, is_checked: bool) {
        let body = self.module.procedures[spaces.index()].body;
        let prediction = self.predictor.of(body);
        let stops = prediction.empty | prediction.fails;
        let (simple, ends) = self.predictor.simple_spaces(body, stops);
        let classes = std::array::from_fn(|byte| match byte as u8 {
            byte if ends.contains(byte) => SpaceClass::Stop,
            byte if stops.contains(byte) => SpaceClass::StopIfFirst,
            byte if simple.contains(byte) => SpaceClass::Simple,
            _ => SpaceClass::Unknown,
        });
        self.out.program.spaces = Spaces { classes, routine: self.out.address(), is_checked };
        let ops = self.module.ops;
        let call = ops.make(OpKind::Call(spaces, false));
        let never_fails = matches!(body.kind, OpKind::Repeat(_, repeat) if repeat.min == 0);
        let skip = if never_fails { call } else { ops.choice([call, ops.sequence([])]) };
        self.emit(skip, ByteSet::ALL);
        if is_checked {
            let (set, otherwise) = (self.out.set(!stops), self.out.label());
            self.out.add(Instruction::Try { set, otherwise });
            self.emit(skip, !stops);
            self.out.add(Instruction::Stayed);
            self.out.bind(otherwise);
        }
        self.out.add(Instruction::Skipped);
    }
}

/// The length and the little-endian word of a literal of two to eight bytes.
pub(super) fn packed(bytes: &[u8]) -> Option<(u8, u64)> {
    let mut word = [0; 8];
    word.get_mut(..bytes.len())?.copy_from_slice(bytes);
    (bytes.len() > 1).then(|| (bytes.len() as u8, u64::from_le_bytes(word)))
}
