//! Gives each expression an Ohm expression for the same language.

use ohmic_grammar::internal::ListRule;

use super::{Translator, class, names, surrogates};
use crate::output::Expr;
use crate::peg::{self, Count, Kind, Repeat};
use crate::unicode::{SURROGATES, with_other_cases};

impl Translator<'_> {
    /// Translates a top-level alternative of `rule`.
    pub(super) fn body(&mut self, expr: &peg::Expr, rule: &peg::Rule) -> Expr {
        let known = self.warnings.len();
        let body = self.expression(expr);
        // A rule for half a pair does no harm until it is used without the other half.
        if surrogates::Half::of(&rule.body).is_some() && !std::ptr::eq(rule, self.index.rules[0]) {
            self.warnings.truncate(known);
        }
        body
    }

    fn expression(&mut self, expr: &peg::Expr) -> Expr {
        match &expr.kind {
            Kind::Any => Expr::rule("any"),
            Kind::Literal { points, ignores_case } => {
                if points.iter().any(|point| SURROGATES.contains(point)) {
                    self.lone_surrogate(expr.span);
                }
                literal(points, *ignores_case)
            }
            Kind::Class(written) => {
                let (class, is_exact) = class::translate(written);
                if !is_exact {
                    self.lone_surrogate(expr.span);
                }
                class
            }
            Kind::Reference(name) => {
                if self.half(expr).is_some() {
                    self.lone_surrogate(expr.span);
                }
                Expr::rule(self.names.rule(name))
            }
            Kind::Predicate(_) | Kind::Action(..) | Kind::Question(_) => {
                unreachable!("the code has been taken out")
            }
            Kind::BackReference(label) => Expr::BackReference(names::label(label)),
            Kind::Hook(hook) => Expr::Hook(hook.clone()),
            Kind::Helper(helper) => {
                let body = self.expression(&helper.body);
                self.named_helper(helper, body)
            }
            Kind::Sequence(parts) => self.sequence(parts),
            Kind::Choice(branches) => Expr::choice(branches.iter().map(|it| self.operand(it))),
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Not(inner) if matches!(inner.kind, Kind::Any) => Expr::rule("end"),
            Kind::Not(inner) => Expr::Not(self.operand(inner).into()),
            Kind::Lookahead(inner) => Expr::Lookahead(self.operand(inner).into()),
            Kind::Text(inner) => {
                let mut text = self.operand(inner);
                text.remove_marks();
                if self.gives_text(inner) { text } else { Expr::Whole(text.into()) }
            }
            Kind::Labelled(name, inner) => {
                labelled(name.as_deref().map(names::label), self.expression(inner))
            }
        }
    }

    /// Translates an expression where something has to be written.
    fn operand(&mut self, expr: &peg::Expr) -> Expr {
        let expr = self.expression(expr);
        if expr.is_nothing() { Expr::Terminal(Vec::new()) } else { expr }
    }

    /// Whether an expression is one node, which `to_ast` turns into its text.
    fn gives_text(&self, expr: &peg::Expr) -> bool {
        match &expr.kind {
            Kind::Any | Kind::Literal { .. } | Kind::Class(_) => true,
            Kind::Reference(name) => !self.labelled_rules.contains(name.as_str()),
            Kind::Choice(branches) => branches.iter().all(|branch| self.gives_text(branch)),
            Kind::Sequence(_)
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
            | Kind::Hook(_) => false,
        }
    }

    fn sequence(&mut self, mut rest: &[peg::Expr]) -> Expr {
        let mut parts = Vec::new();
        while let [first, others @ ..] = rest {
            let pair = || self.half(first)?.before(&self.half(others.first()?)?);
            match pair() {
                Some(ranges) => {
                    parts.push(Expr::choice(ranges.into_iter().map(class::range)));
                    rest = &others[1..];
                }
                None => {
                    parts.push(self.expression(first));
                    rest = others;
                }
            }
        }
        Expr::sequence(parts)
    }

    fn half(&self, expr: &peg::Expr) -> Option<surrogates::Half> {
        if let Kind::Reference(name) = &expr.kind {
            surrogates::Half::of(&self.index.rule(name).body)
        } else {
            surrogates::Half::of(expr)
        }
    }

    fn repeat(&mut self, repeat: &Repeat) -> Expr {
        let Count { min, mut max, fails_on_more, computed, .. } = repeat.count;
        let operand = self.operand(&repeat.operand);
        if computed.is_some() && self.index.is_endless(repeat) {
            max = Some(min.max(1));
        }
        let delimiter = repeat.delimiter.as_ref().map(|delimiter| self.operand(delimiter));
        match (delimiter, min, max) {
            (_, _, Some(max)) if max < min => Expr::never(),
            (None, ..) if fails_on_more => {
                let operand = self.reusable(operand);
                Expr::sequence([operand.clone().repeat(min, max), Expr::Not(operand.into())])
            }
            (None, ..) | (_, _, Some(0 | 1)) => operand.repeat(min, max),
            (Some(delimiter), 0 | 1, None) => {
                let list = if min == 0 { ListRule::Either } else { ListRule::Nonempty };
                Expr::Apply(list.lexical_name().to_owned(), vec![operand, delimiter])
            }
            (Some(delimiter), ..) => {
                let operand = self.reusable(operand);
                let rest = Expr::sequence([delimiter, operand.clone()]);
                let rest = rest.repeat(min.saturating_sub(1), max.map(|max| max - 1));
                Expr::sequence([operand, rest]).repeat(min.min(1), Some(1))
            }
        }
    }

    /// Something short that matches as `expr` does, to write twice.
    fn reusable(&mut self, expr: Expr) -> Expr {
        if expr.is_atom() { expr } else { self.helper("item", expr) }
    }
}

/// It has a capital, but folds to nothing else.
const DOTLESS_I: u32 = 0x131;

fn literal(points: &[u32], ignores_case: bool) -> Expr {
    let has_cases = |&point: &u32| {
        with_other_cases(&[(point, point)]) != [(point, point)] || point == DOTLESS_I
    };
    let terminal = Expr::Terminal(points.to_vec());
    if ignores_case && points.iter().any(has_cases) {
        Expr::Apply("caseInsensitive".to_owned(), vec![terminal])
    } else {
        terminal
    }
}

/// Labels an expression. `tail:("," @x)*` names the plucked part, so it is `("," tail:x)*`.
fn labelled(name: Option<String>, mut expr: Expr) -> Expr {
    let mut found = Vec::new();
    if find_plucked(&mut expr, &mut found)
        && let [plucked] = &mut found[..]
    {
        **plucked = name;
        return expr;
    }
    if expr.is_nothing() { expr } else { Expr::Labelled(name, expr.into()) }
}

/// Collects the names of the plucked parts, and says whether they are the only labels.
fn find_plucked<'e>(expr: &'e mut Expr, found: &mut Vec<&'e mut Option<String>>) -> bool {
    match expr {
        Expr::Labelled(Some(_), _) => false,
        Expr::Labelled(name, _) => {
            found.push(name);
            true
        }
        Expr::Sequence(_) | Expr::Repeat(..) => {
            expr.parts_mut().iter_mut().all(|part| find_plucked(part, found))
        }
        Expr::Terminal(_)
        | Expr::Range(..)
        | Expr::Apply(..)
        | Expr::Choice(_)
        | Expr::Not(_)
        | Expr::Lookahead(_)
        | Expr::Whole(_)
        | Expr::BackReference(_)
        | Expr::Hook(_) => true,
    }
}
