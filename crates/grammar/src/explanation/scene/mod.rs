//! What a match was in the middle of where it failed.
//!
//! The expected set says only which terminals failed. A scene keeps every attempt that has one of
//! the farthest failures inside it. For `f(1 + 2 ;` that is, in part:
//!
//! ```text
//! Call = name "(" Args ")"      failed    after `f`, `(` and `1 + 2`
//!   Args = Sum ("," Sum)*       matched
//!     Sum = Sum "+" number      matched
//!       "+"                     <- a head
//!     "," Sum                   <- a head
//!   ")"                         <- a head
//! ```
//!
//! A *head* is an outermost attempt that starts at the failure: one thing that could have come next.
//! It is *optional* if something around it matched all the same, up to the last token, as `Sum` and
//! `Args` did. Its *spine* is the attempts around it, each with the parts that it had matched.

mod context;
mod recorder;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use self::context::{Captured, Refused};
use self::recorder::Recorder;
use super::{Language, Trial};
use crate::Limit;
use crate::engine::lower::{Lowered, TermId, TermKind};
use crate::engine::machine::Machine;
use crate::engine::meter::{Cause, Halt, Meter};

/// The attempts around the farthest failures. A string or a comment fails as a whole, at its start.
pub(crate) struct Scene<'a> {
    pub(crate) lowered: Cow<'a, Lowered>,
    /// Where the farthest failures are.
    pub(crate) position: usize,
    /// Where the token before them ends.
    pub(crate) settled: usize,
    /// Whether a string or a comment starts at the failure, and is tried there.
    pub(crate) is_at_opaque: bool,
    pub(crate) heads: Vec<Head>,
    attempts: Vec<Attempt>,
    links: Vec<Link>,
    parts: Vec<Part>,
    /// For each attempt, the way out on which the least is left to match.
    routes: Vec<Option<Route>>,
    refusals: Vec<Refused>,
    /// The parts that are the text of a label, by their term and start.
    captured: FxHashMap<(TermId, u32), Captured>,
}

/// How much a scene holds.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// A failure inside more applications than this has no scene.
    pub(crate) applications: usize,
    /// How far before the failure it knows each row. Earlier ones are run together as a cache has it.
    pub(crate) bytes: usize,
}

/// An outermost attempt that starts at the failure.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub(crate) attempt: AttemptId,
    pub(crate) is_optional: bool,
    route: Option<Route>,
}

/// One attempt of a spine.
#[derive(Clone, Copy)]
pub(crate) struct Level<'s> {
    pub(crate) term: TermId,
    pub(crate) start: usize,
    /// The parts of a sequence or the rows of a repetition so far. Short rows are run together.
    pub(crate) parts: &'s [Part],
}

/// Something that has matched.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) term: TermId,
    start: u32,
    end: u32,
}

pub(crate) type AttemptId = u32;

pub(crate) struct Attempt {
    pub(crate) term: TermId,
    start: u32,
    pub(crate) end: Option<u32>,
    first_part: u32,
    links: Range<u32>,
}

/// An attempt inside another.
#[derive(Clone, Copy)]
struct Link {
    attempt: AttemptId,
    /// How many parts the outer one had matched before it.
    parts_before: u32,
    /// Where its failures are.
    position: u32,
}

/// A step from an attempt out to one around it.
#[derive(Clone, Copy)]
struct Route {
    outer: AttemptId,
    parts_before: u32,
}

impl Part {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<'a> Scene<'a> {
    /// The scene of an input that does not match, unless it has no failure to show or lies too
    /// deep. The failure is sought from `near` backwards.
    pub(crate) fn new(
        language: &'a Language<'_>,
        input: &[u8],
        mut machine: Option<&mut Machine<'_>>,
        near: usize,
        extent: Extent,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Scene<'a>>, Halt> {
        let nesting = std::mem::replace(&mut meter.nesting, extent.applications);
        let (mut from, mut margin) = (if machine.is_some() { near as u32 } else { 0 }, 16_u32);
        let recorded = loop {
            let recorder = match Recorder::run(
                language,
                input,
                machine.as_deref_mut(),
                from,
                extent.bytes,
                meter,
            ) {
                Ok((_, recorder)) => recorder,
                Err(Halt { cause: Cause::Limit(Limit::Nesting), .. }) => break None,
                Err(halt) => return Err(halt),
            };
            // What was passed over looked no further than `from`, and so failed before it.
            if recorder.position >= Some(from) || from == 0 {
                break Some(recorder);
            }
            let found = recorder.position.unwrap_or(0);
            from =
                if recorder.is_at_opaque { found } else { found.max(from.saturating_sub(margin)) };
            margin = margin.saturating_mul(8);
        };
        meter.nesting = nesting;
        Ok(recorded.and_then(|recorder| recorder.into_scene(language, input)))
    }

    /// How an input fares in the plain mode alone.
    pub(crate) fn verdict(
        language: &Language<'_>,
        input: &[u8],
        meter: &mut Meter<'_>,
    ) -> Result<Trial, Halt> {
        let (is_match, recorder) = Recorder::run(language, input, None, 0, usize::MAX, meter)?;
        Ok(Trial { is_match, reach: recorder.position.map_or(0, |it| it as usize + 1) })
    }

