//! A family of operations and attributes over one grammar.

use std::fmt;

use ohmic_grammar::internal::with_nearest;
use ohmic_grammar::{Diagnostic, Grammar, Node, Rule};

use crate::cache::{Memo, Validity};
use crate::members::{Members, Slot};
use crate::run::Run;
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
    pub(crate) members: Members,
}

impl Semantics {
    /// A semantics with no operations yet.
    pub fn new(grammar: &Grammar) -> Semantics {
        Semantics {
            grammar: grammar.clone(),
            recursion_limit: 200_000,
            members: Members::default(),
        }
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
        let table = self.checked(Table::new(name, None), actions)?;
        Ok(Operation(self.members.push(table)))
    }

    /// Adds an operation whose result, state or argument may borrow, as from a tree.
    ///
    /// It is like any other, but that [`operation`](Semantics::operation) cannot find it by name.
    /// An action's nodes last only while it runs, so pass the tree in the state or the argument, and
    /// use [`Tree::borrow_node`](ohmic_grammar::Tree::borrow_node). A closure cannot capture a
    /// handle that borrows, so if two such operations call each other, pass their handles likewise.
    ///
    /// ```
    /// # use ohmic_grammar::{Grammar, Tree};
    /// # use ohmic_semantics::{Actions, Semantics};
    /// # let grammar = Grammar::new(r#"Pairs { Pair = word "," word  word = letter+ }"#)?;
    /// # let mut semantics = Semantics::new(&grammar);
    /// let tree = grammar.parse("plum, fig")?;
    /// let least = semantics.add_borrowing_operation(
    ///     "least",
    ///     Actions::<&str, (), &Tree>::new()
    ///         .on("Pair", |cx, [left, _, right]| Ok(cx.eval(left)?.min(cx.eval(right)?)))
    ///         .on_node("word", |cx| Ok(cx.argument().borrow_node(cx.node()).unwrap().text())),
    /// )?;
    /// assert_eq!(semantics.run_with(least, &tree, &mut (), &tree)?, "fig");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// The handle has the borrow's lifetime in its type, and that can be neither shortened:
    ///
    /// ```compile_fail
    /// # use ohmic_semantics::Operation;
    /// fn shorten<'t>(long: Operation<&'static str>, _: &'t ()) -> Operation<&'t str> { long }
    /// ```
    ///
    /// nor lengthened:
    ///
    /// ```compile_fail
    /// # use ohmic_semantics::Operation;
    /// fn lengthen<'t>(short: Operation<(), &'t str>) -> Operation<(), &'static str> { short }
    /// ```
    pub fn add_borrowing_operation<T, S, A>(
        &mut self,
        name: &str,
        actions: Actions<T, S, A>,
    ) -> Result<Operation<T, S, A>, SemanticsError> {
        let table = self.checked(Table::new(name, None), actions)?;
        Ok(Operation(self.members.push_borrowing(table)))
    }

