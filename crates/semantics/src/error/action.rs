//! The error that travels up through actions.

use std::error::Error;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ohmic_grammar::internal::{Packed, serial};
use ohmic_grammar::{Diagnostic, Node, Source, Span, Tree};

use super::thrown::Ticket;
use super::{EvalError, EvalErrorKind};

/// What an action returns.
pub type ActionResult<T> = Result<T, ActionError>;

/// Why an action failed. The caller of the run gets it as an [`EvalError`].
///
/// `?` makes one from any error, and places it at the action's node. That conversion is why this
/// type cannot implement [`Error`] itself.
pub struct ActionError(pub(super) Box<Details>);

impl ActionError {
    /// An error with a message. Without [`at`](ActionError::at), it is placed at the node of the
    /// action that returns it.
    pub fn new(message: impl fmt::Display) -> ActionError {
        ActionError::of(EvalErrorKind::Action, message.to_string())
    }

    /// Wraps a boxed error, which `?` cannot convert.
    pub fn from_boxed(error: Box<dyn Error + Send + Sync>) -> ActionError {
        match error.downcast::<EvalError>() {
            Ok(nested) => nested.into_action_error(),
            Err(error) => {
                let mut wrapped = ActionError::of(EvalErrorKind::Action, String::new());
                wrapped.0.cause = Some(error);
                wrapped
            }
        }
    }

    /// Places the error at a node.
    #[must_use]
    pub fn at<'t>(mut self, node: impl Into<Node<'t>>) -> ActionError {
        self.place_at(node.into());
        self
    }

    /// Places the error at a part of a node's text, such as one escape in a string. The range
    /// counts bytes from the node's start.
    #[must_use]
    pub fn at_part<'t>(mut self, node: impl Into<Node<'t>>, part: Range<usize>) -> ActionError {
        let node = node.into();
        self.place_at(node);
        let offset = |inner: usize| node.span().start() + inner.min(node.span().len());
        self.0.place =
            Some((node.tree().source().clone(), Span::new(offset(part.start), offset(part.end))));
        self
    }

    /// Points at a second node as well, such as an earlier definition.
    #[must_use]
    pub fn with_related<'t>(
        mut self,
        node: impl Into<Node<'t>>,
        text: impl Into<String>,
    ) -> ActionError {
        self.0.related.push((place(node.into()), text.into()));
        self
    }

    /// Adds advice to the report.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> ActionError {
        self.0.hints.push(hint.into());
        self
    }

    /// Sets the code, which is `action` by default.
    #[must_use]
    pub fn with_code(mut self, code: &'static str) -> ActionError {
        self.0.code = code;
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> EvalErrorKind {
        self.0.kind
    }

    /// The error that `?` converted, if it is an `E`. With this an action can handle the failure
    /// of another.
    pub fn downcast_ref<E: Error + 'static>(&self) -> Option<&E> {
        self.0.cause.as_ref()?.downcast_ref()
    }

    #[cold]
    pub(crate) fn of(kind: EvalErrorKind, message: String) -> ActionError {
        ActionError(Box::new(Details {
            kind,
            code: kind.code(),
            message,
            is_warning: false,
            cause: None,
            ticket: None,
            is_placed: false,
            has_chain: matches!(kind, EvalErrorKind::MissingAction | EvalErrorKind::AttributeCycle),
            tree: None,
            place: None,
            related: Vec::new(),
            hints: Vec::new(),
            chain: Vec::new(),
        }))
    }

    pub(crate) fn into_warning(mut self) -> ActionError {
        self.0.is_warning = true;
        self
    }

    #[inline(always)]
    pub(crate) fn place_by_default(&mut self, node: Node<'_>) {
        if !self.0.is_placed {
            self.place_at(node);
        }
    }

    /// Makes a caught error as it was when thrown.
    #[inline]
    pub(super) fn reset(&mut self) {
        let details = &mut *self.0;
        (details.is_placed, details.code) = (false, EvalErrorKind::Uncaught.code());
        if !(details.related.is_empty() && details.hints.is_empty()) {
            details.drop_notes();
        }
    }

    /// Whether [`leave`](ActionError::leave) has nothing more to record.
    #[inline]
    pub(crate) fn is_complete(&self) -> bool {
        self.0.is_placed & !self.0.has_chain
    }

    /// [Leaves](ActionError::leave) the node of an action. Every throw comes here once.
    #[inline(never)]
    pub(crate) fn leave_action(
        &mut self,
        owner: &Arc<str>,
        tree: &Tree,
        start: Packed,
        node: &Packed,
    ) {
        match self.0.has_chain {
            true => self.leave(owner, start.node(tree), node.node(tree), true),
            false => self.place_by_default(node.node(tree)),
        }
    }

    /// Records that the error came out of `node`, which `owner` reached by passing through from
    /// `start`, and where an action was called or else none was found.
    #[cold]
    pub(crate) fn leave(&mut self, owner: &Arc<str>, start: Node<'_>, node: Node<'_>, acted: bool) {
        self.place_by_default(node);
        if self.0.has_chain && self.0.chain.len() <= LONGEST_CHAIN {
            let passed = std::iter::successors(Some(start), |outer| outer.child(0));
            let mut nodes: Vec<_> = passed.take_while(|outer| outer.id() != node.id()).collect();
            nodes.extend(acted.then_some(node));
            let rules = nodes.iter().rev().filter_map(|node| node.rule_name());
            self.0.chain.extend(rules.map(|rule| (owner.clone(), rule.to_owned())));
        }
    }

    /// Drops a value that nothing caught, while this is still its thread.
    pub(super) fn drop_thrown(&mut self) {
        self.0.ticket = None;
    }

    pub(super) fn cause(&self) -> Option<&(dyn Error + Send + Sync + 'static)> {
        self.0.cause.as_deref()
    }

    pub(super) fn take_cause(&mut self) -> Option<Box<dyn Error + Send + Sync>> {
        self.0.cause.take()
    }

    pub(super) fn diagnostic(&self) -> Diagnostic {
        let details = &*self.0;
        let mut diagnostic = match details.is_warning {
            true => Diagnostic::warning(details.code, self.to_string()),
            false => Diagnostic::error(details.code, self.to_string()),
        };
        if let Some((source, span)) = details.place.as_ref().filter(|_| details.is_placed) {
            diagnostic = diagnostic.at(source, *span);
        }
        for ((source, span), text) in &details.related {
            diagnostic = diagnostic.with_related(source, *span, text.clone());
        }
        details.hints.iter().cloned().fold(diagnostic, Diagnostic::with_hint)
    }

    #[inline(always)]
    fn place_at(&mut self, node: Node<'_>) {
        let details = &mut *self.0;
        details.is_placed = true;
        match &mut details.place {
            // Cloning a source is an atomic step, which costs as much as all the rest of a throw.
            Some((_, span)) if details.tree == Some(serial(node.tree())) => *span = node.span(),
            _ => details.move_to(node),
        }
    }
}

