//! Answers a question about a label with a *guard*: a lookahead that stands before that label.
//!
//! A guard has to be right only where the label goes on to match. The hard part is to know that the
//! label's text ends where a word does, since `in` must not refuse `inner`.
//!
//! For a run of characters, such as `[a-z]+`, the next character tells: `"in" ~[a-z]`.
//!
//! For any other expression `e`, let `c` be every character that `e` or a word can hold. Both start
//! at the same place, so both end within the same run of `c`. They end together exactly if what is
//! left of that run is the same: `&(e rest:c*) "in" $rest ~c`.
//!
//! Another label's text is compared in the same two ways, with `$other` in place of the word.

use std::rc::Rc;

use super::characters::{self, Run};
use super::set::Set;
use super::spellings::{self, Spelling};
use super::value::{Case, Question, Stretch};
use crate::check::Index;
use crate::peg::{Count, Expr, Helper, Kind, Repeat};
use crate::translate::names;

/// More words than this get a rule of their own.
const MOST_INLINE_WORDS: usize = 4;
/// Finding the words that start with another takes quadratic time.
const MOST_COMPARED_WORDS: usize = 5000;

pub(super) struct Guard {
    /// The start of the labelled item before which it stands.
    pub anchor: usize,
    /// Matches there if the answer is yes.
    pub test: Expr,
    /// Whether its nodes must stay out of the tree, since they could double it at each level.
    pub is_hidden: bool,
    /// Lookaheads that label the texts which `test` refers back to, each with its own anchor.
    pub captures: Vec<(usize, Expr)>,
}

pub(super) struct Guards<'i, 'd> {
    pub index: &'i Index<'d>,
    pub made: Vec<Guard>,
    /// The labels of the alternative, as Ohm spells them, and those that guards add.
    pub labels: Vec<String>,
    pub may_refer_back: bool,
}

