//! A family of operations and attributes over one grammar.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use ohmic_grammar::internal::with_nearest;
use ohmic_grammar::{Diagnostic, Grammar, Node, Rule};

use crate::cache::{Memo, Validity};
use crate::evaluator::Run;
use crate::handle::Slot;
use crate::table::{AnyTable, Table, signature};
use crate::{
    ActionError, ActionResult, Actions, Attribute, EvalError, EvalErrorKind, Evaluator, Extension,
    Handle, Operation, SemanticsError, coverage,
};

/// Operations and attributes over the trees of one grammar.
///
/// Cheap to clone, and shared between threads. A change to a clone leaves the original as it was.
#[derive(Clone)]
pub struct Semantics {
    pub(crate) grammar: Grammar,
    pub(crate) recursion_limit: usize,
    members: Vec<(Slot, Arc<dyn AnyTable>)>,
}

impl Semantics {
    /// A semantics with no operations yet.
    pub fn new(grammar: &Grammar) -> Semantics {
        Semantics { grammar: grammar.clone(), recursion_limit: 200_000, members: Vec::new() }
    }

    /// The grammar whose trees this evaluates.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Checks `actions` against the grammar, and adds them as an operation.
    ///
    /// The error lists every unknown key, duplicate key and wrong arity.
    pub fn add_operation<T: 'static, S: 'static, A: 'static>(
        &mut self,
        name: &str,
        actions: Actions<T, S, A>,
    ) -> Result<Operation<T, S, A>, SemanticsError> {
        self.add(Table::new(name, None), actions).map(Operation::new)
    }

    /// Adds an attribute, whose values hold for one tree and so may contain positions.
    ///
    /// Reading a value clones it, so put a large one in an [`Arc`].
    pub fn add_attribute<T: Clone + Send + 'static>(
        &mut self,
        name: &str,
        actions: Actions<T>,
    ) -> Result<Attribute<T>, SemanticsError> {
        let memo = Memo::new(self.members.len(), Validity::OneTree);
        self.add(Table::new(name, Some(memo)), actions).map(Attribute::new)
    }

    /// Adds an attribute whose values survive an edit, on the subtrees that a matcher reuses.
    ///
    /// A reused subtree may have moved, so a value must depend on its node's text and shape alone:
    /// no span, line or owned node, and nothing from around the node. Reading an attribute of
    /// [`add_attribute`](Semantics::add_attribute) from this one is an error for that reason.
    pub fn add_incremental_attribute<T: Clone + Send + 'static>(
        &mut self,
        name: &str,
        actions: Actions<T>,
    ) -> Result<Attribute<T>, SemanticsError> {
        let memo = Memo::new(self.members.len(), Validity::AcrossEdits);
        self.add(Table::new(name, Some(memo)), actions).map(Attribute::new)
    }

    /// Adds actions to an operation or attribute. One whose key is taken replaces the earlier
    /// action, and can call it through [`Cx::inherited`](crate::Cx::inherited).
    ///
    /// For operations that call each other, add one with no actions first, to get its handle.
    /// After an error the semantics is as it was.
    pub fn add_actions<T: 'static, S: 'static, A: 'static>(
        &mut self,
        handle: impl Handle<T, S, A>,
        actions: Actions<T, S, A>,
    ) -> Result<(), SemanticsError> {
        let (mut changed, mut mistakes) = (self.clone(), Vec::new());
        changed.overlay(handle.slot(), actions, &mut mistakes);
        changed.check_arities(&mut mistakes);
        SemanticsError::unless_empty(mistakes)?;
        *self = changed;
        Ok(())
    }

    /// Starts a semantics for a subgrammar, which inherits every operation and attribute.
    pub fn extend(&self, subgrammar: &Grammar) -> Extension {
        Extension::new(self, subgrammar)
    }

    /// The operation with this name and these types.
    pub fn operation<T: 'static, S: 'static, A: 'static>(
        &self,
        name: &str,
    ) -> Result<Operation<T, S, A>, SemanticsError> {
        self.find::<T, S, A>(name, false).map(Operation::new)
    }

    /// The attribute with this name and type.
    pub fn attribute<T: 'static>(&self, name: &str) -> Result<Attribute<T>, SemanticsError> {
        self.find::<T, (), ()>(name, true).map(Attribute::new)
    }

    /// The names of the operations and attributes, in the order in which they were added.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|(_, table)| table.name())
    }

    /// The rules, reachable from the default start rule, that have neither an action nor a default.
    ///
    /// A closure does not show which children it evaluates, so a rule that your actions only take
    /// the text of is listed too. Left out are the insides of tokens, and the built-in rules and
    /// lists among an action's children.
    pub fn missing_actions<T: 'static, S: 'static, A: 'static>(
        &self,
        handle: impl Handle<T, S, A>,
    ) -> Result<Vec<Rule<'_>>, SemanticsError> {
        let table = self
            .lookup::<T, S, A>(handle.slot())
            .ok_or_else(|| SemanticsError::of(foreign_handle()))?;
        Ok(coverage::missing_actions(&self.grammar, table))
    }

    /// How many actions may be open at once before a run fails: 200,000 by default.
    ///
    /// The limit is for recursion in the interpreted program. Actions that merely descend into
    /// deep input do not count. It is checked at every 128th level.
    pub fn set_recursion_limit(&mut self, actions: usize) {
        self.recursion_limit = actions;
    }

    /// Runs an operation on a tree or a node, with the default argument.
    pub fn run<'t, T: 'static, S: 'static, A: Default + 'static>(
        &self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
    ) -> Result<T, EvalError> {
        self.run_with(operation, node, state, A::default())
    }

    /// Runs an operation on a tree or a node, with an argument.
    pub fn run_with<'t, T: 'static, S: 'static, A: 'static>(
        &self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
        argument: A,
    ) -> Result<T, EvalError> {
        Run::default().start(self, operation, node.into(), state, &argument)
    }

    /// An evaluator, which computes attributes and keeps their values.
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self)
    }

    #[inline]
    pub(crate) fn table<T: 'static, S: 'static, A: 'static>(
        &self,
        handle: impl Handle<T, S, A>,
    ) -> ActionResult<&Table<T, S, A>> {
        self.lookup(handle.slot())
            .ok_or_else(|| ActionError::of(EvalErrorKind::ForeignHandle, FOREIGN_HANDLE.to_owned()))
    }

    /// Lays `actions` over those in `slot`, and leaves their arities unchecked.
    pub(crate) fn overlay<T: 'static, S: 'static, A: 'static>(
        &mut self,
        slot: Slot,
        actions: Actions<T, S, A>,
        mistakes: &mut Vec<Diagnostic>,
    ) {
        match self.lookup(slot).map(|table| table.with(&self.grammar, actions, mistakes)) {
            Some(table) => self.members[slot.index].1 = Arc::new(table),
            None => mistakes.push(foreign_handle()),
        }
    }

    pub(crate) fn check_arities(&self, mistakes: &mut Vec<Diagnostic>) {
        self.members.iter().for_each(|(_, table)| table.check_arities(&self.grammar, mistakes));
    }

    #[inline]
    fn lookup<T: 'static, S: 'static, A: 'static>(&self, slot: Slot) -> Option<&Table<T, S, A>> {
        let (_, table) = self.members.get(slot.index).filter(|(own, _)| *own == slot)?;
        (&**table as &dyn Any).downcast_ref()
    }

    fn add<T: 'static, S: 'static, A: 'static>(
        &mut self,
        empty: Table<T, S, A>,
        actions: Actions<T, S, A>,
    ) -> Result<Slot, SemanticsError> {
        let mut mistakes = Vec::new();
        if self.names().any(|name| name == empty.name()) {
            let message = format!("this semantics already has `{}`", empty.name);
            let hint = "`add_actions` adds to an operation or attribute, or overrides its actions";
            mistakes.push(Diagnostic::error("duplicate-name", message).with_hint(hint));
        }
        let table = empty.with(&self.grammar, actions, &mut mistakes);
        table.check_arities(&self.grammar, &mut mistakes);
        SemanticsError::unless_empty(mistakes)?;
        let slot = Slot::new(self.members.len());
        self.members.push((slot, Arc::new(table)));
        Ok(slot)
    }

    fn find<T: 'static, S: 'static, A: 'static>(
        &self,
        name: &str,
        is_attribute: bool,
    ) -> Result<Slot, SemanticsError> {
        let Some((slot, member)) = self.members.iter().find(|(_, table)| table.name() == name)
        else {
            let message = format!("this semantics has no operation or attribute `{name}`");
            let diagnostic = Diagnostic::error("unknown-name", message);
            return Err(SemanticsError::of(with_nearest(diagnostic, name, self.names())));
        };
        match self.lookup::<T, S, A>(*slot) {
            Some(table) if table.memo.is_some() == is_attribute => Ok(*slot),
            _ => {
                let (found, wanted) = (member.signature(), signature::<T, S, A>(is_attribute));
                let message = format!("`{name}` is an {found}, not an {wanted}");
                Err(SemanticsError::of(Diagnostic::error("wrong-type", message)))
            }
        }
    }
}

impl fmt::Debug for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Semantics")
            .field("grammar", &self.grammar.name())
            .field("names", &Vec::from_iter(self.names()))
            .finish_non_exhaustive()
    }
}

const FOREIGN_HANDLE: &str = "the operation or attribute belongs to another semantics";

fn foreign_handle() -> Diagnostic {
    Diagnostic::error("foreign-handle", FOREIGN_HANDLE)
}
