//! Expressions that never match because another has taken their input first.
//!
//! Shadowed alternatives, and [greedy loops](super::greed), raise one question: does `a` match
//! wherever `b` does? It is so if `b` starts with all the [steps](Steps) that `a` needs, or if `a` is
//! certain to match on each way in which `b` can start.

use std::collections::{HashMap, HashSet};
use std::slice;

use super::greed::starved;
use super::prefix::{Step, Steps};
use super::trial::{Placed, Trial};
use super::{case_rule, is_own};
use crate::diagnostic::abridge;
use crate::model::{Precedence, write_expr};
use crate::{Diagnostic, Expr, ExprKind, Rule};

pub(super) fn overlaps<'g>(owner: Rule<'g>, trial: &mut Trial<'g>, warnings: &mut Vec<Diagnostic>) {
    let grammar = trial.grammar;
    let mut pending = vec![(owner.body(), owner.is_syntactic(), false)];
    while let Some((expr, skips, is_negated)) = pending.pop() {
        let parts = expr.parts().iter().filter(|part| is_own(grammar, part));
        match expr.kind() {
            // An argument is matched where it is used, with or without skipping.
            ExprKind::Apply { .. } | ExprKind::Parameter { .. } => {
                warnings.extend(parts.flat_map(|part| in_argument(part, trial)));
            }
            ExprKind::Lexical(_) => pending.extend(parts.map(|part| (part, false, is_negated))),
            ExprKind::Not(_) => pending.extend(parts.map(|part| (part, skips, true))),
            ExprKind::Choice(alternatives) => {
                // Under `~` it makes no difference which alternative matches.
                if !is_negated {
                    shadowed(alternatives, skips, trial, warnings);
                }
                pending.extend(parts.map(|part| (part, skips, is_negated)));
            }
            ExprKind::Sequence(items) => {
                starved(owner, items, skips, trial, warnings);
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
                    patterns
                        .iter()
                        .copied()
                        .find(|a| trial.matches_all(slice::from_ref(a), skips, &openings))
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
        if steps.all.iter().any(|step| matches!(step, Step::Other(..) | Step::AnyCase(_))) {
            patterns.push(later);
        }
        if !steps.all.iter().any(|step| matches!(step, Step::Other(..))) {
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

/// `expr` for a message.
pub(super) fn shown(expr: &Expr, place: Precedence, trial: &mut Trial<'_>) -> String {
    let mut text = String::new();
    write_expr(&mut text, expr, place, &mut |_, _, _| false);
    trial.budget.spend(text.len() / 8);
    abridge(&text).into_owned()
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
