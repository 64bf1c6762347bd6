//! Finds the word before a failure that was meant to be a keyword.

use std::ops::Range;

use super::{Class, Excerpt, Language, Scene, Splice, is_word_byte};
use crate::engine::meter::{Cause, Meter};

/// How far before a failure such a word is sought, in bytes.
const FARTHEST: usize = 300;
const MOST_TRIALS: usize = 8;

/// Whether one slip of the hand makes `word` of `keyword`: a letter lost, added, changed or
/// swapped with the next, or the wrong case.
pub(crate) fn is_slip(word: &[u8], keyword: &[u8]) -> bool {
    if word == keyword || word.len().abs_diff(keyword.len()) > 1 {
        return false;
    }
    let prefix = word.iter().zip(keyword).take_while(|(a, b)| a == b).count();
    let (typed, meant) = (&word[prefix..], &keyword[prefix..]);
    let suffix = typed.iter().rev().zip(meant.iter().rev()).take_while(|(a, b)| a == b).count();
    match (&typed[..typed.len() - suffix], &meant[..meant.len() - suffix]) {
        _ if word.eq_ignore_ascii_case(keyword) => true,
        ([], [_]) | ([_], []) => true,
        ([_], [_]) => keyword.len() > 2,
        ([a, b], [c, d]) => (a, b) == (d, c),
        _ => false,
    }
}

/// Where a word is, and the keyword that it should be.
type Misspelling<'l> = (Range<usize>, &'l [u8]);

/// A word at or before the failure, and a keyword in its place with which the match gets further.
pub(super) fn misspelt_keyword<'l>(
    language: &'l Language<'_>,
    input: &[u8],
    scene: &Scene<'_>,
    meter: &mut Meter<'_>,
) -> Result<Option<Misspelling<'l>>, Cause> {
    let lexicon = language.lexicon();
    let from = scene.position.saturating_sub(FARTHEST);
    let starts_word = |&at: &usize| {
        input.get(at).is_some_and(u8::is_ascii_alphabetic)
            && (at == 0 || !is_word_byte(input[at - 1]))
    };
    let words = (from..=scene.position).rev().filter(starts_word).filter_map(|start| {
        let lexeme = lexicon.bare_lexeme(input, start);
        (lexeme.class == Class::Word).then_some(start..lexeme.end)
    });
    let suspects = words.flat_map(|word| {
        let typed = &input[word.clone()];
        let keywords =
            lexicon.literals.iter().filter(|it| !it.is_only_forbidden && it.is_keyword());
        let near = keywords.filter(move |keyword| typed.len() > 1 && is_slip(typed, &keyword.text));
        near.map(move |keyword| (word.clone(), &*keyword.text))
    });
    let suspects = Vec::from_iter(suspects.take(MOST_TRIALS));
    let (Some((last, _)), Some((first, _))) = (suspects.first(), suspects.last()) else {
        return Ok(None);
    };
    let kept = first.start..input.len().min(last.end.max(scene.position) + FARTHEST);
    let mut excerpt = Excerpt::new(language, input, scene, kept, meter)?;
    for (word, keyword) in suspects {
        let passed = word.end.max(scene.position + 1);
        let splices = [Splice::new(word.clone(), keyword)];
        let trial = excerpt.trial(language, &splices, meter)?;
        if trial.is_match
            || trial.reach > passed && excerpt.failure(language, &splices, meter)? >= passed
        {
            return Ok(Some((word, keyword)));
        }
    }
    Ok(None)
}
