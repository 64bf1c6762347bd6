//! Spells an expression out as steps, so that "starts with the same" is a comparison of lists.

use std::fmt::Write;

use super::case_rule;
use super::trial::{DEEPEST, Placed, Trial};
use crate::model::{Precedence, write_expr};
use crate::{Expr, ExprKind, Repetition};

const MOST_STEPS: usize = 128;

/// Two equal steps do the same at the same position.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Spaces,
    Character(char),
    AnyCase(char),
    /// Any other expression as text, and whether it skips spaces.
    Other(String, bool),
}

/// The first steps of a sequence.
#[derive(Default)]
pub(super) struct Steps {
    pub(super) all: Vec<Step>,
    /// How many steps there are up to the last one that can fail.
    needed: usize,
    is_cut_short: bool,
}

impl Steps {
    pub(super) fn of<'g>(items: &'g [Expr], skips: bool, trial: &mut Trial<'g>) -> Steps {
        let mut steps = Steps::default();
        steps.add_all(items, skips, trial, 0);
        steps
    }

    /// The steps after which the sequence is certain to match.
    pub(super) fn sufficient(&self) -> Option<&[Step]> {
        (!self.is_cut_short).then(|| &self.all[..self.needed])
    }

    fn add_all<'g>(&mut self, items: &'g [Expr], skips: bool, trial: &mut Trial<'g>, depth: usize) {
        for item in items {
            self.is_cut_short |= depth > DEEPEST || !trial.budget.spend(1);
            if self.is_cut_short {
                return;
            }
            self.add((item, skips), trial, depth + 1);
        }
    }

    fn add<'g>(&mut self, (expr, skips): Placed<'g>, trial: &mut Trial<'g>, depth: usize) {
        let is_leaf = matches!(
            expr.kind(),
            ExprKind::Terminal(_) | ExprKind::Range(..) | ExprKind::Apply { .. }
        );
        if skips && is_leaf && self.all.last() != Some(&Step::Spaces) {
            self.push(Step::Spaces, false);
        }
        if let Some(text) = trial.folded_text(expr) {
            let characters = text.chars().take(MOST_STEPS + 1);
            return characters.for_each(|c| self.push(Step::AnyCase(c.to_ascii_lowercase()), true));
        }
        // A case has the parameters of its rule. Other rules' parameters would be confused.
        let is_same_scope = expr.parts().is_empty() || case_rule(trial.grammar, expr).is_some();
        let rule = trial.plain_rule(expr).filter(|_| is_same_scope);
        match (expr.kind(), rule) {
            (_, Some(rule)) if !matches!(rule.body().kind(), ExprKind::Choice(_)) => {
                self.add_all(std::slice::from_ref(rule.body()), rule.is_syntactic(), trial, depth);
            }
            (ExprKind::Terminal(text), _) => {
                text.chars().take(MOST_STEPS + 1).for_each(|c| self.push(Step::Character(c), true));
            }
            (ExprKind::Sequence(_) | ExprKind::Labelled(..), _) => {
                self.add_all(expr.parts(), skips, trial, depth);
            }
            (ExprKind::Lexical(_), _) => self.add_all(expr.parts(), false, trial, depth),
            (ExprKind::Repeat(inner, Repetition::OneOrMore), _) => {
                self.add_all(expr.parts(), skips, trial, depth);
                let rest = ExprKind::Repeat(inner.clone(), Repetition::ZeroOrMore);
                let rest = Expr::new(rest, expr.source(), expr.span());
                self.push_other(&rest, skips, false, trial);
            }
            // Two back-references that are spelt alike can want different texts.
            (ExprKind::BackReference(_), _) => self.is_cut_short = true,
            _ if expr.descendants().any(|it| matches!(it.kind(), ExprKind::BackReference(_))) => {
                self.is_cut_short = true;
            }
            (
                ExprKind::Unmatchable(_)
                | ExprKind::Range(..)
                | ExprKind::Apply { .. }
                | ExprKind::Parameter { .. }
                | ExprKind::Choice(_)
                | ExprKind::Repeat(..)
                | ExprKind::Not(_)
                | ExprKind::Lookahead(_)
                | ExprKind::Primitive(_),
                _,
            ) => {
                let can_fail = !trial.always_matches((expr, skips));
                self.push_other(expr, skips && !is_leaf, can_fail, trial);
            }
        }
    }

    fn push_other(&mut self, expr: &Expr, skips: bool, can_fail: bool, trial: &mut Trial<'_>) {
        let mut text = String::new();
        let numbered = &mut |index, _, out: &mut String| write!(out, "${index}").is_ok();
        write_expr(&mut text, expr, Precedence::Choice, numbered);
        trial.budget.spend(text.len() / 8);
        self.push(Step::Other(text, skips), can_fail);
    }

    fn push(&mut self, step: Step, can_fail: bool) {
        self.is_cut_short |= self.all.len() == MOST_STEPS;
        if !self.is_cut_short {
            self.all.push(step);
            self.needed = if can_fail { self.all.len() } else { self.needed };
        }
    }
}
