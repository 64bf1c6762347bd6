//! What all actions of a run share, whatever their operation.

use ohmic_grammar::Node;

use crate::cache::Cache;
use crate::depth::Guard;
use crate::error::drop_spares;
use crate::frame::Frame;
use crate::{ActionError, EvalError, Handle, Semantics};

#[derive(Default)]
pub(crate) struct Run {
    pub(crate) cache: Cache,
    pub(crate) guard: Guard,
    emitted: Vec<EvalError>,
}

impl Run {
    pub(crate) fn start<T, S, A>(
        &mut self,
        semantics: &Semantics,
        handle: impl Handle<T, S, A>,
        node: Node<'_>,
        state: &mut S,
        argument: &A,
    ) -> Result<T, EvalError> {
        self.cache.start(node.tree());
        self.guard = Guard::new(semantics.recursion_limit);
        self.emitted.clear();
        let result = semantics.table(handle).and_then(|table| {
            Frame { semantics, run: self, table, state, argument, depth: 0 }.eval(node)
        });
        drop_spares();
        result.map_err(EvalError::new)
    }

    pub(crate) fn emit(&mut self, problem: ActionError) {
        self.cache.emissions += 1;
        self.emitted.push(EvalError::new(problem));
    }

    /// What was emitted, in the order of the text. What was said twice is there once.
    pub(crate) fn take_emitted(&mut self) -> Vec<EvalError> {
        fn key(problem: &EvalError) -> impl Ord {
            let diagnostic = problem.diagnostic();
            let source = diagnostic.source().map(|source| source.name());
            (source, diagnostic.span(), !problem.is_error(), problem.message(), problem.code())
        }
        let mut emitted = std::mem::take(&mut self.emitted);
        emitted.sort_by(|one, other| key(one).cmp(&key(other)));
        emitted.dedup_by(|one, other| key(one) == key(other));
        emitted
    }
}
