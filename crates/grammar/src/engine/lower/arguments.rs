//! Arguments, interned by structure, so that equal applications are one instance and an argument
//! that doubles from rule to rule takes no room.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::TermId;
use crate::stack::guarded;
use crate::{Expr, ExprKind, Limit, Primitive, Repetition, RuleId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ArgumentId(u32);

/// What each parameter of a rule stands for.
pub(super) type Bindings = Arc<[ArgumentId]>;

#[derive(Clone)]
pub(super) struct Argument {
    /// The first place where this argument was written.
    pub(super) expr: Expr,
    /// What the parameters in `expr` stand for.
    pub(super) bindings: Bindings,
    /// The argument in a lexical and in a syntactic context.
    pub(super) lowered: [Option<TermId>; 2],
    size: usize,
}

#[derive(Clone, Default)]
pub(super) struct Arguments {
    all: Vec<Argument>,
    ids: FxHashMap<(Head, Bindings), ArgumentId>,
}

/// An expression without its parts.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Terminal(String),
    Unmatchable(String),
    Range(u32, u32),
    Primitive(Primitive),
    Apply(Option<RuleId>),
    Choice,
    Sequence,
    Repeat(Repetition),
    Not,
    Lookahead,
    Lexical,
}

impl Arguments {
    pub(super) fn get(&self, id: ArgumentId) -> &Argument {
        &self.all[id.0 as usize]
    }

    pub(super) fn get_mut(&mut self, id: ArgumentId) -> &mut Argument {
        &mut self.all[id.0 as usize]
    }

    /// The rule that a parameter stands for, if it does.
    pub(super) fn rule(&self, bindings: &Bindings, index: usize) -> Option<RuleId> {
        let kind = self.get(*bindings.get(index)?).expr.kind();
        if let ExprKind::Apply { rule, .. } = kind { Some(*rule) } else { None }
    }

    /// The terminal that a parameter stands for, if it does.
    pub(super) fn text(&self, bindings: &Bindings, index: usize) -> Option<&str> {
        let kind = self.get(*bindings.get(index)?).expr.kind();
        if let ExprKind::Terminal(text) = kind { Some(text) } else { None }
    }

    pub(super) fn bind_all(
        &mut self,
        exprs: &[Expr],
        bindings: &Bindings,
        limit: usize,
    ) -> Result<Bindings, Limit> {
        if exprs.is_empty() {
            return Ok(Bindings::default());
        }
        guarded(|| exprs.iter().map(|expr| self.bind(expr, bindings, limit)).collect())
    }

    fn bind(
        &mut self,
        expr: &Expr,
        bindings: &Bindings,
        limit: usize,
    ) -> Result<ArgumentId, Limit> {
        let one = std::slice::from_ref;
        let (head, parts): (Head, &[Expr]) = match expr.kind() {
            ExprKind::Terminal(text) => (Head::Terminal(text.clone()), &[]),
            ExprKind::Unmatchable(text) => (Head::Unmatchable(text.clone()), &[]),
            ExprKind::Range(first, last) => (Head::Range(*first, *last), &[]),
            ExprKind::Primitive(primitive) => (Head::Primitive(*primitive), &[]),
            ExprKind::Apply { rule, arguments, .. } => (Head::Apply(Some(*rule)), arguments),
            ExprKind::Parameter { index, arguments, .. } => match bindings.get(*index) {
                Some(&id) if arguments.is_empty() => return Ok(id),
                _ => (Head::Apply(self.rule(bindings, *index)), arguments),
            },
            ExprKind::Choice(parts) => (Head::Choice, parts),
            ExprKind::Sequence(parts) => (Head::Sequence, parts),
            ExprKind::Repeat(inner, repetition) => (Head::Repeat(*repetition), one(inner)),
            ExprKind::Not(inner) => (Head::Not, one(inner)),
            ExprKind::Lookahead(inner) => (Head::Lookahead, one(inner)),
            ExprKind::Lexical(inner) => (Head::Lexical, one(inner)),
            ExprKind::BackReference(_) => unreachable!("loading refuses one in an argument"),
            ExprKind::Labelled(_, inner) => return guarded(|| self.bind(inner, bindings, limit)),
        };
        let key = (head, self.bind_all(parts, bindings, limit)?);
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        let size = key.1.iter().fold(1, |sum, &part| self.get(part).size.saturating_add(sum));
        if size > limit {
            return Err(Limit::RuleInstances);
        }
        let id = ArgumentId(self.all.len() as u32);
        let (expr, bindings) = (expr.clone(), bindings.clone());
        self.all.push(Argument { expr, bindings, lowered: [None; 2], size });
        self.ids.insert(key, id);
        Ok(id)
    }
}
