//! Expressions that never match because another has taken their input first.
//!
//! Both warnings ask one question: does `a` match wherever `b` does? It is so if `b` starts with
//! all the [steps](Steps) that `a` needs, or if `a` is certain to match on each way in which `b`
//! can start.

use std::collections::{HashMap, HashSet};
use std::slice;

use super::prefix::{Step, Steps};
use super::trial::{DEEPEST, Placed, Trial};
use super::{case_rule, is_own};
use crate::diagnostic::abridge;
use crate::model::{Precedence, write_expr};
use crate::{Diagnostic, Expr, ExprKind, Grammar};

pub(super) fn overlaps(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let mut trial = Trial::new(grammar);
    let bodies = grammar.own_rules().map(|rule| (rule.body(), rule.is_syntactic(), false));
    let mut pending: Vec<_> = bodies.collect();
    pending.reverse();
    while let Some((expr, skips, is_negated)) = pending.pop() {
        let parts = expr.parts().iter().filter(|part| is_own(grammar, part));
        match expr.kind() {
            // An argument is matched where it is used, with or without skipping.
            ExprKind::Apply { .. } | ExprKind::Parameter { .. } => {
                warnings.extend(parts.flat_map(|part| in_argument(part, &mut trial)));
            }
            ExprKind::Lexical(_) => pending.extend(parts.map(|part| (part, false, is_negated))),
            ExprKind::Not(_) => pending.extend(parts.map(|part| (part, skips, true))),
            ExprKind::Choice(alternatives) => {
                // Under `~` it makes no difference which alternative matches.
                if !is_negated {
                    shadowed(alternatives, skips, &mut trial, warnings);
                }
                pending.extend(parts.map(|part| (part, skips, is_negated)));
            }
            ExprKind::Sequence(items) => {
                starved(items, skips, &mut trial, warnings);
                pending.extend(parts.map(|part| (part, skips, is_negated)));
            }
            ExprKind::Repeat(..) | ExprKind::Lookahead(_) | ExprKind::Labelled(..) => {
                pending.extend(parts.map(|part| (part, skips, is_negated)))
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Primitive(_) => {}
        }
    }
}

/// The shadowed alternatives of an argument, which must be so in either context.
fn in_argument<'g>(argument: &'g Expr, trial: &mut Trial<'g>) -> Vec<Diagnostic> {
    let ExprKind::Choice(parts) = argument.kind() else { return Vec::new() };
    let (mut lexical, mut syntactic) = (Vec::new(), Vec::new());
    shadowed(parts, false, trial, &mut lexical);
    shadowed(parts, true, trial, &mut syntactic);
    lexical.retain(|warning| {
        syntactic.binary_search_by_key(&warning.span(), Diagnostic::span).is_ok()
    });
    lexical
}

fn shadowed<'g>(
    alternatives: &'g [Expr],
    skips: bool,
    trial: &mut Trial<'g>,
    warnings: &mut Vec<Diagnostic>,
) {
    let mut trie = Trie::default();
    // The earlier alternatives that are more than a fixed text, which the trie decides alone.
    let mut patterns: Vec<&Expr> = Vec::new();
    let mut fixed_texts = HashSet::new();
    for later in alternatives {
        if trial.budget.is_spent() {
            return;
        }
        let steps = Steps::of(slice::from_ref(later), skips, trial);
        let is_later_own = is_own(trial.grammar, later);
        let earlier = match trie.shortest_prefix(&steps.all) {
            Some((earlier, length)) => {
                // A subgrammar may well replace an alternative by one that takes as much or more.
                let is_cut_off = fixed_texts.contains(&earlier.address())
                    && is_own(trial.grammar, earlier)
                    && steps.sufficient().is_none_or(|needed| length < needed.len());
                Some(earlier).filter(|_| is_later_own || is_cut_off)
            }
            None if is_later_own && !patterns.is_empty() => {
                trial.openings(slice::from_ref(later), skips).and_then(|openings| {
                    patterns.iter().copied().find(|a| trial.matches_all((a, skips), &openings))
                })
            }
            None => None,
        };
        if let Some(earlier) = earlier {
            warnings.push(shadow_warning(earlier, (later, skips), trial));
            continue;
        }
        if let Some(needed) = steps.sufficient() {
            trie.insert(needed, later);
        }
        if steps.all.iter().any(|step| matches!(step, Step::Other(..))) {
            patterns.push(later);
        } else {
            fixed_texts.insert(later.address());
        }
    }
}