    /// Adds an attribute, whose values hold for one tree and so may contain positions.
    ///
    /// Reading a value clones it, so put a large one in an [`Arc`](std::sync::Arc).
    pub fn add_attribute<T: Clone + Send + 'static>(
        &mut self,
        name: &str,
        actions: Actions<T>,
    ) -> Result<Attribute<T>, SemanticsError> {
        self.add_memoized(name, Validity::OneTree, actions)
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
        self.add_memoized(name, Validity::AcrossEdits, actions)
    }

    /// Adds actions to an operation or attribute. One whose key is taken replaces the earlier
    /// action, and can call it through [`Cx::inherited`](crate::Cx::inherited).
    ///
    /// For operations that call each other, add one with no actions first, to get its handle.
    /// After an error the semantics is as it was.
    pub fn add_actions<T, S, A>(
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
        self.find::<T, S, A>(name, false).map(Operation)
    }

    /// The attribute with this name and type.
    pub fn attribute<T: 'static>(&self, name: &str) -> Result<Attribute<T>, SemanticsError> {
        self.find::<T, (), ()>(name, true).map(Attribute)
    }

    /// The names of the operations and attributes, in the order in which they were added.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.tables().map(AnyTable::name)
    }

    /// The rules, reachable from the default start rule, that have neither an action nor a default.
    ///
    /// A closure does not show which children it evaluates, so a rule that your actions only take
    /// the text of is listed too. Left out are the insides of tokens, and the built-in rules and
    /// lists among an action's children.
    pub fn missing_actions<T, S, A>(
        &self,
        handle: impl Handle<T, S, A>,
    ) -> Result<Vec<Rule<'_>>, SemanticsError> {
        let table = self.members.get(handle.slot());
        let table = table.ok_or_else(|| SemanticsError::of(foreign_handle()))?;
        Ok(coverage::missing_actions(&self.grammar, table))
    }

    /// The rules that none of several operations can evaluate, such as an `exec` for statements and
    /// an `eval` for expressions. `names` are those of operations or attributes.
    ///
    /// Each child of an action must be covered by one of them alone, through all the rules that pass
    /// through. So a statement whose action went into `eval` is listed. A token among an action's
    /// children is taken to be read as text, unless one of them has an action for a part of it.
    pub fn missing_actions_among(&self, names: &[&str]) -> Result<Vec<Rule<'_>>, SemanticsError> {
        let tables = names.iter().map(|name| Ok(self.member(name)?.1));
        let tables = tables.collect::<Result<Vec<_>, SemanticsError>>()?;
        Ok(coverage::missing_actions_among(&self.grammar, &tables))
    }

    /// How many actions may be open at once before a run fails: 200,000 by default.
    ///
    /// The limit is for recursion in the interpreted program. Actions that merely descend into
    /// deep input do not count. It is checked at every 128th level.
    pub fn set_recursion_limit(&mut self, actions: usize) {
        self.recursion_limit = actions;
    }

    /// Runs an operation on a tree or a node, with the default argument.
    ///
    /// It also fails, at its end, if an action [emitted](crate::Cx::emit) an error. To get the value
    /// all the same, or the warnings of a run without errors, use an [`Evaluator`].
    pub fn run<'t, T, S, A: Default>(
        &self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
    ) -> Result<T, EvalError> {
        self.run_with(operation, node, state, A::default())
    }

    /// Runs an operation on a tree or a node, with an argument.
    pub fn run_with<'t, T, S, A>(
        &self,
        operation: Operation<T, S, A>,
        node: impl Into<Node<'t>>,
        state: &mut S,
        argument: A,
    ) -> Result<T, EvalError> {
        let mut run = Run::default();
        let result = run.start(self, operation, node.into(), state, &argument);
        EvalError::combine(result, run.take_emitted())
    }

    /// An evaluator, which computes attributes and keeps their values.
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self)
    }

    #[inline(always)]
    pub(crate) fn table<T, S, A>(
        &self,
        handle: impl Handle<T, S, A>,
    ) -> ActionResult<&Table<T, S, A>> {
        self.members.get(handle.slot()).ok_or_else(foreign_handle_in_run)
    }

    /// Lays `actions` over those in `slot`, and leaves their arities unchecked.
    pub(crate) fn overlay<T, S, A>(
        &mut self,
        slot: Slot<T, S, A>,
        actions: Actions<T, S, A>,
        mistakes: &mut Vec<Diagnostic>,
    ) {
        match self.members.get(slot).map(|table| table.with(&self.grammar, actions, mistakes)) {
            Some(table) => self.members.replace(slot, table),
            None => mistakes.push(foreign_handle()),
        }
    }

    pub(crate) fn check_arities(&self, mistakes: &mut Vec<Diagnostic>) {
        self.members.tables().for_each(|table| table.check_arities(&self.grammar, mistakes));
    }

    fn add_memoized<T: Clone + Send + 'static>(
        &mut self,
        name: &str,
        validity: Validity,
        actions: Actions<T>,
    ) -> Result<Attribute<T>, SemanticsError> {
        let memo = Memo::new(self.members.len(), validity);
        let table = self.checked(Table::new(name, Some(memo)), actions)?;
        Ok(Attribute(self.members.push(table)))
    }

    /// A new table with `actions`, if they and its name fit.
    fn checked<T, S, A>(
        &self,
        empty: Table<T, S, A>,
        actions: Actions<T, S, A>,
    ) -> Result<Table<T, S, A>, SemanticsError> {
        let mut mistakes = Vec::new();
        if self.names().any(|name| name == empty.name()) {
            let message = format!("this semantics already has `{}`", empty.name);
            let hint = "`add_actions` adds to an operation or attribute, or overrides its actions";
            mistakes.push(Diagnostic::error("duplicate-name", message).with_hint(hint));
        }
        let table = empty.with(&self.grammar, actions, &mut mistakes);
        table.check_arities(&self.grammar, &mut mistakes);
        SemanticsError::unless_empty(mistakes)?;
        Ok(table)
    }

    /// The table with this name, and its index.
    fn member(&self, name: &str) -> Result<(usize, &dyn AnyTable), SemanticsError> {
        self.members.tables().enumerate().find(|(_, table)| table.name() == name).ok_or_else(|| {
            let message = format!("this semantics has no operation or attribute `{name}`");
            let diagnostic = Diagnostic::error("unknown-name", message);
            SemanticsError::of(with_nearest(diagnostic, name, self.names()))
        })
    }

    fn find<T: 'static, S: 'static, A: 'static>(
        &self,
        name: &str,
        is_attribute: bool,
    ) -> Result<Slot<T, S, A>, SemanticsError> {
        let (index, member) = self.member(name)?;
        let is_of_kind = |table: &Table<T, S, A>| table.memo.is_some() == is_attribute;
        let slot = self.members.slot(index);
        slot.filter(|slot| self.members.get(*slot).is_some_and(is_of_kind)).ok_or_else(|| {
            let (found, wanted) = (member.signature(), signature::<T, S, A>(is_attribute));
            let message = match self.members.is_borrowing(index) {
                true => format!("`{name}` may borrow, so only its handle leads to it"),
                false => format!("`{name}` is an {found}, not an {wanted}"),
            };
            SemanticsError::of(Diagnostic::error("wrong-type", message))
        })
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

#[cold]
fn foreign_handle_in_run() -> ActionError {
    ActionError::of(EvalErrorKind::ForeignHandle, FOREIGN_HANDLE.to_owned())
}
