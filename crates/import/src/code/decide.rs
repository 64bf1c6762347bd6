//! Decides what becomes of each predicate and computed count.

use ohmic_grammar::Span;

use super::Context;
use super::evaluate::Evaluator;
use super::guards::{self, Guard, Guards};
use super::value::{Question, Value};
use crate::peg::{Expr, Helper, Kind, Label, Predicate, Repeat};
use crate::script;
use crate::translate::names;

/// Each question may double its sequence.
const MOST_QUESTIONS: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    Full,
    NoBackReferences,
    NoGuards,
}

pub(super) struct Decider<'c, 'd> {
    context: &'c Context<'d>,
    effort: Effort,
    pub guards: Guards<'c, 'd>,
    /// The code of the predicates that were translated.
    pub translated: Vec<Span>,
    /// Each sequence around the current expression, up to the item that holds it.
    scopes: Vec<&'d [Expr]>,
}

impl<'c, 'd> Decider<'c, 'd> {
    pub fn new(context: &'c Context<'d>, alternative: &Expr, effort: Effort) -> Self {
        let mut labels = Vec::new();
        alternative.visit(&mut |expr| {
            if let Kind::Labelled(Some(name), _) = &expr.kind {
                labels.push(names::label(name));
            }
        });
        let may_refer_back = effort == Effort::Full;
        let guards = Guards { index: context.index, made: Vec::new(), labels, may_refer_back };
        Decider { context, effort, guards, translated: Vec::new(), scopes: Vec::new() }
    }

