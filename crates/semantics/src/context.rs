//! What an action sees, and the evaluation of one node.

use std::fmt;

use ohmic_grammar::{Node, NodeKind};

use crate::depth::Guard;
use crate::error::{foreign_tree, missing_action, unknown_label};
use crate::evaluator::Run;
use crate::table::{Action, Table};
use crate::{ActionError, ActionResult, Attribute, Handle, Operation, Semantics};

/// The context of an action: its node, the state, the argument, and ways to evaluate other nodes.
///
/// | To evaluate a node with | as is | with a new argument | for each element |
/// |---|---|---|---|
/// | this operation | [`eval`](Cx::eval) | [`eval_with`](Cx::eval_with) | [`eval_all`](Cx::eval_all) |
/// | another, on this state | [`call`](Cx::call) | [`call_with`](Cx::call_with) | [`call_all`](Cx::call_all) |
/// | another, on its own state | [`run`](Cx::run) | [`run_with`](Cx::run_with) | |
pub struct Cx<'a, T, S = (), A = ()> {
    frame: Frame<'a, T, S, A>,
    node: Node<'a>,
    action: &'a Action<T, S, A>,
}

impl<'a, T: 'static, S: 'static, A: 'static> Cx<'a, T, S, A> {
    /// The node that this action is called for.
    #[inline]
    pub fn node(&self) -> Node<'a> {
        self.node
    }

    /// The text of the node.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.node.text()
    }

    /// The child with this label, as in `left:Exp`.
    pub fn labelled(&self, label: &str) -> ActionResult<Node<'a>> {
        self.node.labelled(label).ok_or_else(|| unknown_label(self.node, label))
    }

    /// The state that the run was given.
    #[inline]
    pub fn state(&mut self) -> &mut S {
        self.frame.state
    }

    /// The argument that this node is evaluated with.
    #[inline]
    pub fn argument(&self) -> &'a A {
        self.frame.argument
    }

    /// The semantics that is running, to find another operation in by name.
    pub fn semantics(&self) -> &'a Semantics {
        self.frame.semantics
    }

    /// An error at this action's node.
    pub fn error(&self, message: impl fmt::Display) -> ActionError {
        ActionError::new(message).at(self.node)
    }

    /// Evaluates a node with this operation or attribute.
    #[inline]
    pub fn eval<'t>(&mut self, node: impl Into<Node<'t>>) -> ActionResult<T> {
        self.frame.eval(node.into())
    }

    /// Evaluates a node with another argument, which its descendants get as well.
    #[inline]
    pub fn eval_with<'t>(&mut self, node: impl Into<Node<'t>>, argument: A) -> ActionResult<T> {
        self.frame.switch(self.frame.table, &argument).eval(node.into())
    }

    /// Evaluates each element of an iteration, an optional or a `ListOf`.
    #[inline]
    pub fn eval_all<'t>(&mut self, node: impl Into<Node<'t>>) -> ActionResult<Vec<T>> {
        self.frame.eval_all(node.into())
    }

    /// Evaluates the content of an optional, if it has one.
    pub fn eval_optional<'t>(&mut self, node: impl Into<Node<'t>>) -> ActionResult<Option<T>> {
        content(node.into()).map(|content| self.eval(content)).transpose()
    }

    /// Evaluates a node with another operation, on this state and with this argument.
    #[inline]
    pub fn call<'t, U: 'static>(
        &mut self,
        operation: Operation<U, S, A>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<U> {
        let table = self.semantics().table(operation)?;
        self.frame.switch(table, self.frame.argument).eval(node.into())
    }

    /// Evaluates a node with another operation, on this state and with another argument.
    #[inline]
    pub fn call_with<'t, U: 'static, B: 'static>(
        &mut self,
        operation: Operation<U, S, B>,
        node: impl Into<Node<'t>>,
        argument: B,
    ) -> ActionResult<U> {
        let table = self.semantics().table(operation)?;
        self.frame.switch(table, &argument).eval(node.into())
    }

    /// [Calls](Cx::call) another operation on each element of an iteration, optional or `ListOf`.
    pub fn call_all<'t, U: 'static>(
        &mut self,
        operation: Operation<U, S, A>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<Vec<U>> {
        let table = self.semantics().table(operation)?;
        self.frame.switch(table, self.frame.argument).eval_all(node.into())
    }

    /// [Calls](Cx::call) another operation on the content of an optional, if it has one.
    pub fn call_optional<'t, U: 'static>(
        &mut self,
        operation: Operation<U, S, A>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<Option<U>> {
        content(node.into()).map(|content| self.call(operation, content)).transpose()
    }

    /// Evaluates a node with another operation, on a state of its own and with its default argument.
    pub fn run<'t, U: 'static, R: 'static, B: Default + 'static>(
        &mut self,
        operation: Operation<U, R, B>,
        node: impl Into<Node<'t>>,
        state: &mut R,
    ) -> ActionResult<U> {
        self.run_with(operation, node, state, B::default())
    }

    /// Evaluates a node with another operation, on a state of its own and with an argument.
    pub fn run_with<'t, U: 'static, R: 'static, B: 'static>(
        &mut self,
        operation: Operation<U, R, B>,
        node: impl Into<Node<'t>>,
        state: &mut R,
        argument: B,
    ) -> ActionResult<U> {
        self.frame.apart(operation, state, &argument)?.eval(node.into())
    }

    /// The value of an attribute at a node.
    pub fn get<'t, U: 'static>(
        &mut self,
        attribute: Attribute<U>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<U> {
        self.frame.apart(attribute, &mut (), &())?.eval(node.into())
    }

    /// Does what would happen to this node without this action: calls the action that it
    /// replaced, else the action for any rule, else passes through to the only child.
    pub fn inherited(&mut self) -> ActionResult<T> {
        let (table, node) = (self.frame.table, self.node);
        let fallback = table.any_rule.as_deref().filter(|_| self.action.is_named);
        if let Some(action) = self.action.replaced.as_deref().or(fallback) {
            let frame = self.frame.switch(table, self.frame.argument);
            return (action.call)(&mut Cx { frame, node, action });
        }
        match node.rule_id().and_then(|_| node.children_array()) {
            Some([child]) => self.eval(child),
            None => Err(missing_action(&table.name, node)),
        }
    }
}

impl<T, S, A> fmt::Debug for Cx<'_, T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cx({} at {:?})", self.frame.table.name, self.node.span())
    }
}

