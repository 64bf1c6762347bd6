//! Makes a scene from the notices of the plain mode.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::context::{Captured, Refused};
use super::{Attempt, AttemptId, Link, Part, Scene};
use crate::engine::lower::{Lowered, TermId, TermKind};
use crate::engine::machine::Machine;
use crate::engine::meter::{Halt, Meter};
use crate::engine::plain::{Notice, Watch};
use crate::explanation::samples::skips_first;
use crate::explanation::{Language, Lexicon};

/// Rows that end in the same stretch of this many bytes are run together, which bounds memory.
const GRAIN: u32 = 16;

/// Listens to a match, and keeps the attempts that have a farthest failure inside them.
pub(super) struct Recorder<'l> {
    lexicon: &'l Lexicon,
    grown: Option<Lowered>,
    pub(super) position: Option<u32>,
    /// Whether a string or a comment starts at `position`, and fails.
    pub(super) is_at_opaque: bool,
    /// The few skips of spaces that may have led up to the farthest failures.
    skips: Vec<Range<u32>>,
    open: Vec<Open>,
    /// How many of the open attempts are inside one whose inside is of no interest.
    ignored: usize,
    /// The parts and links of the open attempts.
    open_parts: Vec<Part>,
    open_links: Vec<Link>,
    attempts: Vec<Attempt>,
    links: Vec<Link>,
    parts: Vec<Part>,
    /// The applications that were kept, for when the memo gives their results again.
    by_serial: FxHashMap<u64, AttemptId>,
    refusals: Vec<Refused>,
}

struct Open {
    term: TermId,
    start: u32,
    first_part: usize,
    first_link: usize,
    is_opaque: bool,
}

