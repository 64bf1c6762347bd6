//! The edits of one token, cheapest first.
//!
//! A cost is a negative logarithm of how likely it is that the edit undoes the real mistake: the
//! cost of that kind of mistake, plus how much more surprising the tokens are afterwards, plus the
//! faults of layout that it adds. There are far too many edits to list, so each token starts out as
//! one *site* with a hopeful cost, which is spelt out only when its turn comes.

mod additions;
mod moves;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use self::additions::{Addition, additions, mark_due};
use super::repair::Repair;
use super::tokens::{self, LONG_DEDENT, WORD};
use super::window::{FAULT, HABIT, Window};
use crate::engine::indentation::{MARKERS, NEWLINE};
use crate::explanation::{Language, Scene, is_slip, is_word_byte};

/// The costs of the mistakes: a token left out, one too many, a wrong one, and a slip inside one.
const OMISSION: f32 = 1.0;
const INTRUSION: f32 = 2.6;
const SUBSTITUTION: f32 = 2.6;
const SLIP: f32 = 0.5;
/// What it adds to delete a token that is alone in its line: a mistake seldom makes a line.
const WHOLE_LINE: f32 = 4.0;
/// What it adds to change a token long before the failure, but for those that open or close
/// something. Other mistakes seldom go unnoticed for long, and trying them all takes most of the time.
const UNNOTICED: f32 = 3.5;
/// What it gains to add at the failure what a message would ask for. A short file has no habits
/// to go by, and leaving something out is the commonest mistake. It fades as the file grows.
const DUE: f32 = 2.8;
/// How many tokens before a failure are sites from the start. The rest wait for this cost.
const NEAR_SITES: usize = 24;
/// How many of those are likely to have the mistake, whatever the layout says.
const NEAREST_SITES: usize = 8;
const FAR_SITES_COST: f32 = -4.0;

/// What is done at a token. The numbers are indexes of additions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    /// All the sites before the token that are no suspects.
    FarSites,
    Site,
    Delete,
    /// Before the token.
    Insert(u16),
    /// On a line of its own, inside the line break.
    InsertLine(u16),
    Replace(u16),
    Respell(u16),
}

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    cost: f32,
    /// The part of the cost that is only a hope for the layout, until that is worked out.
    hope: Option<f32>,
    token: usize,
    action: Move,
}

impl Eq for Entry {}

impl Ord for Entry {
    fn cmp(&self, other: &Entry) -> Ordering {
        let rest = |entry: &Entry| (Reverse(entry.token), entry.action);
        other.cost.total_cmp(&self.cost).then_with(|| rest(other).cmp(&rest(self)))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Entry) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A repair to try.
pub(super) struct Proposal {
    pub(super) repair: Repair,
    pub(super) cost: f32,
    /// How many more faults of layout there are afterwards.
    pub(super) faults: f32,
    /// The token and the addition, if it puts one at a token.
    pub(super) key: Option<(usize, u16)>,
}

/// The queue of edits for one error.
pub(super) struct Proposals<'w> {
    window: &'w Window<'w>,
    additions: Vec<Addition>,
    queue: BinaryHeap<Entry>,
    is_suspect: Vec<bool>,
    /// Whether brackets decide where lines end.
    has_logical_lines: bool,
    /// What it gains to fill a *hole*: white space that looks as if a token had stood in it.
    hole_gain: f32,
    /// The additions that cannot stand where a token does, whatever follows them.
    pub(super) hopeless: FxHashSet<(usize, u16)>,
    /// How many tokens have been looked at, as a measure of the work.
    pub(super) work: u64,
}

