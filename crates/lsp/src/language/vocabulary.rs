//! The names of a file, as far as they could complete what is being typed.
//!
//! Only the tree can tell a name from a word in a comment, and walking all of it takes too long for
//! a keystroke. So the text is searched first, and the walk goes only to where a name may be, from
//! the cursor outwards, until there are enough.

use std::cmp::Reverse;

use gen_lsp_types::CompletionItemKind;
use ohmic_grammar::{RuleId, Span};
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::tokens::{self, Class};
use crate::service::{Completion, MOST_NAMES};
use crate::text::touches;

/// How many places on each side of the cursor the first walk goes to. Each further one doubles that.
const FIRST_PLACES: usize = 512;

/// The file's names that one of `rules` matches: those defined and in scope, and the others.
pub(super) fn fitting_names(
    analysis: Analysis,
    typed: Span,
    rules: &[RuleId],
) -> [Vec<Completion>; 2] {
    let (language, text) = (analysis.language, analysis.tree().text());
    let rules = rules.iter().filter(|&&rule| language.lexicon.facts(rule).has_loop);
    let rules = rules.filter_map(|&rule| language.parser.grammar().rule_by_id(rule));
    let parsers = Vec::from_iter(
        rules.filter_map(|it| Some((it.id(), language.parser.clone().with_start(it.name()).ok()?))),
    );
    if parsers.is_empty() {
        return Default::default();
    }
    let is_wanted = |span: Span| {
        !touches(span, typed.end()) && could_become(&text[typed.range()], &text[span.range()])
    };
    let fits = |name: &str| parsers.iter().any(|(_, parser)| parser.parse(name).is_ok());
    let item = |name: &str, kind, detail| Completion { text: name.to_owned(), typed, kind, detail };

    let known = analysis.names();
    let mut bindings = Vec::from_iter(
        known.bindings.iter().filter(|it| touches(it.reach, typed.start()) && is_wanted(it.name)),
    );
    bindings.sort_by_key(|binding| Reverse(binding.reach.start()));
    let defined = bindings.into_iter().filter_map(|binding| {
        let (kind, name) = (binding.kind?, &text[binding.name.range()]);
        fits(name).then(|| item(name, kind.completion, Some(kind.name.to_owned())))
    });

    // For each name: whether an expected rule has matched it, how near it comes, and whether it fits.
    let mut others: FxHashMap<&str, (bool, usize, bool)> = FxHashMap::default();
    let places = places(text, &text[typed.range()]);
    let (before, after) = places.split_at(places.partition_point(|it| it.start() < typed.start()));
    let (mut done, mut most) = (0, FIRST_PLACES);
    while done < places.len() && others.values().filter(|it| it.2).count() < MOST_NAMES {
        let earlier = &before[before.len().saturating_sub(most)..before.len().saturating_sub(done)];
        let ring = [earlier, &after[done.min(after.len())..most.min(after.len())]].concat();
        tokens::visit(&language.lexicon, analysis.tree(), &ring, |token| {
            let (span, Class::Name(rule)) = (token.span, token.class) else { return };
            let is_defined =
                known.at(span.start()).is_some_and(|it| known.bindings[it.binding].kind.is_some());
            if is_wanted(span) && !is_defined {
                let (name, is_expected) =
                    (&text[span.range()], parsers.iter().any(|it| it.0 == rule));
                let new = || (false, usize::MAX, is_expected || fits(name));
                let (was_expected, distance, is_fit) = others.entry(name).or_insert_with(new);
                *distance = span.start().abs_diff(typed.start()).min(*distance);
                (*was_expected, *is_fit) = (*was_expected | is_expected, *is_fit | is_expected);
            }
        });
        (done, most) = (most, 2 * most);
    }
    let mut others = Vec::from_iter(others.into_iter().filter(|(_, (.., is_fit))| *is_fit));
    others.sort_by_key(|&(name, (is_expected, distance, _))| (!is_expected, distance, name));
    let others = others.into_iter().map(|(name, _)| item(name, CompletionItemKind::Variable, None));
    [defined.take(MOST_NAMES).collect(), others.take(MOST_NAMES).collect()]
}

/// The stretches of `text` that may hold a name which `typed` could become, in order.
fn places(text: &str, typed: &str) -> Vec<Span> {
    let mut start = 0;
    let stretches = text.as_bytes().split(|&byte| tokens::ends_any_name(byte)).map(|stretch| {
        let span = Span::new(start, start + stretch.len());
        start = span.end() + 1;
        span
    });
    let shortest = typed.chars().count().max(1);
    stretches.filter(|it| it.len() >= shortest && could_become(typed, &text[it.range()])).collect()
}

/// Whether `whole` has the characters of `typed` in order, in any case. Clients filter further.
pub(super) fn could_become(typed: &str, whole: &str) -> bool {
    let is_same = |one: char, other: char| match one.is_ascii() && other.is_ascii() {
        true => one.eq_ignore_ascii_case(&other),
        false => one.to_lowercase().eq(other.to_lowercase()),
    };
    let mut rest = whole.chars();
    typed.chars().all(|wanted| rest.any(|it| is_same(it, wanted)))
}