impl<'d> Guards<'_, 'd> {
    /// An expression that stands for the answer until the guard is in place. `table` is the name
    /// that the code has for the words.
    pub fn ask(&mut self, question: &Question<'d>, table: Option<&str>) -> Option<Expr> {
        let (stretch, test, captures) = match question {
            Question::Matches(stretch) => (stretch, copy(&stretch.parts)?, Vec::new()),
            Question::IsAmong(stretch, case, words) => {
                let test = self.is_among(stretch, *case, words, table)?;
                if test.is_never() {
                    return Some(test);
                }
                (stretch, test, Vec::new())
            }
            Question::IsSame(left, right) if self.may_refer_back => {
                let mut both = [left, right];
                both.sort_by_key(|it| it.item.span.start());
                let (test, captures) = self.is_same(both[0], both[1])?;
                (both[1], test, captures)
            }
            Question::IsSame(..) => return None,
        };
        let test = Expr::sequence(vec![copy(&stretch.before)?, test]);
        let is_hidden = matches!(question, Question::Matches(_))
            && Run::of(&stretch.parts, self.index).is_none();
        Some(self.add(Guard { anchor: stretch.item.span.start(), test, is_hidden, captures }))
    }

    pub fn add(&mut self, guard: Guard) -> Expr {
        self.made.push(guard);
        Kind::Question(self.made.len() - 1).into()
    }

    fn is_among(
        &mut self,
        stretch: &Stretch<'d>,
        case: Case,
        words: &[Rc<str>],
        table: Option<&str>,
    ) -> Option<Expr> {
        let (run, alphabet) =
            (Run::of(&stretch.parts, self.index), characters::alphabet(&stretch.parts, self.index));
        let allowed = |position| run.as_ref().map_or(Some(&alphabet), |run| run.at(position));
        let mut all = Vec::new();
        for word in words {
            all.extend(spellings::spellings(word, case, allowed)?);
        }
        all.retain(|it| run.as_ref().is_none_or(|run| it.len() >= run.head.len()));
        if all.is_empty() {
            return Some(Expr::never());
        }
        let helper = |role: &str, body| {
            Expr::from(Helper { stem: table.map(str::to_owned), role: role.to_owned(), body })
        };
        let list = |spellings: Vec<&Spelling>, relevant| {
            let words: Vec<_> =
                spellings.iter().map(|it| spellings::expression(it, relevant)).collect();
            let is_short =
                words.len() <= MOST_INLINE_WORDS && words.iter().all(|it| it.parts().is_empty());
            if is_short { Expr::choice(words) } else { helper(Helper::WORDS, Expr::choice(words)) }
        };
        if let Some(run) = run {
            let words = list(longest_first(&all), None);
            let is_long = matches!(words.kind, Kind::Helper(_));
            let test = Expr::sequence(vec![words, end_of(&run)?]);
            return Some(if is_long && run.tail.is_some() { helper("word", test) } else { test });
        }
        if all.len() > MOST_COMPARED_WORDS {
            return None;
        }
        // `caseInsensitive` may take characters that the label cannot, such as `ſ` for `s`.
        let (capture, end) = self.same_end(stretch, alphabet.in_any_case())?;
        let layers = layers(&all)
            .into_iter()
            .map(|it| Expr::sequence(vec![list(it, Some(&alphabet)), end.clone()]));
        Some(helper("word", Expr::sequence(vec![capture, Expr::choice(layers.collect())])))
    }

    fn is_same(
        &mut self,
        first: &Stretch<'d>,
        second: &Stretch<'d>,
    ) -> Option<(Expr, Vec<(usize, Expr)>)> {
        let (own, mut captures) = (first.item.label()?, Vec::new());
        // A name that recurs could be taken for the wrong item.
        let is_clear = self.labels.iter().filter(|&it| *it == names::label(own)).count() == 1;
        let is_whole = first.before.is_empty()
            && matches!(first.parts[..], [only] if is_node(first.item, only));
        let label = match is_clear && is_whole && !std::ptr::eq(first.item, second.item) {
            true => own.to_owned(),
            false => {
                let (label, part) = self.labelled(&format!("{own}Text"), copy(&first.parts)?);
                let capture = Expr::sequence(vec![copy(&first.before)?, part]);
                captures.push((first.item.span.start(), Kind::Lookahead(capture.into()).into()));
                label
            }
        };
        let end = match Run::of(&second.parts, self.index) {
            Some(run) if run.takes_all_of(&first.parts, self.index) => end_of(&run)?,
            _ => {
                let used =
                    characters::alphabet(&[&first.parts[..], &second.parts].concat(), self.index);
                let (capture, end) = self.same_end(second, used)?;
                let Kind::Lookahead(capture) = capture.kind else {
                    unreachable!("it consumes nothing")
                };
                let capture = Expr::sequence(vec![copy(&second.before)?, *capture]);
                captures.push((second.item.span.start(), Kind::Lookahead(capture.into()).into()));
                end
            }
        };
        Some((Expr::sequence(vec![Kind::BackReference(label).into(), end]), captures))
    }

    /// The two halves of the general test: `&(e rest:c*)`, and `$rest ~c`.
    fn same_end(&mut self, stretch: &Stretch<'d>, mut used: Set) -> Option<(Expr, Expr)> {
        // Any larger set will do, and this one is short to write.
        if used.ranges().len() > 12 {
            used = used.or(&Set::new([(0x80, char::MAX.into())]));
        }
        let character = Expr::from(Helper::new("character", used.expression()));
        let rest = Repeat::new(character.clone(), Count::default(), None);
        let (label, rest) = self.labelled("rest", Kind::Repeat(rest.into()).into());
        let capture = Kind::Lookahead(Expr::sequence(vec![copy(&stretch.parts)?, rest]).into());
        Some((
            capture.into(),
            Expr::sequence(vec![Kind::BackReference(label).into(), character.negated()]),
        ))
    }

    /// Makes `expr` one node with a new label.
    fn labelled(&mut self, wish: &str, expr: Expr) -> (String, Expr) {
        let wish = names::label(wish);
        let mut label = wish.clone();
        for number in 2.. {
            if !self.labels.contains(&label) {
                break;
            }
            label = format!("{wish}{number}");
        }
        self.labels.push(label.clone());
        let node = if matches!(expr.kind, Kind::Reference(_)) {
            expr
        } else {
            Helper::new(&wish, expr).into()
        };
        (label.clone(), Kind::Labelled(Some(label), node.into()).into())
    }
}

