//! What an action sees.

use std::fmt;

use ohmic_grammar::internal::Packed;
use ohmic_grammar::{Node, NodeKind};

use crate::error::{missing_action, missing_node, unknown_label};
use crate::frame::{Frame, Setting};
use crate::run::Run;
use crate::table::{ActionRoutes, Table};
use crate::{ActionError, ActionResult, Attribute, Handle, Operation, Semantics};

/// The context of an action: its node, the state, the argument, and ways to evaluate other nodes.
///
/// | To evaluate a node with | as is | with a new argument | for each element |
/// |---|---|---|---|
/// | this operation | [`eval`](Cx::eval) | [`eval_with`](Cx::eval_with) | [`eval_all`](Cx::eval_all) |
/// | another, on this state | [`call`](Cx::call) | [`call_with`](Cx::call_with) | [`call_all`](Cx::call_all) |
/// | another, on its own state | [`run`](Cx::run) | [`run_with`](Cx::run_with) | |
// The order keeps apart the fields that a child's context copies. Side by side, two would be read as
// one wide word just after they were written as two, which stalls the processor.
#[repr(C)]
pub struct Cx<'a, T, S = (), A = ()> {
    pub(crate) run: &'a mut Run,
    /// How many actions are open.
    pub(crate) depth: usize,
    pub(crate) state: &'a mut S,
    pub(crate) node: Packed,
    pub(crate) setting: &'a Setting<'a, T, S, A>,
}

