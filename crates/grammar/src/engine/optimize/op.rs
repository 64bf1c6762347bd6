//! The optimizer's expressions. They say how nodes are built as well as what is matched, in
//! postfix order, so that a rule's body can be moved into its caller as it is.

use std::cell::OnceCell;
use std::sync::Arc;

use typed_arena::Arena;

use super::ProcedureId;
use crate::engine::captures::{Capture, Slot};
use crate::engine::lower::{CharacterClass, Check, Dynamic, InstanceId, TermId, Terminal};
use crate::engine::prediction::Prediction;
use crate::stack::guarded;
use crate::tree::shape::ShapeId;

pub(crate) type Op<'a> = &'a OpData<'a>;

type Ranges = Vec<(u32, u32)>;

/// A class of more ranges than this stays by itself, since each merge would copy it.
const WIDEST_MERGED: usize = 32;

pub(crate) struct OpData<'a> {
    pub(crate) kind: OpKind<'a>,
    pub(crate) size: usize,
    /// Whether it leaves the stack of nodes alone.
    pub(crate) is_pure: bool,
    pub(crate) has_call: bool,
    pub(crate) has_loop: bool,
    /// Whether it reads or writes the captures of the application around it.
    pub(crate) uses_captures: bool,
    pub(super) prediction: OnceCell<Prediction>,
}

