//! The plain mode: a packrat matcher that follows the lowered terms one by one.
//!
//! It is the reference for the optimized programs, and does what they cannot: it reports every
//! attempt, collects failures, and makes instances on demand. Its stack is on the heap.

mod apply;
mod explain;
mod failures;
mod nodes;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use self::explain::Shortcut;
pub(crate) use self::explain::{Expected, Mismatch, explain};
use self::failures::{Failures, Sets};
pub(crate) use self::nodes::Nodes;
use super::analysis::Analysis;
use super::growth::Growth;
use super::lower::{InstanceId, Lowered, TermId, TermKind};
use super::meter::{Cause, Halt, Meter};
use super::{Closed, allows_empty_rows};
use crate::{Grammar, Repetition};

/// One match in the plain mode.
pub(crate) struct Plain<'a, 'm> {
    grammar: &'a Grammar,
    pub(crate) lowered: Cow<'a, Lowered>,
    /// Without it, any instance may be left-recursive.
    analysis: Option<&'a Analysis>,
    input: &'a [u8],
    meter: &'a mut Meter<'m>,
    /// Set to build a tree.
    pub(crate) nodes: Option<Nodes>,
    pub(crate) listener: Option<&'a mut Listener<'a>>,
    /// Set to collect failures.
    sets: Option<Sets>,
    shortcut: Option<Shortcut<'a>>,
    frames: Vec<Frame>,
    memo: FxHashMap<(InstanceId, u32), Verdict>,
    growth: Growth<Verdict>,
    context: Context,
    /// How many attempts have begun.
    attempts: u64,
    /// The farthest application that failed with no failure to show: it has no base case.
    baseless: Option<(u32, TermId)>,
}

pub(crate) type Listener<'a> = dyn FnMut(&Lowered, Notice) + 'a;

/// An attempt begins or ends.
#[derive(Clone, Copy)]
pub(crate) struct Notice {
    pub(crate) term: TermId,
    pub(crate) start: u32,
    /// `None` at the beginning, and then where the match ends.
    pub(crate) outcome: Option<Option<u32>>,
    /// Counts attempts in the order in which they begin.
    pub(crate) serial: u64,
    /// The attempt whose result this one takes.
    pub(crate) original: Option<u64>,
    pub(crate) growth_step: u32,
    pub(crate) is_skipping: bool,
}

/// The result of an expression. Its nodes are on the stack of [`Nodes`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Verdict {
    pub(crate) end: Option<u32>,
    failures: Failures,
    /// The shape and the children of an application's node.
    node: (u32, u32),
    /// Which alternative of a choice matched.
    alternative: u32,
    serial: u64,
}

/// How many of the open attempts are of each kind.
#[derive(Default)]
struct Context {
    applications: usize,
    described: usize,
    negations: usize,
    skips: usize,
}

/// An attempt that waits for one of its parts.
struct Frame {
    term: TermId,
    /// It waits for the spaces before it, and has not begun.
    is_skipping: bool,
    start: u32,
    /// Where the last row of a repetition ended.
    position: u32,
    height: u32,
    /// How many parts, rows or growth steps are done.
    done: u32,
    growth_step: u32,
    serial: u64,
    failures: Failures,
}

enum Next {
    /// Skip any spaces before a term, and then begin it.
    Enter(TermId, u32),
    Begin(TermId, u32),
    /// Give a result to the top frame.
    Deliver(Verdict),
}

impl<'a, 'm> Plain<'a, 'm> {
    pub(crate) fn closed(
        grammar: &'a Grammar,
        closed: &'a Closed,
        input: &'a [u8],
        meter: &'a mut Meter<'m>,
    ) -> Self {
        let lowered = Cow::Borrowed(&closed.lowered);
        Plain { analysis: Some(&closed.analysis), ..Plain::new(grammar, lowered, input, meter) }
    }

    pub(crate) fn new(
        grammar: &'a Grammar,
        lowered: Cow<'a, Lowered>,
        input: &'a [u8],
        meter: &'a mut Meter<'m>,
    ) -> Self {
        Plain {
            grammar,
            lowered,
            analysis: None,
            input,
            meter,
            nodes: None,
            listener: None,
            sets: None,
            shortcut: None,
            frames: Vec::new(),
            memo: FxHashMap::default(),
            growth: Growth::default(),
            context: Context::default(),
            attempts: 0,
            baseless: None,
        }
    }

    /// Makes [`mismatch`](Plain::mismatch) possible.
    pub(crate) fn collect_failures(&mut self) {
        self.sets = Some(Sets::default());
    }

