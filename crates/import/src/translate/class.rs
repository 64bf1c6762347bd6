//! Turns a class of characters into a choice, in the order in which it was written.

use std::collections::BTreeMap;

use once_cell::sync::Lazy;

use super::surrogates;
use crate::output::Expr;
use crate::peg::{Class, Member};
use crate::unicode::{self, HIGH, LAST_UNIT, LOW, Range, SURROGATES};

/// An expression of one node, and whether it is faithful: not if the class takes half a character.
pub(super) fn translate(class: &Class) -> (Expr, bool) {
    let (members, is_exact) = members(class);
    let branches = branches(&members, class.is_unicode);
    let expr = match class.is_negated {
        true if branches.is_empty() => Expr::rule("any"),
        true => Expr::choice(branches).complement(),
        false => Expr::choice(branches),
    };
    (expr, is_exact)
}

/// The code points that the translation of a class takes, if it is faithful.
pub(crate) fn characters(class: &Class) -> Option<Vec<Range>> {
    let (mut members, is_exact) = members(class);
    if !class.is_unicode && members.iter().any(has_all_surrogates) {
        members.push(Member::Range(LAST_UNIT + 1, char::MAX.into()));
    }
    let set = set_of(&members);
    is_exact.then(|| if class.is_negated { unicode::complement(&set) } else { set })
}

/// The members with those that the flags add, and whether none takes half a character.
fn members(class: &Class) -> (Vec<Member>, bool) {
    let mut members = class.members.clone();
    if class.is_unicode {
        members.dedup_by(|next, kept| join_pair(kept, next));
    }
    if class.ignores_case {
        let others = other_cases(&set_of(&members), class.is_unicode);
        members.extend(others.into_iter().map(|(first, last)| Member::Range(first, last)));
    }
    let mut is_exact = true;
    if !class.is_unicode {
        is_exact = widen_surrogates(&mut members);
    }
    (members, is_exact)
}

pub(super) fn range((first, last): Range) -> Expr {
    match (first, last) {
        (0x30, 0x39) => Expr::rule("digit"),
        _ if first == last => Expr::Terminal(vec![first]),
        _ => Expr::Range(first, last),
    }
}

fn branches(members: &[Member], is_unicode: bool) -> Vec<Expr> {
    let mut branches = Vec::new();
    for member in members {
        match *member {
            // Ohm reads a range over all surrogates as JavaScript does without the `u` flag.
            Member::Range(first, last) if !is_unicode && has_all_surrogates(member) => {
                branches.push(Expr::Range(first, last));
            }
            Member::Range(first, last) if last > LAST_UNIT && !SURROGATES.contains(&first) => {
                branches.push(range((first, last)));
            }
            Member::Range(first, last) => {
                branches.extend(unicode::without_surrogates((first, last)).map(range));
            }
            Member::Script(ref ranges) => {
                branches.extend(
                    ranges.iter().flat_map(|&it| unicode::without_surrogates(it)).map(range),
                );
            }
            Member::Property(ref name) => branches.push(property(name)),
            Member::Complement(ref inner) => {
                branches.push(Expr::choice(self::branches(inner, true)).complement());
            }
        }
    }
    let hexadecimal = [range((0x30, 0x39)), range((0x61, 0x66)), range((0x41, 0x46))];
    if hexadecimal.iter().all(|part| branches.contains(part)) {
        let first = branches.iter().position(|branch| hexadecimal.contains(branch));
        branches.retain(|branch| !hexadecimal.contains(branch));
        branches.insert(first.unwrap_or(0), Expr::rule("hexDigit"));
    }
    let mut seen = std::collections::HashSet::new();
    branches.retain(|branch| seen.insert(branch.clone()));
    branches
}

fn property(name: &str) -> Expr {
    match name {
        "L" | "Letter" => Expr::rule("letter"),
        "Ll" | "Lowercase_Letter" => Expr::rule("lower"),
        "Lu" | "Uppercase_Letter" => Expr::rule("upper"),
        _ => {
            let name = Expr::Terminal(name.chars().map(u32::from).collect());
            Expr::Apply("unicodeChar".to_owned(), vec![name])
        }
    }
}

/// Makes `kept` the code point that it spells with `next`, if they are a pair of surrogates.
fn join_pair(kept: &mut Member, next: &Member) -> bool {
    let single = |member: &Member| match *member {
        Member::Range(first, last) if first == last => Some(first),
        _ => None,
    };
    let point = single(kept).zip(single(next)).and_then(|(high, low)| unicode::pair(high, low));
    point.map(|point| *kept = Member::Range(point, point)).is_some()
}

/// Adds the characters that start with the high surrogates of a class of code units. Says whether
/// the class has all surrogates or none.
fn widen_surrogates(members: &mut Vec<Member>) -> bool {
    if members.iter().any(has_all_surrogates) {
        return true;
    }
    let within = |bounds: std::ops::RangeInclusive<u32>| {
        let clip = |member: &Member| match *member {
            Member::Range(first, last) => unicode::clip((first, last), bounds.clone()),
            _ => None,
        };
        unicode::merged(members.iter().filter_map(clip).collect())
    };
    let (highs, all) = (within(HIGH), within(SURROGATES));
    let characters = surrogates::pairs(&highs, &[LOW.into_inner()]);
    members.extend(characters.into_iter().map(|(first, last)| Member::Range(first, last)));
    all.is_empty() || all == [SURROGATES.into_inner()]
}

fn has_all_surrogates(member: &Member) -> bool {
    matches!(member, Member::Range(..=0xD800, 0xDFFF..))
}

fn set_of(members: &[Member]) -> Vec<Range> {
    let ranges = members.iter().flat_map(|member| match member {
        Member::Range(first, last) => vec![(*first, *last)],
        Member::Script(script) => script.clone(),
        Member::Property(name) => unicode::property(name).unwrap_or_default(),
        Member::Complement(inner) => unicode::complement(&set_of(inner)),
    });
    unicode::merged(ranges.collect())
}

/// The characters that the `i` flag adds to a set.
fn other_cases(set: &[Range], is_unicode: bool) -> Vec<Range> {
    let all = if is_unicode {
        unicode::with_other_cases(set)
    } else {
        let is_met = |group: &&Vec<u32>| group.iter().any(|&it| unicode::contains(set, it));
        SAME_UPPER_CASE.iter().filter(is_met).flatten().map(|&it| (it, it)).collect()
    };
    let outside = unicode::complement(&unicode::merged(all));
    unicode::complement(&unicode::merged([&outside, set].concat()))
}

/// Without the `u` flag, JavaScript takes characters for equal if they have the same single
/// upper-case code unit, but never equates an ASCII character with another kind.
static SAME_UPPER_CASE: Lazy<Vec<Vec<u32>>> = Lazy::new(|| {
    let mut groups = BTreeMap::new();
    for &(point, upper) in unicode::capitals() {
        if point <= LAST_UNIT && (point < 0x80) == (upper < 0x80) {
            groups.entry(upper).or_insert_with(|| vec![upper]).push(point);
        }
    }
    groups.into_values().collect()
});
