//! Tells keywords from names, which the first byte cannot.
//!
//! A *keyword* is a literal with a `~` after it, its *boundary*, as in `"if" ~letter`. In
//!
//! ```text
//! Statement = Exp ";" | "if" ~letter …        Exp = … name        name = ~("if" ~letter) letter+
//! ```
//!
//! both alternatives may start with `i`, so each `if` would go all the way down through `Exp`, only
//! to fail in `name`. That can be foreseen: [`Foresight`] runs `Exp` on the text `if`, with nothing
//! known of the rest but that the boundary holds. Since it fails there, the two alternatives exclude
//! each other, and the cheap one can be tried first.

use super::{Module, Op, OpData, OpKind, Predictor, Role};
use crate::engine::bytes::ByteSet;
use crate::engine::lower::Terminal;

/// How many expressions one question may look at. That bounds the recursion too.
const MOST_STEPS: u32 = 400;
/// Reordering compares each alternative with those before it.
const WIDEST_CHOICE: usize = 64;

/// In every choice, moves each keyword before the costlier alternatives that it excludes.
pub(super) fn put_keywords_first(module: &mut Module<'_>) {
    let predictor = Predictor::new(module);
    let bodies = module.procedures.iter().map(|procedure| reorder(&predictor, procedure.body));
    let (bodies, root) = (Vec::from_iter(bodies), module.root.map(|op| reorder(&predictor, op)));
    module.procedures.iter_mut().zip(bodies).for_each(|(procedure, body)| procedure.body = body);
    module.root = root;
}

fn reorder<'a>(predictor: &Predictor<'_, 'a>, op: Op<'a>) -> Op<'a> {
    let ops = predictor.module().ops;
    // Without a call, an alternative fails about as fast as a keyword does.
    if !op.has_call {
        return op;
    }
    let op = ops.map(op, &mut |part| reorder(predictor, part));
    let alternatives = OpData::alternatives(&op);
    if alternatives.len() > WIDEST_CHOICE {
        return op;
    }
    let (mut ordered, mut has_moved) = (Vec::<Op<'a>>::new(), false);
    for &alternative in alternatives {
        let mut place = ordered.len();
        if let Some((text, _)) = keyword(alternative) {
            let is_rival = |earlier: Op<'a>| {
                keyword(earlier).is_none() && !predictor.of(earlier).fails.contains(text[0])
            };
            let first = ordered.iter().position(|&earlier| is_rival(earlier)).unwrap_or(place);
            if ordered[first..].iter().all(|earlier| excludes(predictor, alternative, earlier)) {
                has_moved |= first < place;
                place = first;
            }
        }
        ordered.insert(place, alternative);
    }
    if has_moved { ops.choice(ordered) } else { op }
}

/// Whether one of the two surely fails, wherever they are tried. It looks for keywords in `op` alone.
pub(super) fn excludes<'a>(predictor: &Predictor<'_, 'a>, op: Op<'a>, other: Op<'a>) -> bool {
    let (mut pending, other_starts) = (vec![op], predictor.of(other).may_match());
    for _ in 0..MOST_STEPS {
        let Some(op) = pending.pop() else { return true };
        if (predictor.of(op).may_match() & other_starts).is_empty() {
            continue;
        }
        if let Some((text, boundary)) = keyword(op) {
            let after = predictor.of(boundary).may_match();
            let mut foresight =
                Foresight { boundary: Some(boundary), ..Foresight::new(predictor, text, after) };
            if foresight.run(other, 0) != Some(Fate::Fails) || !is_loop_free(predictor, boundary) {
                return false;
            }
        } else if let OpKind::Choice(alternatives) = &op.kind {
            pending.extend(alternatives);
        } else if let Some(first) = opening(predictor.module(), op) {
            pending.push(first);
        } else {
            return false;
        }
    }
    false
}

/// The part that `op` starts with, and fails without.
fn opening<'a>(module: &Module<'a>, op: Op<'a>) -> Option<Op<'a>> {
    if let OpKind::Call(callee, _) = op.kind {
        let callee = &module.procedures[callee.index()];
        return (callee.role != Role::Growing).then_some(callee.body);
    }
    let has_one = matches!(op.kind, OpKind::Sequence(_) | OpKind::Token(..));
    op.kind.parts().first().copied().filter(|_| has_one)
}

