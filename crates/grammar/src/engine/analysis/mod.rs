//! Facts about a closed set of instances, which decide what the optimizer may do.

mod left;

use super::bytes::ByteSet;
use super::growth::Member;
use super::lower::{InstanceId, Lowered, TermId, TermKind};
use crate::Grammar;
use crate::graph::Graph;
use crate::stack::guarded;

pub(crate) struct Analysis {
    facts: Vec<Facts>,
    /// Whether it takes for granted that skipping twice gets no further than skipping once.
    pub(crate) is_skip_idempotent: bool,
}

/// What is known of one instance.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// Every caller has just skipped spaces, so the body need not.
    pub(crate) is_entered_skipped: bool,
    /// Its only use is as a whole alternative, as for a case rule: its alternatives can stand there.
    pub(crate) is_spliced: bool,
    /// Set if it can reach itself without consuming.
    pub(crate) member: Option<Member>,
    /// Its left recursion is of the kind that a loop can do.
    pub(crate) is_loop: bool,
    /// How deeply loops nest in it, if it is lexical and reaches no recursive rule.
    pub(crate) lexical_depth: Option<u32>,
    pub(crate) is_nullable: bool,
    /// The bytes at which it may do more than fail at once. Only members have it.
    pub(crate) first: ByteSet,
}

/// How many levels of alternatives are spliced into one choice. Each level copies those below.
const DEEPEST_SPLICE: u32 = 6;

/// Whether `spaces` is one unbounded repetition, after which it can match nothing more.
pub(crate) fn is_skip_surely_idempotent(lowered: &Lowered) -> bool {
    lowered.spaces_instance().and_then(|id| lowered.body(id)).is_none_or(
        |body| matches!(lowered.term(body).kind, TermKind::Repeat(_, count) if count.max().is_none()),
    )
}

impl Analysis {
    pub(crate) fn new(grammar: &Grammar, lowered: &Lowered, is_skip_idempotent: bool) -> Analysis {
        let facts = vec![Facts::default(); lowered.instance_ids().len()];
        let mut analysis = Analysis { facts, is_skip_idempotent };
        let calls = analysis.read_calls(lowered);
        analysis.find_lexical_depths(grammar, lowered, &calls);
        left::analyze(&mut analysis, lowered, &calls);
        analysis
    }

    #[inline]
    pub(crate) fn of(&self, instance: InstanceId) -> &Facts {
        &self.facts[instance.index()]
    }

    /// Whether `term`, at the very start of the body of `owner`, may still have spaces to skip.
    pub(crate) fn skips_at_start(
        &self,
        lowered: &Lowered,
        owner: InstanceId,
        term: TermId,
    ) -> bool {
        lowered.term(term).skips_spaces && !self.of(owner).is_entered_skipped
    }

    /// Builds the call graph, and notes what the calls of each instance have in common.
    fn read_calls(&mut self, lowered: &Lowered) -> Graph {
        let mut uses = vec![0_usize; self.facts.len()];
        let mut is_always_skipped = vec![self.is_skip_idempotent; self.facts.len()];
        let mut read = |root: TermId, callees: &mut Vec<usize>| {
            let mut pending = vec![root];
            while let Some(term) = pending.pop() {
                let term = lowered.term(term);
                if let TermKind::Apply(callee) = term.kind {
                    uses[callee.index()] += 1;
                    is_always_skipped[callee.index()] &= term.skips_spaces;
                    callees.push(callee.index());
                }
                if term.skips_spaces {
                    callees.extend(lowered.spaces_instance().map(InstanceId::index));
                }
                pending.extend(term.kind.parts());
            }
        };
        for entry in lowered.spaces.into_iter().chain([lowered.root]) {
            read(entry, &mut Vec::new());
        }
        let calls = Graph::new(lowered.instance_ids(), |id, callees| {
            lowered.body(id).into_iter().for_each(|body| read(body, callees));
        });
        for (facts, is_skipped) in self.facts.iter_mut().zip(is_always_skipped) {
            facts.is_entered_skipped = is_skipped;
        }
        // A fallback program must have a procedure for whatever the first program has one for.
        if !self.is_skip_idempotent {
            return calls;
        }
        // An instance with one use was discovered by its user, so the user comes first here.
        let mut depths = vec![0; self.facts.len()];
        for owner in lowered.instance_ids() {
            for &alternative in lowered.alternatives(owner) {
                if let Some(callee) = lowered.applied(alternative)
                    && uses[callee.index()] == 1
                    && !lowered.term(alternative).has_captures
                    && depths[owner.index()] < DEEPEST_SPLICE
                    && !self.skips_at_start(lowered, owner, alternative)
                {
                    depths[callee.index()] = depths[owner.index()] + 1;
                    self.facts[callee.index()].is_spliced = true;
                }
            }
        }
        calls
    }

    fn find_lexical_depths(&mut self, grammar: &Grammar, lowered: &Lowered, calls: &Graph) {
        // Callees come first, so only a recursive instance meets one that has no depth yet.
        for index in calls.components().into_iter().flatten() {
            let id = InstanceId(index as u32);
            if !grammar.rule_data(lowered.instance(id).rule).is_syntactic {
                let depth = lowered.body(id).and_then(|body| self.lexical_depth(lowered, body));
                self.facts[index].lexical_depth = depth;
            }
        }
    }

    fn lexical_depth(&self, lowered: &Lowered, term: TermId) -> Option<u32> {
        let kind = &lowered.term(term).kind;
        let deepest = |depth: u32, &part| Some(depth.max(self.lexical_depth(lowered, part)?));
        match kind {
            _ if lowered.term(term).skips_spaces => None,
            TermKind::Terminal(_) | TermKind::Dynamic(_) => Some(0),
            TermKind::Apply(callee) => self.of(*callee).lexical_depth,
            TermKind::Choice(_)
            | TermKind::Sequence(_)
            | TermKind::Repeat(..)
            | TermKind::Not(_)
            | TermKind::Lookahead(_) => {
                let is_loop = matches!(kind, TermKind::Repeat(_, count) if count.max() != Some(1));
                Some(guarded(|| kind.parts().iter().try_fold(0, deepest))? + u32::from(is_loop))
            }
        }
    }
}
