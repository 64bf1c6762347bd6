//! Finds the best repair for one failure.

use std::ops::Range;

use super::delimiters;
use super::proposals::{Proposal, Proposals};
use super::regions::{self, REGION, completion, row_start};
use super::repair::{Kind, Repair};
use super::window::{FAULT, Window};
use crate::engine::meter::{Cause, Meter};
use crate::explanation::{Excerpt, Extent, Language, Level, Scene, append_apart};

/// How many bytes before a failure are searched at first.
const RADIUS: usize = 1500;
/// The farthest that a bracket is sought before a failure.
const LARGEST_RADIUS: usize = 500_000;
/// How much of the text before the failure the shortest excerpt keeps.
const SHORTEST_LEAD: usize = 64;
/// An excerpt that starts inside something that has matched keeps all of it. This much is too dear.
const LONG_PART: usize = 2 * RADIUS;

/// A scene that serves the first search, and one that serves any.
pub(super) const NEAR: Extent = Extent { applications: 200_000, bytes: 12 * RADIUS };
pub(super) const WHOLE: Extent = Extent { bytes: usize::MAX, ..NEAR };

/// The steps that one error may take for single tokens, for far brackets, and for regions.
const TOKEN_STEPS: u64 = 600_000;
const FAR_STEPS: u64 = 3_000_000;
const REGION_STEPS: u64 = 900_000;

/// The search for the repair of one failure.
pub(super) struct Search<'a, 'm> {
    language: &'a Language<'a>,
    input: &'a [u8],
    scene: &'a Scene<'a>,
    /// Counts the steps of the search alone.
    meter: &'a mut Meter<'m>,
    excerpts: Vec<Excerpt>,
    best: Option<Best>,
}

struct Best {
    proposal: Proposal,
    /// What it pays for the next failure.
    penalty: f32,
}

/// What a repair pays if the match fails again after this many tokens. Far on, that is the cost of
/// another mistake. Right after the repair, it is more likely that the repair is wrong.
fn penalty(tokens: usize) -> f32 {
    let tokens = tokens as f32;
    NEXT_MISTAKE + 16.0 * 0.75_f32.powf(tokens) + 6.0 / (1.0 + tokens / 30.0)
}

const NEXT_MISTAKE: f32 = 8.0;

impl<'a, 'm> Search<'a, 'm> {
    pub(super) fn new(
        language: &'a Language<'a>,
        input: &'a [u8],
        scene: &'a Scene<'a>,
        meter: &'a mut Meter<'m>,
    ) -> Self {
        Search { language, input, scene, meter, excerpts: Vec::new(), best: None }
    }

    /// The best repair. There is none at the end of the input if nothing closes it, nor if the
    /// search should look farther back than the scene does: only a `WHOLE` scene `is_whole`.
    pub(super) fn run(mut self, is_whole: bool) -> Result<Option<Repair>, Cause> {
        let window = self.window(RADIUS);
        let until = self.meter.steps + TOKEN_STEPS;
        self.try_all(&window, delimiters::proposals(self.language.lexicon(), &window), until)?;
        self.try_tokens(&window, false, self.meter.steps + TOKEN_STEPS)?;
        let (mut radius, mut is_enclosed, until) =
            (RADIUS, window.is_enclosed(), self.meter.steps + FAR_STEPS);
        while !is_enclosed
            && radius < LARGEST_RADIUS
            && self.may_lie_farther()
            && self.meter.steps < until
        {
            if !is_whole {
                return Ok(None);
            }
            radius *= 6;
            let wider = self.window(radius);
            is_enclosed = wider.is_enclosed();
            self.try_tokens(&wider, true, until)?;
        }
        if self.ceiling() > REGION - 2.0 * FAULT {
            let regions = regions::proposals(self.language, self.scene, &window);
            self.meter.steps += (regions.len() * window.tokens.len() / 8) as u64;
            self.try_all(&window, regions, self.meter.steps + REGION_STEPS)?;
        }
        Ok(self.best.take().map(|best| best.proposal.repair).or_else(|| self.skip_line()))
    }

