//! Checked actions, indexed by rule.

use std::collections::HashMap;
use std::panic::Location;
use std::sync::Arc;

use ohmic_grammar::internal::{Routes, Shortcuts, pass_through};
use ohmic_grammar::{Diagnostic, Grammar, Node, NodeKind, RuleId, Tree};

use crate::actions::{Arity, Call, Key};
use crate::cache::Memo;
use crate::dispatch::Dispatch;
use crate::members::erase;
use crate::{Actions, check};

/// One operation or attribute.
pub(crate) struct Table<T, S, A> {
    pub(crate) name: Arc<str>,
    /// Present for an attribute.
    pub(crate) memo: Option<Memo<T>>,
    rules: Vec<Link<T, S, A>>,
    terminal: Link<T, S, A>,
    iteration: Link<T, S, A>,
    pub(crate) any_rule: Link<T, S, A>,
    pub(crate) missing: Link<T, S, A>,
    /// Has routes only for trees of the semantics' grammar, so finding some proves the grammar.
    pub(crate) dispatch: Dispatch<Arc<Action<T, S, A>>>,
}

pub(crate) type Link<T, S, A> = Option<Arc<Action<T, S, A>>>;

pub(crate) type ActionRoutes<'a, T, S, A> = Shortcuts<'a, Arc<Action<T, S, A>>>;

pub(crate) struct Action<T, S, A> {
    pub(crate) call: Call<T, S, A>,
    pub(crate) replaced: Link<T, S, A>,
    /// Whether it is keyed by a rule's name, and so stands before the action for any rule.
    pub(crate) is_named: bool,
    pub(crate) is_for_missing: bool,
    arity: Arity,
    origin: &'static Location<'static>,
}

impl<T, S, A> Action<T, S, A> {
    /// Whether it would get a node whose text does not fit its rule, and cannot tell.
    pub(crate) fn is_misled_by(&self, node: Node<'_>) -> bool {
        let reads_text = matches!(self.arity, Arity::Ignored);
        reads_text && node.has_error() && node.rule().is_some_and(|rule| !rule.is_syntactic())
    }
}

/// A [`Table`] of any types.
pub(crate) trait AnyTable: Send + Sync {
    fn name(&self) -> &str;

    /// Such as `Operation<f64, (), ()>`.
    fn signature(&self) -> String;

    /// Whether a node of this kind and rule has an action, be it a fallback.
    fn acts_on(&self, kind: NodeKind, rule: Option<RuleId>) -> bool;

    /// A table of the same type and with the same actions, but no routes: one for another grammar.
    fn fresh_copy(&self) -> Box<dyn AnyTable>;

    /// Reports each action that does not fit its rule.
    fn check_arities(&self, grammar: &Grammar, mistakes: &mut Vec<Diagnostic>);
}

impl<T, S, A> Table<T, S, A> {
    pub(crate) fn new(name: &str, memo: Option<Memo<T>>) -> Self {
        Table {
            name: name.into(),
            memo,
            rules: Vec::new(),
            terminal: None,
            iteration: None,
            any_rule: None,
            missing: None,
            dispatch: Dispatch::new(memo.is_some()),
        }
    }

    /// A copy with `actions` over the present ones. Reports unknown and duplicate keys.
    pub(crate) fn with(
        &self,
        grammar: &Grammar,
        actions: Actions<T, S, A>,
        mistakes: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut table = self.copy();
        let mut seen = HashMap::new();
        for entry in actions.entries {
            let Some(link) = table.link_mut(grammar, &entry.key) else {
                mistakes.push(check::unknown_key(&self.name, grammar, &entry.key, entry.origin));
                continue;
            };
            if let Some(&first) = seen.get(&entry.key) {
                let origins = [first, entry.origin];
                mistakes.push(check::duplicate_key(&self.name, grammar, &entry.key, origins));
                continue;
            }
            *link = Some(Arc::new(Action {
                call: entry.call,
                replaced: link.take(),
                is_named: matches!(entry.key, Key::Rule(_)),
                is_for_missing: entry.key == Key::Missing,
                arity: entry.arity,
                origin: entry.origin,
            }));
            if !entry.is_preset {
                seen.insert(entry.key, entry.origin);
            }
        }
        table
    }

