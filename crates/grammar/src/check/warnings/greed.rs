//! Loops that take what the rest of their sequence needs.
//!
//! A loop stops only where its next turn fails, so what a turn always matches cannot follow it. Left
//! recursion is a loop too: `Call = Call "." name | name` takes `"." name` for as long as it can.

use std::slice;

use super::overlap::shown;
use super::prefix::Steps;
use super::trial::{DEEPEST, Placed, Trial};
use super::{is_own, unlabelled};
use crate::model::Precedence;
use crate::{Diagnostic, Expr, ExprKind, Rule};

/// Something that an expression would have gone on with, had it matched where the expression ends.
struct Turn<'g> {
    /// A repetition, or an alternative that starts with the left recursion.
    whole: &'g Expr,
    items: &'g [Expr],
    skips: bool,
}

/// Checks a sequence in the body of `owner`.
pub(super) fn starved<'g>(
    owner: Rule<'g>,
    items: &'g [Expr],
    skips: bool,
    trial: &mut Trial<'g>,
    warnings: &mut Vec<Diagnostic>,
) {
    let mut has_consumed = false;
    for (index, item) in items.iter().enumerate() {
        let rest = &items[index + 1..];
        if rest.first().is_some_and(|next| is_own(trial.grammar, next)) {
            let turns = final_turns((item, skips), Some(owner).filter(|_| !has_consumed), trial);
            if let Some(turn) = turns.iter().find(|turn| takes(turn, rest, skips, trial)) {
                warnings.push(warning(item, turn, rest, trial));
            }
        }
        has_consumed = has_consumed || owner.parameters().is_empty() && trial.consumes(item);
    }
}

/// Whether `turn` matches wherever `rest` does.
fn takes<'g>(turn: &Turn<'g>, rest: &'g [Expr], skips: bool, trial: &mut Trial<'g>) -> bool {
    match Steps::of(turn.items, turn.skips, trial).sufficient() {
        Some([]) => false,
        Some(needed) if Steps::of(rest, skips, trial).all.starts_with(needed) => true,
        _ => {
            let is_same = |(one, other): &(&'g Expr, &'g Expr)| {
                let one = Steps::of(slice::from_ref(*one), turn.skips, trial);
                let other = Steps::of(slice::from_ref(*other), skips, trial);
                one.sufficient().and(other.sufficient()).is_some() && one.all == other.all
            };
            let shared = turn.items.iter().zip(rest).take_while(is_same).count();
            let openings = trial.openings(&rest[shared..], skips);
            openings.is_some_and(|all| trial.matches_all(&turn.items[shared..], turn.skips, &all))
        }
    }
}

/// The turns that fail where any match of an expression ends. It stands at the start of `owner`, if
/// that is given.
fn final_turns<'g>(
    (mut expr, mut skips): Placed<'g>,
    owner: Option<Rule<'g>>,
    trial: &mut Trial<'g>,
) -> Vec<Turn<'g>> {
    let mut turns = Vec::new();
    for _ in 0..DEEPEST {
        match expr.kind() {
            ExprKind::Repeat(_, repetition) if repetition.max().is_none() => {
                return vec![Turn { whole: expr, items: expr.parts(), skips }];
            }
            ExprKind::Sequence(_) | ExprKind::Labelled(..) => match expr.parts().last() {
                Some(last) => expr = last,
                None => break,
            },
            ExprKind::Lexical(inner) => (expr, skips) = (inner, false),
            ExprKind::Apply { rule, arguments, .. } if arguments.is_empty() => {
                let rule = Rule::new(trial.grammar, *rule);
                if trial.plain_rule(expr).is_some() {
                    (expr, skips) = (rule.body(), rule.is_syntactic());
                    continue;
                }
                // Within its own recursion, an application gives a seed that has yet to grow.
                let is_seed = owner.is_some_and(|owner| trial.share_cycle(owner, rule));
                if !is_seed && (skips || !rule.is_syntactic()) {
                    growing_turns(rule, &mut vec![rule], trial, &mut turns);
                }
                break;
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Choice(_)
            | ExprKind::Repeat(..)
            | ExprKind::Not(_)
            | ExprKind::Lookahead(_)
            | ExprKind::Primitive(_) => break,
        }
    }
    turns
}

