//! What can stand at a place where free text can stand too.
//!
//! The matcher finds what is expected by making the match fail there. A rule that takes anything,
//! such as a template's text or an "unknown command", does not fail. So the text is cut off at the
//! place, and a listener notes what the grammar tries on reaching it. That is far slower, so it
//! starts from a node nearby.

use ohmic_grammar::internal::Expectation;
use ohmic_grammar::{Attempt, Event, ExprKind, MatchError, MatchErrorKind, Parser, Span};
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::lexicon::{Lexicon, Purpose, letters};
use super::structure::nodes_around;

/// The most bytes that are matched again.
const FARTHEST: usize = 4000;

pub(super) fn tried_at(analysis: Analysis, offset: usize) -> Result<Vec<Expectation>, MatchError> {
    let (language, text) = (analysis.language, analysis.tree().text());
    let nearby = || {
        let last = analysis.tokens(Span::new(offset.saturating_sub(FARTHEST), offset + 1)).pop()?;
        let nodes = nodes_around(analysis, last.span)
            .filter(|it| offset.saturating_sub(it.span().start()) <= FARTHEST);
        let node =
            nodes.filter(|it| it.rule().is_some_and(|rule| rule.parameters().is_empty())).last()?;
        Some((
            language.parser.clone().with_start(node.rule_name()?).ok()?,
            node.span().start().min(offset),
        ))
    };
    match if offset <= FARTHEST { Some((language.parser.clone(), 0)) } else { nearby() } {
        Some((parser, start)) => tried_at_end(&parser, &language.lexicon, &text[start..offset]),
        None => Ok(Vec::new()),
    }
}

/// An attempt that has begun and not ended.
#[derive(Default)]
struct Frame {
    found: Vec<Expectation>,
    /// Whether the nearest rule with a loop is a token, whose marks are only parts of it.
    is_in_token: bool,
}

fn tried_at_end(
    parser: &Parser,
    lexicon: &Lexicon,
    text: &str,
) -> Result<Vec<Expectation>, MatchError> {
    let mut frames = vec![Frame::default()];
    // What each application found, by its start. The matcher may reuse one that was under `~`.
    let mut remembered: FxHashMap<usize, FxHashMap<String, Vec<Expectation>>> =
        FxHashMap::default();
    let outcome = parser.listen(text, |event| match event {
        Event::Enter(attempt) => {
            let facts =
                attempt.rule().map(|rule| lexicon.facts(rule.id())).filter(|it| it.has_loop);
            let is_in_token = facts.map_or(frames[frames.len() - 1].is_in_token, |it| {
                it.is_innermost_loop && !it.is_syntactic
            });
            frames.push(Frame { found: Vec::new(), is_in_token });
        }
        Event::Match(attempt) | Event::Fail(attempt) => {
            let Frame { mut found, is_in_token } = frames.pop().expect("each attempt ends once");
            let start = attempt.span().start();
            if start == text.len() {
                found.extend(expectation(attempt, lexicon, is_in_token));
            }
            if attempt.is_reused() {
                let earlier = remembered.get(&start).and_then(|it| it.get(&attempt.to_string()));
                found.extend(earlier.into_iter().flatten().cloned());
            } else if attempt.rule().is_some() && !found.is_empty() {
                remembered.entry(start).or_default().insert(attempt.to_string(), found.clone());
            }
            let is_space = attempt
                .rule()
                .is_some_and(|it| lexicon.facts(it.id()).purpose == Some(Purpose::Space));
            if !(is_space
                || attempt.is_skipping()
                || matches!(attempt.expr().kind(), ExprKind::Not(_)))
            {
                let outer = &mut frames.last_mut().expect("the first frame stays").found;
                found.retain(|it| !outer.contains(it));
                outer.append(&mut found);
            }
        }
        _ => {}
    });
    match outcome {
        Err(error) if error.kind() == MatchErrorKind::Cancelled => Err(error),
        _ => Ok(frames.swap_remove(0).found),
    }
}

fn expectation(attempt: Attempt, lexicon: &Lexicon, is_in_token: bool) -> Option<Expectation> {
    if let Some(rule) = attempt.rule() {
        let facts = lexicon.facts(rule.id());
        let is_name = facts.has_loop && !(facts.is_syntactic || facts.is_open || facts.nests);
        return is_name.then_some(Expectation::Rule(rule.id()));
    }
    // A terminal is worded as a JSON string, with its parameters filled in.
    let wording = attempt.expectation()?;
    let text: String =
        serde_json::from_str(wording.trim_end_matches(" (case-insensitive)")).ok()?;
    (letters(&text) > 1 || !is_in_token).then_some(Expectation::Text(text))
}
