//! The values of JavaScript, as far as they can be known before there is an input.

use std::collections::HashSet;
use std::rc::Rc;

use crate::peg::Expr;
use crate::script::Function;

#[derive(Clone, PartialEq)]
pub(super) enum Value<'d> {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    String(Rc<str>),
    /// The text of a stretch of input, perhaps converted.
    Text(Rc<Stretch<'d>>, Case),
    /// The length of a stretch.
    Length(Rc<Stretch<'d>>),
    Array(Rc<[Value<'d>]>),
    /// The array that a repetition gives.
    Repeated(Rc<Repeated<'d>>),
    /// The items of a `Repeated`, as a part of an `Array`.
    Spread(Rc<Repeated<'d>>),
    Table(Kind, Rc<[(Rc<str>, Value<'d>)]>),
    Function(Rc<Function<'d>>, Scope<'d>),
    /// Some object.
    Truthy,
    /// A value that may be passed around, but not looked at.
    Unknown,
    /// The code has thrown.
    Thrown,
    /// The statements have ended without `return`.
    Unfinished,
    /// The value of the first question whose answer is yes, or else the last value.
    Cases(Rc<[(Question<'d>, Value<'d>)]>, Rc<Value<'d>>),
}

/// Variables, of which a later one hides an earlier one.
pub(super) type Scope<'d> = Vec<(&'d str, Value<'d>)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Object,
    Set,
    Map,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Kept,
    Upper,
    Lower,
}

/// A question about the input.
#[derive(Clone, PartialEq)]
pub(super) enum Question<'d> {
    /// Whether the parts of the stretch match where it starts.
    Matches(Rc<Stretch<'d>>),
    /// Whether its text, converted, is one of some words.
    IsAmong(Rc<Stretch<'d>>, Case, Rc<[Rc<str>]>),
    /// Whether two stretches have the same text.
    IsSame(Rc<Stretch<'d>>, Rc<Stretch<'d>>),
}

/// A stretch of input: what `parts` match, after `before` has matched at the start of `item`.
#[derive(Clone)]
pub(super) struct Stretch<'d> {
    /// A labelled item that the predicate can see.
    pub item: &'d Expr,
    pub before: Vec<&'d Expr>,
    pub parts: Vec<&'d Expr>,
    /// Numbers for the places where it starts and ends. Equal numbers are the same place.
    pub start: usize,
    pub end: usize,
}

#[derive(PartialEq)]
pub(super) struct Repeated<'d> {
    pub whole: Rc<Stretch<'d>>,
    /// What one turn matches, and its value.
    pub turn: Rc<Stretch<'d>>,
    pub item: Value<'d>,
}

impl PartialEq for Stretch<'_> {
    fn eq(&self, other: &Self) -> bool {
        let address = |part: &&Expr| std::ptr::from_ref(*part);
        self.has_ends_of(other)
            && self.parts.iter().map(address).eq(other.parts.iter().map(address))
    }
}

impl<'d> Stretch<'d> {
    pub fn has_ends_of(&self, other: &Stretch<'_>) -> bool {
        (self.start, self.end) == (other.start, other.end)
    }

    /// The same stretch, as the match of `part`.
    pub fn of(&self, part: &'d Expr) -> Rc<Stretch<'d>> {
        Stretch { parts: vec![part], ..self.clone() }.into()
    }
}

impl Case {
    pub fn apply(self, text: &str) -> String {
        match self {
            Case::Kept => text.to_owned(),
            Case::Upper => text.to_uppercase(),
            Case::Lower => text.to_lowercase(),
        }
    }
}

impl<'d> Value<'d> {
    /// True or false, as the answer is yes or no.
    pub fn answer(question: Question<'d>) -> Value<'d> {
        Value::cases(vec![(question, Value::Bool(true))], Value::Bool(false))
    }

    /// A `Cases` with as few questions as it takes. So `a === "x" || a === "y"` and a look-up in
    /// a table of a hundred words both ask once whether `a` is among some words.
    pub fn cases(mut cases: Vec<(Question<'d>, Value<'d>)>, mut last: Value<'d>) -> Value<'d> {
        if let Value::Cases(more, otherwise) = last {
            cases.extend(more.iter().cloned());
            last = (*otherwise).clone();
        }
        let has_same_subject = |(left, _): &(Question<'d>, _), (right, _): &(Question<'d>, _)| {
            matches!((left, right), (Question::IsAmong(a, a_case, _), Question::IsAmong(b, b_case, _))
                if a == b && a_case == b_case)
        };
        let mut kept = Vec::new();
        for run in cases.chunk_by(has_same_subject).rev() {
            let is_needed = |(_, value): &(_, Value<'d>)| !kept.is_empty() || *value != last;
            let needed: Vec<_> = grouped(run).into_iter().filter(is_needed).collect();
            kept.extend(needed.into_iter().rev());
        }
        kept.reverse();
        if kept.is_empty() { last } else { Value::Cases(kept.into(), last.into()) }
    }

    /// The conversion, if this is the text of all of `stretch`.
    pub fn covers(&self, stretch: &Stretch<'_>) -> Option<Case> {
        match self {
            Value::Text(own, case) if own.has_ends_of(stretch) => Some(*case),
            _ => None,
        }
    }

    pub fn is_nullish(&self) -> bool {
        matches!(self, Value::Undefined | Value::Null)
    }
}

/// Joins the cases about one text that have the same value. No word is then in two of them.
fn grouped<'d>(run: &[(Question<'d>, Value<'d>)]) -> Vec<(Question<'d>, Value<'d>)> {
    /// Keeps a table with a different value for each word from taking quadratic time.
    const MOST_COMPARISONS: usize = 8;
    let Question::IsAmong(stretch, case, _) = &run[0].0 else { return run.to_vec() };
    let (mut groups, mut seen) = (Vec::<(Vec<_>, &Value<'d>)>::new(), HashSet::new());
    for (question, value) in run {
        let Question::IsAmong(.., words) = question else { continue };
        let words = words.iter().filter(|&word| seen.insert(word)).cloned();
        match groups.iter_mut().take(MOST_COMPARISONS).find(|(_, own)| *own == value) {
            Some((group, _)) => group.extend(words),
            None => groups.push((words.collect(), value)),
        }
    }
    let question = |words: Vec<_>| Question::IsAmong(stretch.clone(), *case, words.into());
    let groups = groups.into_iter().filter(|(words, _)| !words.is_empty());
    groups.map(|(words, value)| (question(words), value.clone())).collect()
}
