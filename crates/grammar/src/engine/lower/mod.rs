//! The small intermediate form that both the plain mode and the optimizer start from.
//!
//! Lowering settles the language's rules once: arguments are bound, so there is one [`Instance`]
//! for each distinct application; `#` is gone, and so are labels but for their captures; and each node says whether spaces are
//! skipped before it. Bodies are lowered on demand, since arguments can grow without end.

mod arguments;
mod capturing;
mod describe;
mod dynamic;
mod terminal;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use self::arguments::{Arguments, Bindings};
pub(crate) use self::dynamic::{Check, Dynamic};
pub(crate) use self::terminal::{CharacterClass, Terminal};
use super::captures::Capture;
use super::indentation;
use crate::model::Layout;
use crate::stack::guarded;
use crate::{Expr, ExprKind, Grammar, Limit, Primitive, Repetition, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InstanceId(pub(crate) u32);

/// An expression with its arguments bound.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) kind: TermKind,
    pub(crate) skips_spaces: bool,
    /// What to record when it has matched, from after any spaces on.
    pub(crate) captures: Option<Arc<[Capture]>>,
    /// Whether it or any part of it has captures.
    pub(crate) has_captures: bool,
    /// What the grammar says here.
    pub(crate) expr: Expr,
    bindings: Bindings,
    /// How many terms this is, with shared arguments spelt out.
    size: usize,
}

#[derive(Clone)]
pub(crate) enum TermKind {
    Terminal(Arc<Terminal>),
    Dynamic(Dynamic),
    Apply(InstanceId),
    Choice(Box<[TermId]>),
    Sequence(Box<[TermId]>),
    Repeat(TermId, Repetition),
    Not(TermId),
    Lookahead(TermId),
}

/// A rule with particular arguments.
#[derive(Clone)]
pub(crate) struct Instance {
    pub(crate) rule: RuleId,
    pub(crate) check: Option<Arc<Check>>,
    bindings: Bindings,
    body: Option<TermId>,
    /// Whether the body is a choice that the rule itself spells, rather than an argument.
    has_alternatives: bool,
}

/// Everything that one start rule has reached so far.
#[derive(Clone)]
pub(crate) struct Lowered {
    terms: Vec<Term>,
    instances: Vec<Instance>,
    instance_ids: FxHashMap<(RuleId, Bindings), InstanceId>,
    arguments: Arguments,
    /// The labels that are captured, by their slots.
    labels: IndexSet<String>,
    limit: usize,
    /// How many of the instances have arguments.
    pub(crate) parameterized: usize,
    /// The start rule, then the end of the input.
    pub(crate) root: TermId,
    pub(crate) start: InstanceId,
    /// The application of `spaces`, once anything skips.
    pub(crate) spaces: Option<TermId>,
}

/// Beyond this many terms, compiling would cost more than it is likely to save.
const LARGEST_CLOSED: usize = 1_000_000;
/// Instances of a huge rule count as several, by this many terms each.
const TERMS_IN_AN_INSTANCE: usize = 200;

impl TermId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl InstanceId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl TermKind {
    pub(crate) fn parts(&self) -> &[TermId] {
        match self {
            TermKind::Terminal(_) | TermKind::Dynamic(_) | TermKind::Apply(_) => &[],
            TermKind::Choice(parts) | TermKind::Sequence(parts) => parts,
            TermKind::Repeat(part, _) | TermKind::Not(part) | TermKind::Lookahead(part) => {
                std::slice::from_ref(part)
            }
        }
    }
}