impl<'w> Proposals<'w> {
    /// With `is_far`, only brackets and closing keywords at suspects are proposed.
    pub(super) fn new(
        language: &Language<'_>,
        scene: &Scene<'_>,
        window: &'w Window<'w>,
        is_far: bool,
    ) -> Proposals<'w> {
        let Window { tokens, habits, layout, failure, .. } = window;
        let mut is_suspect = vec![false; tokens.len()];
        // A block that a keyword closes has only its indentation to tell that it was left open.
        let long_dedents = (0..tokens.len()).filter(|&it| tokens[it].symbol == LONG_DEDENT);
        for suspect in layout.suspects.iter().copied().chain(long_dedents) {
            is_suspect[suspect.saturating_sub(1)..tokens.len().min(suspect + 2)].fill(true);
        }
        let mut additions = additions(language);
        mark_due(language, scene, &mut additions);
        additions.retain(|addition| {
            !is_far || addition.bracket.is_some() || habits.closes_blocks(addition.symbol)
        });
        let holes = (1..tokens.len()).filter(|&index| window.has_hole(index)).count();
        let mut proposals = Proposals {
            window,
            additions,
            queue: BinaryHeap::new(),
            is_suspect,
            has_logical_lines: language.lexicon().literals.iter().any(|it| *it.text == [NEWLINE]),
            hole_gain: ((tokens.len() + 40) as f32 / (holes + 1) as f32).ln().clamp(1.0, 4.5) - 1.0,
            hopeless: FxHashSet::default(),
            work: 0,
        };
        let first_near = failure.saturating_sub(NEAR_SITES).max(1);
        for token in 1..tokens.len().min(failure + 3) {
            if proposals.is_suspect[token] || !is_far && token >= first_near {
                proposals.add_site(token);
            }
        }
        let rest =
            Entry { cost: FAR_SITES_COST, hope: None, token: first_near, action: Move::FarSites };
        proposals.queue.extend((!is_far).then_some(rest));
        proposals
    }

    fn add_site(&mut self, token: usize) {
        let window @ Window { tokens, habits, failure, .. } = self.window;
        let surprise: f32 =
            (token..tokens.len().min(token + 2)).map(|it| habits.surprise(tokens, it)).sum();
        let has_hole = window.has_hole(token) || window.blank_line(token).is_some_and(|it| it.1);
        let gain = HABIT * (surprise - 3.0)
            + if has_hole { self.hole_gain } else { 0.0 }
            + if token + 2 >= *failure { 4.0 } else { 0.0 }
            + if self.is_misspelt(token) { 7.0 } else { 0.0 };
        let cost = self.distance(token) + self.hope(token) - gain;
        self.queue.push(Entry { cost, hope: None, token, action: Move::Site });
    }

    fn is_misspelt(&self, token: usize) -> bool {
        let here = self.window.tokens[token];
        let text = &self.window.input[here.range()];
        here.symbol == WORD
            && text.len() > 1
            && self.additions.iter().any(|it| is_slip(text, &it.text))
    }

    /// The next proposal, unless it costs `ceiling` or more.
    pub(super) fn next_below(&mut self, ceiling: f32) -> Option<Proposal> {
        loop {
            let entry = self.queue.pop().filter(|entry| entry.cost < ceiling)?;
            let key = match entry.action {
                Move::FarSites => {
                    for token in 1..entry.token {
                        if !self.is_suspect[token] {
                            self.add_site(token);
                        }
                    }
                    continue;
                }
                Move::Site => {
                    self.spell_out(entry.token);
                    continue;
                }
                Move::Insert(it) | Move::Replace(it) | Move::Respell(it) => Some((entry.token, it)),
                Move::Delete | Move::InsertLine(_) => None,
            };
            if key.is_some_and(|key| self.hopeless.contains(&key)) {
                continue;
            }
            let (range, new) = self.effect(entry.token, entry.action);
            let Window { tokens, layout, .. } = self.window;
            let faults = layout.change(tokens, range, new.as_ref());
            self.work += if faults == 0.0 { 4 } else { tokens.len() as u64 / 4 };
            let cost = entry.hope.map_or(entry.cost, |hope| entry.cost - hope + FAULT * faults);
            if self.queue.peek().is_some_and(|next| next.cost < cost) || cost >= ceiling {
                self.queue.push(Entry { cost, hope: None, ..entry });
            } else if let Some(repair) = self.repair(entry.token, entry.action) {
                return Some(Proposal { repair, cost, faults, key });
            }
        }
    }

    /// A mistake is mostly noticed soon, unless it is one of brackets.
    fn distance(&self, token: usize) -> f32 {
        let tokens = self.window.failure.saturating_sub(token) as f32;
        let cost = 0.5 * tokens.ln_1p()
            + (0.015 * tokens).min(2.0)
            + if token > self.window.failure { 1.5 } else { 0.0 };
        if self.is_suspect[token] { cost.min(2.0) } else { cost }
    }

    /// The most that an edit here is expected to gain by its layout, as a cost.
    fn hope(&self, token: usize) -> f32 {
        let Window { tokens, layout, failure, .. } = self.window;
        // One bracket too many can put all the later ones at fault.
        let most = match (token + NEAR_SITES >= *failure, self.is_suspect[token]) {
            (true, _) if tokens[token].bracket.is_some() => usize::MAX,
            (_, true) => 4,
            _ => usize::from(token + NEAREST_SITES >= *failure),
        };
        -FAULT * layout.faults.min(most) as f32
    }

    fn spell_out(&mut self, token: usize) {
        let Window { input, tokens, habits, .. } = self.window;
        let (here, distance, hope) = (tokens[token], self.distance(token), self.hope(token));
        let mut entries = Vec::with_capacity(2 * self.additions.len() + 1);
        let old = [0, 1].map(|len| habits.cost_as_is(tokens, token..token + len));
        let is_far = token + NEAR_SITES < self.window.failure;
        // Symbols that the file lacks all cost the same.
        let mut unseen = [None; 2];
        let mut add = |action, mistake: f32, is_seen: bool| {
            let (range, new) = self.effect(token, action);
            let is_plain = range.start == token && range.len() <= 1;
            let before =
                if is_plain { old[range.len()] } else { habits.cost_as_is(tokens, range.clone()) };
            let cost_with = || habits.cost_with(tokens, range.clone(), new.as_ref());
            let after = if is_seen {
                cost_with()
            } else {
                *unseen[range.len()].get_or_insert_with(cost_with)
            };
            let has_bracket =
                tokens[range].iter().chain(new.as_ref()).any(|it| it.bracket.is_some());
            let hope = has_bracket.then_some(hope);
            let is_lasting = has_bracket
                || matches!(action, Move::Respell(_))
                || new.as_ref().iter().any(|it| habits.closes_blocks(it.symbol));
            let unnoticed = if is_far && !is_lasting { UNNOTICED } else { 0.0 };
            let cost =
                distance + unnoticed + mistake + HABIT * (after - before) + hope.unwrap_or(0.0);
            entries.push(Entry { cost, hope, token, action });
        };
        let failure = self.window.failure;
        let hint = DUE * (0.25 + 45.0 / (60.0 + tokens.len() as f32));
        // Markers are not worked out again, so an edit that would change them is no good as a quick fix.
        let is_marker = here.is_real() && MARKERS.contains(&input[here.start]);
        let joins_lines = matches!(here.bracket, Some((_, true))) && self.has_logical_lines;
        let rarity = HABIT * habits.rarity(here.symbol)
            + if is_marker || joins_lines { WHOLE_LINE } else { 0.0 };
        if here.is_real() {
            let is_alone = !tokens[token - 1].is_real() && !tokens[token + 1].is_real();
            // A closer at the failure is more often one too many than its opener is lacking.
            let stray = if token == failure && matches!(here.bracket, Some((_, false))) {
                hint
            } else {
                0.0
            };
            add(
                Move::Delete,
                INTRUSION + rarity - stray + if is_alone { WHOLE_LINE } else { 0.0 },
                true,
            );
        }
        let hole = if self.window.has_hole(token) { self.hole_gain } else { 0.0 };
        let blank_line = self.window.blank_line(token);
        let is_at_failure = token == failure || token + 1 == failure && here.is_line_break();
        let text = &input[here.range()];
        for (index, addition) in (0..).zip(&self.additions) {
            let is_seen = habits.has_seen(addition.symbol);
            // A word starts a line more often than it ends one.
            let trailing =
                if here.is_line_break() && is_word_byte(addition.text[0]) { 1.0 } else { 0.0 };
            let due = if addition.is_due && is_at_failure { hint } else { 0.0 };
            add(Move::Insert(index), OMISSION + addition.cost + trailing - hole - due, is_seen);
            let is_closer = addition.bracket.map_or_else(
                || here.symbol == LONG_DEDENT && habits.closes_blocks(addition.symbol),
                |(_, opens)| !opens,
            );
            if here.is_line_break() && (is_closer || blank_line.is_some()) {
                let gain = match blank_line {
                    Some((_, true)) => self.hole_gain,
                    // Among keywords, a long dedent is what a fault of layout is among brackets.
                    _ if is_closer && addition.bracket.is_none() => FAULT,
                    _ => -0.5,
                };
                add(Move::InsertLine(index), OMISSION + addition.cost - gain - due, true);
            }
            // One name is as good as another, unless the match has only just turned it down.
            let is_alike = addition.symbol == here.symbol && token + NEAREST_SITES < failure;
            if !here.is_real() || *addition.text == *text || is_alike {
                continue;
            }
            let is_literal = addition.symbol >= tokens::FIRST_LITERAL;
            let is_fragment = addition.text.len() > text.len()
                && addition.text.starts_with(text)
                && addition.text.len() - text.len() == 1;
            if is_literal
                && (is_fragment
                    || here.symbol == WORD && text.len() > 1 && is_slip(text, &addition.text))
            {
                // The longer a word, the less likely it is to be near a keyword by chance.
                let chance = if here.symbol == WORD { -(text.len().min(6) as f32) } else { 1.0 };
                add(Move::Respell(index), SLIP + chance, is_seen);
            } else {
                add(Move::Replace(index), SUBSTITUTION + rarity + addition.cost, is_seen);
            }
        }
        self.work += 4 * entries.len() as u64;
        self.queue.extend(entries);
    }
}
