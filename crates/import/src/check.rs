//! Refuses a grammar that its own tool would refuse or never finish running.
//!
//! The loader would find the same faults, but only in the output, which the user has not seen.

use std::collections::{HashMap, HashSet};

use ohmic_grammar::internal::{Precision, Rules, Solver};
use ohmic_grammar::{Diagnostic, GrammarError};

use crate::peg::{Document, Expr, Kind, Repeat, Rule};

/// The rules of a sound grammar.
pub(crate) struct Index<'d> {
    /// The definitions that count, each where its name was first defined.
    pub rules: Vec<&'d Rule>,
    positions: HashMap<&'d str, usize>,
    nullable: HashSet<&'d str>,
}

pub(crate) fn check(document: &Document) -> Result<Index<'_>, GrammarError> {
    let source = &document.source;
    let mut errors = Vec::new();
    let mut index =
        Index { rules: Vec::new(), positions: HashMap::new(), nullable: HashSet::new() };
    for rule in &document.rules {
        let position = *index.positions.entry(&rule.name).or_insert(index.rules.len());
        match index.rules.get_mut(position) {
            None => index.rules.push(rule),
            Some(first) if document.allows_redefinition => *first = rule,
            Some(first) => errors.push(
                Diagnostic::error("duplicate-rule", format!("`{}` is defined twice", rule.name))
                    .at(source, rule.name_span)
                    .with_related(source, first.name_span, "the first definition"),
            ),
        }
    }
    index.find_nullable_rules();
    for rule in &index.rules {
        rule.body.visit(&mut |expr| match &expr.kind {
            Kind::Reference(name) if !index.positions.contains_key(name.as_str()) => errors.push(
                Diagnostic::error("undeclared-rule", format!("there is no rule `{name}`"))
                    .at(source, expr.span),
            ),
            Kind::Repeat(repeat) if repeat.count.computed.is_none() && index.is_endless(repeat) => {
                let message = "this can match nothing, so it would be repeated for ever";
                errors.push(
                    Diagnostic::error("nullable-repetition", message)
                        .at(source, repeat.operand.span)
                        .with_hint("use `+` for a `*` inside it, or drop a `?`"),
                );
            }
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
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
            | Kind::Hook(_) => {}
        });
    }
    errors.sort_by_key(Diagnostic::span);
    GrammarError::check(errors).map(|()| index)
}

impl<'d> Index<'d> {
    /// The definition of a rule that the grammar refers to.
    pub fn rule(&self, name: &str) -> &'d Rule {
        self.rules[self.positions[name]]
    }

    /// The rules that the first one reaches, each with whether that is under an odd number of `!`.
    /// A rule may be there both ways.
    pub fn reached(&self) -> HashSet<(&'d str, bool)> {
        let mut seen = HashSet::from([(self.rules[0].name.as_str(), false)]);
        let mut pending = vec![(&self.rules[0].body, false)];
        while let Some((expr, is_negated)) = pending.pop() {
            if let Kind::Reference(name) = &expr.kind
                && seen.insert((name, is_negated))
            {
                pending.push((&self.rule(name).body, is_negated));
            }
            let is_negated = is_negated != matches!(expr.kind, Kind::Not(_));
            pending.extend(expr.parts().into_iter().map(|part| (part, is_negated)));
        }
        seen
    }

    /// Whether a repetition has no upper bound, and a turn of it may consume nothing.
    pub fn is_endless(&self, repeat: &Repeat) -> bool {
        let turns_again = repeat.count.max.is_none() || repeat.count.fails_on_more;
        turns_again && self.is_nullable(&repeat.operand) && self.has_nullable_delimiter(repeat)
    }

    /// Whether an expression can match without consuming anything.
    pub fn is_nullable(&self, expr: &Expr) -> bool {
        is_nullable(expr, &mut |name| self.nullable.contains(name))
    }

    fn has_nullable_delimiter(&self, repeat: &Repeat) -> bool {
        repeat.delimiter.iter().all(|delimiter| self.is_nullable(delimiter))
    }

    fn find_nullable_rules(&mut self) {
        let mut solver = Solver::new(Precision::Exact);
        for position in 0..self.rules.len() {
            if solver.solve(self, |index, solver| solver.rule(index, position)) {
                self.nullable.insert(&self.rules[position].name);
            }
        }
    }
}

impl Rules for Index<'_> {
    type Rule = usize;

    fn is_body_nullable(&mut self, position: &usize, solver: &mut Solver<usize>) -> bool {
        is_nullable(&self.rules[*position].body, &mut |name| {
            self.positions.get(name).copied().is_some_and(|position| solver.rule(self, position))
        })
    }
}

/// Whether an expression can match nothing, given what `rule` says of each reference.
fn is_nullable(expr: &Expr, rule: &mut dyn FnMut(&str) -> bool) -> bool {
    match &expr.kind {
        Kind::Any | Kind::Class(_) => false,
        Kind::Predicate(_) | Kind::Not(_) | Kind::Lookahead(_) => true,
        Kind::Question(_) | Kind::BackReference(_) | Kind::Hook(_) => true,
        Kind::Helper(helper) => is_nullable(&helper.body, rule),
        Kind::Literal { points, .. } => points.is_empty(),
        Kind::Reference(name) => rule(name),
        Kind::Sequence(parts) => parts.iter().all(|part| is_nullable(part, rule)),
        Kind::Choice(parts) => parts.iter().any(|part| is_nullable(part, rule)),
        Kind::Text(inner) | Kind::Labelled(_, inner) | Kind::Action(inner, _) => {
            is_nullable(inner, rule)
        }
        Kind::Repeat(repeat) => match repeat.count.min {
            0 => true,
            1 => is_nullable(&repeat.operand, rule),
            _ => {
                is_nullable(&repeat.operand, rule)
                    && repeat.delimiter.iter().all(|delimiter| is_nullable(delimiter, rule))
            }
        },
    }
}
