//! Where a run starts, and what outlives it.

use std::fmt;

use ohmic_grammar::Node;

use crate::cache::Cache;
use crate::context::Frame;
use crate::depth::Guard;
use crate::{Attribute, EvalError, Handle, Operation, Semantics};

/// Computes the attributes of a [`Semantics`], and keeps their values.
///
/// An evaluator follows one document. Given another tree, it forgets the values of the last one,
/// except those of incremental attributes on subtrees that both trees share.
pub struct Evaluator {
    semantics: Semantics,
    run: Run,
}

impl Evaluator {
    /// The value of an attribute at the root of a tree, or at a node.
    pub fn get<'t, T: 'static>(
        &mut self,
        attribute: Attribute<T>,
        node: impl Into<Node<'t>>,
    ) -> Result<T, EvalError> {
        self.run.start(&self.semantics, attribute, node.into(), &mut (), &())
    }

    /// Like [`Semantics::run`], but the attributes that the operation reads are kept.
    pub fn run<'t, T: 'static, S: 'static, A: Default + 'static>(
        &mut self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
    ) -> Result<T, EvalError> {
        self.run_with(operation, node, state, A::default())
    }

    /// Like [`Semantics::run_with`], but the attributes that the operation reads are kept.
    pub fn run_with<'t, T: 'static, S: 'static, A: 'static>(
        &mut self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
        argument: A,
    ) -> Result<T, EvalError> {
        self.run.start(&self.semantics, operation, node.into(), state, &argument)
    }

    pub(crate) fn new(semantics: &Semantics) -> Evaluator {
        Evaluator { semantics: semantics.clone(), run: Run::default() }
    }
}

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("semantics", &self.semantics)
            .field("values", &self.run.cache.len())
            .finish()
    }
}

/// What all actions of a run share, whatever their operation.
#[derive(Default)]
pub(crate) struct Run {
    pub(crate) cache: Cache,
    pub(crate) guard: Guard,
}

impl Run {
    pub(crate) fn start<T: 'static, S: 'static, A: 'static>(
        &mut self,
        semantics: &Semantics,
        handle: impl Handle<T, S, A>,
        node: Node<'_>,
        state: &mut S,
        argument: &A,
    ) -> Result<T, EvalError> {
        self.cache.start(node.tree());
        self.guard = Guard::new(semantics.recursion_limit);
        let result = semantics.table(handle).and_then(|table| {
            Frame { semantics, run: self, table, state, argument, depth: 0 }.eval(node)
        });
        result.map_err(EvalError::new)
    }
}
