//! Runs an expression on an input of which only the first characters are known.

use once_cell::sync::Lazy;
use regex_syntax::hir::ClassUnicode;

use super::recursion::{Arguments, left_recursion};
use super::{budget, case_rule};
use crate::check::Budget;
use crate::check::nullable::{Nullability, Reading};
use crate::{Expr, ExprKind, Grammar, Primitive, Repetition, Rule, unicode};

/// How deeply expressions and rules are followed. It also bounds the stack.
pub(super) const DEEPEST: usize = 40;
const MOST_OPENINGS: usize = 64;
const LONGEST_OPENING: usize = 64;
const LAST: u32 = char::MAX as u32;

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
    is_left_recursive: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Range(u32, u32),
    Category(Primitive),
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
            is_left_recursive: left_recursion(grammar, Arguments::Leading).is_cyclic,
        }
    }

    /// The rule that `expr` applies, if applying it is the same as matching its body.
    pub(super) fn plain_rule(&self, expr: &Expr) -> Option<Rule<'g>> {
        let rule = expr.applied_rule().filter(|rule| !self.is_left_recursive[rule.index()]);
        rule.map(|rule| Rule::new(self.grammar, rule)).or_else(|| case_rule(self.grammar, expr))
    }

    /// The text of `caseInsensitive<"text">`.
    pub(super) fn folded_text<'e>(&self, expr: &'e Expr) -> Option<&'e str> {
        let body = self.plain_rule(expr)?.body();
        match (body.kind(), expr.parts().first()?.kind()) {
            (ExprKind::Primitive(Primitive::CaseInsensitive), ExprKind::Terminal(text)) => {
                Some(text)
            }
            _ => None,
        }
    }

    pub(super) fn always_matches(&mut self, placed: Placed<'g>) -> bool {
        matches!(self.run(placed, &[], Place::Unknown, 0), Outcome::Matches(_))
    }

    /// Whether `placed` is certain to match on each of the openings.
    pub(super) fn matches_all(&mut self, placed: Placed<'g>, openings: &[Opening]) -> bool {
        openings.iter().all(|opening| {
            let start = if opening.follows_spaces { Place::BeforeSpaces } else { Place::At(0) };
            matches!(self.run(placed, &opening.characters, start, 0), Outcome::Matches(_))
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
        let mut inside =
            |parts, skips| self.open_sequence(parts, skips, follows_spaces, found, depth);
        let characters = match expr.kind() {
            ExprKind::Terminal(text) if !text.is_empty() => {
                text.chars().take(LONGEST_OPENING).map(Class::of).collect()
            }
            ExprKind::Range(first, last) if first <= last => vec![widened(*first, *last)],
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
                match step(input, at, Class::Range(*first, *last)) {
                    Outcome::Fails => step(input, at, widened(*first, *last)),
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
                self.run((rule.body(), rule.is_syntactic()), input, at, depth)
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

impl Class {
    fn of(character: char) -> Class {
        Class::Range(character.into(), character.into())
    }

    fn of_primitive(primitive: Primitive) -> Option<Class> {
        match primitive {
            Primitive::Any => Some(Class::Range(0, LAST)),
            Primitive::Lower | Primitive::Upper | Primitive::UnicodeLtmo => {
                Some(Class::Category(primitive))
            }
            Primitive::End
            | Primitive::UnicodeChar
            | Primitive::CaseInsensitive
            | Primitive::ApplySyntactic
            | Primitive::Indent
            | Primitive::Dedent
            | Primitive::Newline
            | Primitive::Scanner => None,
        }
    }

    /// Whether all of `other` is in this class, or none of it. `None` if only some may be.
    fn holds(self, other: Class) -> Option<bool> {
        let between = |(low, high): (u32, u32), first: u32, last: u32| match () {
            () if low <= first && last <= high => Some(true),
            () if last < low || high < first || high < low => Some(false),
            () => None,
        };
        match (self, other) {
            (Class::Category(a), Class::Category(b)) => Some(a == b),
            (Class::Range(low, high), Class::Range(first, last)) => {
                between((low, high), first, last)
            }
            (Class::Range(low, high), Class::Category(_)) => between((low, high), 'A'.into(), LAST),
            (Class::Category(category), Class::Range(first, last)) => {
                let ranges = characters(category).ranges();
                let next = ranges.get(ranges.partition_point(|r| u32::from(r.end()) < first));
                next.map_or(Some(false), |r| {
                    between((r.start().into(), r.end().into()), first, last)
                })
            }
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
    match input.get(index).and_then(|&next| class.holds(next)) {
        Some(true) => Outcome::Matches(Place::At(index + 1)),
        Some(false) => Outcome::Fails,
        None => Outcome::Unknown,
    }
}

/// Holds all that a range can match: one over all surrogates takes characters above U+FFFF too.
fn widened(first: u32, last: u32) -> Class {
    Class::Range(first, if first <= 0xD800 && last >= 0xDFFF { LAST } else { last })
}

fn characters(category: Primitive) -> &'static ClassUnicode {
    static TABLES: Lazy<[ClassUnicode; 3]> = Lazy::new(|| {
        [&["Ll"][..], &["Lu"], &["Lt", "Lm", "Lo"]].map(|names| {
            let classes = names.iter().filter_map(|name| unicode::property(name));
            ClassUnicode::new(classes.flat_map(|class| class.ranges().to_vec()))
        })
    });
    match category {
        Primitive::Lower => &TABLES[0],
        Primitive::Upper => &TABLES[1],
        _ => &TABLES[2],
    }
}