impl Details {
    #[cold]
    fn move_to(&mut self, node: Node<'_>) {
        (self.place, self.tree) = (Some(place(node)), Some(serial(node.tree())));
    }

    #[cold]
    fn drop_notes(&mut self) {
        (self.related, self.hints) = Default::default();
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for ActionError {
    #[cold]
    fn from(error: E) -> ActionError {
        ActionError::from_boxed(Box::new(error))
    }
}

/// The message, without the place.
impl fmt::Display for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, cause, chain, .. } = &*self.0;
        match cause {
            Some(cause) => write!(f, "{cause}")?,
            None => f.write_str(message)?,
        }
        let mut separator = match chain.len() > LONGEST_CHAIN {
            true => ", reached through ... > ",
            false => ", reached through ",
        };
        let mut last_owner = None;
        for (owner, rule) in chain.iter().take(LONGEST_CHAIN).rev() {
            match last_owner.replace(owner) == Some(owner) {
                true => write!(f, "{separator}{rule}")?,
                false => write!(f, "{separator}{owner}: {rule}")?,
            }
            separator = " > ";
        }
        Ok(())
    }
}

impl fmt::Debug for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ActionError\n{}", self.diagnostic().report())
    }
}

const LONGEST_CHAIN: usize = 24;

pub(super) struct Details {
    kind: EvalErrorKind,
    code: &'static str,
    /// Empty if there is a cause, which is put into words only if no action handles it.
    message: String,
    is_warning: bool,
    cause: Option<Box<dyn Error + Send + Sync>>,
    /// The way to the value that was thrown.
    pub(super) ticket: Option<Ticket>,
    /// Without `is_placed`, where the error was when it was last thrown.
    place: Option<(Source, Span)>,
    is_placed: bool,
    /// Whether it tells the rules that led to it.
    has_chain: bool,
    /// The serial number of the tree that `place` is in.
    tree: Option<u64>,
    related: Vec<((Source, Span), String)>,
    hints: Vec<String>,
    /// The operations and rules that led to the error, innermost first.
    chain: Vec<(Arc<str>, String)>,
}

#[inline]
fn place(node: Node<'_>) -> (Source, Span) {
    (node.tree().source().clone(), node.span())
}