/// All that it takes to evaluate a node.
pub(crate) struct Frame<'a, T, S, A> {
    pub(crate) semantics: &'a Semantics,
    pub(crate) run: &'a mut Run,
    pub(crate) table: &'a Table<T, S, A>,
    pub(crate) state: &'a mut S,
    pub(crate) argument: &'a A,
    /// How many actions are open.
    pub(crate) depth: usize,
}

impl<T: 'static, S: 'static, A: 'static> Frame<'_, T, S, A> {
    pub(crate) fn eval(&mut self, start: Node<'_>) -> ActionResult<T> {
        if *start.tree().grammar() != self.semantics.grammar {
            return Err(foreign_tree(self.semantics.grammar(), start));
        }
        let table = self.table;
        let (node, action) = table.find(start);
        let Some(action) = action else {
            let mut error = missing_action(&table.name, node);
            error.leave(&table.name, start, node, false);
            return Err(error);
        };
        let frame = Frame { depth: self.depth + 1, ..self.switch(table, self.argument) };
        let mut cx = Cx { frame, node, action };
        let is_plain = table.memo.is_none() && !cx.frame.run.guard.is_due(cx.frame.depth);
        let mut result = if is_plain { (action.call)(&mut cx) } else { cx.act_with_care() };
        if let Err(error) = &mut result {
            error.leave(&table.name, start, node, true);
        }
        result
    }

    #[inline]
    fn eval_all(&mut self, node: Node<'_>) -> ActionResult<Vec<T>> {
        let elements = node.elements();
        let mut values = Vec::with_capacity(elements.size_hint().0);
        for element in elements {
            values.push(self.eval(element)?);
        }
        Ok(values)
    }

    /// A frame on the same state.
    #[inline]
    fn switch<'b, U, B>(
        &'b mut self,
        table: &'b Table<U, S, B>,
        argument: &'b B,
    ) -> Frame<'b, U, S, B> {
        let (semantics, depth) = (self.semantics, self.depth);
        Frame { semantics, run: self.run, table, state: self.state, argument, depth }
    }

    /// A frame on another state.
    fn apart<'b, U: 'static, R: 'static, B: 'static>(
        &'b mut self,
        handle: impl Handle<U, R, B>,
        state: &'b mut R,
        argument: &'b B,
    ) -> ActionResult<Frame<'b, U, R, B>> {
        let (semantics, depth) = (self.semantics, self.depth);
        let table = semantics.table(handle)?;
        Ok(Frame { semantics, run: self.run, table, state, argument, depth })
    }
}

/// The rare paths, kept apart so that the usual one has a small stack frame.
impl<T: 'static, S, A> Cx<'_, T, S, A> {
    #[inline(never)]
    fn act_with_care(&mut self) -> ActionResult<T> {
        match self.frame.run.guard.is_due(self.frame.depth) {
            true => self.act_guarded(),
            false => self.act(),
        }
    }

    #[cold]
    #[inline(never)]
    fn act_guarded(&mut self) -> ActionResult<T> {
        let place = (self.frame.depth, self.node);
        Guard::descend(self, |cx| &mut cx.frame.run.guard, place, Self::act)
    }

    fn act(&mut self) -> ActionResult<T> {
        let (action, table, node) = (self.action, self.frame.table, self.node);
        let Some(memo) = &table.memo else {
            return (action.call)(self);
        };
        if let Some(value) = memo.open(&mut self.frame.run.cache, &table.name, node)? {
            return Ok(value);
        }
        let result = (action.call)(self);
        memo.close(&mut self.frame.run.cache, node, result.as_ref().ok());
        result
    }
}

/// Any node but an optional is its own content.
fn content(node: Node<'_>) -> Option<Node<'_>> {
    if node.kind() == NodeKind::Optional { node.child(0) } else { Some(node) }
}