impl<'l> Recorder<'l> {
    /// Gives whether the input matched, too.
    pub(super) fn run(
        language: &'l Language<'_>,
        input: &[u8],
        machine: Option<&mut Machine<'_>>,
        from: u32,
        detail: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(bool, Recorder<'l>), Halt> {
        let (grammar, lexicon, lowered) =
            (language.grammar, language.lexicon(), language.lowered());
        let root =
            Open { term: lowered.root, start: 0, first_part: 0, first_link: 0, is_opaque: false };
        let mut recorder = Recorder {
            lexicon,
            grown: None,
            position: None,
            is_at_opaque: false,
            skips: Vec::new(),
            open: vec![root],
            ignored: 0,
            open_parts: Vec::new(),
            open_links: Vec::new(),
            attempts: Vec::new(),
            links: Vec::new(),
            parts: Vec::new(),
            by_serial: FxHashMap::default(),
            refusals: Vec::new(),
        };
        let turns_from = (from as usize).saturating_sub(detail) as u32;
        // The machine does not say that it was a condition that failed.
        let is_opaque = |instance| {
            lexicon.facts(instance).is_delimited && lowered.instance(instance).check.is_none()
        };
        let watch = Watch {
            grammar,
            lowered,
            closed: language.closed(),
            input,
            from,
            turns_from,
            is_opaque: &is_opaque,
        };
        let (is_match, grown) =
            watch.run(machine, meter, &mut |lowered, notice| match notice.outcome {
                _ if notice.is_skipping => {}
                None => recorder.begin(lowered, notice),
                Some(end) => recorder.end(lowered, input, notice, end),
            })?;
        Ok((is_match, Recorder { grown, ..recorder }))
    }

    fn begin(&mut self, lowered: &Lowered, notice: &Notice) {
        let outer = self.open.last().expect("the root stays open");
        if self.ignored > 0 || outer.is_opaque {
            self.ignored += 1;
            return;
        }
        let before =
            self.open_parts[outer.first_part..].last().map_or(outer.start, |part| part.end);
        if before < notice.start && Some(notice.start) >= self.position {
            self.skips.retain(|skip| Some(skip.end) >= self.position && skip.end <= notice.start);
            self.skips.truncate(8);
            if !self.skips.contains(&(before..notice.start)) {
                self.skips.push(before..notice.start);
            }
        }
        let is_opaque = match lowered.applied(notice.term) {
            Some(instance) => self.lexicon.facts(instance).is_delimited,
            None => matches!(lowered.term(notice.term).kind, TermKind::Not(_)),
        };
        let (first_part, first_link) = (self.open_parts.len(), self.open_links.len());
        self.open.push(Open {
            term: notice.term,
            start: notice.start,
            first_part,
            first_link,
            is_opaque,
        });
    }

    fn end(&mut self, lowered: &Lowered, input: &[u8], notice: &Notice, end: Option<u32>) {
        if self.ignored > 0 {
            self.ignored -= 1;
            return;
        }
        let open = self.open.pop().expect("an attempt ends after it begins");
        let is_leaf = open.is_opaque
            || matches!(lowered.term(open.term).kind, TermKind::Terminal(_) | TermKind::Dynamic(_));
        let mut is_failure = is_leaf && end.is_none() && Some(open.start) >= self.position;
        if end.is_none() && self.refuse(lowered, &open, notice) {
            is_failure = true;
        } else if is_failure {
            self.fail_at(open.start);
            let rest = &input[open.start as usize..];
            self.is_at_opaque |= lowered.applied(open.term).is_some()
                && self.lexicon.delimited.iter().any(|it| rest.starts_with(&it.open));
        }
        let kept = match notice.original {
            Some(original) if !is_failure => self.by_serial.get(&original).copied(),
            _ => self.keep(&open, end, is_failure),
        };
        self.open_parts.truncate(open.first_part);
        self.open_links.truncate(open.first_link);
        let outer = self.open.last().expect("the root stays open");
        let parts_before = (self.open_parts.len() - outer.first_part) as u32;
        if let (Some(attempt), Some(position)) = (kept, self.position) {
            self.open_links.push(Link { attempt, parts_before, position });
            if lowered.applied(open.term).is_some() {
                self.by_serial.insert(notice.serial, attempt);
            }
        }
        let Some(end) = end else { return };
        let kind = &lowered.term(outer.term).kind;
        let is_row = matches!(kind, TermKind::Repeat(..));
        let is_linked = self.open_links.last().is_some_and(|link| {
            self.open_links.len() > outer.first_link && link.parts_before == parts_before
        });
        match self.open_parts.last_mut() {
            Some(row)
                if is_row && parts_before > 1 && !is_linked && row.end / GRAIN == end / GRAIN =>
            {
                row.end = end
            }
            _ if is_row || matches!(kind, TermKind::Sequence(_)) => {
                self.open_parts.push(Part { term: open.term, start: open.start, end });
            }
            _ => {}
        }
    }

    /// Notes a condition's refusal, unless something outside the refused match has failed farther.
    /// The attempt is then a failure itself, at its end.
    fn refuse(&mut self, lowered: &Lowered, open: &Open, notice: &Notice) -> bool {
        let (Some((end, message)), Some(instance)) = (notice.refusal, lowered.applied(open.term))
        else {
            return false;
        };
        let is_farthest = |link: &Link| Some(link.position) == self.position;
        if Some(*end) < self.position && !self.open_links[open.first_link..].iter().any(is_farthest)
        {
            return false;
        }
        self.open_links.truncate(open.first_link);
        self.fail_at(self.position.unwrap_or(0).max(*end));
        let (attempt, range) =
            (self.attempts.len() as AttemptId, open.start as usize..*end as usize);
        self.refusals.push(Refused { attempt, instance, range, message: message.clone() });
        true
    }

    /// A farther failure makes all that was kept worthless.
    fn fail_at(&mut self, position: u32) {
        if self.position.replace(position) != Some(position) {
            self.is_at_opaque = false;
            self.attempts.clear();
            self.links.clear();
            self.parts.clear();
            self.by_serial.clear();
            self.refusals.clear();
        }
    }

    fn keep(&mut self, open: &Open, end: Option<u32>, is_failure: bool) -> Option<AttemptId> {
        let (first_link, position) = (self.links.len() as u32, self.position?);
        let inside = self.open_links[open.first_link..].iter();
        self.links.extend(inside.filter(|link| link.position == position));
        let links = first_link..self.links.len() as u32;
        if links.is_empty() && !is_failure {
            return None;
        }
        let first_part = self.parts.len() as u32;
        self.parts.extend(&self.open_parts[open.first_part..]);
        self.attempts.push(Attempt { term: open.term, start: open.start, end, first_part, links });
        Some(self.attempts.len() as AttemptId - 1)
    }

    pub(super) fn into_scene<'a>(
        mut self,
        language: &'a Language<'_>,
        input: &[u8],
    ) -> Option<Scene<'a>> {
        let open = self.open.pop().expect("the root stays open");
        let (root, position) = (self.keep(&open, None, false)?, self.position?);
        let skipped = self.skips.iter().filter(|skip| skip.end == position).map(|skip| skip.start);
        let before = &input[..skipped.min().unwrap_or(position) as usize];
        let lowered = self.grown.map_or(Cow::Borrowed(language.lowered()), Cow::Owned);
        let captured = self.parts.iter().filter_map(|part| {
            let (slot, mut range) = (lowered.captured_slot(part.term)?, part.range());
            if skips_first(&lowered, part.term) {
                range.start = range.end - input[range.clone()].trim_ascii_start().len();
            }
            let text = input[range.clone()].to_vec();
            Some(((part.term, part.start), Captured { slot, range, text }))
        });
        // A lexical rule spells out its spaces, and they are no token either.
        let mut scene = Scene {
            captured: captured.collect(),
            refusals: self.refusals,
            lowered,
            position: position as usize,
            settled: before.trim_ascii_end().len(),
            is_at_opaque: self.is_at_opaque,
            heads: Vec::new(),
            attempts: self.attempts,
            links: self.links,
            parts: self.parts,
            routes: Vec::new(),
        };
        scene.find_heads(root);
        scene.find_routes();
        Some(scene)
    }
}