impl Lowered {
    /// Lowers only the application `start`. `limit` bounds instances and the size of arguments.
    pub(crate) fn new(grammar: &Grammar, start: &Expr, limit: usize) -> Result<Lowered, Limit> {
        let mut lowered = Lowered {
            terms: Vec::new(),
            instances: Vec::new(),
            instance_ids: FxHashMap::default(),
            arguments: Arguments::default(),
            labels: IndexSet::new(),
            limit,
            parameterized: 0,
            root: TermId(0),
            start: InstanceId(0),
            spaces: None,
        };
        let is_syntactic = matches!(start.kind(), ExprKind::Apply { rule, .. } if grammar.rule_data(*rule).is_syntactic);
        let scope = Scope { grammar, bindings: &Bindings::default(), is_syntactic, rule: None };
        let expr = |kind| Expr::new(kind, start.source(), start.span());
        let mut end = expr(ExprKind::Primitive(Primitive::End));
        // Every text ends a logical line, also one that is only an expression.
        if grammar.0.layout == Some(Layout::LogicalLines) {
            let newline = expr(ExprKind::Primitive(Primitive::Newline));
            let newline = expr(ExprKind::Repeat(newline, Repetition::Optional));
            end = expr(ExprKind::Sequence(vec![newline, end]));
        }
        let parts = [lowered.lower(start, scope)?, lowered.lower(&end, scope)?];
        lowered.root = lowered.add(TermKind::Sequence(parts.into()), false, start, scope);
        Ok(lowered)
    }

    /// Lowers every instance in reach. Returns `None` if there are too many to compile.
    pub(crate) fn close(mut self, grammar: &Grammar) -> Option<Lowered> {
        let (mut next, mut size) = (0, 0);
        while next < self.instances.len() && size <= LARGEST_CLOSED {
            let body = self.lower_body(grammar, InstanceId(next as u32)).ok()?;
            size = self.term(body).size.saturating_add(size);
            next += 1;
        }
        (size <= LARGEST_CLOSED).then_some(self)
    }

