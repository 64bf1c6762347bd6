//! Works out the [`Prediction`] of each expression from those of its parts.

use std::cell::Cell;

use super::{Module, Op, OpKind, ProcedureId, Role};
use crate::engine::bytes::ByteSet;
use crate::engine::prediction::{ALWAYS_EMPTY, Prediction};
use crate::stack::guarded;
use crate::tree::shape::ShapeId;

/// Works predictions out on demand, and keeps them in the expressions.
pub(crate) struct Predictor<'m, 'a> {
    module: &'m Module<'a>,
    is_open: Vec<Cell<bool>>,
}

impl<'m, 'a> Predictor<'m, 'a> {
    pub(crate) fn new(module: &'m Module<'a>) -> Predictor<'m, 'a> {
        Predictor { module, is_open: vec![Cell::new(false); module.procedures.len()] }
    }

    pub(super) fn module(&self) -> &'m Module<'a> {
        self.module
    }

    pub(crate) fn of(&self, op: Op<'a>) -> Prediction {
        match op.prediction.get() {
            Some(prediction) => *prediction,
            None => {
                let prediction = guarded(|| self.work_out(op));
                *op.prediction.get_or_init(|| prediction)
            }
        }
    }

    /// The shape of the one leaf that `op` pushes at `byte`, if that is all it does there.
    pub(crate) fn leaf(&self, op: Op<'a>, byte: u8) -> Option<ShapeId> {
        let mut leaf = None;
        self.follow(op, byte, &mut leaf).and(leaf)
    }

    fn follow(&self, op: Op<'a>, byte: u8, leaf: &mut Option<ShapeId>) -> Option<()> {
        let prediction = self.of(op);
        let is_wrap = matches!(op.kind, OpKind::Wrap(_));
        // Once the byte is consumed, nothing more is known of the input.
        if leaf.is_some() && !is_wrap || !prediction.matches().contains(byte) {
            return None;
        }
        guarded(|| match &op.kind {
            _ if op.is_pure => prediction.empty.contains(byte).then_some(()),
            OpKind::Match(_, shape) if prediction.one.contains(byte) => {
                *leaf = *shape;
                Some(())
            }
            OpKind::Wrap(delta) => leaf.as_mut().map(|shape| *shape = shape.wrapping_add(*delta)),
            OpKind::Sequence(parts) => {
                parts.iter().try_for_each(|part| self.follow(part, byte, leaf))
            }
            OpKind::Choice(parts) => self.follow(
                parts.iter().find(|part| !self.of(part).fails.contains(byte))?,
                byte,
                leaf,
            ),
            OpKind::Call(callee, _) => {
                self.follow(self.module.procedures[callee.index()].body, byte, leaf)
            }
            OpKind::Skip
            | OpKind::Match(..)
            | OpKind::Dynamic(..)
            | OpKind::Scope(..)
            | OpKind::Repeat(..)
            | OpKind::Not(_)
            | OpKind::Lookahead(_)
            | OpKind::Token(..)
            | OpKind::Open
            | OpKind::Reduce { .. } => None,
        })
    }

    fn of_procedure(&self, id: ProcedureId) -> Prediction {
        let procedure = &self.module.procedures[id.index()];
        if procedure.role == Role::Growing {
            return Prediction { fails: procedure.fails, ..Prediction::default() };
        }
        if self.is_open[id.index()].replace(true) {
            return Prediction::default();
        }
        let prediction = self.of(procedure.body);
        self.is_open[id.index()].set(false);
        prediction
    }

    fn work_out(&self, op: Op<'a>) -> Prediction {
        let unknown = Prediction::default();
        match &op.kind {
            OpKind::Open | OpKind::Reduce { .. } | OpKind::Wrap(_) => ALWAYS_EMPTY,
            OpKind::Skip => self.module.spaces.map_or(ALWAYS_EMPTY, |spaces| {
                let spaces = self.of_procedure(spaces);
                Prediction { empty: spaces.empty | spaces.fails, ..unknown }
            }),
            OpKind::Match(terminal, _) => Prediction::of_terminal(terminal),
            OpKind::Call(callee, _) => self.of_procedure(*callee),
            OpKind::Token(body, _) => self.of(body),
            OpKind::Dynamic(..) => unknown,
            // Where the body matches, the scope still has work to do, so it must be run.
            OpKind::Scope(body, _) => Prediction { fails: self.of(body).fails, ..unknown },
            OpKind::Not(inner) => {
                let inner = self.of(inner);
                Prediction { fails: inner.matches(), empty: inner.fails, ..unknown }
            }
            OpKind::Lookahead(inner) => {
                let inner = self.of(inner);
                Prediction { fails: inner.fails, empty: inner.matches(), ..unknown }
            }
            OpKind::Repeat(body, repeat) => match (self.of(body), repeat.min, repeat.max) {
                (_, _, Some(0)) => ALWAYS_EMPTY,
                (body, 0, Some(1)) => {
                    Prediction { empty: body.fails | body.empty, one: body.one, ..unknown }
                }
                (body, 0, _) => Prediction { empty: body.fails, ..unknown },
                (body, _, _) => Prediction { fails: body.fails, ..unknown },
            },
            OpKind::Choice(parts) => {
                let mut all = Prediction { fails: ByteSet::ALL, ..unknown };
                for part in parts.iter().map(|part| self.of(part)) {
                    all.empty |= all.fails & part.empty;
                    all.one |= all.fails & part.one;
                    all.fails = all.fails & part.fails;
                }
                all
            }
            OpKind::Sequence(parts) => {
                let mut all = ALWAYS_EMPTY;
                for part in parts {
                    if !matches!(part.kind, OpKind::Open | OpKind::Reduce { .. } | OpKind::Wrap(_))
                    {
                        all.one = ByteSet::NONE;
                    }
                    // Looking no further than the start keeps this from following recursion.
                    if !all.empty.is_empty() {
                        let part = self.of(part);
                        all.fails |= all.empty & part.fails;
                        all.one |= all.empty & part.one;
                        all.empty = all.empty & part.empty;
                    }
                }
                all
            }
        }
    }
}