    /// Discards the rest of the input, or as little more as it takes, and closes what is open.
    pub(super) fn surrender(self) -> Result<Option<Repair>, Cause> {
        let (language, scene, input) = (self.language, self.scene, self.input);
        let joined = |pieces: &mut dyn Iterator<Item = Vec<u8>>| {
            pieces.fold(Vec::new(), |mut text, piece| {
                append_apart(&mut text, &piece);
                text
            })
        };
        let mut repairs = Vec::new();
        for head in scene.leading_heads().take(3) {
            repairs.push((
                scene.position,
                joined(&mut completion(language, scene, Some(head), scene.spine(head))),
            ));
        }
        for head in scene.leading_heads().take(1) {
            let levels = scene.spine(head).enumerate();
            let rows = Vec::from_iter(
                levels.filter_map(|(depth, level)| Some((depth, row_start(scene, &level)?))),
            );
            let outermost = &rows[rows.len().saturating_sub(2).max(3).min(rows.len())..];
            for &(depth, start) in rows.iter().take(3).chain(outermost) {
                repairs.push((
                    start,
                    joined(&mut completion(
                        language,
                        scene,
                        None,
                        scene.spine(head).skip(depth + 1),
                    )),
                ));
            }
        }
        for (start, text) in repairs {
            let end = input.len();
            let repairs = [
                Repair::apart(Kind::Surrender, input, start..end, &text),
                Repair::new(Kind::Surrender, start..end, text),
            ];
            let mut excerpt =
                Excerpt::new(language, input, scene, start.min(scene.settled)..end, self.meter)?;
            for repair in repairs {
                if excerpt.trial(language, &repair.splices, self.meter)?.is_match {
                    return Ok(Some(repair));
                }
            }
        }
        Ok(None)
    }

