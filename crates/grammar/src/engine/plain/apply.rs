//! Applying a rule in the plain mode: the memo, left recursion and descriptions.

use super::failures::Failures;
use super::{Context, Frame, Next, Plain, Verdict};
use crate::Limit;
use crate::engine::growth::{Member, Recall};
use crate::engine::lower::InstanceId;
use crate::engine::meter::Cause;
use crate::engine::optimize::LoopId;
use crate::model::RuleData;

impl<'a> Plain<'a, '_> {
    pub(super) fn begin_application(
        &mut self,
        instance: InstanceId,
        start: u32,
    ) -> Result<Next, Cause> {
        let (member, key) = (self.member(instance), self.key(instance));
        let known = match member
            .map_or(Recall::Outermost, |member| self.growth.recall(member, key, start))
        {
            // The failures that led to the seed are in the growing application's frame already.
            Recall::Seed(seed) => {
                Some(Verdict { failures: Failures::default(), ..seed.unwrap_or_default() })
            }
            Recall::Finished(verdict) => Some(verdict),
            Recall::Nested => None,
            Recall::Outermost => match self.memo.get(key, start) {
                Some(verdict) => Some(*verdict),
                None => self.pass_over(instance, start)?,
            },
        };
        self.notify(None, known.map(|verdict| verdict.serial));
        if let Some(verdict) = known {
            return Ok(self.finish_application(&verdict, Some(verdict.serial)));
        }
        if self.context.applications >= self.meter.nesting {
            return Err(Cause::Limit(Limit::Nesting));
        }
        let body = match self.lowered.body(instance) {
            Some(body) => body,
            None => {
                self.lowered.to_mut().lower_body(self.grammar, instance).map_err(Cause::Limit)?
            }
        };
        self.context.applications += 1;
        self.context.described += usize::from(self.rule(instance).description.is_some());
        member.into_iter().for_each(|member| self.growth.enter(member, start));
        Ok(Next::Enter(body, start))
    }

    pub(super) fn resume_application(&mut self, instance: InstanceId, start: u32) -> Next {
        let (rule, may_grow) = (self.rule(instance), self.member(instance).is_some());
        let refusal = self.judge(instance);
        let (body, &mut Frame { term, height, serial, failures, .. }) = (self.last, self.top());
        let mut best = may_grow.then(|| self.growth.seed()).flatten().unwrap_or_default();
        let before_last_try = best.end.filter(|_| body.end <= best.end).map(|_| best.failures);
        if let Some(end) = body.end.filter(|_| body.end > best.end) {
            best = Verdict { end: body.end, serial: body.serial, ..Verdict::default() };
            if let Some(nodes) = &mut self.nodes {
                let alternative = if rule.labels.len() > 1 { body.alternative } else { 0 };
                best.node = nodes.make_rule(
                    self.lowered.instance(instance).rule,
                    alternative,
                    height,
                    start,
                    end,
                );
            }
            // From its second round on, the application is in the loop that the machine has for it.
            let is_looping = may_grow && self.top().done > 1;
            let end = if is_looping {
                self.pass_turns(LoopId::LeftRecursion(instance), end)
            } else {
                end
            };
            if may_grow && self.growth.plant(Verdict { end: Some(end), failures, ..best }, end) {
                let body = self.lowered.body(instance).expect("its body has just matched");
                return Next::Enter(body, start);
            }
        }
        self.drop_nodes();
        self.context.applications -= 1;
        let mut verdict = Verdict { failures, serial, ..best };
        if rule.description.is_some() {
            self.context.described -= 1;
            verdict.failures = verdict.failures.described(term, start, best.end.is_some());
        }
        // Whatever failed inside a refused match is not why the rule failed.
        verdict.failures = match (refusal, &mut self.sets) {
            (Some(refusal), Some(sets)) if best.end.is_some() => {
                sets.merge(verdict.failures, refusal)
            }
            (refusal, _) => refusal.unwrap_or(verdict.failures),
        };
        let key = self.key(instance);
        let mut kept = verdict;
        if let (Some(earlier), Some(sets)) = (before_last_try, &mut self.sets) {
            kept.failures.shown = sets.reused(verdict.failures.shown, earlier.shown);
        }
        if !may_grow || self.growth.leave(key, kept) {
            self.memo.insert(key, start, kept, self.attempts - serial);
        }
        self.finish_application(&verdict, None)
    }

    #[inline]
    fn finish_application(&mut self, verdict: &Verdict, original: Option<u64>) -> Next {
        let frame = self.top();
        let start = frame.start;
        frame.failures = match verdict.end {
            Some(_) => verdict.failures,
            None => verdict.failures.with_application(start, frame.term),
        };
        if let (Some(end), Some(nodes)) = (verdict.end, &mut self.nodes) {
            nodes.push_rule(verdict.node, start, end);
        }
        self.finish(verdict.end, original)
    }

    /// The result from the machine, if no failure inside the application can matter.
    fn pass_over(&mut self, instance: InstanceId, start: u32) -> Result<Option<Verdict>, Cause> {
        let Some(shortcut) = &mut self.shortcut else { return Ok(None) };
        let Some(ending) = shortcut.ask(instance, start, self.meter)? else { return Ok(None) };
        let threshold = shortcut.threshold(self.context.visibility());
        let verdict = Verdict {
            end: ending.end,
            failures: Failures::unseen(ending.reach),
            ..Verdict::default()
        };
        Ok((ending.reach < threshold || (shortcut.is_opaque)(instance)).then_some(verdict))
    }

    /// Passes over the turns of the top frame's loop, from `start` on, in which no failure can
    /// matter. Returns where they end.
    pub(super) fn pass_turns(&mut self, id: LoopId, start: u32) -> u32 {
        let Some(shortcut) = &mut self.shortcut else { return start };
        let threshold = shortcut.threshold(self.context.visibility()).min(shortcut.turns_from);
        let Some(machine) = &mut shortcut.machine else { return start };
        let (end, reach) = machine.pass_turns(id, start, threshold, self.meter);
        if end > start {
            if let Some(sets) = &mut self.sets {
                let frame = self.frames.last_mut().expect("the loop is open");
                frame.failures = sets.merge(frame.failures, Failures::unseen(reach));
            }
            self.notify_of_turns(start, end);
        }
        end
    }

    /// Where failures count for less, more is passed over. Such a result cannot stand for one that
    /// has to be exact, so it has a key of its own.
    fn key(&self, instance: InstanceId) -> u32 {
        let visibility =
            if self.shortcut.is_some() { self.context.visibility() } else { Visibility::Shown };
        instance.0 * 3 + visibility as u32
    }

    fn member(&self, instance: InstanceId) -> Option<Member> {
        match self.analysis {
            Some(analysis) => analysis.of(instance).member,
            None => Some(Member { instance, cycle: 0, bit: (instance.0 % 128) as u8 }),
        }
    }

    fn rule(&self, instance: InstanceId) -> &'a RuleData {
        self.grammar.rule_data(self.lowered.instance(instance).rule)
    }
}

/// What becomes of a failure here.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Visibility {
    Shown,
    /// A description hides it.
    Described,
    /// It is under `~`, or in the skipping of spaces.
    Silent,
}

impl Context {
    fn visibility(&self) -> Visibility {
        match (self.negations + self.skips, self.described) {
            (0, 0) => Visibility::Shown,
            (0, _) => Visibility::Described,
            _ => Visibility::Silent,
        }
    }
}
