//! Repairs of more than one token: skip some text, complete what is open, or both.
//!
//! Such a repair goes from a *start* to an *end*. A start is the failure, with a text that completes
//! some of the attempts around it, or the beginning of a repetition's current row, or a token just
//! before. An end is a token or a line end soon after, or a place where brackets are balanced again.

use indexmap::IndexSet;

use super::proposals::Proposal;
use super::repair::{Kind, Repair};
use super::tokens;
use super::window::{FAULT, Window};
use crate::engine::lower::{Lowered, TermId, TermKind};
use crate::explanation::{Head, Labels, Language, Level, Scene, append_apart};

/// The cost of any such repair, and what a skipped token, a skipped line and a made-up token add.
pub(super) const REGION: f32 = 7.0;
const SKIPPED_TOKEN: f32 = 1.0;
const SKIPPED_LINE: f32 = 6.0;
const MADE_UP_TOKEN: f32 = 1.5;

const MOST_COMPLETIONS: usize = 24;
const MOST_ROWS: usize = 4;

pub(super) fn proposals(
    language: &Language<'_>,
    scene: &Scene<'_>,
    window: &Window<'_>,
) -> Vec<Proposal> {
    let Window { input, tokens, failure, .. } = window;
    let position = scene.position;
    let mut starts = vec![(position, Vec::new())];
    let mut completions = Vec::new();
    for head in scene.leading_heads().take(6) {
        let firsts = language.samples().of_term(&scene.lowered, scene.attempt(head.attempt).term);
        completions.extend(firsts.take(3));
        let (mut text, mut tight) = (Vec::new(), Vec::new());
        let mut pieces = completion(language, scene, Some(head), scene.spine(head));
        for piece in pieces.by_ref().take(10) {
            append_apart(&mut text, &piece);
            tight.extend(piece);
            completions.extend([text.clone(), tight.clone()]);
        }
        // At the end of the input, everything has to be closed.
        if position == input.len() && starts.len() < 3 {
            pieces.for_each(|piece| append_apart(&mut text, &piece));
            starts.extend((!text.is_empty()).then_some((position, text)));
        }
    }
    for text in completions.into_iter().filter(|text| !text.is_empty()) {
        if starts.len() <= MOST_COMPLETIONS && starts.iter().all(|(_, other)| *other != text) {
            starts.push((position, text));
        }
    }
    starts.extend(replacements(language, scene, window));
    let rows = scene
        .leading_heads()
        .take(1)
        .flat_map(|head| scene.spine(head))
        .filter_map(|it| row_start(scene, &it));
    let rows = rows
        .filter(|&start| start < scene.settled)
        .take(MOST_ROWS)
        .map(|start| window.token_from(start));
    let line = failure - tokens[..*failure].iter().rev().take_while(|it| it.is_real()).count();
    let last_line = (line == *failure || !tokens[*failure].is_real()).then(|| {
        let end = line.saturating_sub(1);
        end - tokens[..end].iter().rev().take_while(|it| it.is_real()).count()
    });
    for index in rows.chain([line]).chain(last_line).chain(failure.saturating_sub(3)..*failure) {
        let index = index + usize::from(tokens[index].is_line_break());
        let start = (tokens[index].start, Vec::new());
        if index > 0 && start.0 < position && !starts.contains(&start) {
            starts.push(start);
        }
    }

    let mut found = Vec::new();
    for (start, text) in starts {
        let first = window.token_from(start);
        let indentation = tokens[first].indentation;
        let mut new = tokens::read(language.lexicon(), &text, 0..text.len());
        new.iter_mut().for_each(|token| token.indentation = indentation);
        for end in
            ends(window, first, position).into_iter().filter(|&end| end > start || !text.is_empty())
        {
            let old = first..window.token_from(end).max(first);
            let skipped = &tokens[old.clone()];
            let lines = skipped.iter().filter(|token| token.is_line_break()).count();
            let mut faults = window.layout.change(tokens, old, &new);
            // A long completion closes more than the window holds, which the layout cannot see.
            if position == input.len() && new.len() > 20 {
                faults = faults.min(-(new.len() as f32) / 2.0);
            }
            // One character that is lacking or wrong is as small a mistake as one token.
            let is_slip = text.len() <= 2
                && new.len() <= 1
                && end <= position + 1
                && start == position
                && (text.is_empty() || !new.is_empty());
            let cost = if is_slip { REGION / 2.0 } else { REGION }
                + SKIPPED_TOKEN * (skipped.len() - lines) as f32
                + SKIPPED_LINE * lines as f32
                + MADE_UP_TOKEN * new.len().min(10) as f32
                + FAULT * faults;
            // Inside a token, or in a language without spaces, the text must not be set apart.
            let tight = Repair::new(Kind::Region, start..end, &*text);
            let apart = Repair::apart(Kind::Region, input, start..end, &text);
            if tight.splices != apart.splices {
                found.push(Proposal { repair: tight, cost: cost + 0.5, faults, key: None });
            }
            found.push(Proposal { repair: apart, cost, faults, key: None });
        }
    }
    found
}

