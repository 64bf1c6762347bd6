//! Repairs one failure after another, until the text matches.

use std::ops::Range;
use std::sync::Arc;

use super::patch::Patch;
use super::repair::{Kind, Repair};
use super::search::{NEAR, Search, WHOLE};
use super::skeleton::skeleton;
use super::{Edit, Recovered, SyntaxError};
use crate::engine::machine::Machine;
use crate::engine::meter::{Cause, Halt, Meter};
use crate::explanation::{Extent, Language, Lexicon, Scene, Splice, Wording};
use crate::matching::{Job, Memory};
use crate::threshold::threshold;
use crate::tree::{Entry, Reading, Repairs};
use crate::{Diagnostic, MatchError};

pub(super) const MOST_ERRORS: usize = threshold(100, 4);
/// One error may take several rounds.
const MOST_ROUNDS: usize = 250;
/// The steps that all searches together may take: so many, and more for each byte of the input.
const BASE_STEPS: u64 = threshold(40_000_000, 400_000);
const STEPS_PER_BYTE: u64 = 5;
/// Two repairs in one line with fewer tokens between them are one error.
const FEWEST_TOKENS_APART: usize = 3;

/// The state of one recovery.
pub(super) struct Rounds<'a> {
    job: &'a Job<'a>,
    pub(super) language: &'a Language<'a>,
    /// Its memo table follows the repaired text.
    memory: &'a mut Memory,
    meter: Meter<'a>,
    /// `None` until the first repair, so that a valid text is not copied.
    patch: Option<Patch>,
    errors: Vec<Diagnostic>,
    /// Where the last repair ends in the repaired text, and whether it was of a region.
    last: Option<(usize, bool)>,
    /// The steps that depend on no cache.
    spent: u64,
}

/// How the text fares now.
pub(super) enum Verdict<'a> {
    /// With the root, unless the tree has yet to be built.
    Match(Option<Entry>),
    Mismatch(Option<Box<Scene<'a>>>),
}

/// How the rounds ended.
pub(super) enum End {
    Match(Option<Entry>),
    /// No text could be found that matches.
    NoText,
}

impl<'a> Rounds<'a> {
    pub(super) fn recover(job: Job<'_>, memory: &mut Memory) -> Result<Recovered, MatchError> {
        let memory = &mut *memory.guarded();
        let language = job.language()?;
        let mut rounds = Rounds::new(&job, &language, memory);
        let end = rounds.repair_all();
        let (patch, errors) = rounds.finish();
        let end = end.map_err(|halt| job.halted(Some(language.lowered()), halt))?;
        let base = job.reading.clone();
        let (root, reading) = match (end, patch) {
            (End::NoText, _) => return skeleton(&job, &language, errors),
            (End::Match(root), None) => (root, base),
            (End::Match(root), Some(Patch { bytes, changes })) => {
                let changes = changes.into_iter().map(|(change, _)| change).collect();
                (root, Reading::Repaired(Arc::new(Repairs::new(bytes, base, changes))))
            }
        };
        let job = job.with_reading(reading);
        let tree = match root.zip(job.compiled()) {
            Some((root, compiled)) => memory.make_tree(job, compiled, root),
            None => job.parse()?,
        };
        Ok(Recovered::new(tree, errors))
    }

