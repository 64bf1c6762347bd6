//! Which expressions can match without consuming anything.

use super::{Budget, Checker};
use crate::diagnostic::abridge;
use crate::nullability::{Precision, Rules, Solver};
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
            let hint = if matches!(operand.kind(), ExprKind::Not(_)) {
                "`~` consumes nothing; to skip up to `x`, write `(~x any)*`"
            } else {
                "make it consume something: use `+` for a `*` inside it, or drop a `?`"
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
    solver: Solver<Instance>,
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

/// Reads expressions for the solver, until the budget is spent.
struct Bodies<'g, 'b> {
    grammar: &'g Grammar,
    reading: Reading,
    budget: &'b mut Budget,
}

impl<'g> Nullability<'g> {
    pub(super) fn new(grammar: &'g Grammar, reading: Reading) -> Nullability<'g> {
        // The engine still stops a loop that one pass lets through.
        let precision = match reading {
            Reading::OhmJs => Precision::OnePass,
            Reading::Exact => Precision::Exact,
        };
        Nullability { grammar, reading, solver: Solver::new(precision) }
    }

    /// Whether `expr` can match nothing. A parameter without an argument consumes.
    pub(super) fn of(&mut self, expr: &Expr, bound: &[Argument], budget: &mut Budget) -> bool {
        let mut bodies = Bodies { grammar: self.grammar, reading: self.reading, budget };
        self.solver.solve(&mut bodies, |bodies, solver| bodies.expression(expr, bound, solver))
    }

    /// The rule that an application or a parameter leads to, if it is known.
    pub(super) fn callee(expr: &Expr, bound: &[Argument]) -> Option<RuleId> {
        if let ExprKind::Parameter { index, .. } = expr.kind()
            && let Argument::Rule(rule) = bound.get(*index)?
        {
            return Some(*rule);
        }
        expr.applied_rule()
    }
}

impl Argument {
    /// What `expr` is as an argument, where that does not depend on matching it.
    pub(super) fn passed_on(grammar: &Grammar, expr: &Expr, bound: &[Argument]) -> Option<Self> {
        if !expr.parts().is_empty() {
            return None;
        }
        if let ExprKind::Parameter { index, .. } = expr.kind() {
            return bound.get(*index).copied();
        }
        let rule = expr.applied_rule()?;
        (!grammar.rule_data(rule).parameters.is_empty()).then_some(Argument::Rule(rule))
    }
}

impl Rules for Bodies<'_, '_> {
    type Rule = Instance;

    fn is_body_nullable(
        &mut self,
        (rule, bound): &Instance,
        solver: &mut Solver<Instance>,
    ) -> bool {
        self.budget.spend(4);
        self.expression(&self.grammar.rule_data(*rule).body, bound, solver)
    }
}

impl Bodies<'_, '_> {
    fn expression(
        &mut self,
        expr: &Expr,
        bound: &[Argument],
        solver: &mut Solver<Instance>,
    ) -> bool {
        if !self.budget.spend(1) {
            return false;
        }
        guarded(|| match expr.kind() {
            ExprKind::Terminal(text) => text.is_empty(),
            ExprKind::Unmatchable(_) | ExprKind::Range(..) => false,
            // Like a parameter, it is given the benefit of the doubt. The engine stops such a loop.
            ExprKind::BackReference(_) => false,
            ExprKind::Parameter { index, arguments, .. } if arguments.is_empty() => {
                bound.get(*index) == Some(&Argument::Nullable)
            }
            ExprKind::Apply { .. } | ExprKind::Parameter { .. } => Nullability::callee(expr, bound)
                .is_some_and(|rule| self.apply(rule, expr, bound, solver)),
            ExprKind::Choice(parts) => {
                parts.iter().any(|part| self.expression(part, bound, solver))
            }
            ExprKind::Sequence(_) | ExprKind::Lexical(_) | ExprKind::Labelled(..) => {
                expr.parts().iter().all(|part| self.expression(part, bound, solver))
            }
            ExprKind::Repeat(_, repetition) if repetition.min() == 0 => true,
            ExprKind::Repeat(operand, repetition) => {
                (self.reading == Reading::Exact || repetition.max().is_some())
                    && self.expression(operand, bound, solver)
            }
            ExprKind::Not(_) | ExprKind::Lookahead(_) | ExprKind::Primitive(Primitive::End) => true,
            ExprKind::Primitive(Primitive::CaseInsensitive | Primitive::ApplySyntactic) => {
                bound.first() == Some(&Argument::Nullable)
            }
            ExprKind::Primitive(
                Primitive::Any
                | Primitive::Lower
                | Primitive::Upper
                | Primitive::UnicodeLtmo
                | Primitive::UnicodeChar
                | Primitive::Indent
                | Primitive::Dedent
                | Primitive::Newline
                | Primitive::Scanner,
            ) => false,
        })
    }

    fn apply(
        &mut self,
        rule: RuleId,
        expr: &Expr,
        bound: &[Argument],
        solver: &mut Solver<Instance>,
    ) -> bool {
        let argument = |argument| match Argument::passed_on(self.grammar, argument, bound) {
            Some(argument) => argument,
            None if self.expression(argument, bound, solver) => Argument::Nullable,
            None => Argument::Consumes,
        };
        let instance = (rule, expr.parts().iter().map(argument).collect::<Vec<_>>());
        self.budget.spend(instance.1.len()) && solver.rule(self, instance)
    }
}