/// Adds the first alternatives of the last rule of `path`, for as long as each makes `head` longer.
/// Says whether all do: any other may match and so end the growth.
fn growing_turns<'g>(
    head: Rule<'g>,
    path: &mut Vec<Rule<'g>>,
    trial: &mut Trial<'g>,
    turns: &mut Vec<Turn<'g>>,
) -> bool {
    let rule = path[path.len() - 1];
    let skips = rule.is_syntactic();
    rule.body().alternatives().iter().all(|whole| {
        if !trial.budget.spend(1) || path.len() > DEEPEST || skips != head.is_syntactic() {
            return false;
        }
        if let ExprKind::Sequence(all) = whole.kind()
            && let [first, items @ ..] = &all[..]
        {
            let grows = unlabelled(first).applied_rule() == Some(head.id())
                && items.iter().any(|item| trial.consumes(item));
            turns.extend(grows.then_some(Turn { whole, items, skips }));
            return grows;
        }
        let alone = Some(unlabelled(whole)).filter(|it| it.parts().is_empty());
        let inner = alone.and_then(Expr::applied_rule).map(|id| Rule::new(trial.grammar, id));
        inner.filter(|inner| !path.contains(inner)).is_some_and(|inner| {
            path.push(inner);
            let all_grow = growing_turns(head, path, trial, turns);
            path.pop();
            all_grow
        })
    })
}

fn warning(item: &Expr, turn: &Turn<'_>, rest: &[Expr], trial: &mut Trial<'_>) -> Diagnostic {
    let next = &rest[0];
    let text = shown(item, Precedence::Choice, trial);
    let message = format!("`{text}` leaves nothing for what follows it");
    let mut warning = Diagnostic::warning("greedy-repetition", message)
        .at(item.source(), item.span())
        .with_label("takes all it can, and gives nothing back")
        .with_related(next.source(), next.span(), "so the sequence fails from here");
    let (source, span) = (turn.whole.source(), turn.whole.span());
    if !matches!(turn.whole.kind(), ExprKind::Repeat(..)) {
        let cure = recursion_cure(turn, rest, trial);
        return warning
            .with_related(source, span, "this left recursion is a loop")
            .with_hint(format!("make the recursion stop in time: write `{cure}`"));
    }
    if !std::ptr::eq(item, turn.whole) {
        warning = warning.with_related(source, span, "the loop");
    }
    let operand = shown(&turn.items[0], Precedence::Sequence, trial);
    let stop = shown(next, Precedence::Lexical, trial);
    let cure = match operand == stop {
        true => format!("({operand} &{stop})"),
        false => format!("(~{stop} {operand})"),
    };
    warning.with_hint(format!("make the loop stop in time: repeat `{cure}`"))
}

/// The alternative of `turn`, with a `~` that leaves `rest` alone.
fn recursion_cure(turn: &Turn<'_>, rest: &[Expr], trial: &mut Trial<'_>) -> String {
    let mut write = |items: &[Expr], place| match items {
        [only] => shown(only, place, trial),
        _ => {
            let parts = ExprKind::Sequence(items.iter().map(|it| unlabelled(it).clone()).collect());
            shown(&Expr::new(parts, turn.whole.source(), turn.whole.span()), place, trial)
        }
    };
    let (head, tail) = (
        write(&turn.whole.parts()[..1], Precedence::Sequence),
        write(turn.items, Precedence::Sequence),
    );
    match rest.split_at_checked(turn.items.len()) {
        Some((same, more)) if write(same, Precedence::Sequence) == tail => match more {
            [] => format!("{head} {tail} &{}", write(same, Precedence::Lexical)),
            _ => format!("{head} {tail} ~{}", write(more, Precedence::Lexical)),
        },
        _ => format!("{head} ~{} {tail}", write(rest, Precedence::Lexical)),
    }
}