/// Whether `part` is all of a labelled item, and is imported as one node.
fn is_node(item: &Expr, part: &Expr) -> bool {
    match &item.kind {
        Kind::Labelled(_, inner) => is_node(inner, part),
        Kind::Text(inner) => {
            let is_filled =
                matches!(inner.kind, Kind::Repeat(_) | Kind::Reference(_) | Kind::Class(_));
            std::ptr::eq(&**inner, part) && is_filled && copy(&[inner]).is_some()
        }
        Kind::Reference(_) | Kind::Any | Kind::Class(_) | Kind::Literal { .. } => {
            std::ptr::eq(item, part)
        }
        Kind::Choice(branches) => {
            std::ptr::eq(item, part) && branches.iter().all(|it| is_node(it, it))
        }
        Kind::Sequence(_)
        | Kind::Repeat(_)
        | Kind::Not(_)
        | Kind::Lookahead(_)
        | Kind::Predicate(_)
        | Kind::Action(..)
        | Kind::Question(_)
        | Kind::BackReference(_)
        | Kind::Helper(_)
        | Kind::Hook(_) => false,
    }
}

fn end_of(run: &Run<'_>) -> Option<Expr> {
    run.tail.as_ref().map_or(Some(Expr::always()), |(_, tail)| copy(&[tail]).map(Expr::negated))
}

/// A choice takes the first spelling that fits, and only the longest can be the whole run. So those
/// that start with another move to the front.
fn longest_first(all: &[Spelling]) -> Vec<&Spelling> {
    let must_move = |long| {
        all.len() > MOST_COMPARED_WORDS || all.iter().any(|it| spellings::may_start(it, long))
    };
    let mut sorted: Vec<_> = all.iter().collect();
    sorted.sort_by_cached_key(|&it| std::cmp::Reverse(if must_move(it) { it.len() } else { 0 }));
    sorted
}

/// Groups in which no spelling may start with another, so that a choice among them is never wrong.
fn layers(all: &[Spelling]) -> Vec<Vec<&Spelling>> {
    let mut layers = Vec::<Vec<&Spelling>>::new();
    for spelling in all {
        let clashes = |other: &&Spelling| {
            spellings::may_start(spelling, other) || spellings::may_start(other, spelling)
        };
        match layers.iter_mut().find(|layer| !layer.iter().any(clashes)) {
            Some(layer) => layer.push(spelling),
            None => layers.push(vec![spelling]),
        }
    }
    layers
}

/// A sequence that matches as `parts` do, without labels, or `None` if code decides how they match.
pub(super) fn copy(parts: &[&Expr]) -> Option<Expr> {
    fn strip(expr: &mut Expr) -> Option<()> {
        while let Kind::Labelled(_, inner) | Kind::Text(inner) | Kind::Action(inner, _) =
            &mut expr.kind
        {
            *expr = inner.take();
        }
        let has_code = expr.code().is_some();
        expr.parts_mut().into_iter().try_for_each(strip).filter(|()| !has_code)?;
        expr.unwrap_single();
        Some(())
    }
    let mut parts: Vec<_> = parts.iter().map(|&part| part.clone()).collect();
    parts.iter_mut().try_for_each(strip)?;
    Some(Expr::sequence(parts))
}
