//! Runs an expression on an input of which only the first characters are known.

use std::collections::HashMap;

use super::class::Class;
use super::recursion::{Arguments, left_calls};
use super::{budget, case_rule};
use crate::check::Budget;
use crate::check::nullable::{Nullability, Reading};
use crate::graph::Cycles;
use crate::{Expr, ExprKind, Grammar, Primitive, Repetition, Rule, unicode};

/// How deeply expressions and rules are followed. It also bounds the stack.
pub(super) const DEEPEST: usize = 40;
const MOST_OPENINGS: usize = 64;
const LONGEST_OPENING: usize = 64;
const MOST_SPLITS: usize = 6;

/// An expression, and whether spaces are skipped where it stands.
pub(super) type Placed<'g> = (&'g Expr, bool);

/// One way in which the input starts wherever some expression matches.
#[derive(Default)]
pub(super) struct Opening {
    follows_spaces: bool,
    characters: Vec<Class>,
}

pub(super) struct Trial<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) budget: Budget,
    nullability: Nullability<'g>,
    left: Cycles,
    properties: HashMap<&'g str, Option<Class>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Before the spaces that the opening follows.
    BeforeSpaces,
    At(usize),
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Fails,
    Matches(Place),
    Unknown,
}

impl<'g> Trial<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Trial<'g> {
        Trial {
            grammar,
            budget: budget(grammar),
            nullability: Nullability::new(grammar, Reading::Exact),
            left: left_calls(grammar, Arguments::Leading).cycles(),
            properties: HashMap::new(),
        }
    }

    /// Starts another analysis. What was worked out on a spent budget is forgotten.
    pub(super) fn renew_budget(&mut self) {
        self.budget = budget(self.grammar);
        self.nullability = Nullability::new(self.grammar, Reading::Exact);
    }

    /// The rule that `expr` applies, if applying it is the same as matching its body.
    pub(super) fn plain_rule(&self, expr: &Expr) -> Option<Rule<'g>> {
        let rule = expr.applied_rule().filter(|rule| !self.left.is_cyclic[rule.index()]);
        rule.map(|rule| Rule::new(self.grammar, rule)).or_else(|| case_rule(self.grammar, expr))
    }

    /// Whether each of the two can apply the other before it consumes.
    pub(super) fn share_cycle(&self, one: Rule<'_>, other: Rule<'_>) -> bool {
        self.left.of[one.id().index()] == self.left.of[other.id().index()]
    }

    /// Whether `expr` is certain not to match nothing, unless through a parameter.
    pub(super) fn consumes(&mut self, expr: &Expr) -> bool {
        !self.nullability.of(expr, &[], &mut self.budget) && !self.budget.is_spent()
    }

    /// The text of `caseInsensitive<"text">`.
    pub(super) fn folded_text<'e>(&self, expr: &'e Expr) -> Option<&'e str> {
        self.terminal_argument(expr, Primitive::CaseInsensitive)
    }

    fn terminal_argument<'e>(&self, expr: &'e Expr, primitive: Primitive) -> Option<&'e str> {
        let ExprKind::Terminal(text) = expr.parts().first()?.kind() else { return None };
        let body = self.plain_rule(expr)?.body();
        matches!(body.kind(), ExprKind::Primitive(own) if *own == primitive).then_some(text)
    }

    /// What `caseInsensitive<"text">` or `unicodeChar<"name">` matches, character by character.
    fn spelling(&mut self, expr: &'g Expr) -> Option<Vec<Class>> {
        if let Some(text) = self.folded_text(expr) {
            return self
                .budget
                .spend(text.len())
                .then(|| text.chars().map(Class::any_case).collect());
        }
        let name = self.terminal_argument(expr, Primitive::UnicodeChar)?;
        let look_up = || unicode::property(name).map(|set| Class::Set(set.into()));
        Some(vec![self.properties.entry(name).or_insert_with(look_up).clone()?])
    }

    pub(super) fn always_matches(&mut self, placed: Placed<'g>) -> bool {
        matches!(self.run(placed, &[], Place::Unknown, 0), Outcome::Matches(_))
    }

    /// Whether a sequence is certain to match on each of the openings.
    pub(super) fn matches_all(
        &mut self,
        items: &'g [Expr],
        skips: bool,
        openings: &[Opening],
    ) -> bool {
        openings.iter().all(|opening| {
            let start = if opening.follows_spaces { Place::BeforeSpaces } else { Place::At(0) };
            self.matches(items, skips, &opening.characters, start, 0)
        })
    }

    /// `letter` takes either case of a letter, but none of its alternatives takes both. So in doubt
    /// the cases are tried one by one.
    fn matches(
        &mut self,
        items: &'g [Expr],
        skips: bool,
        input: &[Class],
        start: Place,
        splits: usize,
    ) -> bool {
        let outcome = all(items, start, |item, at| self.run((item, skips), input, at, 0));
        if outcome != Outcome::Unknown || splits == MOST_SPLITS {
            return matches!(outcome, Outcome::Matches(_));
        }
        let first = input.iter().enumerate().find_map(|(index, it)| Some((index, it.cases()?)));
        first.is_some_and(|(index, mut cases)| {
            cases.all(|case| {
                let mut input = input.to_vec();
                input[index] = case;
                self.matches(items, skips, &input, start, splits + 1)
            })
        })
    }

    /// All the ways in which a match of this sequence can start, if they are few and known.
    pub(super) fn openings(&mut self, items: &'g [Expr], skips: bool) -> Option<Vec<Opening>> {
        let mut found = Vec::new();
        let is_covered = self.open_sequence(items, skips, false, &mut found, 0)?;
        (is_covered && !found.is_empty()).then_some(found)
    }

    fn open_sequence(
        &mut self,
        items: &'g [Expr],
        skips: bool,
        follows_spaces: bool,
        found: &mut Vec<Opening>,
        depth: usize,
    ) -> Option<bool> {
        for item in items {
            if self.open((item, skips), follows_spaces, found, depth + 1)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Adds the openings of `expr`. Says whether every match has one, and so is not empty.
    fn open(
        &mut self,
        (expr, skips): Placed<'g>,
        follows_spaces: bool,
        found: &mut Vec<Opening>,
        depth: usize,
    ) -> Option<bool> {
        if depth > DEEPEST || found.len() > MOST_OPENINGS || !self.budget.spend(1) {
            return None;
        }
        if let Some(mut characters) = self.spelling(expr).filter(|all| !all.is_empty()) {
            characters.truncate(LONGEST_OPENING);
            found.push(Opening { follows_spaces: follows_spaces || skips, characters });
            return Some(true);
        }
        let mut inside =
            |parts, skips| self.open_sequence(parts, skips, follows_spaces, found, depth);
        let characters = match expr.kind() {
            ExprKind::Terminal(text) if !text.is_empty() => {
                text.chars().take(LONGEST_OPENING).map(Class::of).collect()
            }
            ExprKind::Range(first, last) if first <= last => vec![Class::widened(*first, *last)],
            ExprKind::Primitive(primitive) => vec![Class::of_primitive(*primitive)?],
            ExprKind::Not(_) => return Some(false),
            ExprKind::Lexical(_) => return inside(expr.parts(), false),
            ExprKind::Sequence(_) | ExprKind::Labelled(..) => return inside(expr.parts(), skips),
            ExprKind::Lookahead(_) => return inside(expr.parts(), skips),
            ExprKind::Repeat(_, repetition) => {
                return Some(inside(expr.parts(), skips)? && repetition.min() > 0);
            }
            ExprKind::Choice(parts) => {
                return parts
                    .chunks(1)
                    .try_fold(true, |all, part| Some(inside(part, skips)? && all));
            }
            ExprKind::Apply { .. } => {
                let rule = self.plain_rule(expr)?;
                // An empty match would leave it in doubt whether spaces were skipped.
                if skips && !follows_spaces && self.nullability.of(expr, &[], &mut self.budget) {
                    return None;
                }
                let body = (rule.body(), rule.is_syntactic());
                return self.open(body, follows_spaces || skips, found, depth + 1);
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Parameter { .. } => return None,
        };
        found.push(Opening { follows_spaces: follows_spaces || skips, characters });
        Some(true)
    }

    fn run(&mut self, placed: Placed<'g>, input: &[Class], at: Place, depth: usize) -> Outcome {
        if depth > DEEPEST || !self.budget.spend(1) {
            return Outcome::Unknown;
        }
        let ((expr, skips), depth) = (placed, depth + 1);
        match expr.kind() {
            ExprKind::Terminal(text) => {
                let at = self.skip(skips, input, at, depth);
                all(text.chars(), at, |character, at| step(input, at, Class::of(character)))
            }
            ExprKind::Range(first, last) => {
                let at = self.skip(skips, input, at, depth);
                match step(input, at, Class::Range((*first, *last))) {
                    Outcome::Fails => step(input, at, Class::widened(*first, *last)),
                    outcome => outcome,
                }
            }
            ExprKind::Primitive(primitive) => match Class::of_primitive(*primitive) {
                Some(class) => step(input, at, class),
                None => Outcome::Unknown,
            },
            ExprKind::Apply { .. } => {
                let Some(rule) = self.plain_rule(expr) else { return Outcome::Unknown };
                let at = self.skip(skips, input, at, depth);
                // A property grows with Unicode, so spelling out a member after it is no mistake.
                match self.folded_text(expr).and_then(|_| self.spelling(expr)) {
                    Some(classes) => all(classes, at, |class, at| step(input, at, class)),
                    None => self.run((rule.body(), rule.is_syntactic()), input, at, depth),
                }
            }
            ExprKind::Choice(parts) => {
                let mut so_far = Outcome::Fails;
                for part in parts {
                    match (self.run((part, skips), input, at, depth), so_far) {
                        (Outcome::Fails, _) => {}
                        (Outcome::Unknown, _) if self.budget.is_spent() => return Outcome::Unknown,
                        (Outcome::Unknown, _) => so_far = Outcome::Unknown,
                        (outcome, Outcome::Fails) => return outcome,
                        _ => return Outcome::Matches(Place::Unknown),
                    }
                }
                so_far
            }
            ExprKind::Sequence(_) | ExprKind::Labelled(..) => {
                all(expr.parts(), at, |part, at| self.run((part, skips), input, at, depth))
            }
            ExprKind::Lexical(inner) => self.run((inner, false), input, at, depth),
            ExprKind::Repeat(inner, count) => self.repeat((inner, skips), *count, input, at, depth),
            ExprKind::Not(inner) | ExprKind::Lookahead(inner) => {
                let is_negated = matches!(expr.kind(), ExprKind::Not(_));
                match self.run((inner, skips), input, at, depth) {
                    Outcome::Unknown => Outcome::Unknown,
                    outcome if (outcome == Outcome::Fails) == is_negated => Outcome::Matches(at),
                    _ => Outcome::Fails,
                }
            }
            ExprKind::Parameter { .. } | ExprKind::Unmatchable(_) | ExprKind::BackReference(_) => {
                Outcome::Unknown
            }
        }
    }

    fn repeat(
        &mut self,
        operand: Placed<'g>,
        repetition: Repetition,
        input: &[Class],
        mut at: Place,
        depth: usize,
    ) -> Outcome {
        for count in 0..repetition.max().unwrap_or(u32::MAX) {
            let is_enough = count >= repetition.min();
            if is_enough && at == Place::Unknown {
                break;
            }
            match self.run(operand, input, at, depth) {
                Outcome::Matches(next) if next != at => at = next,
                Outcome::Matches(_) => return Outcome::Matches(Place::Unknown),
                Outcome::Fails if is_enough => break,
                Outcome::Unknown if is_enough => return Outcome::Matches(Place::Unknown),
                outcome => return outcome,
            }
        }
        Outcome::Matches(at)
    }

    fn skip(&mut self, skips: bool, input: &[Class], at: Place, depth: usize) -> Place {
        match (at, self.grammar.rule("spaces")) {
            _ if !skips => at,
            (Place::BeforeSpaces, _) => Place::At(0),
            (Place::At(_), Some(spaces)) => {
                match self.run((spaces.body(), false), input, at, depth) {
                    Outcome::Matches(next) => next,
                    Outcome::Fails => at,
                    Outcome::Unknown => Place::Unknown,
                }
            }
            _ => Place::Unknown,
        }
    }
}

/// Matches `parts` one after the other.
fn all<T>(
    parts: impl IntoIterator<Item = T>,
    mut at: Place,
    mut run: impl FnMut(T, Place) -> Outcome,
) -> Outcome {
    for part in parts {
        match run(part, at) {
            Outcome::Matches(next) => at = next,
            outcome => return outcome,
        }
    }
    Outcome::Matches(at)
}

/// Matches one character of `class`.
fn step(input: &[Class], at: Place, class: Class) -> Outcome {
    let Place::At(index) = at else { return Outcome::Unknown };
    match input.get(index).and_then(|next| class.holds(next)) {
        Some(true) => Outcome::Matches(Place::At(index + 1)),
        Some(false) => Outcome::Fails,
        None => Outcome::Unknown,
    }
}
