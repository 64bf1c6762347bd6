//! Meets Ohm's demands on the nodes of a rule.
//!
//! The branches of a choice give equally many nodes; a label and an argument stand on exactly one;
//! and in an alternative each label is used once. What does not comply gets a case name or moves
//! to a helper rule.

use std::collections::HashMap;
use std::mem;

use super::names::Scope;
use super::{Translator, cases, names, pinned};
use crate::output::{Alternative, Expr};
use crate::peg::{self, Hook, Job};

impl Translator<'_> {
    /// Finishes the alternatives of the rule `name`, which is a helper unless it has an `original`.
    /// Those that had actions will need them again, so they get case names even if their arities
    /// agree.
    pub(super) fn shape(
        &mut self,
        name: &str,
        written: Vec<Alternative>,
        original: Option<&peg::Rule>,
    ) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        written.into_iter().for_each(|it| flatten(it, &mut alternatives));
        let has_actions = original.is_some_and(|rule| rule.actions.len() > 1);
        let words = match self.word_lists.contains(name) {
            true => alternatives.iter().map(|it| cases::spelled(&it.expr)).collect(),
            false => cases::words(&alternatives, &self.fillers),
        };
        let mut hooks = Vec::new();
        for alternative in &mut alternatives {
            pinned::keep_in_place(&mut alternative.expr);
            self.fit(&mut alternative.expr, "part");
            name_labels(&mut alternative.expr, &mut Scope::default(), &mut HashMap::new());
            hooks.push(take_hook(&mut alternative.expr));
        }
        let arities: Vec<_> = alternatives.iter().map(|it| arity(&it.expr)).collect();
        let is_alone = arities.len() == 1;
        // A hook's case rule is one node, whatever the arity inside it.
        let has_hooks = hooks.iter().any(Option::is_some);
        let needs_cases =
            !is_alone && (has_actions || has_hooks || arities.iter().any(|&it| it != arities[0]));
        for (((alternative, arity), word), hook) in
            alternatives.iter_mut().zip(arities).zip(words).zip(hooks)
        {
            let Some(hook) = hook else {
                alternative.case =
                    (needs_cases && arity != 1).then(|| self.names.case(name, &word));
                continue;
            };
            alternative.case =
                (original.is_some() || !is_alone).then(|| self.names.case(name, hook.job.role()));
            let rule =
                alternative.case.as_ref().map_or(name.to_owned(), |case| format!("{name}_{case}"));
            alternative.remarks.extend(self.hook(&rule, hook));
        }
        alternatives
    }

    /// Makes an expression comply. A helper that it needs is named after `role`.
    fn fit(&mut self, expr: &mut Expr, role: &str) {
        match expr {
            Expr::Choice(branches) if !is_uniform(branches) => self.extract(expr, role),
            // Under `~` there are no nodes: arity is free, and labels are not allowed.
            Expr::Not(inner) => {
                inner.remove_marks();
                self.fit_hidden(inner);
            }
            Expr::Apply(_, arguments) => self.fit_arguments(arguments),
            Expr::Whole(inner) => {
                *expr = inner.take();
                match arity(expr) {
                    0 | 1 => self.fit(expr, role),
                    _ => self.extract(expr, if role == "part" { "text" } else { role }),
                }
            }
            Expr::Labelled(_, inner) if arity(inner) == 0 => {
                *expr = inner.take();
                self.fit(expr, role);
            }
            Expr::Labelled(name, inner) => self.fit_single(inner, name.as_deref().unwrap_or(role)),
            Expr::Terminal(_)
            | Expr::Range(..)
            | Expr::Sequence(_)
            | Expr::Choice(_)
            | Expr::Repeat(..)
            | Expr::Lookahead(_)
            | Expr::BackReference(_)
            | Expr::Hook(_) => expr.parts_mut().iter_mut().for_each(|part| self.fit(part, role)),
        }
    }

    /// Makes an expression one node without labels. A repetition stays one, of a helper.
    fn fit_single(&mut self, expr: &mut Expr, role: &str) {
        match expr {
            Expr::Repeat(inner, ..) if arity(inner) > 0 => self.fit_single(inner, role),
            Expr::Whole(inner) => *expr = self.helper(role, inner.take()),
            _ if arity(expr) != 1 => self.extract(expr, role),
            Expr::Terminal(_)
            | Expr::Range(..)
            | Expr::Apply(..)
            | Expr::Sequence(_)
            | Expr::Choice(_)
            | Expr::Repeat(..)
            | Expr::Not(_)
            | Expr::Lookahead(_)
            | Expr::Labelled(..)
            | Expr::BackReference(_)
            | Expr::Hook(_) => {
                remove_own_labels(expr);
                self.fit(expr, role);
            }
        }
    }

    fn fit_arguments(&mut self, arguments: &mut [Expr]) {
        for (argument, role) in arguments.iter_mut().zip(["item", "separator"]) {
            self.fit_single(argument, role);
        }
    }

    fn fit_hidden(&mut self, expr: &mut Expr) {
        if let Expr::Apply(_, arguments) = expr {
            self.fit_arguments(arguments)
        } else {
            expr.parts_mut().iter_mut().for_each(|part| self.fit_hidden(part))
        }
    }

    fn extract(&mut self, expr: &mut Expr, role: &str) {
        *expr = self.helper(role, expr.take());
    }
}

