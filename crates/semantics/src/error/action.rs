//! The error that travels up through actions.

use std::error::Error;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ohmic_grammar::{Diagnostic, Node, Source, Span};

use super::{EvalError, EvalErrorKind};

/// What an action returns.
pub type ActionResult<T> = Result<T, ActionError>;

/// Why an action failed. The caller of the run gets it as an [`EvalError`].
///
/// `?` makes one from any error, and places it at the action's node. That conversion is why this
/// type cannot implement [`Error`] itself.
pub struct ActionError(Box<Details>);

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
                let mut wrapped = ActionError::new(&error);
                wrapped.0.cause = Some(error);
                wrapped
            }
        }
    }

    /// Places the error at a node.
    #[must_use]
    pub fn at<'t>(mut self, node: impl Into<Node<'t>>) -> ActionError {
        self.0.place = Some(place(node.into()));
        self
    }

    /// Places the error at a part of a node's text, such as one escape in a string. The range
    /// counts bytes from the node's start.
    #[must_use]
    pub fn at_part<'t>(mut self, node: impl Into<Node<'t>>, part: Range<usize>) -> ActionError {
        let (source, whole) = place(node.into());
        let offset = |inner: usize| whole.start() + inner.min(whole.len());
        self.0.place = Some((source, Span::new(offset(part.start), offset(part.end))));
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

    /// The error that `?` converted, if it is an `E`. With this an action can catch what another
    /// threw.
    pub fn downcast_ref<E: Error + 'static>(&self) -> Option<&E> {
        self.0.cause.as_ref()?.downcast_ref()
    }

    #[cold]
    pub(crate) fn of(kind: EvalErrorKind, message: String) -> ActionError {
        ActionError(Box::new(Details {
            kind,
            code: kind.code(),
            message,
            cause: None,
            place: None,
            related: Vec::new(),
            hints: Vec::new(),
            chain: Vec::new(),
        }))
    }

    /// Records that the error came out of `node`, which `owner` reached by passing through from
    /// `start`, and where an action was called or else none was found.
    #[cold]
    pub(crate) fn leave(&mut self, owner: &Arc<str>, start: Node<'_>, node: Node<'_>, acted: bool) {
        let details = &mut *self.0;
        details.place.get_or_insert_with(|| place(node));
        let has_chain =
            matches!(details.kind, EvalErrorKind::MissingAction | EvalErrorKind::AttributeCycle);
        if has_chain && details.chain.len() <= LONGEST_CHAIN {
            let passed = std::iter::successors(Some(start), |outer| outer.child(0));
            let mut nodes: Vec<_> = passed.take_while(|outer| outer.id() != node.id()).collect();
            nodes.extend(acted.then_some(node));
            let rules = nodes.iter().rev().filter_map(|node| node.rule_name());
            details.chain.extend(rules.map(|rule| (owner.clone(), rule.to_owned())));
        }
    }

    pub(super) fn cause(&self) -> Option<&(dyn Error + Send + Sync + 'static)> {
        self.0.cause.as_deref()
    }

    pub(super) fn take_cause(&mut self) -> Option<Box<dyn Error + Send + Sync>> {
        self.0.cause.take()
    }

    pub(super) fn diagnostic(&self) -> Diagnostic {
        let details = &*self.0;
        let mut diagnostic = Diagnostic::error(details.code, self.to_string());
        if let Some((source, span)) = &details.place {
            diagnostic = diagnostic.at(source, *span);
        }
        for ((source, span), text) in &details.related {
            diagnostic = diagnostic.with_related(source, *span, text.clone());
        }
        details.hints.iter().cloned().fold(diagnostic, Diagnostic::with_hint)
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
        let Details { message, chain, .. } = &*self.0;
        f.write_str(message)?;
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

struct Details {
    kind: EvalErrorKind,
    code: &'static str,
    message: String,
    cause: Option<Box<dyn Error + Send + Sync>>,
    place: Option<(Source, Span)>,
    related: Vec<((Source, Span), String)>,
    hints: Vec<String>,
    /// The operations and rules that led to the error, innermost first.
    chain: Vec<(Arc<str>, String)>,
}

fn place(node: Node<'_>) -> (Source, Span) {
    (node.tree().source().clone(), node.span())
}