    /// The routes for a tree of the semantics' grammar, once they are worth making.
    #[inline]
    pub(crate) fn routes(&self, tree: &Tree) -> Option<ActionRoutes<'_, T, S, A>> {
        self.dispatch.get(tree, || Routes::new(tree, |kind, rule| self.pick(kind, rule).clone()))
    }

    /// Passes through rules with one child, and stops at the first node that has an action or
    /// cannot be passed.
    #[inline]
    pub(crate) fn find<'a, 't>(
        &'a self,
        mut node: Node<'t>,
        routes: Option<ActionRoutes<'a, T, S, A>>,
    ) -> (Node<'t>, Option<&'a Action<T, S, A>>) {
        let Some(routes) = routes else {
            return pass_through(node, |kind, rule| self.pick(kind, rule).as_deref());
        };
        loop {
            let (last, action) = routes.follow(node);
            match (action, last.kind()) {
                (None, NodeKind::Rule) => match last.children_array() {
                    Some([child]) => node = child,
                    None => return (last, None),
                },
                _ => return (last, action.map(Arc::as_ref)),
            }
        }
    }

    /// The action for a node of this kind and rule.
    #[inline]
    pub(crate) fn pick(&self, kind: NodeKind, rule: Option<RuleId>) -> &Link<T, S, A> {
        match (rule, kind) {
            (Some(rule), _) => self.named(rule).unwrap_or(&self.any_rule),
            (_, NodeKind::Terminal) => &self.terminal,
            _ => &self.iteration,
        }
    }

    /// The rule's own action.
    #[inline]
    fn named(&self, rule: RuleId) -> Option<&Link<T, S, A>> {
        self.rules.get(rule.index()).filter(|link| link.is_some())
    }

    fn copy(&self) -> Self {
        Table {
            name: self.name.clone(),
            memo: self.memo,
            rules: self.rules.clone(),
            terminal: self.terminal.clone(),
            iteration: self.iteration.clone(),
            any_rule: self.any_rule.clone(),
            missing: self.missing.clone(),
            dispatch: Dispatch::new(self.memo.is_some()),
        }
    }

    fn link_mut(&mut self, grammar: &Grammar, key: &Key) -> Option<&mut Link<T, S, A>> {
        Some(match key {
            Key::Terminal => &mut self.terminal,
            Key::Iteration => &mut self.iteration,
            Key::AnyRule => &mut self.any_rule,
            Key::Missing => &mut self.missing,
            Key::Rule(name) => {
                let index = grammar.rule(name)?.id().index();
                if self.rules.len() <= index {
                    self.rules.resize(index + 1, None);
                }
                &mut self.rules[index]
            }
        })
    }
}

impl<T, S, A> AnyTable for Table<T, S, A> {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self) -> String {
        signature::<T, S, A>(self.memo.is_some())
    }

    fn acts_on(&self, kind: NodeKind, rule: Option<RuleId>) -> bool {
        self.pick(kind, rule).is_some()
    }

    fn fresh_copy(&self) -> Box<dyn AnyTable> {
        erase(self.copy())
    }

    fn check_arities(&self, grammar: &Grammar, mistakes: &mut Vec<Diagnostic>) {
        for rule in grammar.rules() {
            if let Some(Some(action)) = self.named(rule.id())
                && !action.arity.fits(rule.arity())
            {
                mistakes.push(check::wrong_arity(&self.name, rule, action.arity, action.origin));
            }
        }
    }
}

pub(crate) fn signature<T, S, A>(is_attribute: bool) -> String {
    use std::any::type_name;
    match is_attribute {
        true => format!("Attribute<{}>", type_name::<T>()),
        false => {
            format!("Operation<{}, {}, {}>", type_name::<T>(), type_name::<S>(), type_name::<A>())
        }
    }
}