/// Raises the branches of a choice that is a whole alternative. Words stay together on a line.
fn flatten(mut alternative: Alternative, flat: &mut Vec<Alternative>) {
    while let Expr::Whole(inner) = alternative.expr {
        alternative.expr = *inner;
    }
    match alternative.expr {
        Expr::Choice(branches) if !branches.iter().all(Expr::is_atom) => {
            for expr in branches {
                let remarks = mem::take(&mut alternative.remarks);
                flatten(Alternative { expr, case: None, remarks }, flat);
            }
        }
        _ if alternative.expr.is_nothing() => {
            flat.push(Alternative { expr: Expr::Terminal(Vec::new()), ..alternative });
        }
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::Repeat(..)
        | Expr::Not(_)
        | Expr::Lookahead(_)
        | Expr::Labelled(..)
        | Expr::Whole(_)
        | Expr::BackReference(_)
        | Expr::Hook(_) => flat.push(alternative),
    }
}

/// The number of nodes that an expression gives once it complies.
pub(super) fn arity(expr: &Expr) -> usize {
    match expr {
        Expr::Terminal(_) | Expr::Range(..) | Expr::Apply(..) | Expr::BackReference(_) => 1,
        Expr::Not(_) | Expr::Hook(_) => 0,
        Expr::Choice(branches) => common_arity(branches).unwrap_or(1),
        Expr::Labelled(_, inner) | Expr::Whole(inner) => arity(inner).min(1),
        Expr::Sequence(_) | Expr::Repeat(..) | Expr::Lookahead(_) => {
            expr.parts().iter().map(arity).sum()
        }
    }
}

fn is_uniform(branches: &[Expr]) -> bool {
    common_arity(branches).is_some()
}

/// The arity of a choice that can stay where it is. Labels in its branches would clash.
fn common_arity(branches: &[Expr]) -> Option<usize> {
    if branches.iter().any(has_labels) {
        return None;
    }
    let mut arities = branches.iter().map(arity);
    arities.next().filter(|&first| arities.all(|other| other == first))
}

fn has_labels(expr: &Expr) -> bool {
    match expr {
        Expr::Labelled(..) => true,
        Expr::Not(_) | Expr::Apply(..) => false,
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::Repeat(..)
        | Expr::Lookahead(_)
        | Expr::Whole(_)
        | Expr::BackReference(_)
        | Expr::Hook(_) => expr.parts().iter().any(has_labels),
    }
}

/// Removes the labels that would name the one node of `expr`, but not those bound for a helper.
fn remove_own_labels(expr: &mut Expr) {
    match expr {
        Expr::Labelled(_, inner) if arity(inner) > 1 => *expr = Expr::Whole(inner.take().into()),
        Expr::Labelled(_, inner) => {
            *expr = inner.take();
            remove_own_labels(expr);
        }
        Expr::Whole(_) => {}
        Expr::Choice(branches) if branches.iter().any(|branch| arity(branch) != 1) => {}
        Expr::Not(_) | Expr::Apply(..) => {}
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::Repeat(..)
        | Expr::Lookahead(_)
        | Expr::BackReference(_)
        | Expr::Hook(_) => expr.parts_mut().iter_mut().for_each(remove_own_labels),
    }
}

/// Names the plucked parts, and numbers the labels that recur. What reads a label gets the name of
/// the `latest` one.
fn name_labels(expr: &mut Expr, scope: &mut Scope, latest: &mut HashMap<String, String>) {
    match expr {
        Expr::Labelled(name, _) => {
            let claimed = scope.claim(name.as_deref().unwrap_or("value"));
            latest.extend(name.replace(claimed.clone()).map(|written| (written, claimed)));
        }
        Expr::BackReference(label) => label.clone_from(&latest[label]),
        // A label on a lookahead has no node, and is gone.
        Expr::Hook(Hook { job: Job::Condition { labels, .. }, .. }) => {
            *labels =
                labels.iter().filter_map(|it| latest.get(&names::label(it)).cloned()).collect();
        }
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::Repeat(..)
        | Expr::Not(_)
        | Expr::Lookahead(_)
        | Expr::Whole(_)
        | Expr::Hook(_) => {}
    }
    expr.parts_mut().iter_mut().for_each(|part| name_labels(part, scope, latest));
}

/// Takes the mark out of an alternative that needs a part in Rust.
fn take_hook(expr: &mut Expr) -> Option<Hook> {
    let mut items = match expr.take() {
        Expr::Sequence(items) => items,
        only @ (Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Choice(_)
        | Expr::Repeat(..)
        | Expr::Not(_)
        | Expr::Lookahead(_)
        | Expr::Labelled(..)
        | Expr::Whole(_)
        | Expr::BackReference(_)
        | Expr::Hook(_)) => vec![only],
    };
    let hook =
        items.iter().position(|item| matches!(item, Expr::Hook(_))).map(|it| items.remove(it));
    *expr = match &items[..] {
        [] => Expr::Terminal(Vec::new()),
        // A case name is for one branch only, unless there are parentheses.
        [Expr::Choice(_)] if hook.is_some() => Expr::Sequence(items),
        [_] => items.remove(0),
        _ => Expr::Sequence(items),
    };
    if let Expr::Hook(hook) = hook? { Some(hook) } else { None }
}