#[derive(PartialEq)]
pub(crate) enum OpKind<'a> {
    /// Skips spaces.
    Skip,
    /// Matches a terminal, and pushes a leaf if there is a shape.
    Match(Arc<Terminal>, Option<ShapeId>),
    /// The same for a back-reference or a scanner.
    Dynamic(Dynamic, Option<ShapeId>),
    /// Takes back the captures of the body if that fails, and else closes as it says.
    Scope(Op<'a>, Closing),
    /// Calls a procedure, which changes the stack if the flag is set.
    Call(ProcedureId, bool),
    Sequence(Vec<Op<'a>>),
    Choice(Vec<Op<'a>>),
    Repeat(Op<'a>, Repeat),
    Not(Op<'a>),
    Lookahead(Op<'a>),
    /// Pushes a token for what the pure body matches.
    Token(Op<'a>, ShapeId),
    /// Pushes the current position, for a `Reduce` whose first child may start later.
    Open,
    /// Replaces the top `arity` nodes by their parent.
    Reduce {
        shape: ShapeId,
        arity: u32,
        is_opened: bool,
    },
    /// Puts the top node under one or more rules, by adding to its shape.
    Wrap(u32),
}

/// What a scope does once its body has matched.
#[derive(Clone, PartialEq)]
pub(crate) enum Closing {
    Record(Capture),
    /// Nothing: the captures stay.
    Keep,
    /// Ends an application, whose captures nobody else may see.
    Forget,
    /// Asks a condition, and then forgets.
    Judge(Arc<Check>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Repeat {
    pub(crate) min: u32,
    pub(crate) max: Option<u32>,
    pub(crate) columns: Option<Columns>,
    /// The repetition to blame if a turn consumes nothing, unless that is allowed.
    pub(crate) endless: Option<TermId>,
    /// Set if what a turn does depends on its position alone, so that turns can be memoized.
    pub(crate) id: Option<LoopId>,
}

/// Names a loop in the same way for every program and for the plain mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LoopId {
    Repetition(TermId),
    LeftRecursion(InstanceId),
}

/// The iteration nodes that a repetition makes of its rows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Columns {
    pub(crate) count: u32,
    pub(crate) is_optional: bool,
}

/// Makes expressions in normal form.
#[derive(Clone, Copy)]
pub(crate) struct Ops<'a>(&'a Arena<OpData<'a>>);

impl PartialEq for OpData<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && guarded(|| self.kind == other.kind)
    }
}

impl<'a> OpKind<'a> {
    pub(crate) fn parts(&self) -> &[Op<'a>] {
        match self {
            OpKind::Sequence(parts) | OpKind::Choice(parts) => parts,
            OpKind::Repeat(part, _)
            | OpKind::Not(part)
            | OpKind::Lookahead(part)
            | OpKind::Scope(part, _)
            | OpKind::Token(part, _) => std::slice::from_ref(part),
            OpKind::Skip
            | OpKind::Match(..)
            | OpKind::Dynamic(..)
            | OpKind::Call(..)
            | OpKind::Open
            | OpKind::Reduce { .. }
            | OpKind::Wrap(_) => &[],
        }
    }
}

impl<'a> OpData<'a> {
    /// The parts of a sequence, or else the expression alone.
    pub(crate) fn factors<'s>(op: &'s Op<'a>) -> &'s [Op<'a>] {
        if let OpKind::Sequence(parts) = &op.kind { parts } else { std::slice::from_ref(op) }
    }

    /// The parts of a choice, or else the expression alone.
    pub(crate) fn alternatives<'s>(op: &'s Op<'a>) -> &'s [Op<'a>] {
        if let OpKind::Choice(parts) = &op.kind { parts } else { std::slice::from_ref(op) }
    }

    pub(crate) fn for_each_call(&self, visit: &mut impl FnMut(ProcedureId)) {
        if let OpKind::Call(callee, _) = self.kind {
            visit(callee);
        } else if self.has_call {
            guarded(|| self.kind.parts().iter().for_each(|part| part.for_each_call(visit)));
        }
    }

    /// The code points that it matches, and its leaf, if it is one character.
    fn character(&self) -> Option<(Ranges, Option<ShapeId>)> {
        let OpKind::Match(terminal, leaf) = &self.kind else { return None };
        match &**terminal {
            Terminal::Characters(classes)
                if classes.len() == 1 && classes[0].ranges().len() <= WIDEST_MERGED =>
            {
                Some((classes[0].ranges().to_vec(), *leaf))
            }
            Terminal::Literal(bytes) => {
                let mut characters = std::str::from_utf8(bytes).ok()?.chars();
                let only = u32::from(characters.next()?);
                characters.next().is_none().then(|| (vec![(only, only)], *leaf))
            }
            Terminal::Characters(_) | Terminal::End => None,
        }
    }
}

impl<'a> Ops<'a> {
    pub(super) fn new(arena: &'a Arena<OpData<'a>>) -> Ops<'a> {
        Ops(arena)
    }

    pub(crate) fn make(self, kind: OpKind<'a>) -> Op<'a> {
        let parts = kind.parts();
        let changes_stack = match &kind {
            OpKind::Match(_, leaf) | OpKind::Dynamic(_, leaf) => leaf.is_some(),
            OpKind::Call(_, builds) => *builds,
            OpKind::Repeat(_, repeat) => repeat.columns.is_some(),
            OpKind::Token(..) | OpKind::Open | OpKind::Reduce { .. } | OpKind::Wrap(_) => true,
            OpKind::Skip
            | OpKind::Sequence(_)
            | OpKind::Choice(_)
            | OpKind::Not(_)
            | OpKind::Scope(..)
            | OpKind::Lookahead(_) => false,
        };
        let is_loop = matches!(kind, OpKind::Repeat(_, repeat) if repeat.max != Some(1));
        let uses_captures = if let OpKind::Scope(_, closing) = &kind {
            matches!(closing, Closing::Record(_) | Closing::Keep)
        } else {
            matches!(kind, OpKind::Dynamic(Dynamic::BackReference(_), _))
                || parts.iter().any(|part| part.uses_captures)
        };
        self.0.alloc(OpData {
            uses_captures,
            size: 1 + parts.iter().map(|part| part.size).sum::<usize>(),
            is_pure: !changes_stack && parts.iter().all(|part| part.is_pure),
            has_call: matches!(kind, OpKind::Call(..)) || parts.iter().any(|part| part.has_call),
            has_loop: is_loop || parts.iter().any(|part| part.has_loop),
            prediction: OnceCell::new(),
            kind,
        })
    }

    /// Flattens, and folds each `Wrap` into whatever made the node.
    pub(crate) fn sequence(self, parts: impl IntoIterator<Item = Op<'a>>) -> Op<'a> {
        let mut factors: Vec<Op<'a>> = Vec::new();
        for part in parts {
            for &factor in OpData::factors(&part) {
                if let OpKind::Wrap(delta) = factor.kind
                    && let Some(last) = factors.last_mut()
                    && let Some(wrapped) = self.wrapped(last, delta)
                {
                    *last = wrapped;
                } else {
                    factors.push(factor);
                }
            }
        }
        match factors[..] {
            [only] => only,
            _ => self.make(OpKind::Sequence(factors)),
        }
    }

    /// Flattens, and merges neighbouring characters into one class.
    pub(crate) fn choice(self, parts: impl IntoIterator<Item = Op<'a>>) -> Op<'a> {
        let mut flat = Vec::new();
        parts.into_iter().for_each(|part| flat.extend(OpData::alternatives(&part)));
        let mut flat = flat.into_iter().map(|op: Op<'a>| (op, op.character())).peekable();
        let mut alternatives = Vec::new();
        while let Some((mut op, character)) = flat.next() {
            if let Some((mut ranges, leaf)) = character {
                let mut is_merged = false;
                while let Some((_, Some((more, _)))) =
                    flat.next_if(|(_, next)| next.as_ref().is_some_and(|next| next.1 == leaf))
                {
                    ranges.extend(more);
                    is_merged = true;
                }
                if is_merged {
                    let class = Terminal::Characters([CharacterClass::new(ranges)].into());
                    op = self.make(OpKind::Match(Arc::new(class), leaf));
                }
            }
            alternatives.push(op);
        }
        match alternatives[..] {
            [only] => only,
            _ => self.make(OpKind::Choice(alternatives)),
        }
    }

    /// The same expression with `change` applied to each part.
    pub(super) fn map(self, op: Op<'a>, change: &mut impl FnMut(Op<'a>) -> Op<'a>) -> Op<'a> {
        let parts: Vec<_> = guarded(|| op.kind.parts().iter().map(|part| change(part)).collect());
        if parts.iter().zip(op.kind.parts()).all(|(new, old)| std::ptr::eq(*new, *old)) {
            return op;
        }
        match op.kind {
            OpKind::Choice(_) => self.choice(parts),
            OpKind::Repeat(_, repeat) => self.make(OpKind::Repeat(parts[0], repeat)),
            OpKind::Not(_) => self.make(OpKind::Not(parts[0])),
            OpKind::Lookahead(_) => self.make(OpKind::Lookahead(parts[0])),
            OpKind::Token(_, shape) => self.make(OpKind::Token(parts[0], shape)),
            OpKind::Scope(_, ref closing) => self.make(OpKind::Scope(parts[0], closing.clone())),
            OpKind::Sequence(_) => self.sequence(parts),
            OpKind::Skip
            | OpKind::Match(..)
            | OpKind::Dynamic(..)
            | OpKind::Call(..)
            | OpKind::Open
            | OpKind::Reduce { .. }
            | OpKind::Wrap(_) => unreachable!("it has no part that could have changed"),
        }
    }

    /// `op` with a terminal that never matches for each back-reference outside its scopes. The
    /// slots of those are added to `slots`.
    pub(crate) fn without_references(self, op: Op<'a>, slots: &mut Vec<Slot>) -> Op<'a> {
        if let OpKind::Dynamic(Dynamic::BackReference(slot), _) = op.kind {
            if !slots.contains(&slot) {
                slots.push(slot);
            }
            return self.make(OpKind::Match(Arc::new(Terminal::never()), None));
        }
        if !op.uses_captures || matches!(op.kind, OpKind::Scope(..)) {
            return op;
        }
        self.map(op, &mut |part| self.without_references(part, slots))
    }

    fn wrapped(self, op: Op<'a>, delta: u32) -> Option<Op<'a>> {
        let add = |shape: &u32| shape.wrapping_add(delta);
        Some(self.make(match &op.kind {
            OpKind::Match(terminal, Some(shape)) => {
                OpKind::Match(terminal.clone(), Some(add(shape)))
            }
            OpKind::Token(body, shape) => OpKind::Token(body, add(shape)),
            OpKind::Wrap(inner) => OpKind::Wrap(add(inner)),
            OpKind::Reduce { shape, arity, is_opened } => {
                OpKind::Reduce { shape: add(shape), arity: *arity, is_opened: *is_opened }
            }
            OpKind::Choice(alternatives) => {
                let wrap = self.make(OpKind::Wrap(delta));
                OpKind::Choice(guarded(|| {
                    alternatives.iter().map(|&part| self.sequence([part, wrap])).collect()
                }))
            }
            OpKind::Skip
            | OpKind::Match(_, None)
            | OpKind::Dynamic(..)
            | OpKind::Scope(..)
            | OpKind::Call(..)
            | OpKind::Sequence(_)
            | OpKind::Repeat(..)
            | OpKind::Not(_)
            | OpKind::Lookahead(_)
            | OpKind::Open => return None,
        }))
    }
}
