//! What outlives a run.

use std::fmt;

use ohmic_grammar::{Diagnostic, Node};

use crate::run::Run;
use crate::{Attribute, EvalError, Handle, Operation, Semantics};

/// Computes the attributes of a [`Semantics`], and keeps their values and what actions
/// [emit](crate::Cx::emit).
///
/// An evaluator follows one document. Given another tree, it forgets the values of the last one,
/// except those of incremental attributes on subtrees that both trees share.
pub struct Evaluator {
    semantics: Semantics,
    run: Run,
    diagnostics: Vec<Diagnostic>,
}

impl Evaluator {
    /// The value of an attribute at the root of a tree, or at a node.
    pub fn get<'t, T>(
        &mut self,
        attribute: Attribute<T>,
        node: impl Into<Node<'t>>,
    ) -> Result<T, EvalError> {
        self.start(attribute, node.into(), &mut (), &())
    }

    /// Like [`Semantics::run`], but the attributes that the operation reads are kept, and an error
    /// that it emits is left in [`diagnostics`](Evaluator::diagnostics) and fails nothing.
    pub fn run<'t, T, S, A: Default>(
        &mut self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
    ) -> Result<T, EvalError> {
        self.run_with(operation, node, state, A::default())
    }

    /// Like [`run`](Evaluator::run), with an argument.
    pub fn run_with<'t, T, S, A>(
        &mut self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
        argument: A,
    ) -> Result<T, EvalError> {
        self.start(operation, node.into(), state, &argument)
    }

    /// The errors and warnings that actions [emitted](crate::Cx::emit) in the latest `run` or `get`,
    /// even if that failed. They are in the order of the text, without repeats.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(semantics: &Semantics) -> Evaluator {
        Evaluator { semantics: semantics.clone(), run: Run::default(), diagnostics: Vec::new() }
    }

    fn start<T, S, A>(
        &mut self,
        handle: impl Handle<T, S, A>,
        node: Node<'_>,
        state: &mut S,
        argument: &A,
    ) -> Result<T, EvalError> {
        let result = self.run.start(&self.semantics, handle, node, state, argument);
        let emitted = self.run.take_emitted();
        self.diagnostics = emitted.iter().map(|problem| problem.diagnostic().clone()).collect();
        result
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
