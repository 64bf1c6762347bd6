//! Turns instances into procedures. Skips that cannot move are dropped here, and case rules are
//! spliced into the choices that apply them.

use super::shapes::Making;
use super::{
    Closing, Columns, LoopId, Module, Op, OpData, OpKind, Ops, Procedure, ProcedureId, Purpose,
    Repeat, Role, Shapes,
};
use crate::Repetition;
use crate::engine::bytes::ByteSet;
use crate::engine::lower::{InstanceId, TermId, TermKind};
use crate::engine::{Closed, allows_empty_rows};
use crate::stack::guarded;
use crate::tree::shape::TERMINAL;

pub(super) fn translate<'a>(ops: Ops<'a>, closed: &Closed, purpose: &Purpose) -> Module<'a> {
    let lowered = &closed.lowered;
    let mut translator = Translator {
        ops,
        closed,
        is_inside_tokens: matches!(purpose, Purpose::Inside(_)),
        ids: vec![[None; 2]; lowered.instance_ids().len()],
        wanted: Vec::new(),
    };
    let shapes = match purpose {
        Purpose::Tree(shapes) | Purpose::Reuse(shapes) | Purpose::Inside(shapes) => Some(&**shapes),
        Purpose::Probe => None,
    };
    let mut module =
        Module { ops, procedures: Vec::new(), root: None, exports: Vec::new(), spaces: None };
    if let Purpose::Inside(shapes) = purpose {
        let tokens = outermost_tokens(closed, shapes).into_iter();
        module.exports = tokens.map(|token| translator.procedure(token, true)).collect();
    } else {
        module.root = Some(translator.term(lowered.root, shapes.is_some(), &mut false));
        module.spaces = lowered.spaces_instance().map(|spaces| translator.procedure(spaces, false));
    }
    while let Some(&(instance, builds)) = translator.wanted.get(module.procedures.len()) {
        let facts = closed.analysis.of(instance);
        let role = match facts.member {
            None => Role::Rule,
            Some(_) if facts.is_loop => Role::Loop,
            Some(_) => Role::Growing,
        };
        let fails = if facts.is_nullable { ByteSet::NONE } else { !facts.first };
        let body = translator.body(instance, shapes.filter(|_| builds));
        module.procedures.push(Procedure {
            instance,
            builds,
            role,
            body,
            member: facts.member,
            fails,
        });
    }
    if purpose.is_tracked() {
        module.exports = (0..module.procedures.len() as u32).map(ProcedureId).collect();
    }
    module
}

/// The tokens that a tree can hold: those that something other than a token applies.
fn outermost_tokens(closed: &Closed, shapes: &Shapes) -> Vec<InstanceId> {
    let lowered = &closed.lowered;
    let owners = lowered.instance_ids().filter(|&id| shapes.token(id).is_none());
    let mut pending: Vec<TermId> = owners.filter_map(|id| lowered.body(id)).collect();
    let mut tokens = Vec::new();
    while let Some(term) = pending.pop() {
        match &lowered.term(term).kind {
            TermKind::Apply(callee) => tokens.extend(shapes.token(*callee).map(|_| *callee)),
            TermKind::Terminal(_) | TermKind::Dynamic(_) | TermKind::Not(_) => {}
            TermKind::Choice(parts) | TermKind::Sequence(parts) => pending.extend(parts),
            TermKind::Repeat(part, _) | TermKind::Lookahead(part) => pending.push(*part),
        }
    }
    tokens.sort_unstable_by_key(|token| token.0);
    tokens.dedup();
    tokens
}

struct Translator<'a, 'c> {
    ops: Ops<'a>,
    closed: &'c Closed,
    is_inside_tokens: bool,
    /// For each instance, its procedure that only matches and its procedure that builds.
    ids: Vec<[Option<ProcedureId>; 2]>,
    wanted: Vec<(InstanceId, bool)>,
}