    #[inline]
    pub(crate) fn term(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    pub(crate) fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.index()]
    }

    pub(crate) fn instance_ids(&self) -> impl ExactSizeIterator<Item = InstanceId> + use<> {
        (0..self.instances.len() as u32).map(InstanceId)
    }

    /// The instance of `spaces`, if anything skips.
    pub(crate) fn spaces_instance(&self) -> Option<InstanceId> {
        self.applied(self.spaces?)
    }

    /// The instance that a term applies, if it is an application.
    pub(crate) fn applied(&self, term: TermId) -> Option<InstanceId> {
        if let TermKind::Apply(instance) = self.term(term).kind { Some(instance) } else { None }
    }

    /// The body, unless it is still to be lowered.
    pub(crate) fn body(&self, id: InstanceId) -> Option<TermId> {
        self.instance(id).body
    }

    /// The alternatives of the body, as [`Expr::alternatives`] counts them.
    pub(crate) fn alternatives(&self, id: InstanceId) -> &[TermId] {
        let instance = self.instance(id);
        match instance.body {
            Some(body) if instance.has_alternatives => self.term(body).kind.parts(),
            _ => instance.body.as_slice(),
        }
    }

    /// The parts of a sequence, or else the term alone.
    pub(crate) fn factors<'a>(&'a self, term: &'a TermId) -> &'a [TermId] {
        match self.term(*term) {
            Term { kind: TermKind::Sequence(parts), skips_spaces: false, .. } => parts,
            _ => std::slice::from_ref(term),
        }
    }

    pub(crate) fn lower_body(
        &mut self,
        grammar: &Grammar,
        id: InstanceId,
    ) -> Result<TermId, Limit> {
        let Instance { rule: rule_id, bindings, .. } = self.instance(id).clone();
        let rule = grammar.rule_data(rule_id);
        let scope = Scope {
            grammar,
            bindings: &bindings,
            is_syntactic: rule.is_syntactic,
            rule: Some(rule_id),
        };
        let before = self.terms.len();
        let body = self.lower(&rule.body, scope)?;
        let condition = grammar.0.hooks.conditions.get(&rule_id);
        let body = self.with_captures(rule, body, condition.map_or(&[], |it| &it.labels));
        let check = condition.map(|condition| {
            let slots = condition.labels.iter().map(|label| self.slot(label)).collect();
            Arc::new(Check { condition: condition.clone(), slots })
        });
        if !bindings.is_empty() {
            self.parameterized += (self.terms.len() - before) / TERMS_IN_AN_INSTANCE;
            if self.parameterized > self.limit {
                return Err(Limit::RuleInstances);
            }
        }
        let instance = &mut self.instances[id.index()];
        (instance.body, instance.check) = (Some(body), check);
        instance.has_alternatives = matches!(rule.body.kind(), ExprKind::Choice(_));
        Ok(body)
    }

    fn lower(&mut self, expr: &Expr, scope: Scope<'_>) -> Result<TermId, Limit> {
        let terminal = |terminal| TermKind::Terminal(Arc::new(terminal));
        let kind = match expr.kind() {
            ExprKind::Terminal(text) => terminal(Terminal::Literal(text.as_bytes().into())),
            ExprKind::Unmatchable(_) => terminal(Terminal::never()),
            ExprKind::BackReference(label) => {
                TermKind::Dynamic(Dynamic::BackReference(self.slot(label)))
            }
            ExprKind::Primitive(Primitive::Scanner) => {
                let rule = scope.rule.expect("a scanner is the body of a rule");
                TermKind::Dynamic(Dynamic::Scanner(
                    rule,
                    scope.grammar.0.hooks.scanners[&rule].clone(),
                ))
            }
            ExprKind::Range(first, last) => terminal(Terminal::range(*first, *last)),
            ExprKind::Primitive(primitive) => match self.primitive(*primitive, scope) {
                Some(primitive) => TermKind::Terminal(primitive),
                None => return self.lower_apply_syntactic(expr, scope),
            },
            ExprKind::Apply { rule, arguments, .. } => self.apply(*rule, arguments, scope)?,
            ExprKind::Parameter { index, arguments, .. } if arguments.is_empty() => {
                return self.lower_argument(*index, expr, scope);
            }
            ExprKind::Parameter { index, arguments, .. } => {
                match self.arguments.rule(scope.bindings, *index) {
                    Some(rule) => self.apply(rule, arguments, scope)?,
                    None => terminal(Terminal::never()),
                }
            }
            ExprKind::Choice(parts) => TermKind::Choice(self.lower_all(parts, scope)?),
            ExprKind::Sequence(parts) => TermKind::Sequence(self.lower_all(parts, scope)?),
            ExprKind::Repeat(inner, count) => TermKind::Repeat(self.inner(inner, scope)?, *count),
            ExprKind::Not(inner) => TermKind::Not(self.inner(inner, scope)?),
            ExprKind::Lookahead(inner) => TermKind::Lookahead(self.inner(inner, scope)?),
            ExprKind::Lexical(inner) => {
                return self.inner(inner, Scope { is_syntactic: false, ..scope });
            }
            ExprKind::Labelled(_, inner) => return self.inner(inner, scope),
        };
        let is_item =
            matches!(kind, TermKind::Terminal(_) | TermKind::Dynamic(_) | TermKind::Apply(_));
        let skips_spaces = is_item && scope.is_syntactic;
        if skips_spaces {
            self.need_spaces(expr, scope)?;
        }
        Ok(self.add(kind, skips_spaces, expr, scope))
    }

    fn inner(&mut self, expr: &Expr, scope: Scope<'_>) -> Result<TermId, Limit> {
        guarded(|| self.lower(expr, scope))
    }

    fn lower_all(&mut self, parts: &[Expr], scope: Scope<'_>) -> Result<Box<[TermId]>, Limit> {
        guarded(|| parts.iter().map(|part| self.lower(part, scope)).collect())
    }

    /// An argument is matched in the context where its parameter is used.
    fn lower_argument(
        &mut self,
        index: usize,
        at: &Expr,
        scope: Scope<'_>,
    ) -> Result<TermId, Limit> {
        let Some(&id) = scope.bindings.get(index) else {
            return Ok(self.add(TermKind::Terminal(Arc::new(Terminal::never())), false, at, scope));
        };
        let argument = self.arguments.get(id);
        if let Some(term) = argument.lowered[usize::from(scope.is_syntactic)] {
            return Ok(term);
        }
        let (expr, bindings) = (argument.expr.clone(), argument.bindings.clone());
        let term = self.inner(&expr, Scope { bindings: &bindings, ..scope })?;
        self.arguments.get_mut(id).lowered[usize::from(scope.is_syntactic)] = Some(term);
        Ok(term)
    }

    fn lower_apply_syntactic(&mut self, expr: &Expr, scope: Scope<'_>) -> Result<TermId, Limit> {
        let application = self.lower_argument(0, expr, scope)?;
        self.need_spaces(expr, scope)?;
        let nothing = Expr::new(ExprKind::Sequence(Vec::new()), expr.source(), expr.span());
        let trailing = self.add(TermKind::Sequence([].into()), true, &nothing, scope);
        Ok(self.add(TermKind::Sequence([application, trailing].into()), false, expr, scope))
    }

    fn primitive(&self, primitive: Primitive, scope: Scope<'_>) -> Option<Arc<Terminal>> {
        let argument = self.arguments.text(scope.bindings, 0);
        Some(Arc::new(match primitive {
            Primitive::Any => Terminal::range(0, char::MAX.into()),
            Primitive::End => Terminal::End,
            Primitive::Lower => return Some(terminal::LOWER.clone()),
            Primitive::Upper => return Some(terminal::UPPER.clone()),
            Primitive::UnicodeLtmo => return Some(terminal::OTHER_LETTERS.clone()),
            Primitive::UnicodeChar => Terminal::properties(argument.as_slice()),
            Primitive::CaseInsensitive => argument.map_or_else(Terminal::never, Terminal::any_case),
            Primitive::Indent => Terminal::Literal([indentation::INDENT].into()),
            Primitive::Dedent => Terminal::Literal([indentation::DEDENT].into()),
            Primitive::Newline => Terminal::Literal([indentation::NEWLINE].into()),
            Primitive::ApplySyntactic | Primitive::Scanner => return None,
        }))
    }

    fn apply(
        &mut self,
        rule: RuleId,
        arguments: &[Expr],
        scope: Scope<'_>,
    ) -> Result<TermKind, Limit> {
        let key = (rule, self.arguments.bind_all(arguments, scope.bindings, self.limit)?);
        if let Some(&id) = self.instance_ids.get(&key) {
            return Ok(TermKind::Apply(id));
        }
        self.parameterized += usize::from(!arguments.is_empty());
        if self.parameterized > self.limit {
            return Err(Limit::RuleInstances);
        }
        let id = InstanceId(self.instances.len() as u32);
        let bindings = key.1.clone();
        self.instances.push(Instance {
            rule,
            check: None,
            bindings,
            body: None,
            has_alternatives: false,
        });
        self.instance_ids.insert(key, id);
        Ok(TermKind::Apply(id))
    }

    fn need_spaces(&mut self, near: &Expr, scope: Scope<'_>) -> Result<(), Limit> {
        if self.spaces.is_none()
            && let Some(rule) = scope.grammar.rule_id("spaces")
        {
            let kind = ExprKind::Apply { rule, name: "spaces".to_owned(), arguments: Vec::new() };
            let expr = Expr::new(kind, near.source(), near.span());
            self.spaces = Some(self.lower(&expr, Scope { is_syntactic: false, ..scope })?);
        }
        Ok(())
    }

    fn add(&mut self, kind: TermKind, skips_spaces: bool, expr: &Expr, scope: Scope<'_>) -> TermId {
        let size =
            kind.parts().iter().fold(1, |sum, &part| self.term(part).size.saturating_add(sum));
        let (expr, bindings) = (expr.clone(), scope.bindings.clone());
        // The failures of the plain mode keep three flags beside the number of a term.
        assert!(self.terms.len() < 1 << 29, "memory ends long before the numbers of terms do");
        self.terms.push(Term {
            kind,
            skips_spaces,
            captures: None,
            has_captures: false,
            expr,
            bindings,
            size,
        });
        TermId(self.terms.len() as u32 - 1)
    }
}

#[derive(Clone, Copy)]
struct Scope<'a> {
    grammar: &'a Grammar,
    bindings: &'a Bindings,
    is_syntactic: bool,
    /// The rule whose body this is part of.
    rule: Option<RuleId>,
}
