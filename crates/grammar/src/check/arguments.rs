//! Follows arguments through parameters to where they are used.
//!
//! A rule that is passed on must get as many arguments as it takes, and what reaches
//! `caseInsensitive` or `unicodeChar` must be a fitting terminal. Each application is visited once
//! for each combination of written arguments that can reach it, so no harmless mix is refused.

use std::collections::HashSet;

use super::Checker;
use crate::diagnostic::{abridge, count, quote};
use crate::stack::guarded;
use crate::{Diagnostic, Expr, ExprKind, Grammar, Primitive, RuleId, unicode};

/// Checks all that `roots` can lead to. Their own parameters may be anything.
pub(crate) fn arguments<'g>(
    grammar: &'g Grammar,
    roots: impl IntoIterator<Item = &'g Expr>,
    checker: &mut Checker<'_>,
) {
    let pending = roots.into_iter().map(|root| (root, Vec::new())).collect();
    let mut flow = Flow { grammar, checker, pending, seen: HashSet::new(), blamed: HashSet::new() };
    while let Some((body, bound)) = flow.pending.pop() {
        flow.visit(body, &bound);
    }
}

/// Checks what is passed to `caseInsensitive` or `unicodeChar`.
pub(crate) fn terminal_argument(primitive: Primitive, argument: &Expr) -> Option<Diagnostic> {
    let error = |message: String| {
        Diagnostic::error("argument-kind", message).at(argument.source(), argument.span())
    };
    match (primitive, argument.kind()) {
        _ if argument.is_invalid() => None,
        (Primitive::CaseInsensitive, ExprKind::Terminal(_) | ExprKind::Unmatchable(_)) => None,
        (Primitive::CaseInsensitive, _) => Some(
            error("`caseInsensitive` takes a terminal".into())
                .with_hint(r#"apply it to each terminal, as in `caseInsensitive<"select">`"#),
        ),
        (Primitive::UnicodeChar, kind) => {
            const EXAMPLES: &str = r#"name one such as "Nd", "L", "XID_Start" or "Script=Greek""#;
            let ExprKind::Terminal(name) = kind else {
                return Some(error("`unicodeChar` takes a terminal".into()).with_hint(EXAMPLES));
            };
            if unicode::property(name).is_some() {
                return None;
            }
            let (shown, script) = (quote(&abridge(name)), format!("Script={name}"));
            let hint = match unicode::property(&script) {
                Some(_) => format!("for the script, write {}", quote(&abridge(&script))),
                None => EXAMPLES.to_owned(),
            };
            Some(error(format!("{shown} is no Unicode category or property")).with_hint(hint))
        }
        _ => None,
    }
}

/// For each parameter, the argument as written, where it is known.
type Bound<'g> = Vec<Option<&'g Expr>>;

struct Flow<'g, 'r, 'c> {
    grammar: &'g Grammar,
    checker: &'r mut Checker<'c>,
    pending: Vec<(&'g Expr, Bound<'g>)>,
    seen: HashSet<(RuleId, Vec<Option<usize>>)>,
    /// The arguments that have an error already.
    blamed: HashSet<usize>,
}

impl<'g> Flow<'g, '_, '_> {
    fn visit(&mut self, expr: &'g Expr, bound: &[Option<&'g Expr>]) {
        if !self.checker.budget.spend(1) {
            return;
        }
        let argument = |index: usize| bound.get(index).copied().flatten();
        match expr.kind() {
            ExprKind::Apply { rule, .. } => self.apply(Some(*rule), expr, bound),
            ExprKind::Parameter { index, .. } => {
                let rule = argument(*index).and_then(|argument| self.called(argument, expr));
                self.apply(rule, expr, bound);
            }
            ExprKind::Primitive(primitive) => {
                let Some(argument) = argument(0) else { return };
                match terminal_argument(*primitive, argument) {
                    Some(error) => self.blame(argument, error),
                    None => _ = self.called(argument, expr),
                }
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Choice(_)
            | ExprKind::Sequence(_)
            | ExprKind::Repeat(..)
            | ExprKind::Not(_)
            | ExprKind::Lookahead(_)
            | ExprKind::Lexical(_)
            | ExprKind::Labelled(..) => {
                guarded(|| expr.parts().iter().for_each(|part| self.visit(part, bound)))
            }
        }
    }

    fn apply(&mut self, rule: Option<RuleId>, application: &'g Expr, bound: &[Option<&'g Expr>]) {
        let mut passed = Vec::new();
        for argument in application.parts() {
            passed.push(
                if let ExprKind::Parameter { index, arguments, .. } = argument.kind()
                    && arguments.is_empty()
                {
                    bound.get(*index).copied().flatten()
                } else {
                    guarded(|| self.visit(argument, bound));
                    Some(argument).filter(|argument| !argument.is_invalid())
                },
            );
        }
        let Some(rule) = rule.filter(|_| passed.iter().any(Option::is_some)) else { return };
        let key = passed.iter().map(|argument| argument.map(Expr::address)).collect();
        if self.checker.budget.spend(passed.len()) && self.seen.insert((rule, key)) {
            self.checker.budget.spend(8);
            self.pending.push((&self.grammar.rule_data(rule).body, passed));
        }
    }

    /// Checks that `argument` takes the arguments that `usage` gives it. Returns it if it is a rule.
    fn called(&mut self, argument: &'g Expr, usage: &Expr) -> Option<RuleId> {
        let rule = argument.applied_rule().filter(|_| argument.parts().is_empty());
        let wanted = rule.map_or(0, |rule| self.grammar.rule_data(rule).parameters.len());
        let given = usage.parts().len();
        if wanted == given {
            return rule;
        }
        if !self.blamed.contains(&argument.address()) {
            let text = argument.to_string();
            let (text, wanted) = (abridge(&text), count(wanted, "argument"));
            let message = format!("`{text}` takes {wanted}, but is applied to {given}");
            let error = Diagnostic::error("argument-count", message)
                .at(argument.source(), argument.span())
                .with_label("passed here")
                .with_related(usage.source(), usage.span(), "applied here");
            self.blame(argument, error);
        }
        None
    }

    fn blame(&mut self, argument: &Expr, error: Diagnostic) {
        if self.blamed.insert(argument.address()) {
            self.checker.report(error);
        }
    }
}
