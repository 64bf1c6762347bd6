//! The plain mode: a packrat matcher that follows the lowered terms one by one.
//!
//! It is the reference for the optimized programs, and does what they cannot: it reports every
//! attempt, collects failures, and makes instances on demand. Its stack is on the heap.

mod apply;
mod context;
mod explain;
mod failures;
mod memo;
mod nodes;
mod observe;

use std::borrow::Cow;

use self::explain::Shortcut;
pub(crate) use self::explain::{Expected, Mismatch, explain};
use self::failures::{Failures, Sets};
pub(crate) use self::memo::Memo;
pub(crate) use self::nodes::Nodes;
pub(crate) use self::observe::Watch;
use super::analysis::Analysis;
use super::captures::Captures;
use super::growth::Growth;
use super::lower::{Lowered, TermId, TermKind};
use super::meter::{Cause, Halt, Meter};
use super::optimize::LoopId;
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
    /// The result of the attempt that ended last.
    last: Verdict,
    pub(crate) memo: Memo,
    growth: Growth<Verdict>,
    context: Context,
    captures: Captures,
    /// For the next notice.
    refusal: Option<(u32, String)>,
    /// How many attempts have begun.
    attempts: u64,
}

pub(crate) type Listener<'a> = dyn FnMut(&Lowered, &Notice) + 'a;

/// An attempt begins or ends.
pub(crate) struct Notice<'a> {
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
    /// Where the match ended that a condition has just refused, and its message.
    pub(crate) refusal: Option<&'a (u32, String)>,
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

/// An open attempt.
struct Frame {
    term: TermId,
    /// It waits for the spaces before it, and has not begun.
    is_skipping: bool,
    start: u32,
    /// Where the last row of a repetition ended.
    position: u32,
    height: u32,
    /// The height of the log of captures.
    captured: u32,
    /// How many parts, rows or growth steps are done.
    done: u32,
    serial: u64,
    failures: Failures,
}

