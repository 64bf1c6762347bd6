//! Parsing expressions, with names resolved.

use std::sync::Arc;

use super::RuleId;
use crate::stack::guarded;
use crate::{Source, Span};

/// A rule's body, or a part of one. Cheap to clone.
///
/// Parentheses leave no trace: a choice directly in a choice, or a sequence directly in a
/// sequence, is flattened, and one of a single part is that part. `+=` and `...` are spelt out.
///
/// `Display` writes it in Ohm's syntax.
#[derive(Clone)]
pub struct Expr(Arc<ExprData>);

struct ExprData {
    kind: ExprKind,
    arity: usize,
    source: Source,
    span: Span,
}

/// What an [`Expr`] is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ExprKind {
    /// `"text"`, with its escapes decoded.
    Terminal(String),
    /// A terminal with a lone surrogate, which never matches. Holds its quoted form.
    Unmatchable(String),
    /// `"a".."z"`: the first and the last code point as written, surrogates too.
    Range(u32, u32),
    /// `name` or `name<arguments>`. As an argument, a parameterized rule may stand without its own.
    #[non_exhaustive]
    Apply {
        /// The rule, in whichever grammar is matching.
        rule: RuleId,
        /// The rule's name.
        name: String,
        /// The arguments.
        arguments: Vec<Expr>,
    },
    /// A parameter of the enclosing rule. It has arguments where it stands for a rule.
    #[non_exhaustive]
    Parameter {
        /// Its place among the rule's parameters.
        index: usize,
        /// Its name.
        name: String,
        /// The arguments.
        arguments: Vec<Expr>,
    },
    /// `a | b`
    Choice(Vec<Expr>),
    /// `a b`, or nothing at all.
    Sequence(Vec<Expr>),
    /// `e?`, `e*`, `e+` or `e{2,5}`
    Repeat(Expr, Repetition),
    /// `~e`
    Not(Expr),
    /// `&e`
    Lookahead(Expr),
    /// `#e`
    Lexical(Expr),
    /// `label:e`
    Labelled(String, Expr),
    /// A rule's body that the language cannot spell.
    Primitive(Primitive),
    /// `$label`
    BackReference(String),
}

/// How often a repeated expression matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repetition {
    /// `e?`
    Optional,
    /// `e*`
    ZeroOrMore,
    /// `e+`
    OneOrMore,
    /// `e{2}`, `e{2,5}` or `e{2,}`: the least and the most.
    Counted(u32, Option<u32>),
}

/// The body of the built-in rule of the same name, or a scanner. Each has arity 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// One code point.
    Any,
    /// The end of the input.
    End,
    /// Category Ll.
    Lower,
    /// Category Lu.
    Upper,
    /// Category Lt, Lm or Lo.
    UnicodeLtmo,
    /// The category or property that the rule's argument names.
    UnicodeChar,
    /// The rule's argument, in any case.
    CaseInsensitive,
    /// The rule's argument, then `spaces`.
    ApplySyntactic,
    /// The start of an indented block.
    Indent,
    /// The end of an indented block.
    Dedent,
    /// The end of a logical line.
    Newline,
    /// A scanner, which is written in Rust and stands in for the body of any lexical rule.
    Scanner,
}

impl Expr {
    /// What this expression is.
    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    /// How many nodes it gives.
    pub fn arity(&self) -> usize {
        self.0.arity
    }

    /// The text that it is written in.
    pub fn source(&self) -> &Source {
        &self.0.source
    }

    /// Where it is written in [`source`](Expr::source).
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The alternatives of a choice, or else this expression alone.
    pub fn alternatives(&self) -> &[Expr] {
        if let ExprKind::Choice(all) = self.kind() { all } else { std::slice::from_ref(self) }
    }

    /// The expressions directly inside this one: its parts, its operand or its arguments.
    pub fn parts(&self) -> &[Expr] {
        match self.kind() {
            ExprKind::Apply { arguments: parts, .. }
            | ExprKind::Parameter { arguments: parts, .. }
            | ExprKind::Choice(parts)
            | ExprKind::Sequence(parts) => parts,
            ExprKind::Repeat(inner, _)
            | ExprKind::Not(inner)
            | ExprKind::Lookahead(inner)
            | ExprKind::Lexical(inner)
            | ExprKind::Labelled(_, inner) => std::slice::from_ref(inner),
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Primitive(_) => &[],
        }
    }

    /// This expression and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    /// The rule that it applies, if it is an application.
    pub(crate) fn applied_rule(&self) -> Option<RuleId> {
        if let ExprKind::Apply { rule, .. } = self.kind() { Some(*rule) } else { None }
    }

    /// The same for clones of one expression, and different for all others that are alive.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Stands for an application that has an error, so that checking can go on without echoes.
    pub(crate) fn invalid(source: &Source, span: Span) -> Expr {
        Expr::new(ExprKind::Unmatchable(String::new()), source, span)
    }

    pub(crate) fn is_invalid(&self) -> bool {
        matches!(self.kind(), ExprKind::Unmatchable(quoted) if quoted.is_empty())
    }

    pub(crate) fn new(kind: ExprKind, source: &Source, span: Span) -> Expr {
        let arity = match &kind {
            ExprKind::Choice(parts) => parts.first().map_or(0, Expr::arity),
            ExprKind::Sequence(parts) => parts.iter().map(Expr::arity).sum(),
            ExprKind::Not(_) => 0,
            ExprKind::Repeat(inner, _)
            | ExprKind::Lookahead(inner)
            | ExprKind::Lexical(inner)
            | ExprKind::Labelled(_, inner) => inner.arity(),
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Primitive(_) => 1,
        };
        Expr(Arc::new(ExprData { kind, arity, source: source.clone(), span }))
    }
}

impl Drop for ExprData {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Range(0, 0));
        guarded(|| drop(kind));
    }
}

impl Repetition {
    /// The least number of matches.
    pub fn min(self) -> u32 {
        match self {
            Repetition::Optional | Repetition::ZeroOrMore => 0,
            Repetition::OneOrMore => 1,
            Repetition::Counted(min, _) => min,
        }
    }

    /// The greatest number of matches, if there is one.
    pub fn max(self) -> Option<u32> {
        match self {
            Repetition::Optional => Some(1),
            Repetition::ZeroOrMore | Repetition::OneOrMore => None,
            Repetition::Counted(_, max) => max,
        }
    }
}
