//! Sets of characters, as the [trial](super::trial) compares them.

use std::sync::Arc;

use once_cell::sync::Lazy;

use crate::Primitive;
use crate::unicode::{self, Range};

const LAST: u32 = char::MAX as u32;

static LETTERS: Lazy<[Vec<Range>; 3]> =
    Lazy::new(|| [&["Ll"][..], &["Lu"], &["Lt", "Lm", "Lo"]].map(unicode::categories));

#[derive(Clone)]
pub(super) enum Class {
    Range(Range),
    /// One of [`LETTERS`], which have nothing in common.
    Letters(usize),
    Set(Arc<[Range]>),
}

impl Class {
    pub(super) fn of(character: char) -> Class {
        Class::Range((character.into(), character.into()))
    }

    pub(super) fn any_case(character: char) -> Class {
        Class::Set(unicode::any_case(character).into())
    }

    /// Holds all that a range can match: one over all surrogates takes characters above U+FFFF too.
    pub(super) fn widened(first: u32, last: u32) -> Class {
        Class::Range((first, if first <= 0xD800 && last >= 0xDFFF { LAST } else { last }))
    }

    pub(super) fn of_primitive(primitive: Primitive) -> Option<Class> {
        match primitive {
            Primitive::Any => Some(Class::Range((0, LAST))),
            Primitive::Lower => Some(Class::Letters(0)),
            Primitive::Upper => Some(Class::Letters(1)),
            Primitive::UnicodeLtmo => Some(Class::Letters(2)),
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

    /// Whether all of `other` is in this class, or none of it. `None` if only some is.
    pub(super) fn holds(&self, other: &Class) -> Option<bool> {
        if let (Class::Letters(one), Class::Letters(other)) = (self, other) {
            return Some(one == other);
        }
        let own = self.ranges();
        let holds = |&(first, last): &Range| match own.get(own.partition_point(|it| it.1 < first)) {
            Some(&(low, high)) if low <= first && last <= high => Some(true),
            Some(&(low, high)) if low <= last && low <= high => None,
            _ => Some(false),
        };
        // Most often the answer is the same for all from its first character to its last.
        let hull = (other.ranges().first()?.0, other.ranges().last()?.1);
        if let Some(answer) = holds(&hull) {
            return Some(answer);
        }
        let mut answers = other.ranges().iter().map(holds);
        answers.next()?.filter(|&first| answers.all(|answer| answer == Some(first)))
    }

    /// Its characters one by one, if they are the few cases of a letter.
    pub(super) fn cases(&self) -> Option<impl Iterator<Item = Class>> {
        let Class::Set(ranges) = self else { return None };
        let points = ranges.iter().flat_map(|&(first, last)| first..=last);
        let is_few = (2..=4).contains(&points.clone().take(5).count());
        is_few.then(|| points.map(|point| Class::Range((point, point))))
    }

    fn ranges(&self) -> &[Range] {
        match self {
            Class::Range(range) => std::slice::from_ref(range),
            Class::Letters(index) => &LETTERS[*index],
            Class::Set(ranges) => ranges,
        }
    }
}
