//! What the first byte alone says about an expression. Choices, loops and scans are laid out by it.

use std::cell::Cell;

use super::{Module, Op, OpKind, ProcedureId, Role};
use crate::engine::bytes::{ByteSet, END};
use crate::engine::lower::{CharacterClass, Terminal};
use crate::stack::guarded;
use crate::tree::shape::ShapeId;

/// Three sets of first bytes. For any other byte, the expression has to be run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outcome {
    pub(crate) fails: ByteSet,
    /// It matches without consuming.
    pub(crate) empty: ByteSet,
    /// It matches exactly the character that starts with this byte.
    pub(crate) one: ByteSet,
}

const ALWAYS_EMPTY: Outcome =
    Outcome { fails: ByteSet::NONE, empty: ByteSet::ALL, one: ByteSet::NONE };

impl Outcome {
    pub(crate) fn may_match(self) -> ByteSet {
        !(self.fails | ByteSet::INNER)
    }

    pub(crate) fn matches(self) -> ByteSet {
        self.empty | self.one
    }

    pub(crate) fn of_terminal(terminal: &Terminal) -> Outcome {
        let (may, one) = match terminal {
            Terminal::End => {
                return Outcome {
                    fails: !ByteSet::of(END),
                    empty: ByteSet::of(END),
                    one: ByteSet::NONE,
                };
            }
            Terminal::Literal(bytes) => match bytes[..] {
                [] => return ALWAYS_EMPTY,
                [only] if only.is_ascii() => (ByteSet::of(only), ByteSet::of(only)),
                [first, ..] => (ByteSet::of(first), ByteSet::NONE),
            },
            Terminal::Characters(classes) => {
                let (some, all) = leading_bytes(&classes[0]);
                (some, if classes.len() == 1 { all } else { ByteSet::NONE })
            }
        };
        Outcome { fails: !may, empty: ByteSet::NONE, one }
    }
}

/// The first bytes of which the class holds some character, and those of which it holds all.
fn leading_bytes(class: &CharacterClass) -> (ByteSet, ByteSet) {
    let (mut some, mut all) = (ByteSet::ascii(class.ascii()), ByteSet::ascii(class.ascii()));
    for lead in 0xC2..=0xF4_u8 {
        let (bits, shift, least) = match lead {
            ..0xE0 => (lead & 0x1F, 6, 0x80),
            0xE0..0xF0 => (lead & 0x0F, 12, 0x800),
            _ => (lead & 0x07, 18, 0x1_0000),
        };
        let first = (u32::from(bits) << shift).max(least);
        let last = (((u32::from(bits) + 1) << shift) - 1).min(char::MAX.into());
        let Some((from, to)) = class.range_from(first) else { break };
        if from <= last {
            some |= ByteSet::of(lead);
        }
        if from <= first && last <= to {
            all |= ByteSet::of(lead);
        }
    }
    (some, all)
}

/// Works outcomes out on demand, and keeps them in the expressions.
pub(crate) struct Outcomes<'m, 'a> {
    module: &'m Module<'a>,
    is_open: Vec<Cell<bool>>,
}

impl<'m, 'a> Outcomes<'m, 'a> {
    pub(crate) fn new(module: &'m Module<'a>) -> Outcomes<'m, 'a> {
        Outcomes { module, is_open: vec![Cell::new(false); module.procedures.len()] }
    }

    pub(crate) fn of(&self, op: Op<'a>) -> Outcome {
        match op.outcome.get() {
            Some(outcome) => *outcome,
            None => {
                let outcome = guarded(|| self.work_out(op));
                *op.outcome.get_or_init(|| outcome)
            }
        }
    }

    /// The shape of the one leaf that `op` pushes at `byte`, if that is all it does there.
    pub(crate) fn leaf(&self, op: Op<'a>, byte: u8) -> Option<ShapeId> {
        let mut leaf = None;
        self.follow(op, byte, &mut leaf).and(leaf)
    }

    fn follow(&self, op: Op<'a>, byte: u8, leaf: &mut Option<ShapeId>) -> Option<()> {
        let outcome = self.of(op);
        let is_wrap = matches!(op.kind, OpKind::Wrap(_));
        // Once the byte is consumed, nothing more is known of the input.
        if leaf.is_some() && !is_wrap || !outcome.matches().contains(byte) {
            return None;
        }
        guarded(|| match &op.kind {
            _ if op.is_pure => outcome.empty.contains(byte).then_some(()),
            OpKind::Match(_, shape) if outcome.one.contains(byte) => {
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
            _ => None,
        })
    }

    fn of_procedure(&self, id: ProcedureId) -> Outcome {
        let procedure = &self.module.procedures[id.index()];
        if procedure.role == Role::Growing {
            return Outcome { fails: procedure.fails, ..Outcome::default() };
        }
        if self.is_open[id.index()].replace(true) {
            return Outcome::default();
        }
        let outcome = self.of(procedure.body);
        self.is_open[id.index()].set(false);
        outcome
    }

    fn work_out(&self, op: Op<'a>) -> Outcome {
        let unknown = Outcome::default();
        match &op.kind {
            OpKind::Open | OpKind::Reduce { .. } | OpKind::Wrap(_) => ALWAYS_EMPTY,
            OpKind::Skip => self.module.spaces.map_or(ALWAYS_EMPTY, |spaces| {
                let spaces = self.of_procedure(spaces);
                Outcome { empty: spaces.empty | spaces.fails, ..unknown }
            }),
            OpKind::Match(terminal, _) => Outcome::of_terminal(terminal),
            OpKind::Call(callee, _) => self.of_procedure(*callee),
            OpKind::Token(body, _) => self.of(body),
            OpKind::Not(inner) => {
                let inner = self.of(inner);
                Outcome { fails: inner.matches(), empty: inner.fails, ..unknown }
            }
            OpKind::Lookahead(inner) => {
                let inner = self.of(inner);
                Outcome { fails: inner.fails, empty: inner.matches(), ..unknown }
            }
            OpKind::Repeat(body, repeat) => match (self.of(body), repeat.min, repeat.max) {
                (_, _, Some(0)) => ALWAYS_EMPTY,
                (body, 0, Some(1)) => {
                    Outcome { empty: body.fails | body.empty, one: body.one, ..unknown }
                }
                (body, 0, _) => Outcome { empty: body.fails, ..unknown },
                (body, _, _) => Outcome { fails: body.fails, ..unknown },
            },
            OpKind::Choice(parts) => {
                let mut all = Outcome { fails: ByteSet::ALL, ..unknown };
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