/// Starts that put something else in the place of a match that a condition has refused: nothing, a
/// sample, or a token from the text around that the rule does take.
fn replacements(
    language: &Language<'_>,
    scene: &Scene<'_>,
    window: &Window<'_>,
) -> Vec<(usize, Vec<u8>)> {
    let Some(refused) = scene.refusal().filter(|it| it.range.start >= window.tokens[0].start)
    else {
        return Vec::new();
    };
    let tokens = window.tokens.iter().map(|token| &window.input[token.range()]);
    let tokens = IndexSet::<_>::from_iter(tokens).into_iter();
    let taken = tokens.filter(|text| language.accepts(refused.instance, text) == Some(true));
    let texts = language.samples().of_instance(refused.instance).chain(taken).take(MOST_ROWS);
    texts.chain([&[][..]]).map(|text| (refused.range.start, text.to_vec())).collect()
}

/// The places at which to go on, for a repair that starts at the token `first`.
fn ends(window: &Window<'_>, first: usize, position: usize) -> Vec<usize> {
    let Window { input, tokens, failure, .. } = window;
    let mut ends = vec![position];
    let rest = &input[position..window.horizon];
    ends.extend(rest.first().map(|_| {
        position + 1 + rest[1..].iter().take(3).take_while(|&&it| it & 0xC0 == 0x80).count()
    }));
    let (mut depth, mut counts) = (0, [0; 4]);
    for (index, token) in tokens.iter().enumerate().take(tokens.len() - 1).skip(first) {
        let is_due = index >= *failure && token.end > position;
        let mut end_at = |kind: usize, most: usize, end: usize| {
            if is_due && counts[kind] < most && end >= position {
                counts[kind] += 1;
                ends.push(end);
            }
        };
        if depth <= 0 && token.bracket.is_some_and(|(_, opens)| !opens) {
            end_at(0, 2, token.start);
        }
        depth += token.bracket.map_or(0, |(_, opens)| if opens { 1 } else { -1 });
        if token.is_line_break() {
            end_at(1, 3, token.start);
            end_at(1, 3, token.end);
        } else {
            end_at(2, 3, token.end);
        }
        if depth <= 0 && (token.is_line_break() || matches!(input[token.range()], [b',' | b';'])) {
            end_at(3, 4, if token.is_line_break() { token.start } else { token.end });
        }
    }
    ends.extend(
        (window.horizon == input.len()).then(|| input.trim_ascii_end().len().max(position)),
    );
    ends.retain(|&end| end <= window.horizon);
    ends.sort_unstable();
    ends.dedup();
    ends
}

/// Where the current row begins, if the level is an open-ended repetition.
pub(super) fn row_start(scene: &Scene<'_>, level: &Level<'_>) -> Option<usize> {
    let TermKind::Repeat(_, count) = scene.lowered.term(level.term).kind else { return None };
    count.max().is_none().then(|| level.parts.last().map_or(level.start, |row| row.range().end))
}

/// The pieces of text that finish `head`, if there is one, and then the levels around it. It ends
/// early at a part that has no sample.
pub(super) fn completion<'s>(
    language: &'s Language<'_>,
    scene: &'s Scene<'_>,
    head: Option<Head>,
    levels: impl Iterator<Item = Level<'s>> + 's,
) -> impl Iterator<Item = Vec<u8>> + 's {
    let lowered = &*scene.lowered;
    let first = head.filter(|head| !head.is_optional).map(|head| scene.attempt(head.attempt).term);
    let mut known = rustc_hash::FxHashMap::default();
    let mut sample = move |term, labels: &mut Labels| {
        // What asks for the end of the input, or looks ahead, may well have it.
        let is_test = matches!(&lowered.term(term).kind, TermKind::Lookahead(_));
        let mut shortest =
            || language.samples().after(lowered, term, labels).or(is_test.then(Vec::new));
        if lowered.has_captures() {
            shortest()
        } else {
            known.entry(term).or_insert_with(shortest).clone()
        }
    };
    // A back-reference sees the labels of its own application, so those are finished one by one.
    let (mut levels, mut first) = (levels.peekable(), first);
    let applications = std::iter::from_fn(move || {
        if first.is_none() {
            levels.peek()?;
        }
        let own =
            Vec::from_iter(levels.by_ref().take_while(|it| lowered.applied(it.term).is_none()));
        let mut labels = Labels::from_iter(
            scene.captured(own.iter().copied()).map(|it| (it.slot, it.text.clone())),
        );
        labels.reverse();
        let terms =
            first.take().into_iter().chain(own.iter().flat_map(|level| rest(lowered, level)));
        Some(Vec::from_iter(terms.map(|term| sample(term, &mut labels))))
    });
    applications.flatten().map_while(|piece| piece).filter(|piece| !piece.is_empty())
}

/// What a level has to match after the part that it is in.
fn rest<'l>(lowered: &'l Lowered, level: &Level<'_>) -> impl Iterator<Item = TermId> + use<'l> {
    let (rest, rows) = match &lowered.term(level.term).kind {
        TermKind::Sequence(parts) => (&parts[level.parts.len() + 1..], None),
        TermKind::Repeat(body, count) => {
            let rows = (count.min() as usize).saturating_sub(level.parts.len() + 1);
            (&[][..], Some(std::iter::repeat_n(*body, rows.min(1000))))
        }
        TermKind::Terminal(_)
        | TermKind::Dynamic(_)
        | TermKind::Apply(_)
        | TermKind::Choice(_)
        | TermKind::Not(_)
        | TermKind::Lookahead(_) => (&[][..], None),
    };
    rest.iter().copied().chain(rows.into_iter().flatten())
}
