//! A trace as a tree of attempts.

use std::fmt;

use super::record::{Record, Recorder};
use super::{Attempt, Facts, Setting, TraceOptions, observe};
use crate::engine::lower::Lowered;
use crate::engine::plain::Memo;
use crate::{Grammar, MatchError, Parser, Source};

/// Every attempt of one match, as a tree.
///
/// `Display` prints one attempt a line, indented. With the `serde` feature it serializes.
pub struct Trace {
    grammar: Grammar,
    source: Source,
    /// `None` if the match could not start.
    lowered: Option<Lowered>,
    records: Vec<Record>,
    is_truncated: bool,
    error: Option<MatchError>,
}

/// An [`Attempt`] in a [`Trace`].
#[derive(Clone, Copy)]
pub struct TraceNode<'t> {
    trace: &'t Trace,
    lowered: &'t Lowered,
    index: usize,
}

impl Parser {
    /// Matches `input`, and keeps the attempts that `options` ask for.
    ///
    /// A match that fails, or that meets an endless loop or a limit, gives its trace so far.
    pub fn trace(&self, input: impl Into<Source>, options: &TraceOptions) -> Trace {
        let (grammar, source, mut recorder) =
            (self.grammar().clone(), input.into(), Recorder::new(options));
        let (lowered, result) = match self.job(source.clone()) {
            Ok(job) => observe(&job, Memo::default(), &mut |lowered, notice| {
                recorder.take(
                    Setting { grammar: &grammar, lowered },
                    notice,
                    Facts::new(&job, notice),
                );
            }),
            Err(error) => (None, Err(error)),
        };
        let (records, is_truncated) = recorder.finish();
        Trace { grammar, source, lowered, records, is_truncated, error: result.err() }
    }
}

impl Trace {
    /// Why the match gave no tree, if it did not.
    pub fn error(&self) -> Option<&MatchError> {
        self.error.as_ref()
    }

    /// The input.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The outermost attempts: as a rule, the start rule and then the end of the input.
    pub fn roots(&self) -> impl Iterator<Item = TraceNode<'_>> + Clone {
        self.siblings(0, self.records.len())
    }

    /// Every attempt, in the order in which they began.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = TraceNode<'_>> + Clone {
        (0..self.records.len()).filter_map(|index| self.node(index))
    }

    /// The attempt whose [`index`](TraceNode::index) this is.
    pub fn node(&self, index: usize) -> Option<TraceNode<'_>> {
        let lowered = self.lowered.as_ref().filter(|_| index < self.records.len())?;
        Some(TraceNode { trace: self, lowered, index })
    }

    /// Whether the later attempts are missing, because there were more than the options allow.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    fn siblings(&self, first: usize, end: usize) -> impl Iterator<Item = TraceNode<'_>> + Clone {
        let nodes = std::iter::successors(self.node(first), |node| {
            self.node(node.descendant_indexes().end)
        });
        nodes.take_while(move |node| node.index < end)
    }
}

impl<'t> TraceNode<'t> {
    /// What was tried, where, and how it ended.
    pub fn attempt(self) -> Attempt<'t> {
        let setting = Setting { grammar: &self.trace.grammar, lowered: self.lowered };
        Attempt { setting, facts: self.record().facts }
    }

    /// Its place among [`Trace::nodes`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The attempts that this one made, in order.
    pub fn children(self) -> impl Iterator<Item = TraceNode<'t>> + Clone {
        self.trace.siblings(self.index + 1, self.descendant_indexes().end)
    }

    /// The indexes of all the attempts below this one.
    pub fn descendant_indexes(self) -> std::ops::Range<usize> {
        self.index + 1..self.record().after as usize
    }

    /// Where a reused result was worked out, if the trace has that: the earlier application, or for
    /// a seed the run of the rule's body that gave it.
    pub fn original(self) -> Option<TraceNode<'t>> {
        let earlier = &self.trace.records[..self.index];
        self.trace.node(
            earlier.binary_search_by_key(&self.record().original, |record| record.serial).ok()?,
        )
    }

    fn record(self) -> &'t Record {
        &self.trace.records[self.index]
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Trace");
        fields
            .field("attempts", &self.records.len())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for TraceNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.attempt().fmt(f)
    }
}
