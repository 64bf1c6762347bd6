//! Says why an input does not match, without matching all of it in the plain mode.
//!
//! Only failures at the farthest position count, and an application cannot fail beyond the last
//! byte that it looked at. So the plain mode asks the machine about each application, and passes
//! over those that looked no further than a threshold. If one of them turns out to have looked as
//! far as the failure that was found, the threshold is lowered and the plain mode runs again.
//!
//! For `[{"a": 1}, [2, 3 4]]`, where the machine looked up to the `4`: the outer array looked that
//! far, so it is followed; the object did not, so only its end is taken; the inner array is followed,
//! and in it `","` and `"]"` fail at the `4`. The turns of a long loop are passed over likewise, a
//! segment or a scan at a time.

use std::ops::Range;

use indexmap::IndexMap;

use super::apply::Visibility;
use super::failures::{Detail, Failed, Failures, Farthest, Refusal};
use super::{Plain, Verdict};
use crate::Grammar;
use crate::diagnostic::quote;
use crate::engine::Closed;
use crate::engine::indentation::without_markers;
use crate::engine::lower::{InstanceId, TermKind};
use crate::engine::machine::{Ending, Machine};
use crate::engine::meter::{Cause, Halt, Meter};
use crate::threshold::threshold;

/// Where an input fails, and where it fails inside described rules if that is farther.
pub(crate) struct Mismatch {
    pub(crate) shown: Expected,
    pub(crate) hidden: Option<Expected>,
}

pub(crate) struct Expected {
    pub(crate) position: u32,
    pub(crate) texts: Vec<String>,
    /// The same texts, from the one that failed last back to the first.
    pub(crate) latest_first: Vec<String>,
    /// Where the text is that the first back-reference among them refers to.
    pub(crate) wanted: Option<Range<u32>>,
    /// The first refusal of a condition among them.
    pub(crate) refusal: Option<Refusal>,
}

/// Lets the plain mode pass over what the machine has matched.
pub(super) struct Shortcut<'a> {
    /// With none, nothing is passed over.
    pub(super) machine: Option<Machine<'a>>,
    /// Applications that look at least this far are followed in.
    pub(super) shown_from: u32,
    pub(super) hidden_from: u32,
    /// Turns of a loop that look at least this far are taken one by one.
    pub(super) turns_from: u32,
    /// Applications that are passed over however far they look.
    pub(super) is_opaque: &'a dyn Fn(InstanceId) -> bool,
}

/// Most failures are within this many bytes of the last byte that was looked at.
const FIRST_MARGIN: u32 = threshold(12, 1);

/// `machine` has just failed to match `input` in a tracking run, looking as far as `reach`.
pub(crate) fn explain(
    grammar: &Grammar,
    closed: &Closed,
    input: &[u8],
    machine: &mut Machine<'_>,
    reach: u32,
    meter: &mut Meter<'_>,
) -> Result<Mismatch, Halt> {
    meter.lift_nesting();
    let mut margin = FIRST_MARGIN;
    let mut thresholds = [reach.saturating_sub(margin); 2];
    let mut found = [None, None];
    loop {
        let mut plain = Plain::closed(grammar, closed, input, meter);
        plain.collect_failures();
        plain.shortcut = Some(Shortcut {
            machine: Some(machine.reborrow()),
            shown_from: thresholds[0],
            hidden_from: thresholds[1],
            turns_from: u32::MAX,
            is_opaque: &|_| false,
        });
        let failures = plain.run()?.failures;
        for (index, farthest) in [failures.shown, failures.hidden].into_iter().enumerate() {
            match farthest.doubt() {
                _ if found[index].is_some() => {}
                // Nothing that ends before the failure that was found can change the answer.
                Some(doubt) => {
                    thresholds[index] =
                        doubt.saturating_sub(margin).max(farthest.position().unwrap_or(0))
                }
                None => {
                    (found[index], thresholds[index]) =
                        (Some(plain.expected(farthest, failures)), u32::MAX)
                }
            }
        }
        if let [Some(shown), Some(hidden)] = found {
            return Ok(Mismatch::new(shown, hidden));
        }
        margin = margin.saturating_mul(8);
    }
}

impl Shortcut<'_> {
    /// The result of an application, unless the program has merged it into its callers.
    pub(super) fn ask(
        &mut self,
        instance: InstanceId,
        position: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Ending>, Cause> {
        let Some(machine) = &mut self.machine else { return Ok(None) };
        let Some(address) = machine.program().export(instance) else { return Ok(None) };
        machine.track(address, position, meter).map(Some).map_err(|halt| halt.cause)
    }

    /// What looks less far than this has no failure that matters.
    pub(super) fn threshold(&self, visibility: Visibility) -> u32 {
        match visibility {
            Visibility::Shown => self.shown_from.min(self.hidden_from),
            Visibility::Described => self.hidden_from,
            Visibility::Silent => u32::MAX,
        }
    }
}

impl Mismatch {
    fn new(shown: Expected, hidden: Expected) -> Mismatch {
        Mismatch { hidden: (hidden.position > shown.position).then_some(hidden), shown }
    }
}

impl Plain<'_, '_> {
    /// Why a run that collected failures, and passed over nothing, did not match.
    pub(crate) fn mismatch(&self, verdict: Verdict) -> Mismatch {
        let all = verdict.failures;
        Mismatch::new(self.expected(all.shown, all), self.expected(all.hidden, all))
    }

    fn expected(&self, farthest: Farthest, all: Failures) -> Expected {
        let (Some(position), Some(sets)) = (farthest.position(), &self.sets) else {
            let position = all.application.map_or(0, |(position, _)| position);
            let texts = Vec::from_iter(
                all.application.map(|(_, term)| self.lowered.expectation(self.grammar, term)),
            );
            return Expected {
                position,
                latest_first: texts.clone(),
                texts,
                wanted: None,
                refusal: None,
            };
        };
        let mut texts = IndexMap::new();
        for failed in sets.terms(farthest) {
            *texts.entry(self.describe(failed)).or_insert(true) &= failed.is_optional;
        }
        let has_required = texts.values().any(|is_optional| !is_optional);
        if has_required {
            texts.retain(|_, is_optional| !*is_optional);
        }
        let (mut wanted, mut refusal) = (None, None);
        for failed in sets.terms(farthest).filter(|failed| !(has_required && failed.is_optional)) {
            match failed.detail {
                Some(Detail::Wanted(span)) => _ = wanted.get_or_insert_with(|| span.clone()),
                Some(Detail::Refusal(it)) => _ = refusal.get_or_insert_with(|| it.clone()),
                None => {}
            }
        }
        let listed = texts.keys().cloned().collect();
        let latest_first = sets
            .terms_latest_first(farthest)
            .map(|failed| self.describe(failed))
            .filter(|text| texts.swap_remove(text).is_some())
            .collect();
        Expected { position, texts: listed, latest_first, wanted, refusal }
    }

    fn describe(&self, failed: Failed<'_>) -> String {
        let Some(Detail::Wanted(span)) = failed.detail else {
            return self.lowered.expectation(self.grammar, failed.term);
        };
        let text = quote(&without_markers(&self.input[span.start as usize..span.end as usize]));
        let is_negated = matches!(self.lowered.term(failed.term).kind, TermKind::Not(_));
        if is_negated { format!("not {text}") } else { text }
    }
}
