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

use indexmap::IndexMap;

use super::apply::Visibility;
use super::failures::Farthest;
use super::{Plain, Verdict};
use crate::Grammar;
use crate::engine::Closed;
use crate::engine::lower::InstanceId;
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
}

/// Lets the plain mode pass over what the machine has matched.
pub(super) struct Shortcut<'a> {
    pub(super) machine: Machine<'a>,
    /// Applications that look at least this far are followed in.
    pub(super) shown_from: u32,
    pub(super) hidden_from: u32,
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
            machine: machine.reborrow(),
            shown_from: thresholds[0],
            hidden_from: thresholds[1],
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
                    (found[index], thresholds[index]) = (Some(plain.expected(farthest)), u32::MAX)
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
        let Some(address) = self.machine.program().export(instance) else { return Ok(None) };
        self.machine.track(address, position, meter).map(Some).map_err(|halt| halt.cause)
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
        Mismatch::new(self.expected(verdict.failures.shown), self.expected(verdict.failures.hidden))
    }

    fn expected(&self, farthest: Farthest) -> Expected {
        let describe = |term| self.lowered.expectation(self.grammar, term);
        let (Some(position), Some(sets)) = (farthest.position(), &self.sets) else {
            let position = self.baseless.map_or(0, |(position, _)| position);
            let texts = Vec::from_iter(self.baseless.map(|(_, term)| describe(term)));
            return Expected { position, latest_first: texts.clone(), texts };
        };
        let mut texts = IndexMap::new();
        for (term, is_optional) in sets.terms(farthest) {
            *texts.entry(describe(term)).or_insert(true) &= is_optional;
        }
        if texts.values().any(|is_optional| !is_optional) {
            texts.retain(|_, is_optional| !*is_optional);
        }
        let listed = texts.keys().cloned().collect();
        let latest_first = sets
            .terms_latest_first(farthest)
            .map(describe)
            .filter(|text| texts.swap_remove(text).is_some())
            .collect();
        Expected { position, texts: listed, latest_first }
    }
}
