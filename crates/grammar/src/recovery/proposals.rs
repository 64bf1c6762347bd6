//! The edits of one token, cheapest first.
//!
//! A cost is a negative logarithm of how likely it is that the edit undoes the real mistake: the
//! cost of that kind of mistake, plus how much more surprising the tokens are afterwards, plus the
//! faults of layout that it adds. There are far too many edits to list, so each token starts out as
//! one *site* with a hopeful cost, which is spelt out only when its turn comes.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::repair::{Kind, Repair};
use super::tokens::{self, EDGE, LONG_DEDENT, NUMBER, STRING, Symbol, Token, WORD, symbol_of};
use super::window::{FAULT, HABIT, Window};
use crate::engine::indentation::{MARKERS, NEWLINE};
use crate::engine::lower::TermKind;
use crate::explanation::{Class, Language, Scene, bracket, is_slip, is_word_byte};

/// The costs of the mistakes: a token left out, one too many, a wrong one, and a slip inside one.
const OMISSION: f32 = 1.0;
const INTRUSION: f32 = 2.6;
const SUBSTITUTION: f32 = 2.6;
const SLIP: f32 = 0.5;
/// What it adds to delete a token that is alone in its line: a mistake seldom makes a line.
const WHOLE_LINE: f32 = 4.0;
/// What it gains to add at the failure what a message would ask for. A short file has no habits
/// to go by, and leaving something out is the commonest mistake. It fades as the file grows.
const DUE: f32 = 2.8;
/// How many tokens before a failure are sites from the start. The rest wait for this cost.
const NEAR_SITES: usize = 24;
const FAR_SITES_COST: f32 = -4.0;
const MOST_PLACEHOLDERS: usize = 12;