/// The text and the boundary of the keyword that `op` starts with, before any call.
fn keyword(mut op: Op<'_>) -> Option<(&[u8], Op<'_>)> {
    while let OpKind::Sequence(_) | OpKind::Token(..) = op.kind {
        if let [first, boundary, ..] = op.kind.parts()
            && let (OpKind::Match(terminal, _), OpKind::Not(_)) = (&first.kind, &boundary.kind)
            && let Terminal::Literal(text) = &**terminal
        {
            return (text.len() > 1 && text.is_ascii()).then_some((text, boundary));
        }
        op = op.kind.parts().first()?;
    }
    None
}

/// Trying such an expression where the grammar would not, or the reverse, changes no endless loop.
fn is_loop_free<'a>(predictor: &Predictor<'_, 'a>, op: Op<'a>) -> bool {
    let mut pending = vec![op];
    for _ in 0..MOST_STEPS {
        match pending.pop() {
            None => return true,
            Some(op) if op.has_loop => return false,
            Some(op) => op.for_each_call(&mut |callee| {
                pending.push(predictor.module().procedures[callee.index()].body);
            }),
        }
    }
    false
}

/// What an expression surely does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Fails,
    /// It matches up to this offset in the known text.
    Ends(usize),
}

/// Runs expressions on an input of which only the start is known.
pub(crate) struct Foresight<'p, 'a> {
    predictor: &'p Predictor<'p, 'a>,
    text: &'p [u8],
    /// The bytes that may follow the text.
    after: ByteSet,
    /// A `~` that is known to hold after the text.
    boundary: Option<Op<'a>>,
    steps: u32,
}

impl<'p, 'a> Foresight<'p, 'a> {
    pub(crate) fn new(predictor: &'p Predictor<'p, 'a>, text: &'p [u8], after: ByteSet) -> Self {
        assert!(text.is_ascii(), "each byte of the text counts as a character");
        Foresight { predictor, text, after, boundary: None, steps: 0 }
    }

    /// The fate of `op` at the offset `at`, or `None` if that depends on what is not known.
    pub(crate) fn run(&mut self, op: Op<'a>, at: usize) -> Option<Fate> {
        let (prediction, is_known) = (self.predictor.of(op), at < self.text.len());
        let next = if is_known { ByteSet::of(self.text[at]) } else { self.after };
        let is_within = |bytes: ByteSet| (next & !bytes).is_empty();
        if is_within(prediction.fails) {
            return Some(Fate::Fails);
        } else if is_within(prediction.empty) || !is_known && self.boundary == Some(op) {
            return Some(Fate::Ends(at));
        } else if is_known && is_within(prediction.one) {
            return Some(Fate::Ends(at + 1));
        }
        self.steps += 1;
        (self.steps < MOST_STEPS).then(|| crate::stack::guarded(|| self.run_kind(op, at)))?
    }

    fn run_kind(&mut self, op: Op<'a>, at: usize) -> Option<Fate> {
        match &op.kind {
            OpKind::Match(terminal, _) => {
                let Terminal::Literal(literal) = &**terminal else { return None };
                match literal.strip_prefix(&self.text[at..]) {
                    Some(&[next, ..]) => (!self.after.contains(next)).then_some(Fate::Fails),
                    _ if self.text[at..].starts_with(literal) => {
                        Some(Fate::Ends(at + literal.len()))
                    }
                    _ => Some(Fate::Fails),
                }
            }
            OpKind::Call(..) | OpKind::Token(..) => {
                self.run(opening(self.predictor.module(), op)?, at)
            }
            OpKind::Sequence(parts) => {
                parts.iter().try_fold(Fate::Ends(at), |fate, part| match fate {
                    Fate::Ends(at) => self.run(part, at),
                    Fate::Fails => Some(fate),
                })
            }
            OpKind::Choice(parts) => parts.iter().try_fold(Fate::Fails, |fate, part| match fate {
                Fate::Ends(_) => Some(fate),
                Fate::Fails => self.run(part, at),
            }),
            OpKind::Not(inner) => match self.run(inner, at)? {
                Fate::Ends(_) => Some(Fate::Fails),
                Fate::Fails => Some(Fate::Ends(at)),
            },
            OpKind::Lookahead(inner) => match self.run(inner, at)? {
                Fate::Ends(_) => Some(Fate::Ends(at)),
                Fate::Fails => Some(Fate::Fails),
            },
            OpKind::Repeat(body, repeat) => (self.run(body, at)? == Fate::Fails)
                .then_some(if repeat.min == 0 { Fate::Ends(at) } else { Fate::Fails }),
            OpKind::Scope(body, _) => self.run(body, at).filter(|&fate| fate == Fate::Fails),
            OpKind::Skip
            | OpKind::Dynamic(..)
            | OpKind::Open
            | OpKind::Reduce { .. }
            | OpKind::Wrap(_) => None,
        }
    }
}