    pub(super) fn new(
        job: &'a Job<'a>,
        language: &'a Language<'a>,
        memory: &'a mut Memory,
    ) -> Rounds<'a> {
        let meter = Meter::new(job.limits);
        Rounds {
            job,
            language,
            memory,
            meter,
            patch: None,
            errors: Vec::new(),
            last: None,
            spent: 0,
        }
    }

    pub(super) fn repair_all(&mut self) -> Result<End, Halt> {
        let allowance = BASE_STEPS + STEPS_PER_BYTE * self.job.bytes().len() as u64;
        let mut needs_whole = false;
        for round in 0..MOST_ROUNDS + 3 {
            let is_spent = round >= MOST_ROUNDS
                || self.errors.len() + 1 >= MOST_ERRORS
                || self.spent > allowance;
            let is_whole =
                std::mem::take(&mut needs_whole) || is_spent || self.input().len() < NEAR.bytes / 2;
            let extent = if is_whole { WHOLE } else { NEAR };
            let scene = match self.attempt(extent) {
                Ok(Verdict::Match(root)) => return Ok(End::Match(root)),
                Ok(Verdict::Mismatch(Some(scene))) => scene,
                Ok(Verdict::Mismatch(None)) => break,
                // A repair led there, not the input.
                Err(Halt { cause: Cause::EndlessLoop(_), .. }) if round > 0 => break,
                Err(halt) => return Err(self.in_input(halt)),
            };
            let input = self.patch.as_ref().map_or(self.job.bytes(), |patch| &patch.bytes);
            let (language, before) = (self.language, self.meter.steps);
            let search = |meter: &mut Meter<'_>| {
                let repair = if is_spent {
                    None
                } else {
                    Search::new(language, input, &scene, meter).run(is_whole)?
                };
                match repair {
                    None if is_whole => Search::new(language, input, &scene, meter).surrender(),
                    repair => Ok(repair),
                }
            };
            let halt = |cause| Halt { cause, position: scene.position as u32 };
            let repair = search(&mut self.meter).map_err(|cause| self.in_input(halt(cause)))?;
            self.spent += self.meter.steps - before + scene.cost(extent) as u64;
            match repair {
                Some(repair) => {
                    let wording = repair.wording(language, input, &scene);
                    self.apply(&repair, wording);
                }
                None if !is_whole => needs_whole = true,
                None => return self.replace_all(Some(Wording::of_scene(language, input, &scene))),
            }
        }
        self.replace_all(None)
    }

    /// Matches the text as it is now.
    pub(super) fn attempt(&mut self, extent: Extent) -> Result<Verdict<'a>, Halt> {
        let (language, meter) = (self.language, &mut self.meter);
        let input = self.patch.as_ref().map_or(self.job.bytes(), |patch| &patch.bytes);
        let mismatch = |scene: Option<Scene<'a>>| Verdict::Mismatch(scene.map(Box::new));
        let Some(compiled) = self.job.compiled() else {
            if Scene::verdict(language, input, meter)?.is_match {
                return Ok(Verdict::Match(None));
            }
            return Scene::new(language, input, None, 0, extent, meter).map(mismatch);
        };
        let look = |machine: &mut Machine<'_>, reach: u32, meter: &mut Meter<'_>| {
            let near = Lexicon::likely_failure(input, reach);
            Scene::new(language, input, Some(machine), near, extent, meter)
        };
        let root = match self.memory.keeps_nodes {
            true => self.memory.run(self.job.grammar, compiled, input, meter, look)?.map(Some),
            false => self.memory.probe(compiled, input, meter, look)?.map(|()| None),
        };
        match root {
            Ok(root) => Ok(Verdict::Match(root)),
            Err(scene) => scene.map(mismatch),
        }
    }

    /// Edits the repaired text, on behalf of the latest error.
    pub(super) fn splice(&mut self, splice: &Splice, is_seated_last: bool) {
        let patch = self.patch.get_or_insert_with(|| Patch::new(self.job.bytes()));
        patch.apply(splice, is_seated_last, self.errors.len().saturating_sub(1));
        self.memory.edit(splice.range.clone(), splice.text.len());
    }

    /// The text as it is now.
    pub(super) fn input(&self) -> &[u8] {
        self.patch.as_ref().map_or(self.job.bytes(), |patch| &patch.bytes)
    }

    /// Takes the repairs back, from the memo table too, and gives them with the errors.
    pub(super) fn finish(&mut self) -> (Option<Patch>, Vec<SyntaxError>) {
        self.last = None;
        let Some(patch) = self.patch.take() else { return (None, Vec::new()) };
        let mut repairs = vec![None::<Option<Vec<Edit>>>; self.errors.len().max(1)];
        for (change, error) in &patch.changes {
            let (span, old) =
                (self.job.reading.span(change.discarded.clone()), change.discarded.len());
            let text = String::from_utf8(patch.bytes[change.made_up.clone()].to_vec());
            // A marker of indentation is no text that an editor could add or remove.
            let edit = text
                .ok()
                .filter(|_| span.len() == old || !span.is_empty())
                .map(|text| Edit { span, text });
            let edits = repairs[*error].get_or_insert(Some(Vec::new()));
            *edits = edits.take().zip(edit).map(|(mut edits, edit)| {
                edits.push(edit);
                edits
            });
        }
        for (change, _) in patch.changes.iter().rev() {
            self.memory.edit(change.made_up.clone(), change.discarded.len());
        }
        // An error whose repair a later one swallowed is dropped with it.
        let errors = std::mem::take(&mut self.errors).into_iter().zip(repairs).filter_map(
            |(diagnostic, repair)| {
                let span = diagnostic.span().expect("a wording has a place");
                Some(SyntaxError { diagnostic, span, repair: repair?.unwrap_or_default() })
            },
        );
        let mut errors = Vec::from_iter(errors);
        errors.sort_by_key(|error| error.span);
        (Some(patch), errors)
    }

    fn apply(&mut self, repair: &Repair, wording: Wording) {
        let (first, is_region) = (&repair.splices[0], matches!(repair.kind, Kind::Region));
        if !self.continues_last(first.range.start, is_region) && self.errors.len() < MOST_ERRORS {
            self.report(wording);
        }
        if matches!(repair.kind, Kind::Surrender) && !first.range.is_empty() {
            let last = self.errors.pop().expect("it has been reported");
            self.errors.push(last.with_hint("the rest of the input was skipped"));
        }
        for splice in repair.splices.iter().rev() {
            self.splice(splice, repair.is_seated_last);
        }
        self.last = Some((first.range.start + first.text.len(), is_region));
    }

    /// Whether a repair at `start` is so close to the last one that it belongs to the same mistake.
    fn continues_last(&self, start: usize, is_region: bool) -> bool {
        let Some((end, was_region)) = self.last.filter(|&(end, _)| start.abs_diff(end) < 200)
        else {
            return false;
        };
        let between = super::tokens::read(
            self.language.lexicon(),
            self.input(),
            end.min(start)..start.max(end),
        );
        let is_one_line = between.iter().all(|token| token.is_real());
        let tokens = between.iter().filter(|token| token.is_real()).count();
        if is_one_line {
            tokens < FEWEST_TOKENS_APART
        } else {
            tokens == 0 && was_region && is_region
        }
    }

    fn report(&mut self, wording: Wording) {
        let span = |range: Range<usize>| {
            self.job
                .reading
                .span(self.patch.as_ref().map_or(range.clone(), |patch| patch.original(range)))
        };
        self.errors.push(wording.into_diagnostic(&self.job.source, span));
    }

    /// The last resort: a sample of the start rule takes the place of the whole text.
    fn replace_all(&mut self, wording: Option<Wording>) -> Result<End, Halt> {
        let language = self.language;
        match wording {
            _ if !self.errors.is_empty() => {}
            Some(wording) => self.report(wording),
            None => {
                let error = self.job.with_reading(self.job.reading.clone()).parse();
                self.errors.push(error.expect_err("it has no scene").diagnostic().clone());
            }
        }
        let first = self.errors[0].clone().with_hint("all of the input was skipped");
        self.finish();
        self.errors = vec![first];
        for sample in language
            .samples()
            .of_term(language.lowered(), language.lowered().root)
            .chain([Vec::new()])
        {
            if let Some(patch) = self.patch.take() {
                self.memory.edit(0..patch.bytes.len(), self.job.bytes().len());
            }
            self.splice(&Splice::new(0..self.job.bytes().len(), sample), false);
            match self.attempt(NEAR) {
                Ok(Verdict::Match(root)) => return Ok(End::Match(root)),
                Ok(Verdict::Mismatch(_)) | Err(Halt { cause: Cause::EndlessLoop(_), .. }) => {}
                Err(halt) => return Err(self.in_input(halt)),
            }
        }
        Ok(End::NoText)
    }

    /// A halt in the repaired text, at its place in the input.
    pub(super) fn in_input(&self, halt: Halt) -> Halt {
        Halt { position: self.original(halt.position as usize) as u32, ..halt }
    }

    /// A position of the repaired text, in the input.
    pub(super) fn original(&self, position: usize) -> usize {
        self.patch.as_ref().map_or(position, |patch| patch.original(position..position).start)
    }
}