    /// A copy without actions, in which each predicate is translated or knows what it reads.
    /// `is_negated` says that it is its failure which lets the parse go on.
    pub fn rewrite(&mut self, expr: &'d Expr, is_negated: bool) -> Expr {
        let mut inner = |inner, is_negated| Box::new(self.rewrite(inner, is_negated));
        let kind = match &expr.kind {
            Kind::Action(sequence, _) => inner(sequence, is_negated).kind,
            // `@name:e` has two marks, of which only the name is of use from here on.
            Kind::Labelled(None, named) if named.label().is_some() => inner(named, is_negated).kind,
            Kind::Labelled(name, item) => Kind::Labelled(name.clone(), inner(item, is_negated)),
            Kind::Text(item) => Kind::Text(inner(item, is_negated)),
            Kind::Lookahead(item) => Kind::Lookahead(inner(item, is_negated)),
            Kind::Not(item) => {
                if let Kind::Predicate(it) = &item.kind {
                    let opposite = Predicate { wants: !it.wants, ..it.clone() };
                    self.predicate(&opposite, is_negated, false).kind
                } else {
                    Kind::Not(inner(item, !is_negated))
                }
            }
            Kind::Choice(branches) => {
                Kind::Choice(branches.iter().map(|it| *inner(it, is_negated)).collect())
            }
            Kind::Sequence(items) => self.sequence(items, is_negated),
            Kind::Repeat(repeat) => self.repeat(repeat, is_negated),
            Kind::Predicate(predicate) => self.predicate(predicate, is_negated, false).kind,
            other @ (Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_)) => other.clone(),
        };
        let mut result = Expr { kind, span: expr.span };
        if !matches!(&result.kind, Kind::Sequence(items) if items.iter().any(|it| it.label().is_some()))
        {
            result.unwrap_single();
        }
        result
    }

    fn sequence(&mut self, items: &'d [Expr], is_negated: bool) -> Kind {
        let mut rewritten = Vec::<Expr>::new();
        for (position, item) in items.iter().enumerate() {
            self.scopes.push(&items[..position]);
            // A rule has room for one condition.
            let has_condition =
                |it: &Expr| matches!(&it.kind, Kind::Predicate(it) if !it.needs_scanner);
            rewritten.push(if let Kind::Predicate(it) = &item.kind {
                self.predicate(it, is_negated, !rewritten.iter().any(has_condition))
            } else {
                self.rewrite(item, is_negated)
            });
            self.scopes.pop();
        }
        Kind::Sequence(rewritten)
    }

    fn repeat(&mut self, repeat: &'d Repeat, is_negated: bool) -> Kind {
        let (mut count, mut reads) = (repeat.count, Vec::new());
        if count.computed.is_some() {
            let mut evaluator = Evaluator::new(self.context);
            let mut number = |code: Option<Span>, written| match code {
                None => Some(written),
                Some(code) => match evaluator.run(code, &Vec::new())? {
                    Value::Number(it) if it.fract() == 0.0 && (0.0..1e9).contains(&it) => {
                        Some(Some(it as u32))
                    }
                    _ => None,
                },
            };
            match number(count.code[0], Some(count.min)).zip(number(count.code[1], count.max)) {
                Some((min, max)) => {
                    (count.min, count.max, count.computed) = (min.unwrap_or(0), max, None)
                }
                None => {
                    let all = count.code.into_iter().flatten().flat_map(|code| self.reads(code));
                    reads = all.map(|(.., label)| label).collect();
                }
            }
        }
        let operand = self.rewrite(&repeat.operand, is_negated);
        let delimiter = repeat.delimiter.as_ref().map(|it| self.rewrite(it, is_negated));
        Kind::Repeat(Repeat { operand, count, delimiter, reads }.into())
    }

    /// `may_end_rule` says that its sequence could be a rule with this predicate as its condition.
    fn predicate(&mut self, predicate: &Predicate, is_negated: bool, may_end_rule: bool) -> Expr {
        let reads = self.reads(predicate.code);
        let known = self.guards.made.len();
        let translation = self.translate(predicate, &reads, is_negated);
        if let Some(expr) = translation
            .filter(|_| self.effort != Effort::NoGuards || self.guards.made.len() == known)
        {
            self.translated.push(predicate.code);
            return expr;
        }
        self.guards.made.truncate(known);

        let labels = reads.iter().map(|(.., label)| label.clone()).collect();
        let mut predicate = Predicate { reads: labels, is_negated, ..predicate.clone() };
        // A rule without its condition passes. Under `!` that would end a loop before its first
        // turn, so there the rule stands for the opposite.
        let signed = |expr: Expr| if is_negated { expr.negated() } else { expr };
        let rule = |mut items: Vec<Expr>| {
            items.push(Kind::Hook(predicate.condition()).into());
            Expr::from(Helper::new("checked", Kind::Sequence(items).into()))
        };
        let (Some(&(depth, first, _)), Some(&(last_depth, last, _))) =
            (reads.first(), reads.last())
        else {
            return signed(rule(Vec::new()));
        };
        if may_end_rule && !is_negated && depth == self.scopes.len() - 1 {
            return Kind::Predicate(predicate).into();
        }
        // A guard can match the labels once more, in a rule that has the condition.
        if depth == last_depth && self.effort != Effort::NoGuards {
            let items = &self.scopes[depth][first..=last];
            let copy = |item: &Expr| match (item.label(), guards::copy(&[item])?) {
                (Some(name), copy) => {
                    let text = Kind::Text(copy.into());
                    Some(Kind::Labelled(Some(name.to_owned()), Box::new(text.into())).into())
                }
                (None, copy) => Some(copy),
            };
            if let Some(copies) = items.iter().filter(|it| !it.is_zero_width()).map(copy).collect()
            {
                let guard = Guard {
                    anchor: items[0].span.start(),
                    test: rule(copies),
                    is_hidden: false,
                    captures: Vec::new(),
                };
                return signed(self.guards.add(guard));
            }
        }
        predicate.needs_scanner = true;
        Kind::Predicate(predicate).into()
    }

    /// The labels that some code names, each with its sequence in `scopes` and its position there.
    fn reads(&self, code: Span) -> Vec<(usize, usize, Label)> {
        let (tokens, mut reads) = (script::tokenize(self.context.text, code), Vec::new());
        for (depth, items) in self.scopes.iter().enumerate() {
            for (position, item) in items.iter().enumerate() {
                let Some(name) = item.label().filter(|name| script::mentions(&tokens, name)) else {
                    continue;
                };
                reads.retain(|(.., hidden): &(_, _, Label)| hidden.name != name);
                reads.push((
                    depth,
                    position,
                    Label { name: name.to_owned(), anchor: item.span.start() },
                ));
            }
        }
        reads
    }

    fn translate(
        &mut self,
        predicate: &Predicate,
        reads: &[(usize, usize, Label)],
        is_negated: bool,
    ) -> Option<Expr> {
        let mut evaluator = Evaluator::new(self.context);
        let is_read =
            |item: &Expr| reads.iter().any(|(.., label)| label.anchor == item.span.start());
        let scope = self.scopes.iter().flat_map(|items| evaluator.scope(items, is_read)).collect();
        evaluator.globals.clear();
        let result = evaluator.run(predicate.code, &scope)?;
        let passes =
            |answer| move |_: &mut Evaluator<'_, 'd>| Some(Value::Bool(answer == predicate.wants));
        let decision = evaluator.branch(&result, &mut passes(true), &mut passes(false))?;
        let mut tables = evaluator
            .globals
            .iter()
            .filter(|(_, it)| matches!(it, Value::Array(_) | Value::Table(..)));
        let table = tables.next_back().map(|(name, _)| *name);
        self.decision(&decision, is_negated, table, &mut Vec::new())
    }

    /// `question yes / !question no`. `asked` holds the questions so far, so that each gets one guard.
    fn decision(
        &mut self,
        value: &Value<'d>,
        is_negated: bool,
        table: Option<&str>,
        asked: &mut Vec<(Question<'d>, Expr)>,
    ) -> Option<Expr> {
        match value {
            Value::Bool(passes) => Some(Expr::constant(*passes)),
            // The parse would end here, so the grammar should not go on.
            Value::Thrown => Some(Expr::constant(is_negated)),
            Value::Cases(cases, last) => {
                let mut branches = Vec::new();
                for (question, value) in cases.iter() {
                    let known =
                        asked.iter().find(|(own, _)| own == question).map(|(_, it)| it.clone());
                    let answer = known.or_else(|| self.guards.ask(question, table))?;
                    asked.push((question.clone(), answer.clone()));
                    if asked.len() > MOST_QUESTIONS {
                        return None;
                    }
                    branches.push((answer, self.decision(value, is_negated, table, asked)?));
                }
                let last = self.decision(last, is_negated, table, asked)?;
                Some(branches.into_iter().rfold(last, |no, (answer, yes)| {
                    let cases = [vec![answer.clone(), yes], vec![answer.negated(), no]];
                    Kind::Choice(cases.map(|it| Kind::Sequence(it).into()).into()).into()
                }))
            }
            _ => None,
        }
    }
}
