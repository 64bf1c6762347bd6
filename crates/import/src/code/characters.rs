//! Which characters an expression takes.

use std::collections::HashSet;

use super::set::Set;
use crate::check::Index;
use crate::peg::{Expr, Kind};
use crate::translate::class;

/// How many expressions are looked at to tell the form of one.
const MOST_STEPS: usize = 300;

/// The form of most words: some characters, each from a set, and then as many as there are from
/// one more set. Whether such a word ends at a place depends only on the next character.
pub(super) struct Run<'d> {
    pub head: Vec<Set>,
    pub tail: Option<(Set, &'d Expr)>,
}

struct Search<'i, 'd> {
    index: &'i Index<'d>,
    steps: usize,
}

impl<'d> Run<'d> {
    /// The form of what `parts` match, where they do.
    pub fn of(parts: &[&'d Expr], index: &Index<'d>) -> Option<Run<'d>> {
        let (mut run, mut search) =
            (Run { head: Vec::new(), tail: None }, Search { index, steps: 0 });
        parts.iter().try_for_each(|part| search.extend(&mut run, part)).map(|()| run)
    }

    /// Whether this run, once it has its head, goes on to the end of any text that `parts` match.
    pub fn takes_all_of(&self, parts: &[&'d Expr], index: &Index<'d>) -> bool {
        let (other, head) = (Run::of(parts, index), self.head.len());
        let Some((tail, _)) = &self.tail else {
            return other.is_some_and(|it| it.tail.is_none() && it.head.len() == head);
        };
        let is_taken = |set: &Set| set.and(tail) == *set;
        match other {
            Some(other) => {
                other.head.get(head..).is_some_and(|rest| rest.iter().all(is_taken))
                    && other.tail.iter().all(|(set, _)| is_taken(set))
            }
            None => {
                let least = usize::from(!parts.iter().all(|part| index.is_nullable(part)));
                head <= least && is_taken(&alphabet(parts, index))
            }
        }
    }

    /// The set that the character at `position` is from, if the run can be that long.
    pub fn at(&self, position: usize) -> Option<&Set> {
        self.head.get(position).or(self.tail.as_ref().map(|(set, _)| set))
    }
}

/// The set of an expression that takes one character from it, and looks at nothing else.
pub(super) fn single<'d>(expr: &'d Expr, index: &Index<'d>) -> Option<Set> {
    Search { index, steps: 0 }.single(expr)
}

/// A set with every character that `parts` may consume.
pub(super) fn alphabet<'d>(parts: &[&'d Expr], index: &Index<'d>) -> Set {
    let (mut all, mut pending, mut seen) = (Set::default(), parts.to_vec(), HashSet::new());
    while let Some(expr) = pending.pop() {
        match (single(expr, index), &expr.kind) {
            (Some(set), _) => all = all.or(&set),
            (_, Kind::Literal { points, ignores_case }) => {
                let sets = points.iter().map(|&point| of_point(point, *ignores_case));
                all = sets.fold(all, |all, set| all.or(&set.unwrap_or_else(Set::everything)));
            }
            (_, Kind::Class(_)) => all = Set::everything(),
            (_, Kind::Reference(name)) if seen.insert(name) => pending.push(&index.rule(name).body),
            _ if expr.is_zero_width() => {}
            _ => pending.extend(expr.parts()),
        }
    }
    all
}

impl<'d> Search<'_, 'd> {
    fn extend(&mut self, run: &mut Run<'d>, expr: &'d Expr) -> Option<()> {
        self.step()?;
        match &expr.kind {
            // These can make a run fail, but not change where it ends.
            _ if expr.is_zero_width() => {}
            Kind::Reference(name) => self.extend(run, &self.index.rule(name).body)?,
            Kind::Sequence(_) | Kind::Action(..) | Kind::Labelled(..) | Kind::Text(_) => {
                expr.parts().into_iter().try_for_each(|part| self.extend(run, part))?;
            }
            _ if run.tail.is_some() => return None,
            Kind::Literal { points, ignores_case } => {
                for &point in points {
                    run.head.push(of_point(point, *ignores_case)?);
                }
            }
            Kind::Repeat(repeat) => {
                let (count, set) = (repeat.count, self.single(&repeat.operand)?);
                let is_plain = repeat.delimiter.is_none() && count.computed.is_none();
                if !is_plain || count.min > 64 || count.max.is_some_and(|max| max != count.min) {
                    return None;
                }
                run.head.extend(std::iter::repeat_n(set.clone(), count.min as usize));
                run.tail = count.max.is_none().then_some((set, &repeat.operand));
            }
            Kind::Any
            | Kind::Class(_)
            | Kind::Choice(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Predicate(_)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_) => run.head.push(self.single(expr)?),
        }
        Some(())
    }

    fn single(&mut self, expr: &'d Expr) -> Option<Set> {
        self.step()?;
        match &expr.kind {
            Kind::Any => Some(Set::everything()),
            Kind::Class(written) => class::characters(written).map(Set::new),
            Kind::Literal { points, ignores_case } if points.len() == 1 => {
                of_point(points[0], *ignores_case)
            }
            Kind::Reference(name) => self.single(&self.index.rule(name).body),
            Kind::Action(inner, _) | Kind::Labelled(_, inner) | Kind::Text(inner) => {
                self.single(inner)
            }
            Kind::Choice(branches) => {
                branches.iter().try_fold(Set::default(), |all, it| Some(all.or(&self.single(it)?)))
            }
            Kind::Sequence(items) => {
                let (last, tests) = items.split_last()?;
                tests.iter().try_fold(self.single(last)?, |set, test| match &test.kind {
                    Kind::Not(inner) => Some(set.without(&self.single(inner)?)),
                    Kind::Lookahead(inner) => Some(set.and(&self.single(inner)?)),
                    Kind::Any
                    | Kind::Literal { .. }
                    | Kind::Class(_)
                    | Kind::Reference(_)
                    | Kind::Sequence(_)
                    | Kind::Choice(_)
                    | Kind::Repeat(_)
                    | Kind::Text(_)
                    | Kind::Labelled(..)
                    | Kind::Predicate(_)
                    | Kind::Action(..)
                    | Kind::Question(_)
                    | Kind::BackReference(_)
                    | Kind::Helper(_)
                    | Kind::Hook(_) => None,
                })
            }
            Kind::Literal { .. }
            | Kind::Repeat(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Predicate(_)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_) => None,
        }
    }

    fn step(&mut self) -> Option<()> {
        self.steps += 1;
        (self.steps < MOST_STEPS).then_some(())
    }
}

/// What a character of a literal matches, unless it is half of a pair.
fn of_point(point: u32, ignores_case: bool) -> Option<Set> {
    let set = Set::of([char::from_u32(point)?]);
    Some(if ignores_case { set.in_any_case() } else { set })
}