    fn window(&mut self, radius: usize) -> Window<'a> {
        let window = Window::new(self.language, self.input, self.scene, radius);
        self.meter.steps += 8 * window.tokens.len() as u64;
        window
    }

    /// Whether the mistake may be a bracket before the window: the best repair so far is of
    /// brackets too, or closes the input, and nothing in the layout speaks for it.
    fn may_lie_farther(&self) -> bool {
        self.best.as_ref().is_none_or(|Best { proposal, penalty }| {
            let splice = &proposal.repair.splices[0];
            let has_bracket = |text: &[u8]| text.iter().any(|byte| b"()[]{}".contains(byte));
            let is_of_brackets =
                has_bracket(&splice.text) || has_bracket(&self.input[splice.range.clone()]);
            let is_at_end = self.scene.position == self.input.len();
            *penalty > 2.0 * NEXT_MISTAKE || (is_of_brackets || is_at_end) && proposal.faults >= 0.0
        })
    }

    /// The cost from which on a proposal is not worth trying. One that has got far has most likely
    /// met another mistake, which every rival will meet too.
    fn ceiling(&self) -> f32 {
        self.best.as_ref().map_or(f32::INFINITY, |best| {
            best.proposal.cost
                + if best.penalty < NEXT_MISTAKE + 3.5 {
                    best.penalty.min(7.0)
                } else {
                    best.penalty
                }
        })
    }

    fn try_tokens(&mut self, window: &Window<'_>, is_far: bool, until: u64) -> Result<(), Cause> {
        let mut proposals = Proposals::new(self.language, self.scene, window, is_far);
        while let Some(proposal) = proposals.next_below(self.ceiling()) {
            self.meter.steps += std::mem::take(&mut proposals.work);
            if self.meter.steps > until {
                break;
            }
            let key = proposal.key;
            if !self.weigh(window, proposal)? {
                proposals.hopeless.extend(key);
            }
        }
        Ok(())
    }

    fn try_all(
        &mut self,
        window: &Window<'_>,
        mut proposals: Vec<Proposal>,
        until: u64,
    ) -> Result<(), Cause> {
        proposals.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for proposal in proposals {
            if proposal.cost >= self.ceiling() || self.meter.steps > until {
                break;
            }
            self.weigh(window, proposal)?;
        }
        Ok(())
    }

    /// Tries a proposal, and keeps it if it is the best so far. Gives whether the match got past
    /// the text that it adds.
    fn weigh(&mut self, window: &Window<'_>, proposal: Proposal) -> Result<bool, Cause> {
        let (language, position, len) = (self.language, self.scene.position, self.input.len());
        let first = proposal.repair.splices[0].range.clone();
        // A trial would match all of such a part again, so something has to speak for the edit.
        let is_far = first.start + SHORTEST_LEAD < self.scene.settled;
        if is_far && proposal.faults >= 0.0 && self.long_part_around(first.start).is_some() {
            return Ok(true);
        }
        let index = self.excerpt(first.start, window.horizon)?;
        let excerpt = &mut self.excerpts[index];
        let splices = &proposal.repair.splices;
        let splices =
            &splices[..splices.partition_point(|splice| splice.range.end <= excerpt.kept.end)];
        let trial = excerpt.trial(language, splices, self.meter)?;
        let penalty_at = |excerpt: &Excerpt, failure: usize| match window
            .count(position.max(first.end)..failure)
        {
            _ if excerpt.is_through(failure) => Some(0.0),
            // Of two mistakes in brackets, the first repair may only mend the layout.
            0 if proposal.faults < 0.0
                && failure >= position
                && first.end <= position
                && matches!(proposal.repair.kind, Kind::Token { .. }) =>
            {
                let is_likely = position == len || proposal.faults <= -3.0;
                Some(if is_likely { 1.5 * NEXT_MISTAKE } else { 3.0 * NEXT_MISTAKE })
            }
            0 => None,
            tokens => Some(penalty(tokens)),
        };
        let best =
            self.best.as_ref().map_or(f32::INFINITY, |best| best.proposal.cost + best.penalty);
        let is_better = |penalty: &f32| proposal.cost + penalty < best;
        let mut paid = match trial.is_match {
            true => Some(0.0),
            // A match looks one byte past a word before it turns the word down.
            false => penalty_at(
                excerpt,
                if trial.reach > len {
                    len
                } else {
                    trial.reach.saturating_sub(1 + usize::from(trial.reach <= excerpt.kept.end))
                }
                .max(if trial.reach > position { position } else { 0 }),
            ),
        };
        let is_sure = trial.is_match
            || paid == Some(0.0)
                && excerpt.reach < excerpt.kept.end
                && matches!(proposal.repair.kind, Kind::Token { .. } | Kind::Region);
        if !is_sure && paid.as_ref().is_some_and(is_better) {
            let failure = excerpt.failure(language, splices, self.meter)?;
            paid = penalty_at(excerpt, failure);
        }
        if let Some(penalty) = paid.filter(is_better) {
            self.best = Some(Best { proposal, penalty });
        }
        Ok(trial.reach > first.end)
    }

    /// The index of the shortest excerpt that keeps `start`.
    fn excerpt(&mut self, start: usize, horizon: usize) -> Result<usize, Cause> {
        let (settled, mut lead) = (self.scene.settled, SHORTEST_LEAD);
        // An edit may change how the token before it is read.
        while settled.saturating_sub(lead) > start.saturating_sub(16) {
            lead *= 3;
        }
        let from = settled.saturating_sub(lead);
        let past_long_part = self.long_part_around(from).map(|part| part.end);
        let kept = past_long_part.filter(|&end| end <= start).unwrap_or(from)..horizon;
        if let Some(index) = self.excerpts.iter().position(|excerpt| excerpt.kept == kept) {
            return Ok(index);
        }
        self.excerpts.push(Excerpt::new(self.language, self.input, self.scene, kept, self.meter)?);
        Ok(self.excerpts.len() - 1)
    }

    /// What has matched around `position`, before the failure, if it starts long before that.
    fn long_part_around(&self, position: usize) -> Option<Range<usize>> {
        let levels = self.scene.deepest_heads().flat_map(|head| self.scene.spine(head));
        let mut parts = levels.filter_map(|Level { parts, .. }| {
            Some(parts.get(parts.partition_point(|part| part.range().end <= position))?.range())
        });
        parts.find(|part| part.start + LONG_PART < position)
    }

    /// Where nothing helps, a line is skipped unseen, and the next round tries again.
    fn skip_line(&self) -> Option<Repair> {
        let (start, rest) = (self.scene.position, &self.input[self.scene.position..]);
        let len =
            rest.iter().skip(1).position(|&byte| byte == b'\n').map_or(rest.len(), |len| len + 1);
        (len > 0).then(|| Repair::new(Kind::Region, start..start + len, []))
    }
}