    /// About how many steps it took to find with this extent, whatever was cached.
    pub(crate) fn cost(&self, extent: Extent) -> usize {
        let start = self.position.saturating_sub(extent.bytes / 2);
        let is_known = |part: &&Part| part.range().start >= start;
        let levels = self.leading_heads().take(1).flat_map(|head| self.spine(head));
        levels.map(|level| 4 * (1 + level.parts.iter().rev().take_while(is_known).count())).sum()
    }

    pub(crate) fn attempt(&self, id: AttemptId) -> &Attempt {
        &self.attempts[id as usize]
    }

    /// The attempts inside one that have a farthest failure inside them. A failure itself has none.
    pub(crate) fn inside(&self, id: AttemptId) -> impl Iterator<Item = AttemptId> + Clone {
        self.links(id).iter().map(|link| link.attempt)
    }

    /// The heads that are required, or all of them if none is.
    pub(crate) fn leading_heads(&self) -> impl Iterator<Item = Head> + Clone {
        let has_required = self.heads.iter().any(|head| !head.is_optional);
        self.heads.iter().copied().filter(move |head| !(head.is_optional && has_required))
    }

    /// The heads whose spines go deepest into the text before the failure: the first, which is in
    /// the last token's attempts, and the last optional one, which is in the list that has just ended.
    pub(crate) fn deepest_heads(&self) -> impl Iterator<Item = Head> {
        let required = self.heads.iter().position(|head| !head.is_optional);
        let last = required.unwrap_or(self.heads.len()).saturating_sub(1);
        let indexes = [Some(0), Some(last).filter(|&it| it > 0), required.filter(|&it| it > 0)];
        indexes.into_iter().flatten().map(|index| self.heads[index])
    }

    /// The attempts around a head, innermost first.
    pub(crate) fn spine(&self, head: Head) -> impl Iterator<Item = Level<'_>> {
        std::iter::successors(head.route, |inner| self.routes[inner.outer as usize]).map(|route| {
            let &Attempt { term, start, first_part, .. } = self.attempt(route.outer);
            let parts = &self.parts[first_part as usize..][..route.parts_before as usize];
            Level { term, start: start as usize, parts }
        })
    }

    fn links(&self, id: AttemptId) -> &[Link] {
        let Range { start, end } = self.attempt(id).links;
        &self.links[start as usize..end as usize]
    }

    /// Goes down from the root, in the order of the match. A memoized attempt is met many times.
    fn find_heads(&mut self, root: AttemptId) {
        let mut is_seen = vec![[false; 2]; self.attempts.len()];
        let mut pending = vec![(root, false, None::<Route>)];
        while let Some((id, is_inside_match, route)) = pending.pop() {
            let attempt = self.attempt(id);
            let is_optional =
                is_inside_match || attempt.end.is_some_and(|end| end as usize >= self.settled);
            let is_head =
                id != root && attempt.start as usize >= self.settled || attempt.links.is_empty();
            if std::mem::replace(&mut is_seen[id as usize][usize::from(is_optional)], true) {
                continue;
            }
            if is_head {
                self.heads.push(Head { attempt: id, is_optional, route });
                continue;
            }
            pending.extend(self.links(id).iter().rev().map(|link| {
                (
                    link.attempt,
                    is_optional,
                    Some(Route { outer: id, parts_before: link.parts_before }),
                )
            }));
        }
    }

    /// In `Sum "<" Sum | Sum`, a failure in the first `Sum` is inside both alternatives. Completing
    /// the second takes less. Attempts come after those inside them, so one pass backwards will do.
    fn find_routes(&mut self) {
        let mut costs = vec![u32::MAX; self.attempts.len()];
        let mut routes = vec![None; self.attempts.len()];
        *costs.last_mut().expect("there is a root") = 0;
        for outer in (0..self.attempts.len() as AttemptId).rev() {
            let factors = match &self.lowered.term(self.attempt(outer).term).kind {
                TermKind::Sequence(factors) => &factors[..],
                TermKind::Repeat(..)
                | TermKind::Terminal(_)
                | TermKind::Dynamic(_)
                | TermKind::Apply(_)
                | TermKind::Choice(_)
                | TermKind::Not(_)
                | TermKind::Lookahead(_) => &[],
            };
            let is_needed = |factor: &&TermId| !matches!(self.lowered.term(**factor).kind, TermKind::Repeat(_, count) if count.min() == 0);
            for &Link { attempt, parts_before, .. } in self.links(outer) {
                let left = factors.iter().skip(parts_before as usize + 1).filter(is_needed).count();
                let cost = costs[outer as usize].saturating_add(left as u32);
                if cost < u32::MAX && cost <= costs[attempt as usize] {
                    costs[attempt as usize] = cost;
                    routes[attempt as usize] = Some(Route { outer, parts_before });
                }
            }
        }
        self.routes = routes;
    }
}
