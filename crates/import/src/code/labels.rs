//! The value that Peggy gives a label.
//!
//! It is seldom written as `$(…)`. More often an action puts the text together again, as in
//! `first:[a-z] rest:[a-z]* { return first + rest.join("") }`, or picks a part, as in `@$[a-z]+ _`.
//! So actions are run too, on texts that know where they start and end.

use std::rc::Rc;

use super::evaluate::{Evaluator, TEXT};
use super::value::{Case, Question, Repeated, Scope, Stretch, Value};
use crate::peg::{Expr, Kind, Repeat};

/// Bounds the work on a label that stands for a large part of the grammar.
const DEEPEST_RULE: usize = 12;
const MOST_RULES: usize = 400;

impl<'d> Evaluator<'_, 'd> {
    /// The labels of `items` that are `wanted`. The items are the start of a sequence.
    pub fn scope(&mut self, items: &'d [Expr], wanted: impl Fn(&Expr) -> bool) -> Scope<'d> {
        let (mut scope, mut start) = (Scope::new(), self.place());
        for item in items {
            let end = if item.is_zero_width() { start } else { self.place() };
            if let Some(name) = item.label().filter(|_| wanted(item)) {
                let stretch = Stretch { item, before: Vec::new(), parts: vec![item], start, end };
                self.visited_rules = 0;
                scope.push((name, self.value(&stretch.into())));
            }
            start = end;
        }
        scope
    }

    fn place(&mut self) -> usize {
        self.places += 1;
        self.places
    }

    /// The value of the one expression that `stretch` is the match of.
    fn value(&mut self, stretch: &Rc<Stretch<'d>>) -> Value<'d> {
        let value = self.nested(|this| match &stretch.parts[0].kind {
            Kind::Literal { points, ignores_case: false } if points.is_empty() => {
                Some(Value::String("".into()))
            }
            Kind::Any | Kind::Literal { .. } | Kind::Class(_) => {
                Some(Value::Text(stretch.clone(), Case::Kept))
            }
            Kind::Text(inner) => Some(Value::Text(stretch.of(inner), Case::Kept)),
            Kind::Not(_) | Kind::Lookahead(_) | Kind::Predicate(_) => Some(Value::Undefined),
            Kind::Labelled(_, inner) => Some(this.value(&stretch.of(inner))),
            Kind::Reference(name) => this.rule_value(name, stretch),
            Kind::Choice(branches) => this.choice_value(branches, stretch),
            Kind::Repeat(repeat) => Some(this.repeat_value(repeat, stretch)),
            Kind::Sequence(items) => Some(this.sequence_value(items, stretch)),
            Kind::Action(sequence, code) => {
                let items = sequence.parts();
                let values = this.item_values(&items, stretch, |item| item.label().is_some());
                let mut scope = vec![(TEXT, Value::Text(stretch.clone(), Case::Kept))];
                scope.extend(items.iter().filter_map(|item| item.label()).zip(values));
                this.run(*code, &scope).map(without_throws)
            }
            Kind::BackReference(_) | Kind::Helper(_) | Kind::Hook(_) | Kind::Question(_) => {
                unreachable!("values are those of the grammar as it was read")
            }
        });
        value.unwrap_or(Value::Unknown)
    }

    fn rule_value(&mut self, name: &'d str, stretch: &Rc<Stretch<'d>>) -> Option<Value<'d>> {
        self.visited_rules += 1;
        let is_too_far = self.open_rules.len() == DEEPEST_RULE || self.visited_rules > MOST_RULES;
        if is_too_far || self.open_rules.contains(&name) {
            return None;
        }
        self.open_rules.push(name);
        let value = self.value(&stretch.of(&self.context.index.rule(name).body));
        self.open_rules.pop();
        // A guard can then apply the rule, and need not repeat its body.
        Some(value.covers(stretch).map_or(value, |case| Value::Text(stretch.clone(), case)))
    }

    fn choice_value(
        &mut self,
        branches: &'d [Expr],
        stretch: &Rc<Stretch<'d>>,
    ) -> Option<Value<'d>> {
        let stretches = branches.iter().map(|branch| stretch.of(branch));
        let mut cases: Vec<_> =
            stretches.map(|it| (Question::Matches(it.clone()), self.value(&it))).collect();
        let (_, last) = cases.pop()?;
        Some(match last.covers(stretch) {
            Some(case) if cases.iter().all(|(_, it)| it.covers(stretch) == Some(case)) => {
                Value::Text(stretch.clone(), case)
            }
            _ => Value::cases(cases, last),
        })
    }

    fn repeat_value(&mut self, repeat: &'d Repeat, stretch: &Rc<Stretch<'d>>) -> Value<'d> {
        let once = stretch.of(&repeat.operand);
        if repeat.count.is_optional {
            return Value::cases(
                vec![(Question::Matches(once.clone()), self.value(&once))],
                Value::Null,
            );
        }
        if repeat.delimiter.is_some() {
            return Value::Truthy;
        }
        let turn = Rc::new(Stretch { start: self.place(), end: self.place(), ..(*once).clone() });
        let item = self.value(&turn);
        Value::Repeated(Repeated { whole: stretch.clone(), turn, item }.into())
    }

    fn sequence_value(&mut self, items: &'d [Expr], stretch: &Stretch<'d>) -> Value<'d> {
        let is_plucked = |item: &Expr| matches!(item.kind, Kind::Labelled(None, _));
        let has_plucked = items.iter().any(is_plucked);
        let items: Vec<_> = items.iter().collect();
        let values = self.item_values(&items, stretch, |item| !has_plucked || is_plucked(item));
        <[Value<'d>; 1]>::try_from(values)
            .map_or_else(|all| Value::Array(all.into()), |[only]| only)
    }

    /// The values of the `wanted` items of a sequence that matches `whole`.
    fn item_values(
        &mut self,
        items: &[&'d Expr],
        whole: &Stretch<'d>,
        wanted: impl Fn(&Expr) -> bool,
    ) -> Vec<Value<'d>> {
        let last = items.iter().rposition(|item| !item.is_zero_width());
        let (mut stretch, mut values) = (whole.clone(), Vec::new());
        for (index, &item) in items.iter().enumerate() {
            stretch.end = match item.is_zero_width() {
                true => stretch.start,
                false if Some(index) == last => whole.end,
                false => self.place(),
            };
            if wanted(item) {
                values.push(self.value(&stretch.of(item)));
            }
            stretch.before.extend((!item.is_zero_width()).then_some(item));
            stretch.start = stretch.end;
        }
        values
    }
}

/// Where an action throws, the parse ends, and no predicate sees its value.
fn without_throws(value: Value<'_>) -> Value<'_> {
    let Value::Cases(cases, last) = &value else { return value };
    let mut cases: Vec<_> = cases.iter().filter(|(_, it)| *it != Value::Thrown).cloned().collect();
    let last = if **last == Value::Thrown {
        cases.pop().map(|(_, it)| it)
    } else {
        Some((**last).clone())
    };
    Value::cases(cases, last.unwrap_or(Value::Thrown))
}