/// A token that can be added.
struct Addition {
    text: Box<[u8]>,
    symbol: Symbol,
    bracket: Option<(u8, bool)>,
    /// Beyond that of its symbol.
    cost: f32,
    is_due: bool,
}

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
        let is_near = token + 8 >= self.window.failure;
        let most = if self.is_suspect[token] { 4 } else { usize::from(is_near) };
        -FAULT * self.window.layout.faults.min(most) as f32
    }

    fn spell_out(&mut self, token: usize) {
        let Window { input, tokens, habits, .. } = self.window;
        let (here, distance, hope) = (tokens[token], self.distance(token), self.hope(token));
        let mut entries = Vec::with_capacity(2 * self.additions.len() + 1);
        let old = [0, 1].map(|len| habits.cost_as_is(tokens, token..token + len));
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
            let cost = distance + mistake + HABIT * (after - before) + hope.unwrap_or(0.0);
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
            if !here.is_real() || *addition.text == *text {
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

    /// The tokens that a move removes, and those that it puts there.
    fn effect(&self, token: usize, action: Move) -> (Range<usize>, Few) {
        let tokens = &self.window.tokens;
        let (before, here) = (tokens[token - 1], tokens[token]);
        let made_up = |index: u16, indentation| {
            let Addition { symbol, bracket, .. } = self.additions[usize::from(index)];
            Token::made_up(symbol, bracket, indentation)
        };
        match action {
            Move::Delete if before.is_line_break() && tokens[token + 1].is_line_break() => {
                let joined =
                    Token::line_break(tokens[token - 2].indentation, tokens[token + 1].indentation);
                (token - 1..token + 2, Few::of(&[joined]))
            }
            Move::FarSites | Move::Site | Move::Delete => (token..token + 1, Few::of(&[])),
            Move::Insert(index) => {
                let line = if here.is_real() { here } else { before };
                (token..token, Few::of(&[made_up(index, line.indentation)]))
            }
            Move::InsertLine(index) => {
                let own = self.indentation_of_new_line(token, index);
                let breaks = [
                    Token::line_break(before.indentation, own),
                    Token::line_break(own, here.indentation),
                ];
                (token..token + 1, Few::of(&[breaks[0], made_up(index, own), breaks[1]]))
            }
            Move::Replace(index) | Move::Respell(index) => {
                (token..token + 1, Few::of(&[made_up(index, here.indentation)]))
            }
        }
    }

    /// That of the white space on a blank line, or else that of the block that may be closed.
    fn indentation_of_new_line(&self, token: usize, addition: u16) -> u16 {
        let Window { input, tokens, step, .. } = self.window;
        let opener = self.additions[usize::from(addition)].bracket.and(self.window.opener(token));
        match (self.window.blank_line(token), opener) {
            (Some((line, true)), _) => tokens::width_of_margin(&input[line..]) / step,
            (_, Some(opener)) => opener.indentation,
            _ => tokens[token].indentation + u16::from(tokens[token].symbol == LONG_DEDENT),
        }
    }

    fn repair(&self, token: usize, action: Move) -> Option<Repair> {
        let Window { input, tokens, .. } = self.window;
        let (before, here) = (tokens[token - 1], tokens[token]);
        let kind = Kind::Token { opener: self.window.opener(token).map(Token::range) };
        let addition = |index: u16| &self.additions[usize::from(index)];
        Some(match action {
            Move::FarSites | Move::Site => return None,
            Move::Delete => Repair::apart(kind, input, here.range(), &[]),
            Move::Respell(index) => {
                Repair::new(Kind::Spelling, here.range(), &*addition(index).text)
            }
            Move::Replace(index) => {
                let Addition { text, bracket, .. } = addition(index);
                let is_opener = bracket.is_some_and(|(_, opens)| opens);
                let is_seated_last = before.is_line_break()
                    && !is_opener
                    && (bracket.is_some() || !tokens[token + 1].is_real());
                Repair { is_seated_last, ..Repair::apart(kind, input, here.range(), text) }
            }
            Move::Insert(index) => {
                let Addition { text, bracket, .. } = addition(index);
                let clings_left = clings(text);
                let at = match () {
                    _ if !before.is_real() && here.symbol == EDGE && token > 1 => return None,
                    _ if !before.is_real() => here.start,
                    _ if input[before.end..here.start].starts_with(b"  ") && !clings_left => {
                        before.end + 1
                    }
                    _ if clings_left => before.end,
                    _ => here.start,
                };
                // In `a b`, an addition goes between two spaces.
                let is_loose = at == here.start
                    && at > before.end
                    && here.is_real()
                    && !clings_left
                    && bracket.is_none()
                    && !clings(&input[here.range()]);
                Repair::apart(
                    kind,
                    input,
                    at..at,
                    &[&text[..], if is_loose { &b" "[..] } else { &[] }].concat(),
                )
            }
            Move::InsertLine(index) => {
                let level = self.indentation_of_new_line(token, index);
                let model =
                    tokens[..token].iter().rfind(|it| it.is_real() && it.indentation == level);
                let margin = model.map_or(&[][..], |it| self.window.margin(it.start));
                let text = &addition(index).text;
                match self.window.blank_line(token) {
                    Some((line, true)) => {
                        let at = line + self.window.margin(line).len();
                        Repair::new(kind, at..at, &**text)
                    }
                    Some((line, false)) => Repair::new(kind, line..line, [margin, text].concat()),
                    None => {
                        let at = here.start + memchr::memchr2(b'\r', b'\n', &input[here.range()])?;
                        let line_end: &[u8] = if input[at] == b'\r' { b"\r\n" } else { b"\n" };
                        Repair::new(kind, at..at, [line_end, margin, text].concat())
                    }
                }
            }
        })
    }
}

/// Whether a token is written right after the one before it.
fn clings(token: &[u8]) -> bool {
    matches!(bracket(token), Some((_, false))) || matches!(token, [b',' | b';' | b':' | b'.'])
}

/// Up to three tokens, with no allocation.
struct Few([Token; 3], usize);

impl Few {
    fn of(tokens: &[Token]) -> Few {
        let mut few = Few([Token::made_up(EDGE, None, 0); 3], tokens.len());
        few.0[..tokens.len()].copy_from_slice(tokens);
        few
    }
}

impl AsRef<[Token]> for Few {
    fn as_ref(&self) -> &[Token] {
        &self.0[..self.1]
    }
}

/// The literals of the language, and a placeholder for each kind of open token.
fn additions(language: &Language<'_>) -> Vec<Addition> {
    let (lexicon, mut additions) = (language.lexicon(), Vec::<Addition>::new());
    let samples = lexicon.open_tokens.iter().filter_map(|&token| {
        language.samples().of_instance(token).map(<[u8]>::trim_ascii).find(|it| !it.is_empty())
    });
    let strings = lexicon.delimited.iter().filter(|kind| !kind.is_comment);
    let strings = strings.filter_map(|kind| Some([&*kind.open, kind.close.as_ref()?].concat()));
    // A syntactic rule may spell a token out, and then no lexical rule has its sample.
    for text in samples.map(<[u8]>::to_vec).chain([b"x".to_vec(), b"0".to_vec()]).chain(strings) {
        let lexeme = lexicon.lexeme(&text, 0);
        let symbol = match lexeme.class {
            Class::Literal(_) if lexeme.end == text.len() => continue,
            Class::Word | Class::Number | Class::String(_) => symbol_of(lexeme.class),
            _ => WORD,
        };
        if additions.len() < MOST_PLACEHOLDERS && additions.iter().all(|it| *it.text != *text) {
            let is_usual = lexeme.end == text.len()
                && (is_word_byte(text[0]) || matches!(symbol, STRING | NUMBER));
            let is_first = additions.iter().all(|it| it.symbol != symbol || it.cost > 1.0);
            let cost = if is_usual && is_first { 0.3 } else { 3.0 };
            additions.push(Addition {
                text: text.into(),
                symbol,
                bracket: None,
                cost,
                is_due: false,
            });
        }
    }
    let literals = (0..).zip(&lexicon.literals).filter(|(_, literal)| {
        // The opener of a comment would repair anything.
        let class = lexicon.lexeme(&literal.text, 0).class;
        !literal.is_only_forbidden && !matches!(class, Class::Comment(_) | Class::Unclosed(_))
    });
    additions.extend(literals.map(|(index, literal)| Addition {
        text: literal.text.clone(),
        symbol: symbol_of(Class::Literal(index)),
        bracket: bracket(&literal.text),
        cost: 0.0,
        is_due: false,
    }));
    additions
}

/// Marks the additions that are required at the failure, and the separator of a list that ends there.
fn mark_due(language: &Language<'_>, scene: &Scene<'_>, additions: &mut [Addition]) {
    let required = scene.heads.iter().position(|head| !head.is_optional).unwrap_or(0);
    let heads = scene.heads.iter().skip(required.saturating_sub(1)).take(8);
    for (index, head) in heads.enumerate().filter(|(index, it)| !it.is_optional || *index == 0) {
        let term = scene.attempt(head.attempt).term;
        let row =
            if let TermKind::Repeat(row, _) = scene.lowered.term(term).kind { row } else { term };
        let samples = language.samples().of_term(&scene.lowered, row);
        let firsts = Vec::from_iter(samples.filter_map(|sample| {
            let text = sample.trim_ascii();
            let is_separator = matches!(text.first()?, b',' | b';');
            (is_separator || index > 0 || required == 0)
                .then(|| symbol_of(language.lexicon().lexeme(text, 0).class))
        }));
        // Where a placeholder will do, a keyword or an operator would be a wild guess.
        let is_open = firsts.iter().any(|&symbol| symbol <= STRING);
        for addition in &mut *additions {
            addition.is_due |=
                firsts.contains(&addition.symbol) && (addition.symbol <= STRING || !is_open);
        }
    }
}
