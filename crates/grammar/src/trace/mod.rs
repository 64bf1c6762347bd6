//! What the matcher did: as events, as a tree of attempts, and as a profile.
//!
//! All three come from the plain mode, so they are in the grammar's own terms.

mod attempt;
mod display;
mod options;
mod profile;
mod record;
#[cfg(feature = "serde")]
mod serialize;
mod tree;

pub use self::attempt::{Attempt, Event};
use self::attempt::{Facts, Setting};
pub use self::options::TraceOptions;
pub use self::profile::{Profile, RuleProfile};
pub use self::tree::{Trace, TraceNode};
use crate::engine::lower::Lowered;
use crate::engine::meter::Meter;
use crate::engine::plain::{Memo, Notice, Plain};
use crate::matching::Job;
use crate::{MatchError, Parser, Source};

impl Parser {
    /// Matches `input`, and tells `listener` of every attempt as it begins and ends.
    ///
    /// Memory does not grow with the length of the input: no event is kept, and only so many
    /// results. So in a long input, a result that a trace shows as reused may be worked out again.
    ///
    /// Skipped spaces are reported too: see [`Attempt::is_skipping`]. If the match meets an endless
    /// loop or a limit, the attempts that are open get no second event.
    pub fn listen(
        &self,
        input: impl Into<Source>,
        mut listener: impl FnMut(Event<'_>),
    ) -> Result<(), MatchError> {
        let job = self.job(input.into())?;
        let (_, result) = observe(&job, Memo::bounded(), &mut |lowered, notice| {
            let setting = Setting { grammar: job.grammar, lowered };
            let attempt = Attempt { setting, facts: Facts::new(&job, notice) };
            listener(match notice.outcome {
                None => Event::Enter(attempt),
                Some(Some(_)) => Event::Match(attempt),
                Some(None) => Event::Fail(attempt),
            });
        });
        result
    }
}

/// Runs the plain mode for `listener`, and returns the terms that its notices refer to.
fn observe(
    job: &Job<'_>,
    memo: Memo,
    listener: &mut dyn FnMut(&Lowered, &Notice),
) -> (Option<Lowered>, Result<(), MatchError>) {
    let mut meter = Meter::new(job.limits);
    let plain = match job.compiled() {
        Some(compiled) => Ok(Plain::closed(job.grammar, &compiled.closed, job.bytes(), &mut meter)),
        None => job.open_plain(&mut meter),
    };
    let mut plain = match plain {
        Ok(plain) => plain,
        Err(error) => return (None, Err(error)),
    };
    plain.memo = memo;
    plain.listener = Some(listener);
    let result = match (plain.run(), job.compiled()) {
        (Err(halt), _) => Err(job.halted(Some(&plain.lowered), halt)),
        (Ok(verdict), _) if verdict.end.is_some() => Ok(()),
        (Ok(_), Some(compiled)) => Err(job.explain(compiled, &mut Meter::new(job.limits))),
        (Ok(verdict), None) => {
            Err(job.mismatched(plain.mismatch(verdict), None, &mut Meter::new(job.limits)))
        }
    };
    (Some(plain.lowered.into_owned()), result)
}
