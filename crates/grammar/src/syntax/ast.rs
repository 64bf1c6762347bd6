//! A grammar as it is written.

pub(crate) use crate::model::{Extension, Notes};
use crate::stack::guarded;
use crate::{Repetition, Span};

#[derive(Clone, Copy)]
pub(crate) struct Name<'s> {
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

pub(crate) struct Grammar<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) parent: Option<Name<'s>>,
    pub(crate) rules: Vec<Rule<'s>>,
    pub(crate) span: Span,
    pub(crate) notes: Notes,
}

pub(crate) struct Rule<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) parameters: Vec<Name<'s>>,
    pub(crate) description: Option<&'s str>,
    pub(crate) operator: Operator,
    pub(crate) alternatives: Vec<Alternative<'s>>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `=`
    Define,
    /// `:=`
    Override,
    /// `+=`
    Extend,
}

pub(crate) enum Alternative<'s> {
    Plain(Expr<'s>),
    /// `e -- name`
    Case(Expr<'s>, Name<'s>),
    /// `...`
    Splice(Span),
}

pub(crate) struct Expr<'s> {
    pub(crate) kind: ExprKind<'s>,
    pub(crate) span: Span,
}

pub(crate) enum ExprKind<'s> {
    Terminal(String),
    /// A terminal with a lone surrogate, quoted.
    Unmatchable(String),
    Range(u32, u32),
    Apply(Name<'s>, Vec<Expr<'s>>),
    Choice(Vec<Expr<'s>>),
    Sequence(Vec<Expr<'s>>),
    Repeat(Box<Expr<'s>>, Repetition),
    Not(Box<Expr<'s>>),
    Lookahead(Box<Expr<'s>>),
    Lexical(Box<Expr<'s>>),
    Labelled(Name<'s>, Box<Expr<'s>>),
    /// `$label`
    BackReference(Name<'s>),
    Parenthesized(Box<Expr<'s>>),
}

impl Alternative<'_> {
    pub(crate) fn span(&self) -> Span {
        match self {
            Alternative::Plain(expr) => expr.span,
            Alternative::Case(expr, name) => Span::new(expr.span.start(), name.span.end()),
            Alternative::Splice(span) => *span,
        }
    }
}

impl Drop for Expr<'_> {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Range(0, 0));
        guarded(|| drop(kind));
    }
}
