//! Which expressions can match without consuming anything.

use std::collections::HashMap;

use super::{Budget, Checker};
use crate::diagnostic::abridge;
use crate::stack::guarded;
use crate::{Diagnostic, Expr, ExprKind, Grammar, Primitive, RuleId};

/// Reports each unbounded repetition in `bodies` whose operand can match nothing.
pub(crate) fn repetitions(grammar: &Grammar, bodies: &[&Expr], checker: &mut Checker<'_>) {
    let mut nullability = Nullability::new(grammar, Reading::OhmJs);
    for expr in bodies.iter().flat_map(|body| body.descendants()) {
        let ExprKind::Repeat(operand, repetition) = expr.kind() else { continue };
        if repetition.max().is_none() && nullability.of(operand, &[], &mut checker.budget) {
            let text = operand.to_string();
            let message = format!(
                "`{}` can match nothing, so `{repetition}` would repeat it for ever",
                abridge(&text)
            );
            let hint = match operand.kind() {
                ExprKind::Not(_) => "`~` consumes nothing; to skip up to `x`, write `(~x any)*`",
                _ => "make it consume something: use `+` for a `*` inside it, or drop a `?`",
            };
            let error = Diagnostic::error("nullable-repetition", message);
            checker.report(error.at(operand.source(), operand.span()).with_hint(hint));
        }
    }
}

/// Answers for one grammar, and remembers what it learns about rules.
pub(super) struct Nullability<'g> {
    grammar: &'g Grammar,
    reading: Reading,
    known: HashMap<Instance, State>,
    /// The instances that the current question has entered.
    entered: Vec<Instance>,
    /// Whether an instance was taken to consume while open, and then turned out not to.
    is_stale: bool,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// The verdict of ohm-js, which decides what loads: `e+` consumes, and recursion is tried once.
    OhmJs,
    /// The least fixed point.
    Exact,
}

/// What matters of an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Argument {
    Consumes,
    Nullable,
    /// A rule that still lacks its arguments.
    Rule(RuleId),
}

pub(super) type Instance = (RuleId, Vec<Argument>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open { was_read: bool },
    Done(bool),
}

/// Bounds the memory for the stack. A rule further down a chain counts as consuming, and the
/// engine still stops a loop that this lets through.
const DEEPEST_CHAIN: usize = 20_000;

impl<'g> Nullability<'g> {
    pub(super) fn new(grammar: &'g Grammar, reading: Reading) -> Nullability<'g> {
        let (known, entered) = (HashMap::new(), Vec::new());
        Nullability { grammar, reading, known, entered, is_stale: false, depth: 0 }
    }

    /// Whether `expr` can match nothing. A parameter without an argument consumes.
    pub(super) fn of(&mut self, expr: &Expr, bound: &[Argument], budget: &mut Budget) -> bool {
        loop {
            let answer = self.expression(expr, bound, budget);
            let is_exact = self.reading == Reading::Exact;
            if !std::mem::take(&mut self.is_stale) {
                self.entered.clear();
                return answer;
            }
            for instance in self.entered.drain(..) {
                if !(is_exact && self.known[&instance] == State::Done(true)) {
                    self.known.remove(&instance);
                }
            }
            if answer || !is_exact {
                return answer;
            }
        }
    }

    /// The rule that an application or a parameter leads to, if it is known.
    pub(super) fn callee(expr: &Expr, bound: &[Argument]) -> Option<RuleId> {
        match expr.kind() {
            ExprKind::Apply { rule, .. } => Some(*rule),
            ExprKind::Parameter { index, .. } => match bound.get(*index)? {
                Argument::Rule(rule) => Some(*rule),
                _ => None,
            },
            _ => None,
        }
    }

    /// What `expr` is as an argument, where that does not depend on matching it.
    pub(super) fn passed_on(&self, expr: &Expr, bound: &[Argument]) -> Option<Argument> {
        match expr.kind() {
            _ if !expr.parts().is_empty() => None,
            ExprKind::Parameter { index, .. } => bound.get(*index).copied(),
            ExprKind::Apply { rule, .. }
                if !self.grammar.rule_data(*rule).parameters.is_empty() =>
            {
                Some(Argument::Rule(*rule))
            }
            _ => None,
        }
    }

    fn expression(&mut self, expr: &Expr, bound: &[Argument], budget: &mut Budget) -> bool {
        if !budget.spend(1) {
            return false;
        }
        guarded(|| match expr.kind() {
            ExprKind::Terminal(text) => text.is_empty(),
            ExprKind::Unmatchable(_) | ExprKind::Range(..) => false,
            ExprKind::Parameter { index, arguments, .. } if arguments.is_empty() => {
                bound.get(*index) == Some(&Argument::Nullable)
            }
            ExprKind::Apply { .. } | ExprKind::Parameter { .. } => {
                Self::callee(expr, bound).is_some_and(|rule| self.apply(rule, expr, bound, budget))
            }
            ExprKind::Choice(parts) => {
                parts.iter().any(|part| self.expression(part, bound, budget))
            }
            ExprKind::Sequence(_) | ExprKind::Lexical(_) | ExprKind::Labelled(..) => {
                expr.parts().iter().all(|part| self.expression(part, bound, budget))
            }
            ExprKind::Repeat(_, repetition) if repetition.min() == 0 => true,
            ExprKind::Repeat(operand, repetition) => {
                (self.reading == Reading::Exact || repetition.max().is_some())
                    && self.expression(operand, bound, budget)
            }
            ExprKind::Not(_) | ExprKind::Lookahead(_) | ExprKind::Primitive(Primitive::End) => true,
            ExprKind::Primitive(Primitive::CaseInsensitive | Primitive::ApplySyntactic) => {
                bound.first() == Some(&Argument::Nullable)
            }
            ExprKind::Primitive(_) => false,
        })
    }

    fn apply(
        &mut self,
        rule: RuleId,
        expr: &Expr,
        bound: &[Argument],
        budget: &mut Budget,
    ) -> bool {
        let argument = |argument| match self.passed_on(argument, bound) {
            Some(argument) => argument,
            None if self.expression(argument, bound, budget) => Argument::Nullable,
            None => Argument::Consumes,
        };
        let instance = (rule, expr.parts().iter().map(argument).collect::<Vec<_>>());
        if !budget.spend(instance.1.len()) {
            return false;
        }
        match self.known.get_mut(&instance) {
            Some(State::Done(answer)) => return *answer,
            Some(State::Open { was_read }) => {
                *was_read = true;
                return false;
            }
            None if self.depth >= DEEPEST_CHAIN => return false,
            None => {}
        }
        budget.spend(4);
        self.known.insert(instance.clone(), State::Open { was_read: false });
        self.entered.push(instance.clone());
        self.depth += 1;
        let answer = self.expression(&self.grammar.rule_data(rule).body, &instance.1, budget);
        self.depth -= 1;
        let before = self.known.insert(instance, State::Done(answer));
        self.is_stale |= answer && before == Some(State::Open { was_read: true });
        answer
    }
}
