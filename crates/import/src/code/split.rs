//! Moves each guard to its label.
//!
//! A question may stand anywhere after its label, even in a loop. So the sequence that has the
//! label is written twice, once for each answer, and what can no longer match is dropped:
//!
//! ```text
//! x:e (Q "a" / "b")   becomes   &guard x:e ("a" / "b") / !guard x:e "b"
//! x:e !Q              becomes   !guard x:e
//! ```

use super::guards::Guard;
use crate::peg::{Expr, Helper, Kind};

/// How far a search for the first question has come, on its way back to the top.
enum Progress {
    /// Its guard is still to be placed.
    Asked(usize),
    /// The guard is placed, but some of its captures may belong further out.
    Guarded(usize),
}

/// Answers every question in `expr`, unless it would grow past `most` parts.
pub(super) fn place_guards(expr: &mut Expr, guards: &[Guard], most: usize) -> Option<()> {
    simplify(expr);
    while let Some(progress) = place_first(expr, guards) {
        assert!(
            matches!(progress, Progress::Guarded(_)),
            "a question lies in the scope of its label"
        );
        simplify(expr);
        if expr.size() > most {
            return None;
        }
    }
    Some(())
}

fn place_first(expr: &mut Expr, guards: &[Guard]) -> Option<Progress> {
    if let Kind::Question(number) = expr.kind {
        return Some(Progress::Asked(number));
    }
    let progress = expr.parts_mut().into_iter().find_map(|part| place_first(part, guards))?;
    let (Progress::Asked(number) | Progress::Guarded(number)) = progress;
    let Kind::Sequence(items) = &mut expr.kind else { return Some(progress) };
    let guard = &guards[number];
    for (anchor, capture) in &guard.captures {
        if let Some(position) = position(items, *anchor).filter(|_| !items.contains(capture)) {
            items.insert(position, capture.clone());
        }
    }
    let (Progress::Asked(_), Some(position)) = (&progress, position(items, guard.anchor)) else {
        return Some(progress);
    };
    let case = |answer| {
        let mut items = items.clone();
        items.iter_mut().for_each(|item| substitute(item, number, answer));
        items.insert(position, lookahead(guard, answer));
        Expr { kind: Kind::Sequence(items), span: expr.span }
    };
    expr.kind = Kind::Choice(vec![case(true), case(false)]);
    Some(Progress::Guarded(number))
}

pub(super) fn position(items: &[Expr], anchor: usize) -> Option<usize> {
    items.iter().position(|item| item.label().is_some() && item.span.start() == anchor)
}

fn lookahead(guard: &Guard, is_positive: bool) -> Expr {
    let test = guard.test.clone();
    if !is_positive {
        return test.negated();
    }
    if guard.is_hidden {
        return test.negated().negated();
    }
    // `&` keeps its operand's nodes, and a helper makes them one.
    let is_short = test.size() <= 8 || test.any(|it| matches!(it.kind, Kind::BackReference(_)));
    let is_rule = matches!(test.kind, Kind::Helper(_));
    Kind::Lookahead(
        if is_short || is_rule { test } else { Helper::new("guard", test).into() }.into(),
    )
    .into()
}

fn substitute(expr: &mut Expr, number: usize, answer: bool) {
    if expr.kind == Kind::Question(number) {
        *expr = Expr::constant(answer);
    }
    expr.parts_mut().into_iter().for_each(|part| substitute(part, number, answer));
}

/// Folds the predicates that always or never pass into what is around them.
pub(super) fn simplify(expr: &mut Expr) {
    expr.parts_mut().into_iter().for_each(simplify);
    let is_constant = |it: &Expr| it.is_always() || it.is_never();
    expr.kind = match &mut expr.kind {
        Kind::Sequence(items) if items.iter().any(Expr::is_never) => Expr::never().kind,
        Kind::Sequence(items) => return items.retain(|item| !item.is_always()),
        Kind::Choice(branches) => {
            branches.retain(|branch| !branch.is_never());
            branches.truncate(
                branches.iter().position(Expr::is_always).map_or(usize::MAX, |it| it + 1),
            );
            if branches.len() != 1 {
                return;
            }
            branches.remove(0).kind
        }
        Kind::Not(inner) if is_constant(inner) => Expr::constant(inner.is_never()).kind,
        Kind::Lookahead(inner) | Kind::Text(inner) if is_constant(inner) => inner.take().kind,
        // A guard may need the label to stand before.
        Kind::Labelled(_, inner) if inner.is_never() => inner.take().kind,
        Kind::Repeat(repeat) if is_constant(&repeat.operand) && repeat.count.computed.is_none() => {
            let count = repeat.count;
            match (repeat.operand.is_never(), &repeat.delimiter) {
                (true, _) => Expr::constant(count.min == 0).kind,
                (false, None) => Expr::constant(count.max.is_none_or(|max| count.min <= max)).kind,
                (false, Some(_)) => return,
            }
        }
        Kind::Any
        | Kind::Literal { .. }
        | Kind::Class(_)
        | Kind::Reference(_)
        | Kind::Repeat(_)
        | Kind::Not(_)
        | Kind::Lookahead(_)
        | Kind::Text(_)
        | Kind::Labelled(..)
        | Kind::Predicate(_)
        | Kind::Action(..)
        | Kind::Question(_)
        | Kind::BackReference(_)
        | Kind::Helper(_)
        | Kind::Hook(_) => return,
    };
}
