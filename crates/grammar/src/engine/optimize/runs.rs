//! Finds the bytes that an expression passes in any number and order, so that a scan can stand in for it.

use super::{Op, OpKind, Predictor, Repeat, Role};
use crate::engine::bytes::ByteSet;
use crate::engine::prediction::Prediction;
use crate::stack::guarded;

/// A space that may go on with more stops than this, such as a comment, is left to the rule.
const MOST_STOPS_LOST: usize = 2;

impl<'a> Predictor<'_, 'a> {
    /// The bytes of which `op` takes any run, whole, if one of `stops` follows that run.
    pub(crate) fn runs(&self, op: Op<'a>, stops: ByteSet) -> ByteSet {
        let covers = |bytes: ByteSet| (stops & !bytes).is_empty();
        guarded(|| match &op.kind {
            OpKind::Repeat(body, Repeat { min: 0 | 1, max, .. })
                if covers(self.of(body).fails) && *max != Some(0) =>
            {
                let single = if max.is_none() { self.of(body).one } else { ByteSet::NONE };
                // A run that mixed the two kinds would be taken in some other way.
                Some(single & ByteSet::ASCII)
                    .filter(|single| !single.is_empty())
                    .unwrap_or_else(|| self.runs(body, stops))
            }
            OpKind::Sequence(parts) => match parts.split_first() {
                Some((first, rest)) if rest.iter().all(|part| covers(self.of(part).empty)) => {
                    self.runs(first, stops)
                }
                _ => ByteSet::NONE,
            },
            OpKind::Choice(parts) => parts.first().map_or(ByteSet::NONE, |op| self.runs(op, stops)),
            OpKind::Token(body, _) => self.runs(body, stops),
            // Such a procedure is not left-recursive, so following first calls ends.
            OpKind::Call(callee, _)
                if self.module().procedures[callee.index()].role == Role::Rule =>
            {
                self.runs(self.module().procedures[callee.index()].body, stops)
            }
            OpKind::Skip
            | OpKind::Match(..)
            | OpKind::Dynamic(..)
            | OpKind::Scope(..)
            | OpKind::Call(..)
            | OpKind::Repeat(..)
            | OpKind::Not(_)
            | OpKind::Lookahead(_)
            | OpKind::Open
            | OpKind::Reduce { .. }
            | OpKind::Wrap(_) => ByteSet::NONE,
        })
    }

    /// As [`runs`](Predictor::runs) for the body of `spaces`, and those of `stops` that must follow.
    ///
    /// In `space = " " | "\n" (" " | "-->" rest)*`, a line break starts a space that may go on. Yet
    /// any run of blanks and line breaks is taken whole, unless a `-` follows. Giving up that stop
    /// spares most lines the rule.
    pub(crate) fn simple_spaces(&self, op: Op<'a>, stops: ByteSet) -> (ByteSet, ByteSet) {
        let OpKind::Repeat(space, Repeat { min: 0 | 1, max: None, .. }) = op.kind else {
            return (self.runs(op, stops), stops);
        };
        let (mut simple, mut ends, mut tails) =
            (self.of(space).one & ByteSet::ASCII, stops, Vec::new());
        for byte in (ByteSet::ASCII & !simple).iter() {
            if let Some(tail) = self.tail(space, byte).map(|tail| self.of(tail))
                && (stops & !tail.fails).len() <= MOST_STOPS_LOST
            {
                (simple, ends) = (simple | ByteSet::of(byte), ends & tail.fails);
                tails.push(tail);
            }
        }
        let is_foreseen = |tail: &Prediction| (simple & !(tail.one | tail.fails)).is_empty();
        if tails.is_empty()
            || !tails.iter().all(is_foreseen)
            || !(ends & !self.of(space).fails).is_empty()
        {
            return (self.runs(op, stops), stops);
        }
        (simple, ends)
    }

    /// The `tail`, if at `byte` this is sure to take that byte and then `tail*`.
    fn tail(&self, op: Op<'a>, byte: u8) -> Option<Op<'a>> {
        guarded(|| match &op.kind {
            OpKind::Sequence(parts) => match parts[..] {
                [head, rest] if self.of(head).one.contains(byte) => {
                    let OpKind::Repeat(tail, Repeat { min: 0, .. }) = rest.kind else {
                        return None;
                    };
                    Some(tail)
                }
                _ => None,
            },
            OpKind::Choice(parts) => {
                self.tail(parts.iter().find(|part| !self.of(part).fails.contains(byte))?, byte)
            }
            // Such a procedure is not left-recursive, so following first calls ends.
            OpKind::Call(callee, _)
                if self.module().procedures[callee.index()].role == Role::Rule =>
            {
                self.tail(self.module().procedures[callee.index()].body, byte)
            }
            OpKind::Skip
            | OpKind::Match(..)
            | OpKind::Dynamic(..)
            | OpKind::Scope(..)
            | OpKind::Call(..)
            | OpKind::Token(..)
            | OpKind::Repeat(..)
            | OpKind::Not(_)
            | OpKind::Lookahead(_)
            | OpKind::Open
            | OpKind::Reduce { .. }
            | OpKind::Wrap(_) => None,
        })
    }
}
