//! The texts that `toUpperCase` or `toLowerCase` turns into a word.
//!
//! `caseInsensitive` is close to that, but not the same. `"ı"` and `"ß"` become `"I"` and `"SS"`,
//! while the Kelvin sign, which folds to `k`, stays as it is. So each letter gets its own set.

use std::collections::HashMap;

use once_cell::sync::Lazy;

use super::set::Set;
use super::value::Case;
use crate::peg::{Expr, Kind};

/// No word has more, but for one that is made of little else than `S`.
const MOST_SPELLINGS: usize = 64;

/// A set of characters for each position.
pub(super) type Spelling = Vec<Set>;

/// For a text, the other characters that are converted to it.
type Origins = HashMap<String, Vec<char>>;

static UPPER: Lazy<Origins> = Lazy::new(|| origins(Case::Upper));
static LOWER: Lazy<Origins> = Lazy::new(|| origins(Case::Lower));

fn origins(case: Case) -> Origins {
    let mut origins = Origins::new();
    // All scripts that have cases are in the first two planes.
    for character in '\0'..='\u{1FFFF}' {
        let converted: String = match case {
            Case::Upper if character.to_uppercase().ne([character]) => {
                character.to_uppercase().collect()
            }
            Case::Lower if character.to_lowercase().ne([character]) => {
                character.to_lowercase().collect()
            }
            _ => continue,
        };
        origins.entry(converted).or_default().push(character);
    }
    if case == Case::Lower {
        // At the end of a word.
        origins.insert("ς".to_owned(), vec!['Σ']);
    }
    origins
}

/// The spellings of `word` in which the character at each position is `allowed` there, or `None`
/// if they are too many.
pub(super) fn spellings<'s>(
    word: &str,
    case: Case,
    allowed: impl Fn(usize) -> Option<&'s Set>,
) -> Option<Vec<Spelling>> {
    let origins = |piece: &str| match case {
        Case::Kept => None,
        Case::Upper => UPPER.get(piece),
        Case::Lower => LOWER.get(piece),
    };
    let (mut found, mut pending) = (Vec::new(), vec![(0, Spelling::new())]);
    let mut steps = 0;
    while let Some((start, spelling)) = pending.pop() {
        steps += 1;
        if steps > MOST_SPELLINGS * (word.len() + 1) || word.len() > 256 {
            return None;
        }
        let Some(first) = word[start..].chars().next() else {
            found.push(spelling);
            continue;
        };
        let Some(allowed) = allowed(spelling.len()) else { continue };
        // One character is converted to at most three.
        let ends = word[start..].char_indices().take(3).map(|(at, it)| start + at + it.len_utf8());
        for end in ends.collect::<Vec<_>>().into_iter().rev() {
            let itself = (end == start + first.len_utf8()).then_some(first);
            let candidates =
                origins(&word[start..end]).into_iter().flatten().copied().chain(itself);
            let fits =
                |it: &char| case.apply(&format!("{}{it}{}", &word[..start], &word[end..])) == word;
            let set = Set::of(candidates.filter(fits)).and(allowed);
            if !set.ranges().is_empty() {
                pending.push((end, [&spelling[..], &[set]].concat()));
            }
        }
    }
    Some(found)
}

/// An expression for a spelling. It may take characters besides, if they are not `relevant`.
pub(super) fn expression(spelling: &Spelling, relevant: Option<&Set>) -> Expr {
    let mut parts = Vec::<Expr>::new();
    for set in spelling {
        let first = set.ranges()[0].0;
        let alone = Set::new([(first, first)]);
        let (is_single, folded) = (*set == alone, alone.in_any_case());
        let is_folded = relevant.map_or(folded.clone(), |it| folded.and(it)) == *set;
        match parts.last_mut().map(|part| &mut part.kind) {
            Some(Kind::Literal { points, ignores_case })
                if if *ignores_case { is_folded } else { is_single } =>
            {
                points.push(first);
            }
            _ if is_single || is_folded => {
                parts.push(Kind::Literal { points: vec![first], ignores_case: !is_single }.into());
            }
            _ => parts.push(set.expression()),
        }
    }
    match parts.is_empty() {
        true => Kind::Literal { points: Vec::new(), ignores_case: false }.into(),
        false => Expr::sequence(parts),
    }
}

/// Whether some text of `short` is the start of a longer one of `long`.
pub(super) fn may_start(short: &Spelling, long: &Spelling) -> bool {
    short.len() < long.len() && short.iter().zip(long).all(|(left, right)| left.meets(right))
}