fn shadow_warning<'g>(
    earlier: &'g Expr,
    (later, skips): Placed<'g>,
    trial: &mut Trial<'g>,
) -> Diagnostic {
    let [first, second] = [earlier, later].map(|expr| {
        let body = case_rule(trial.grammar, expr).map_or(expr, |case| case.body());
        shown(body, Precedence::Choice, trial)
    });
    let message = format!("`{second}` never matches, because `{first}` matches first");
    let hint = if first == second {
        "delete one of the two"
    } else if !is_own(trial.grammar, later) {
        "`+=` puts new alternatives first; to put them last, write `:= ... | new`"
    } else if trial.always_matches((earlier, skips)) {
        "an alternative that cannot fail belongs last"
    } else {
        "alternatives are tried in order: put the longer or more special one first"
    };
    let mut places = [(later, "never matches"), (earlier, "matches first")];
    if !is_own(trial.grammar, later) {
        places.reverse();
    }
    let [(own, label), (other, note)] = places;
    Diagnostic::warning("shadowed-alternative", message)
        .at(own.source(), own.span())
        .with_label(label)
        .with_related(other.source(), other.span(), note)
        .with_hint(hint)
}

/// A loop stops only where its operand fails, so what the operand always matches cannot follow.
fn starved<'g>(items: &'g [Expr], skips: bool, trial: &mut Trial<'g>, out: &mut Vec<Diagnostic>) {
    for (index, item) in items.iter().enumerate() {
        let rest = &items[index + 1..];
        if !rest.first().is_some_and(|next| is_own(trial.grammar, next)) {
            continue;
        }
        let Some((repetition, operand_skips)) = final_loop((item, skips), trial) else { continue };
        let operand = repetition.parts();
        let needed = Steps::of(operand, operand_skips, trial);
        let is_starved = match needed.sufficient() {
            Some([]) => false,
            Some(needed) if Steps::of(rest, skips, trial).all.starts_with(needed) => true,
            _ => trial
                .openings(rest, skips)
                .is_some_and(|openings| trial.matches_all((&operand[0], operand_skips), &openings)),
        };
        if is_starved {
            out.push(greed_warning(item, repetition, rest, trial));
        }
    }
}

fn greed_warning(item: &Expr, repetition: &Expr, rest: &[Expr], trial: &mut Trial) -> Diagnostic {
    let next = &rest[0];
    let text = shown(item, Precedence::Choice, trial);
    let message = format!("`{text}` leaves nothing for what follows it");
    let mut warning = Diagnostic::warning("greedy-repetition", message)
        .at(item.source(), item.span())
        .with_label("takes all it can, and gives nothing back")
        .with_related(next.source(), next.span(), "so the sequence fails from here");
    if !std::ptr::eq(item, repetition) {
        warning = warning.with_related(repetition.source(), repetition.span(), "the loop");
    }
    let operand = shown(&repetition.parts()[0], Precedence::Sequence, trial);
    let stop = shown(next, Precedence::Lexical, trial);
    let cure = match operand == stop {
        true => format!("({operand} &{stop})"),
        false => format!("(~{stop} {operand})"),
    };
    warning.with_hint(format!("make the loop stop in time: repeat `{cure}`"))
}

/// `expr` for a message.
fn shown(expr: &Expr, place: Precedence, trial: &mut Trial<'_>) -> String {
    let mut text = String::new();
    write_expr(&mut text, expr, place, &mut |_, _, _| false);
    trial.budget.spend(text.len() / 8);
    abridge(&text).into_owned()
}

/// The unbounded repetition with which every match of an expression ends.
fn final_loop<'g>((mut expr, mut skips): Placed<'g>, trial: &Trial<'g>) -> Option<Placed<'g>> {
    for _ in 0..DEEPEST {
        match expr.kind() {
            ExprKind::Repeat(_, repetition) => {
                return repetition.max().is_none().then_some((expr, skips));
            }
            ExprKind::Sequence(_) | ExprKind::Labelled(..) => expr = expr.parts().last()?,
            ExprKind::Lexical(inner) => (expr, skips) = (inner, false),
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Parameter { .. }
            | ExprKind::Choice(_)
            | ExprKind::Not(_)
            | ExprKind::Lookahead(_)
            | ExprKind::Primitive(_) => return None,
            ExprKind::Apply { .. } => {
                let rule = trial.plain_rule(expr).filter(|_| expr.parts().is_empty())?;
                (expr, skips) = (rule.body(), rule.is_syntactic());
            }
        }
    }
    None
}

/// Alternatives by their steps. Node 0 is the root.
#[derive(Default)]
struct Trie<'g> {
    edges: HashMap<(usize, Step), usize>,
    ends: HashMap<usize, &'g Expr>,
}

impl<'g> Trie<'g> {
    fn insert(&mut self, steps: &[Step], alternative: &'g Expr) {
        let end = steps.iter().fold(0, |node, step| {
            let new = self.edges.len() + 1;
            *self.edges.entry((node, step.clone())).or_insert(new)
        });
        self.ends.entry(end).or_insert(alternative);
    }

    /// An alternative that `steps` start with, and its length.
    fn shortest_prefix(&self, steps: &[Step]) -> Option<(&'g Expr, usize)> {
        let mut node = 0;
        for length in 0.. {
            if let Some(alternative) = self.ends.get(&node) {
                return Some((alternative, length));
            }
            node = *self.edges.get(&(node, steps.get(length)?.clone()))?;
        }
        None
    }
}