enum Next {
    /// Skip any spaces before a term, and then begin it.
    Enter(TermId, u32),
    Begin(TermId, u32),
    /// Give the last result to the top frame.
    Resume,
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
            last: Verdict::default(),
            memo: Memo::default(),
            growth: Growth::default(),
            context: Context::default(),
            captures: Captures::default(),
            refusal: None,
            attempts: 0,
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
                Next::Enter(term, position) => {
                    self.enter(term, position).map_err(|cause| Halt { cause, position })?
                }
                Next::Begin(term, start) => {
                    self.begin(term, start).map_err(|cause| Halt { cause, position: start })?
                }
                Next::Resume if self.frames.is_empty() => return Ok(self.last),
                Next::Resume => self.resume()?,
            };
        }
    }

    #[inline]
    fn enter(&mut self, term: TermId, position: u32) -> Result<Next, Cause> {
        let Some(spaces) = self.lowered.spaces.filter(|_| self.lowered.term(term).skips_spaces)
        else {
            return Ok(Next::Begin(term, position));
        };
        // Failures inside a skip are never reported, so the machine's result is all that is needed.
        if let (Some(shortcut), Some(instance)) = (&mut self.shortcut, self.lowered.applied(spaces))
            && let Some(ending) = shortcut.ask(instance, position, self.meter)?
        {
            return Ok(Next::Begin(term, ending.end.unwrap_or(position)));
        }
        self.context.skips += 1;
        self.push_frame(term, position, true);
        Ok(Next::Begin(spaces, position))
    }

    #[inline]
    fn begin(&mut self, term: TermId, start: u32) -> Result<Next, Cause> {
        self.meter.steps += 1;
        if self.meter.steps > self.meter.next_check {
            self.growth.check(self.meter.limits)?;
            self.meter.check()?;
        }
        self.attempts += 1;
        self.push_frame(term, start, false);
        if let Some(instance) = self.lowered.applied(term) {
            return self.begin_application(instance, start);
        }
        self.notify(None, None);
        let first = match &self.lowered.term(term).kind {
            TermKind::Terminal(terminal) => {
                let end = terminal.match_at(self.input, start as usize).ok().map(|end| end as u32);
                match (end, &mut self.nodes) {
                    (Some(end), Some(nodes)) => nodes.push_terminal(start, end),
                    (Some(_), None) => {}
                    (None, _) => self.top().failures = Failures::of(term, start),
                }
                return Ok(self.finish(end, None));
            }
            TermKind::Dynamic(dynamic) => {
                let end = dynamic.match_at(self.input, start as usize, &self.captures);
                let end = end.map(|end| end as u32);
                match (end, &mut self.nodes) {
                    (Some(end), Some(nodes)) => nodes.push_terminal(start, end),
                    (Some(_), None) => {}
                    (None, _) => self.top().failures = self.failure(term, term, start),
                }
                return Ok(self.finish(end, None));
            }
            TermKind::Repeat(_, count) if count.max() == Some(0) => {
                return Ok(self.finish_rows(*count));
            }
            TermKind::Not(inner) => {
                self.context.negations += 1;
                Some(*inner)
            }
            TermKind::Choice(parts) | TermKind::Sequence(parts) => parts.first().copied(),
            TermKind::Repeat(part, _) | TermKind::Lookahead(part) => Some(*part),
            TermKind::Apply(_) => unreachable!("an application has begun above"),
        };
        Ok(match first {
            Some(part) => Next::Enter(part, start),
            None => self.finish(Some(start), None),
        })
    }

    /// Goes on with the top frame, one of whose parts has ended.
    #[inline]
    fn resume(&mut self) -> Result<Next, Halt> {
        let top = self.frames.len() - 1;
        let frame = &mut self.frames[top];
        let (term, start, end) = (frame.term, frame.start, self.last.end);
        if frame.is_skipping {
            self.context.skips -= 1;
            self.drop_nodes();
            self.frames.pop();
            return Ok(Next::Begin(term, end.unwrap_or(start)));
        }
        if let Some(sets) = &mut self.sets {
            frame.failures = sets.merge(frame.failures, self.last.failures);
        }
        frame.done += 1;
        let done = frame.done as usize;
        Ok(match (&self.lowered.term(term).kind, end) {
            (&TermKind::Apply(instance), _) => self.resume_application(instance, start),
            (TermKind::Choice(parts), None) if done < parts.len() => {
                Next::Enter(parts[done], start)
            }
            (TermKind::Sequence(parts), Some(end)) if done < parts.len() => {
                Next::Enter(parts[done], end)
            }
            (&TermKind::Repeat(body, count), Some(end)) => {
                if end == frame.position && !allows_empty_rows(count) {
                    return Err(Halt { cause: Cause::EndlessLoop(Some(term)), position: end });
                }
                let (done, is_unbounded) = (frame.done, count.max().is_none());
                // Passing over turns loses their count, which no longer matters past the least.
                let end = match is_unbounded && done >= count.min() {
                    true => self.pass_turns(LoopId::Repetition(term), end),
                    false => end,
                };
                self.top().position = end;
                if count.max() == Some(done) {
                    self.finish_rows(count)
                } else {
                    Next::Enter(body, end)
                }
            }
            (&TermKind::Repeat(_, count), None) => {
                frame.done -= 1;
                self.finish_rows(count)
            }
            (&TermKind::Not(inner), end) => {
                self.context.negations -= 1;
                self.top().failures =
                    end.map(|_| self.failure(term, inner, start)).unwrap_or_default();
                self.finish(end.is_none().then_some(start), None)
            }
            (TermKind::Lookahead(_), end) => self.finish(end.and(Some(start)), None),
            (TermKind::Choice(_) | TermKind::Sequence(_), end) => self.finish(end, None),
            (TermKind::Terminal(_) | TermKind::Dynamic(_), _) => {
                unreachable!("a terminal has no part to wait for")
            }
        })
    }

    fn finish_rows(&mut self, count: Repetition) -> Next {
        let &mut Frame { term, start, position, height, done, .. } = self.top();
        let end = (done >= count.min()).then_some(position);
        if let Some(nodes) = self.nodes.as_mut().filter(|_| end.is_some()) {
            let arity = self.lowered.term(term).expr.arity();
            nodes.make_columns(height, arity, done, count == Repetition::Optional, start);
        }
        self.finish(end, None)
    }

    /// Ends the top frame's attempt, with the failures that the frame holds.
    #[inline(always)]
    fn finish(&mut self, end: Option<u32>, original: Option<u64>) -> Next {
        if end.is_none() {
            self.drop_nodes();
        }
        self.capture(end);
        self.notify(Some(end), original);
        let top = self.frames.len() - 1;
        let (frame, last) = (&self.frames[top], &mut self.last);
        (last.end, last.alternative, last.serial) =
            (end, frame.done.saturating_sub(1), frame.serial);
        if self.sets.is_some() {
            last.failures = frame.failures;
            end.into_iter().for_each(|end| last.failures.matched_up_to(end));
        }
        self.frames.truncate(top);
        Next::Resume
    }

    #[inline(always)]
    fn push_frame(&mut self, term: TermId, start: u32, is_skipping: bool) {
        self.frames.push(Frame {
            term,
            is_skipping,
            start,
            position: start,
            height: self.nodes.as_ref().map_or(0, Nodes::height),
            captured: self.captures.height(),
            done: 0,
            serial: self.attempts,
            failures: Failures::default(),
        });
    }

    #[inline]
    fn top(&mut self) -> &mut Frame {
        let top = self.frames.len() - 1;
        &mut self.frames[top]
    }

    #[inline]
    fn drop_nodes(&mut self) {
        if let (Some(nodes), Some(frame)) = (&mut self.nodes, self.frames.last()) {
            nodes.truncate(frame.height);
        }
    }

    /// Tells the listener of the top frame's attempt, unless that is the root.
    #[inline(always)]
    fn notify(&mut self, outcome: Option<Option<u32>>, original: Option<u64>) {
        if let (Some(listener), [.., parent, frame]) = (&mut self.listener, &self.frames[..]) {
            let is_body = !parent.is_skipping && self.lowered.applied(parent.term).is_some();
            let notice = Notice {
                term: frame.term,
                start: frame.start,
                outcome,
                serial: frame.serial,
                original,
                growth_step: if is_body { parent.done } else { 0 },
                is_skipping: self.context.skips > 0,
                refusal: self.refusal.as_ref(),
            };
            listener(&self.lowered, &notice);
            self.refusal = None;
        }
    }
}