impl<'a> Translator<'a, '_> {
    fn procedure(&mut self, instance: InstanceId, builds: bool) -> ProcedureId {
        *self.ids[instance.index()][usize::from(builds)].get_or_insert_with(|| {
            self.wanted.push((instance, builds));
            ProcedureId(self.wanted.len() as u32 - 1)
        })
    }

    /// The body of an instance. It builds the instance's node if there are `shapes`.
    fn body(&mut self, instance: InstanceId, shapes: Option<&Shapes>) -> Op<'a> {
        let token =
            shapes.filter(|_| !self.is_inside_tokens).and_then(|shapes| shapes.token(instance));
        if let Some(shape) = token {
            let call = OpKind::Call(self.procedure(instance, false), false);
            return self.ops.make(OpKind::Token(self.ops.make(call), shape));
        }
        let (ops, alternatives) = (self.ops, self.closed.lowered.alternatives(instance));
        let translated = alternatives.iter().enumerate().map(|(index, &term)| {
            let making = shapes.map(|shapes| shapes.making(instance, index));
            self.alternative(instance, term, making, shapes)
        });
        let body = ops.choice(translated);
        match &self.closed.lowered.instance(instance).check {
            Some(check) => ops.make(OpKind::Scope(body, Closing::Judge(check.clone()))),
            None => body,
        }
    }

    fn alternative(
        &mut self,
        owner: InstanceId,
        term: TermId,
        making: Option<Making>,
        shapes: Option<&Shapes>,
    ) -> Op<'a> {
        let (ops, Closed { lowered, analysis, .. }) = (self.ops, self.closed);
        let is_skipped = analysis.of(owner).is_entered_skipped;
        let matching = match lowered.applied(term) {
            Some(case) if analysis.of(case).is_spliced => guarded(|| self.body(case, shapes)),
            _ => self.term(term, making.is_some(), &mut { is_skipped }),
        };
        let matching = match lowered.instance(owner).check {
            _ if !lowered.term(term).has_captures => matching,
            Some(_) => self.attempt(term, matching),
            None => ops.make(OpKind::Scope(matching, Closing::Forget)),
        };
        match making {
            None => matching,
            Some(Making::Wrap(delta)) => ops.sequence([matching, ops.make(OpKind::Wrap(delta))]),
            Some(Making::Record(shape)) => {
                let arity = lowered.term(term).expr.arity() as u32;
                let is_opened = !self.starts_with_node(term, is_skipped);
                let reduce = ops.make(OpKind::Reduce { shape, arity, is_opened });
                // The alternatives of a spliced case stay alternatives, for the passes to see.
                let is_case = lowered.applied(term).is_some();
                let parts = if is_case { OpData::alternatives(&matching) } else { &[matching] };
                let open = is_opened.then(|| ops.make(OpKind::Open));
                ops.choice(
                    parts.iter().map(|&part| ops.sequence(open.into_iter().chain([part, reduce]))),
                )
            }
        }
    }

    /// `is_skipped` says whether spaces have just been skipped, before and then after the term.
    fn term(&mut self, id: TermId, builds: bool, is_skipped: &mut bool) -> Op<'a> {
        let (ops, term) = (self.ops, self.closed.lowered.term(id));
        let skip = (term.skips_spaces && !*is_skipped).then(|| ops.make(OpKind::Skip));
        let before = *is_skipped || term.skips_spaces && self.closed.analysis.is_skip_idempotent;
        *is_skipped = false;
        let op = guarded(|| match &term.kind {
            TermKind::Terminal(terminal) => {
                ops.make(OpKind::Match(terminal.clone(), builds.then_some(TERMINAL)))
            }
            TermKind::Dynamic(dynamic) => {
                ops.make(OpKind::Dynamic(dynamic.clone(), builds.then_some(TERMINAL)))
            }
            TermKind::Apply(callee) => {
                ops.make(OpKind::Call(self.procedure(*callee, builds), builds))
            }
            TermKind::Choice(parts) => ops.choice(parts.iter().map(|&part| {
                let branch = self.term(part, builds, &mut { before });
                self.attempt(part, branch)
            })),
            TermKind::Sequence(parts) => {
                *is_skipped = before;
                ops.sequence(parts.iter().map(|&part| self.term(part, builds, is_skipped)))
            }
            TermKind::Repeat(row, count) => {
                let body = self.term(*row, builds, &mut (before && count.max() == Some(1)));
                let body = self.attempt(*row, body);
                let arity = term.expr.arity() as u32;
                let is_optional = *count == Repetition::Optional;
                let columns =
                    (builds && arity > 0).then_some(Columns { count: arity, is_optional });
                let endless = (!allows_empty_rows(*count)).then_some(id);
                let id = count.max().is_none().then_some(LoopId::Repetition(id));
                ops.make(OpKind::Repeat(
                    body,
                    Repeat { min: count.min(), max: count.max(), columns, endless, id },
                ))
            }
            TermKind::Not(inner) => {
                *is_skipped = before;
                ops.make(OpKind::Not(self.term(*inner, false, &mut { before })))
            }
            TermKind::Lookahead(inner) => {
                *is_skipped = before;
                ops.make(OpKind::Lookahead(self.term(*inner, builds, &mut { before })))
            }
        });
        let record = |op, &capture| ops.make(OpKind::Scope(op, Closing::Record(capture)));
        let op = term.captures.as_deref().unwrap_or_default().iter().fold(op, record);
        skip.map_or(op, |skip| ops.sequence([skip, op]))
    }

    /// Makes sure that `op`, the translation of a term, leaves no capture behind if it fails.
    fn attempt(&self, id: TermId, op: Op<'a>) -> Op<'a> {
        let term = self.closed.lowered.term(id);
        let needs_scope = term.has_captures && term.captures.is_none();
        if needs_scope { self.ops.make(OpKind::Scope(op, Closing::Keep)) } else { op }
    }

    /// Whether the term gives a node, and its first node starts where the term does.
    fn starts_with_node(&self, id: TermId, is_skipped: bool) -> bool {
        let lowered = &self.closed.lowered;
        let term = lowered.term(id);
        let starts = |part: &TermId| guarded(|| self.starts_with_node(*part, is_skipped));
        let is_not = |part: &&TermId| matches!(lowered.term(**part).kind, TermKind::Not(_));
        match &term.kind {
            _ if term.skips_spaces && !is_skipped => false,
            TermKind::Terminal(_) | TermKind::Dynamic(_) | TermKind::Apply(_) => true,
            TermKind::Not(_) => false,
            TermKind::Sequence(parts) => {
                parts.iter().find(|part| !is_not(part)).is_some_and(starts)
            }
            TermKind::Choice(parts) => parts.iter().all(starts),
            TermKind::Repeat(part, _) | TermKind::Lookahead(part) => starts(part),
        }
    }
}