impl<'a, T, S, A> Cx<'a, T, S, A> {
    /// The node that this action is called for.
    #[inline]
    pub fn node(&self) -> Node<'a> {
        self.node.node(self.setting.tree)
    }

    /// The text of the node.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.node().text()
    }

    /// The child with this label, as in `left:Exp`.
    pub fn labelled(&self, label: &str) -> ActionResult<Node<'a>> {
        self.node().labelled(label).ok_or_else(|| unknown_label(self.node(), label))
    }

    /// The state that the run was given.
    #[inline]
    pub fn state(&mut self) -> &mut S {
        self.state
    }

    /// The argument that this node is evaluated with.
    #[inline]
    pub fn argument(&self) -> &'a A {
        self.setting.argument
    }

    /// The state and the argument at once, as in `state.define(scope, name)`.
    #[inline]
    pub fn state_and_argument(&mut self) -> (&mut S, &'a A) {
        (self.state, self.setting.argument)
    }

    /// The semantics that is running, to find another operation in by name.
    #[inline]
    pub fn semantics(&self) -> &'a Semantics {
        self.setting.semantics
    }

    /// An error at this action's node.
    pub fn error(&self, message: impl fmt::Display) -> ActionError {
        ActionError::new(message).at(self.node())
    }

    /// A warning at this action's node, for [`emit`](Cx::emit). Its code is `action` by default.
    pub fn warning(&self, message: impl fmt::Display) -> ActionError {
        self.error(message).into_warning()
    }

    /// Reports an [error](Cx::error) or a [warning](Cx::warning), and goes on.
    ///
    /// [`Evaluator::diagnostics`](crate::Evaluator::diagnostics) has all that a run emitted.
    /// [`Semantics::run`] has nowhere to keep them, so it fails at its end if one is an error.
    pub fn emit(&mut self, mut problem: ActionError) {
        problem.place_by_default(self.node());
        self.run.emit(problem);
    }

    /// Evaluates a node with this operation or attribute.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eval<'t>(&mut self, node: impl Into<Node<'t>>) -> ActionResult<T> {
        self.eval_child(node.into())
    }

    /// Evaluates a node with another argument, which its descendants get as well.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eval_with<'t>(&mut self, node: impl Into<Node<'t>>, argument: A) -> ActionResult<T> {
        self.switch(self.setting.table, &argument).eval(node.into())
    }

    /// Evaluates each element of an iteration, an optional or a `ListOf`.
    #[inline]
    pub fn eval_all<'t>(&mut self, node: impl Into<Node<'t>>) -> ActionResult<Vec<T>> {
        collect(node.into(), |element| self.eval_child(element))
    }

    /// Evaluates the content of an optional, if it has one.
    #[inline]
    pub fn eval_optional<'t>(&mut self, node: impl Into<Node<'t>>) -> ActionResult<Option<T>> {
        content(node.into()).map(|content| self.eval(content)).transpose()
    }

    /// Evaluates a node with another operation, on this state and with this argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call<'t, U>(
        &mut self,
        operation: Operation<U, S, A>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<U> {
        let table = self.semantics().table(operation)?;
        self.switch(table, self.setting.argument).eval(node.into())
    }

    /// Evaluates a node with another operation, on this state and with another argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call_with<'t, U, B>(
        &mut self,
        operation: Operation<U, S, B>,
        node: impl Into<Node<'t>>,
        argument: B,
    ) -> ActionResult<U> {
        let table = self.semantics().table(operation)?;
        self.switch(table, &argument).eval(node.into())
    }

    /// [Calls](Cx::call) another operation on each element of an iteration, optional or `ListOf`.
    pub fn call_all<'t, U>(
        &mut self,
        operation: Operation<U, S, A>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<Vec<U>> {
        let table = self.semantics().table(operation)?;
        collect(node.into(), |element| self.switch(table, self.setting.argument).eval(element))
    }

    /// [Calls](Cx::call) another operation on the content of an optional, if it has one.
    pub fn call_optional<'t, U>(
        &mut self,
        operation: Operation<U, S, A>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<Option<U>> {
        content(node.into()).map(|content| self.call(operation, content)).transpose()
    }

    /// [Calls](Cx::call_with) another operation on the content of an optional, if it has one, with
    /// another argument.
    pub fn call_optional_with<'t, U, B>(
        &mut self,
        operation: Operation<U, S, B>,
        node: impl Into<Node<'t>>,
        argument: B,
    ) -> ActionResult<Option<U>> {
        content(node.into()).map(|content| self.call_with(operation, content, argument)).transpose()
    }

    /// Evaluates a node with another operation, on a state of its own and with its default argument.
    pub fn run<'t, U, R, B: Default>(
        &mut self,
        operation: Operation<U, R, B>,
        node: impl Into<Node<'t>>,
        state: &mut R,
    ) -> ActionResult<U> {
        self.run_with(operation, node, state, B::default())
    }

    /// Evaluates a node with another operation, on a state of its own and with an argument.
    pub fn run_with<'t, U, R, B>(
        &mut self,
        operation: Operation<U, R, B>,
        node: impl Into<Node<'t>>,
        state: &mut R,
        argument: B,
    ) -> ActionResult<U> {
        self.apart(operation, state, &argument)?.eval(node.into())
    }

    /// The value of an attribute at a node.
    pub fn get<'t, U>(
        &mut self,
        attribute: Attribute<U>,
        node: impl Into<Node<'t>>,
    ) -> ActionResult<U> {
        self.apart(attribute, &mut (), &())?.eval(node.into())
    }

    /// Does what would happen to this node without this action: calls the action that it
    /// replaced, else the action for any rule, else passes through to the only child.
    pub fn inherited(&mut self) -> ActionResult<T> {
        let (table, node) = (self.setting.table, self.node());
        let running = self.setting.action.or(table.pick(node.kind(), node.rule_id()).as_deref());
        let running = running.expect("a context is made for an action");
        let fallback = table.any_rule.as_deref().filter(|_| running.is_named);
        if let Some(action) = running.replaced.as_deref().or(fallback) {
            let setting =
                Setting { routes: ActionRoutes::NONE, action: Some(action), ..*self.setting };
            let Cx { depth, node, .. } = *self;
            return (action.call)(&mut Cx {
                run: self.run,
                depth,
                state: self.state,
                node,
                setting: &setting,
            });
        }
        if running.is_for_missing {
            return Err(missing_node(&table.name, node));
        }
        match node.rule_id().and_then(|_| node.children_array()) {
            Some([child]) => self.eval(child),
            None => Err(missing_action(&table.name, node)),
        }
    }

    /// A frame on the same state.
    #[inline(always)]
    pub(crate) fn switch<'b, U, B>(
        &'b mut self,
        table: &'b Table<U, S, B>,
        argument: &'b B,
    ) -> Frame<'b, U, S, B> {
        let (semantics, depth) = (self.semantics(), self.depth);
        Frame { semantics, run: self.run, table, state: self.state, argument, depth }
    }

    /// A frame on another state.
    fn apart<'b, U, R, B>(
        &'b mut self,
        handle: impl Handle<U, R, B>,
        state: &'b mut R,
        argument: &'b B,
    ) -> ActionResult<Frame<'b, U, R, B>> {
        let (semantics, depth) = (self.semantics(), self.depth);
        let table = semantics.table(handle)?;
        Ok(Frame { semantics, run: self.run, table, state, argument, depth })
    }
}

impl<T, S, A> fmt::Debug for Cx<'_, T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cx({} at {:?})", self.setting.table.name, self.node().span())
    }
}

/// The value of each element of a list.
#[inline]
fn collect<T>(
    list: Node<'_>,
    mut eval: impl FnMut(Node<'_>) -> ActionResult<T>,
) -> ActionResult<Vec<T>> {
    let elements = list.elements();
    let mut values = Vec::with_capacity(elements.len());
    for element in elements {
        values.push(eval(element)?);
    }
    Ok(values)
}

/// Any node but an optional is its own content.
#[inline]
fn content(node: Node<'_>) -> Option<Node<'_>> {
    if node.kind() == NodeKind::Optional { node.child(0) } else { Some(node) }
}
