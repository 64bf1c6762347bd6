//! A short text that fails as a long one does, to try edits on.
//!
//! Matching a whole file for each edit would be far too slow. But what lies well before a failure
//! matters only for what it left open. So finished rows of the repetitions on the spine are dropped,
//! other long finished parts give way to their samples, and the text is cut short some way on:
//!
//! ```text
//! {"a": [1, 2, … 9], "b": 2, … "y": [1, 2 3], "z": 0, …}      the input
//! {"":0, "y": [1, 2 3], "z": 0,                               an excerpt
//! ```
//!
//! A grammar may tell the two apart, so an excerpt is used only if it gets as far as the input did.

use std::ops::Range;

use super::samples::append_apart;
use super::{Extent, Head, Language, Lexicon, Scene, Splice, Trial, is_word_byte};
use crate::engine::lower::TermKind;
use crate::engine::meter::{Cause, Meter};

/// A stretch of the input, behind a stand-in for all that comes before it.
pub(crate) struct Excerpt {
    text: Vec<u8>,
    /// The stretch, in the input.
    pub(crate) kept: Range<usize>,
    /// How long the stand-in is.
    lead: usize,
    /// Whether the input goes on after it.
    is_cut: bool,
    /// How far the match looks with no edit, in the input's positions.
    pub(crate) reach: usize,
    edited: Vec<u8>,
}

/// A finished part is worth replacing from this length on.
const SHORTEST_REPLACED: usize = 48;
/// A trial may take this many steps for each byte, and a few more.
const MOST_STEPS_PER_BYTE: u64 = 400;

impl Excerpt {
    /// An excerpt with the bytes `kept` of `input`, which hold the failure.
    pub(crate) fn new(
        language: &Language<'_>,
        input: &[u8],
        scene: &Scene<'_>,
        kept: Range<usize>,
        meter: &mut Meter<'_>,
    ) -> Result<Excerpt, Cause> {
        let saved = |cuts: &Vec<Splice>| cuts.iter().map(|cut| cut.range.len()).sum::<usize>();
        let each = scene.deepest_heads().map(|head| cuts(language, scene, head, kept.start));
        let mut cuts = each.max_by_key(saved).unwrap_or_default();
        loop {
            let mut text = Vec::new();
            let mut copied = 0;
            for cut in &cuts {
                text.extend(&input[copied..cut.range.start]);
                append_apart(&mut text, &cut.text);
                copied = cut.range.end;
                if !cut.text.is_empty()
                    && !is_word_byte(input[copied - 1])
                    && text.last().is_some_and(|&it| is_word_byte(it))
                {
                    text.push(b' ');
                }
            }
            text.extend(&input[copied..kept.end]);
            let (lead, is_cut) = (text.len() - kept.len(), kept.end < input.len());
            let mut excerpt =
                Excerpt { text, kept: kept.clone(), lead, is_cut, reach: 0, edited: Vec::new() };
            let trial = excerpt.trial(language, &[], meter)?;
            excerpt.reach = trial.reach;
            if cuts.is_empty() || trial.reach > scene.position && !trial.is_match {
                return Ok(excerpt);
            }
            // Samples are likelier to mislead than dropped rows are.
            let has_samples = cuts.iter().any(|cut| !cut.text.is_empty());
            cuts.retain(|cut| has_samples && cut.text.is_empty());
        }
    }

    /// Matches the excerpt with some edits, which are in order and inside what it keeps. The reach
    /// is in the positions of the input, as it is before the edits.
    pub(crate) fn trial(
        &mut self,
        language: &Language<'_>,
        splices: &[Splice],
        meter: &mut Meter<'_>,
    ) -> Result<Trial, Cause> {
        self.edit(splices);
        let trial = language.trial(&self.edited, self.most_steps(), meter)?;
        Ok(Trial { reach: self.in_input(trial.reach, splices), ..trial })
    }

    /// Where the excerpt with these edits fails. That is exact where the reach is not, as after a
    /// quote that is never closed, and takes far longer.
    pub(crate) fn failure(
        &mut self,
        language: &Language<'_>,
        splices: &[Splice],
        meter: &mut Meter<'_>,
    ) -> Result<usize, Cause> {
        self.edit(splices);
        let (text, most_steps) = (&self.edited, self.most_steps());
        let position = language.aside(most_steps, meter, |meter| {
            language.with_machine(text, |mut machine| {
                let near = match &mut machine {
                    Some(machine) => machine.track(machine.program().root, 0, meter)?.reach,
                    None => 0,
                };
                let near = Lexicon::likely_failure(text, near);
                let scene = Scene::new(
                    language,
                    text,
                    machine,
                    near,
                    Extent { applications: 200_000, bytes: 0 },
                    meter,
                )?;
                Ok(scene.map_or(0, |scene| scene.position))
            })
        })?;
        Ok(self.in_input(position.unwrap_or(0), splices))
    }

    /// Whether a match that got to `position` got to where the excerpt was cut short.
    pub(crate) fn is_through(&self, position: usize) -> bool {
        self.is_cut && position >= self.kept.end
    }

    fn most_steps(&self) -> u64 {
        MOST_STEPS_PER_BYTE * (self.edited.len() as u64 + 100)
    }

    fn edit(&mut self, splices: &[Splice]) {
        let here = |position: usize| position - self.kept.start + self.lead;
        let mut copied = 0;
        self.edited.clear();
        for splice in splices {
            self.edited.extend(&self.text[copied..here(splice.range.start)]);
            self.edited.extend(&splice.text);
            copied = here(splice.range.end);
        }
        self.edited.extend(&self.text[copied..]);
    }

    /// A position in new text counts as the start of what that replaced.
    fn in_input(&self, position: usize, splices: &[Splice]) -> usize {
        let Some(mut position) = (position + self.kept.start).checked_sub(self.lead) else {
            return 0;
        };
        for Splice { range, text } in splices {
            if position < range.start + text.len() {
                return position.min(range.start);
            }
            position = position - text.len() + range.len();
        }
        position
    }
}

/// The edits that shorten the input before `end`, along the spine of `head`, in order.
fn cuts(language: &Language<'_>, scene: &Scene<'_>, head: Head, end: usize) -> Vec<Splice> {
    let mut cuts = Vec::new();
    for level in scene.spine(head) {
        let before = &level.parts[..level.parts.partition_point(|part| part.range().end <= end)];
        if let TermKind::Repeat(_, count) = scene.lowered.term(level.term).kind {
            // The row that holds the failure may yet fail, so one is kept where one is needed.
            let needed = usize::from(count.min() > 0);
            if let Some(rows @ [first, ..]) = before.get(needed..) {
                cuts.push(Splice::new(first.range().start..rows[rows.len() - 1].range().end, []));
            }
            continue;
        }
        for part in before.iter().rev().filter(|part| part.range().len() >= SHORTEST_REPLACED) {
            let sample = language.samples().of_term(&scene.lowered, part.term).next();
            cuts.extend(sample.map(|sample| Splice::new(part.range(), sample)));
        }
    }
    cuts.reverse();
    cuts
}
