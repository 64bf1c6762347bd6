//! The dictionary of closures that a user writes.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;

use ohmic_grammar::Node;

use crate::error::changed_arity;
use crate::{ActionResult, Cx};

/// A dictionary of actions, keyed by rule name. The case `-- plus` of `AddExp` is `AddExp_plus`.
///
/// Each action gives a `T`. All share a mutable state `S`, and take an argument `A` that may change
/// on the way down. A rule with one child needs no action: it gives what its child gives.
#[must_use = "actions do nothing until they are added to a semantics"]
pub struct Actions<T, S = (), A = ()> {
    pub(crate) entries: Vec<Entry<T, S, A>>,
}

/// The key of an action: a rule's name, or an array, slice or vector of names.
pub trait RuleNames: sealed::Names {}

impl<T, S, A> Actions<T, S, A> {
    /// An empty dictionary.
    pub fn new() -> Self {
        Actions { entries: Vec::new() }
    }

    /// An action that takes the children of a rule's node, as in `|cx, [left, _, right]| ..`.
    ///
    /// The number of children in the pattern is checked against the rule when the actions are
    /// added to a [`Semantics`](crate::Semantics).
    #[track_caller]
    pub fn on<const N: usize>(
        self,
        rules: impl RuleNames,
        action: impl for<'a> Fn(&mut Cx<'a, T, S, A>, [Node<'a>; N]) -> ActionResult<T>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.on_rules(rules, Arity::Exactly(N), move |cx| match cx.node().children_array() {
            Some(children) => action(cx, children),
            None => Err(changed_arity(cx.node(), N)),
        })
    }

    /// An action that takes no children, and so fits a rule of any arity.
    ///
    /// Use it for a token whose text is all that you need: the inside of a token is built only
    /// when something asks for its children.
    #[track_caller]
    pub fn on_node(
        self,
        rules: impl RuleNames,
        action: impl Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync + 'static,
    ) -> Self {
        self.on_rules(rules, Arity::Ignored, action)
    }

    /// Makes rules give what one of their children gives, counted from 0.
    #[track_caller]
    pub fn forward(self, rules: impl RuleNames, index: usize) -> Self {
        self.on_rules(rules, Arity::AtLeast(index.saturating_add(1)), move |cx| {
            eval_child(cx, index)
        })
    }

    /// The action for every terminal; `_terminal` in ohm-js.
    #[track_caller]
    pub fn on_terminal(
        self,
        action: impl Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync + 'static,
    ) -> Self {
        self.with(Key::Terminal, Arity::AtLeast(0), Box::new(action))
    }

    /// The action for every iteration and optional; `_iter` in ohm-js.
    #[track_caller]
    pub fn on_iteration(
        self,
        action: impl Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync + 'static,
    ) -> Self {
        self.with(Key::Iteration, Arity::AtLeast(0), Box::new(action))
    }

    /// The action for every rule that has none of its own; `_nonterminal` in ohm-js.
    ///
    /// It also takes the rules with one child. [`Cx::inherited`] passes those through.
    #[track_caller]
    pub fn on_any_rule(
        self,
        action: impl Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync + 'static,
    ) -> Self {
        self.with(Key::AnyRule, Arity::AtLeast(0), Box::new(action))
    }

    /// The action for every node that [recovery](ohmic_grammar::Parser::recover) made up.
    ///
    /// No other action is called for a [missing](Node::is_missing) node, since it has no text.
    /// Without this one, evaluating it fails with [`MissingNode`](crate::EvalErrorKind::MissingNode).
    ///
    /// This also stands in for a token's action of [`on_node`](Actions::on_node) where a part of
    /// the token is missing or was discarded, as in a string that is not closed.
    #[track_caller]
    pub fn on_missing(
        self,
        action: impl Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync + 'static,
    ) -> Self {
        self.with(Key::Missing, Arity::AtLeast(0), Box::new(action))
    }

    #[track_caller]
    pub(crate) fn on_rules(
        mut self,
        rules: impl RuleNames,
        arity: Arity,
        action: impl Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync + 'static,
    ) -> Self {
        let shared = Arc::new(action);
        for name in rules.into_names() {
            let action = shared.clone();
            self = self.with(Key::Rule(name), arity, Box::new(move |cx| action(cx)));
        }
        self
    }

    /// Lets later entries of this dictionary replace the present ones.
    pub(crate) fn into_presets(mut self) -> Self {
        self.entries.iter_mut().for_each(|entry| entry.is_preset = true);
        self
    }

    #[track_caller]
    fn with(mut self, key: Key, arity: Arity, call: Call<T, S, A>) -> Self {
        self.entries.push(Entry { key, arity, call, origin: Location::caller(), is_preset: false });
        self
    }
}

impl<T, S, A> Default for Actions<T, S, A> {
    fn default() -> Self {
        Actions::new()
    }
}

impl<T, S, A> fmt::Debug for Actions<T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.entries.iter().map(|entry| &entry.key)).finish()
    }
}

/// In a `Box`, since a call through an `Arc` must first work out where the closure is.
pub(crate) type Call<T, S, A> = Box<dyn Fn(&mut Cx<'_, T, S, A>) -> ActionResult<T> + Send + Sync>;

pub(crate) struct Entry<T, S, A> {
    pub(crate) key: Key,
    pub(crate) arity: Arity,
    pub(crate) call: Call<T, S, A>,
    /// Where the user wrote it, for errors.
    pub(crate) origin: &'static Location<'static>,
    pub(crate) is_preset: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Rule(String),
    Terminal,
    Iteration,
    AnyRule,
    Missing,
}

/// How many children an action needs.
#[derive(Clone, Copy)]
pub(crate) enum Arity {
    Exactly(usize),
    AtLeast(usize),
    /// It takes none, and so most likely reads the text.
    Ignored,
}

impl Arity {
    pub(crate) fn fits(self, children: usize) -> bool {
        match self {
            Arity::Exactly(count) => children == count,
            Arity::AtLeast(count) => children >= count,
            Arity::Ignored => true,
        }
    }
}

pub(crate) fn eval_child<T, S, A>(cx: &mut Cx<'_, T, S, A>, index: usize) -> ActionResult<T> {
    let node = cx.node();
    cx.eval(node.child(index).ok_or_else(|| changed_arity(node, index + 1))?)
}

impl<N: sealed::Names> RuleNames for N {}

mod sealed {
    pub trait Names {
        fn into_names(self) -> Vec<String>;
    }

    impl Names for &str {
        fn into_names(self) -> Vec<String> {
            vec![self.to_owned()]
        }
    }

    impl Names for String {
        fn into_names(self) -> Vec<String> {
            vec![self]
        }
    }

    impl Names for &String {
        fn into_names(self) -> Vec<String> {
            vec![self.clone()]
        }
    }

    impl<N: AsRef<str>> Names for &[N] {
        fn into_names(self) -> Vec<String> {
            self.iter().map(|name| name.as_ref().to_owned()).collect()
        }
    }

    impl<N: AsRef<str>, const COUNT: usize> Names for [N; COUNT] {
        fn into_names(self) -> Vec<String> {
            self.as_slice().into_names()
        }
    }

    impl<N: AsRef<str>> Names for Vec<N> {
        fn into_names(self) -> Vec<String> {
            self.as_slice().into_names()
        }
    }
}
