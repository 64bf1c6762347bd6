//! Checked actions, indexed by rule.

use std::any::Any;
use std::collections::HashMap;
use std::panic::Location;
use std::sync::Arc;

use ohmic_grammar::internal::pass_through;
use ohmic_grammar::{Diagnostic, Grammar, Node, NodeKind};

use crate::actions::{Arity, Call, Key};
use crate::cache::Memo;
use crate::{Actions, check};

/// One operation or attribute.
pub(crate) struct Table<T, S, A> {
    pub(crate) name: Arc<str>,
    /// Present for an attribute.
    pub(crate) memo: Option<Memo<T>>,
    pub(crate) rules: Vec<Link<T, S, A>>,
    pub(crate) terminal: Link<T, S, A>,
    pub(crate) iteration: Link<T, S, A>,
    pub(crate) any_rule: Link<T, S, A>,
}

pub(crate) type Link<T, S, A> = Option<Arc<Action<T, S, A>>>;

pub(crate) struct Action<T, S, A> {
    pub(crate) call: Call<T, S, A>,
    pub(crate) replaced: Link<T, S, A>,
    /// Whether it is keyed by a rule's name, and so stands before the action for any rule.
    pub(crate) is_named: bool,
    arity: Arity,
    origin: &'static Location<'static>,
}

/// A [`Table`] of any types.
pub(crate) trait AnyTable: Any + Send + Sync {
    fn name(&self) -> &str;

    /// Such as `Operation<f64, (), ()>`.
    fn signature(&self) -> String;

    /// Reports each action that does not fit its rule.
    fn check_arities(&self, grammar: &Grammar, mistakes: &mut Vec<Diagnostic>);
}

impl<T, S, A> Table<T, S, A> {
    pub(crate) fn new(name: &str, memo: Option<Memo<T>>) -> Self {
        let name = name.into();
        Table { name, memo, rules: Vec::new(), terminal: None, iteration: None, any_rule: None }
    }

    /// A copy with `actions` over the present ones. Reports unknown and duplicate keys.
    pub(crate) fn with(
        &self,
        grammar: &Grammar,
        actions: Actions<T, S, A>,
        mistakes: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut table = Table {
            name: self.name.clone(),
            memo: self.memo,
            rules: self.rules.clone(),
            terminal: self.terminal.clone(),
            iteration: self.iteration.clone(),
            any_rule: self.any_rule.clone(),
        };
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
                arity: entry.arity,
                origin: entry.origin,
            }));
            if !entry.is_preset {
                seen.insert(entry.key, entry.origin);
            }
        }
        table
    }

    /// The action of the rule with this index, without the fallback.
    #[inline]
    pub(crate) fn named(&self, index: usize) -> Option<&Action<T, S, A>> {
        self.rules.get(index)?.as_deref()
    }

    /// Passes through rules with one child, and stops at the first node that has an action or
    /// cannot be passed.
    #[inline]
    pub(crate) fn find<'t>(&self, node: Node<'t>) -> (Node<'t>, Option<&Action<T, S, A>>) {
        pass_through(node, |kind, rule| match (kind, rule) {
            (_, Some(rule)) => self.named(rule.index()).or(self.any_rule.as_deref()),
            (NodeKind::Terminal, _) => self.terminal.as_deref(),
            _ => self.iteration.as_deref(),
        })
    }

    fn link_mut(&mut self, grammar: &Grammar, key: &Key) -> Option<&mut Link<T, S, A>> {
        Some(match key {
            Key::Terminal => &mut self.terminal,
            Key::Iteration => &mut self.iteration,
            Key::AnyRule => &mut self.any_rule,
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

impl<T: 'static, S: 'static, A: 'static> AnyTable for Table<T, S, A> {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self) -> String {
        signature::<T, S, A>(self.memo.is_some())
    }

    fn check_arities(&self, grammar: &Grammar, mistakes: &mut Vec<Diagnostic>) {
        for rule in grammar.rules() {
            if let Some(action) = self.named(rule.id().index())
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