    /// Matches the start rule and the end of the input.
    pub(crate) fn run(&mut self) -> Result<Verdict, Halt> {
        let mut next = Next::Begin(self.lowered.root, 0);
        loop {
            next = match next {
                Next::Enter(term, position) => self.enter(term, position),
                Next::Begin(term, start) => {
                    self.begin(term, start).map_err(|cause| Halt { cause, position: start })?
                }
                Next::Deliver(verdict) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, verdict)?,
                    None => return Ok(verdict),
                },
            };
        }
    }

    fn enter(&mut self, term: TermId, position: u32) -> Next {
        match self.lowered.spaces.filter(|_| self.lowered.term(term).skips_spaces) {
            Some(spaces) => {
                self.context.skips += 1;
                self.frames.push(Frame { is_skipping: true, ..self.frame(term, position) });
                Next::Begin(spaces, position)
            }
            None => Next::Begin(term, position),
        }
    }

    fn begin(&mut self, term: TermId, start: u32) -> Result<Next, Cause> {
        self.meter.steps += 1;
        if self.meter.steps > self.meter.next_check {
            self.meter.check()?;
        }
        self.attempts += 1;
        let frame = self.frame(term, start);
        if let Some(instance) = self.lowered.applied(term) {
            return self.begin_application(frame, instance);
        }
        self.notify(&frame, None, None);
        let first = match &self.lowered.term(term).kind {
            TermKind::Terminal(terminal) => {
                let end = terminal.match_at(self.input, start as usize).ok().map(|end| end as u32);
                if let (Some(end), Some(nodes)) = (end, &mut self.nodes) {
                    nodes.push_terminal(start, end);
                }
                let failures =
                    if end.is_some() { Failures::default() } else { Failures::of(term, start) };
                return Ok(self.finish(Frame { failures, ..frame }, end));
            }
            TermKind::Repeat(_, count) if count.max() == Some(0) => {
                return Ok(self.finish_rows(frame, *count));
            }
            TermKind::Not(inner) => {
                self.context.negations += 1;
                Some(*inner)
            }
            kind => kind.parts().first().copied(),
        };
        Ok(match first {
            Some(part) => self.wait(frame, part, start),
            None => self.finish(frame, Some(start)),
        })
    }

    fn resume(&mut self, mut frame: Frame, part: Verdict) -> Result<Next, Halt> {
        let start = frame.start;
        if frame.is_skipping {
            self.context.skips -= 1;
            self.drop_nodes(&frame);
            return Ok(Next::Begin(frame.term, part.end.unwrap_or(start)));
        }
        if let Some(sets) = &mut self.sets {
            frame.failures = sets.merge(frame.failures, part.failures);
        }
        frame.done += 1;
        Ok(match (&self.lowered.term(frame.term).kind, part.end) {
            (&TermKind::Apply(instance), _) => self.resume_application(frame, instance, part),
            (TermKind::Choice(parts), None) if (frame.done as usize) < parts.len() => {
                let next = parts[frame.done as usize];
                self.wait(frame, next, start)
            }
            (TermKind::Sequence(parts), Some(end)) if (frame.done as usize) < parts.len() => {
                let next = parts[frame.done as usize];
                self.wait(frame, next, end)
            }
            (&TermKind::Repeat(body, count), Some(end)) => {
                if end == frame.position && !allows_empty_rows(count) {
                    return Err(Halt {
                        cause: Cause::EndlessLoop(Some(frame.term)),
                        position: end,
                    });
                }
                frame.position = end;
                if count.max() == Some(frame.done) {
                    self.finish_rows(frame, count)
                } else {
                    self.wait(frame, body, end)
                }
            }
            (&TermKind::Repeat(_, count), None) => {
                self.finish_rows(Frame { done: frame.done - 1, ..frame }, count)
            }
            (TermKind::Not(_), end) => {
                self.context.negations -= 1;
                frame.failures = end.map(|_| Failures::of(frame.term, start)).unwrap_or_default();
                self.finish(frame, end.is_none().then_some(start))
            }
            (TermKind::Lookahead(_), end) => self.finish(frame, end.and(Some(start))),
            (_, end) => self.finish(frame, end),
        })
    }

    fn finish_rows(&mut self, frame: Frame, count: Repetition) -> Next {
        let end = (frame.done >= count.min()).then_some(frame.position);
        if let Some(nodes) = self.nodes.as_mut().filter(|_| end.is_some()) {
            let arity = self.lowered.term(frame.term).expr.arity();
            nodes.make_columns(
                frame.height,
                arity,
                frame.done,
                count == Repetition::Optional,
                frame.start,
            );
        }
        self.finish(frame, end)
    }

    fn finish(&mut self, frame: Frame, end: Option<u32>) -> Next {
        let alternative = frame.done.saturating_sub(1);
        let verdict = Verdict {
            end,
            failures: frame.failures,
            alternative,
            serial: frame.serial,
            node: (0, 0),
        };
        self.deliver(&frame, verdict, None)
    }

    fn deliver(&mut self, frame: &Frame, mut verdict: Verdict, original: Option<u64>) -> Next {
        match verdict.end {
            Some(end) => verdict.failures.matched_up_to(end),
            None => self.drop_nodes(frame),
        }
        self.notify(frame, Some(verdict.end), original);
        Next::Deliver(Verdict { serial: frame.serial, ..verdict })
    }

    fn wait(&mut self, frame: Frame, part: TermId, position: u32) -> Next {
        self.frames.push(frame);
        Next::Enter(part, position)
    }

    fn frame(&self, term: TermId, start: u32) -> Frame {
        let is_application =
            |frame: &&Frame| !frame.is_skipping && self.lowered.applied(frame.term).is_some();
        Frame {
            term,
            is_skipping: false,
            start,
            position: start,
            height: self.nodes.as_ref().map_or(0, Nodes::height),
            done: 0,
            growth_step: self.frames.last().filter(is_application).map_or(0, |frame| frame.done),
            serial: self.attempts,
            failures: Failures::default(),
        }
    }

    fn drop_nodes(&mut self, frame: &Frame) {
        if let Some(nodes) = &mut self.nodes {
            nodes.truncate(frame.height);
        }
    }

    fn notify(&mut self, frame: &Frame, outcome: Option<Option<u32>>, original: Option<u64>) {
        if let Some(listener) = self.listener.as_mut().filter(|_| frame.term != self.lowered.root) {
            let Frame { term, start, serial, growth_step, .. } = *frame;
            let is_skipping = self.context.skips > 0;
            listener(
                &self.lowered,
                Notice { term, start, outcome, serial, original, growth_step, is_skipping },
            );
        }
    }
}
