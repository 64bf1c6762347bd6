//! Parsing expressions, from how they are read to how they are once their code is gone.

use ohmic_grammar::Span;

use super::{Hook, Label, Predicate};

/// Readers bound the depth, so it is safe to recurse over an expression.
#[derive(Clone, PartialEq)]
pub(crate) struct Expr {
    pub kind: Kind,
    /// Empty for one that the importer made.
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    Any,
    /// `points` may hold lone surrogates.
    Literal {
        points: Vec<u32>,
        ignores_case: bool,
    },
    Class(Class),
    Reference(String),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Box<Repeat>),
    Not(Box<Expr>),
    Lookahead(Box<Expr>),
    /// The value is the matched text.
    Text(Box<Expr>),
    /// Without a name, this marks the part that is its sequence's value.
    Labelled(Option<String>, Box<Expr>),

    // The module `code` removes these three.
    Predicate(Predicate),
    /// A sequence, and the code that gives its value.
    Action(Box<Expr>, Span),
    /// The answer of the guard with this number, until that is in place.
    Question(usize),

    // And it adds these.
    BackReference(String),
    Helper(Box<Helper>),
    Hook(Hook),
}

/// A part that gets a rule of its own.
#[derive(Clone, PartialEq)]
pub(crate) struct Helper {
    /// What its name starts with, if not with that of the rule. Then all rules share it.
    pub stem: Option<String>,
    pub role: String,
    pub body: Expr,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Repeat {
    pub operand: Expr,
    pub count: Count,
    pub delimiter: Option<Expr>,
    /// The labels that a computed count reads, once that has proved to need Rust.
    pub reads: Vec<Label>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Count {
    pub min: u32,
    pub max: Option<u32>,
    /// Whether it is written `?`, so that its value is not an array.
    pub is_optional: bool,
    /// Whether one match too many is a failure, not input for what follows.
    pub fails_on_more: bool,
    /// The place of a count that code computes. Such a bound is open in `min` and `max`.
    pub computed: Option<Span>,
    /// That code, for each of the two bounds.
    pub code: [Option<Span>; 2],
    /// Whether a scanner stands for that code.
    pub is_scanned: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Class {
    pub members: Vec<Member>,
    pub is_negated: bool,
    pub ignores_case: bool,
    /// Whether it matches a code point, not a UTF-16 code unit.
    pub is_unicode: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Member {
    Range(u32, u32),
    /// A general category or a binary property.
    Property(String),
    /// The ranges of a script, which Ohm cannot name.
    Script(Vec<(u32, u32)>),
    Complement(Vec<Member>),
}

impl Helper {
    /// The role of a choice among the words of a table.
    pub const WORDS: &str = "words";

    pub fn new(role: &str, body: Expr) -> Helper {
        Helper { stem: None, role: role.to_owned(), body }
    }
}

impl Repeat {
    pub fn new(operand: Expr, count: Count, delimiter: Option<Expr>) -> Repeat {
        Repeat { operand, count, delimiter, reads: Vec::new() }
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr { kind, span: Span::default() }
    }
}

impl From<Helper> for Expr {
    fn from(helper: Helper) -> Expr {
        Kind::Helper(helper.into()).into()
    }
}

impl Expr {
    pub fn always() -> Expr {
        Kind::Sequence(Vec::new()).into()
    }

    pub fn never() -> Expr {
        Kind::Choice(Vec::new()).into()
    }

    pub fn constant(passes: bool) -> Expr {
        if passes { Expr::always() } else { Expr::never() }
    }

    /// The only part, or a sequence without sequences inside it.
    pub fn sequence(parts: Vec<Expr>) -> Expr {
        let flat = parts.into_iter().flat_map(|part| {
            if let Kind::Sequence(inner) = part.kind { inner } else { vec![part] }
        });
        let mut sequence = Expr::from(Kind::Sequence(flat.collect()));
        sequence.unwrap_single();
        sequence
    }

    /// The only branch, or a choice.
    pub fn choice(branches: Vec<Expr>) -> Expr {
        <[Expr; 1]>::try_from(branches).map_or_else(|all| Kind::Choice(all).into(), |[only]| only)
    }

    pub fn negated(self) -> Expr {
        Kind::Not(self.into()).into()
    }

    pub fn is_always(&self) -> bool {
        matches!(&self.kind, Kind::Sequence(items) if items.is_empty())
    }

    pub fn is_never(&self) -> bool {
        matches!(&self.kind, Kind::Choice(branches) if branches.is_empty())
    }

    /// Whether it is a lookahead or a predicate.
    pub fn is_zero_width(&self) -> bool {
        match &self.kind {
            Kind::Labelled(_, inner) => inner.is_zero_width(),
            Kind::Not(_) | Kind::Lookahead(_) | Kind::Predicate(_) => true,
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Repeat(_)
            | Kind::Text(_)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Hook(_)
            | Kind::Helper(_) => false,
        }
    }

    /// The branches of a choice, or else the expression itself.
    pub fn alternatives(&self) -> &[Expr] {
        if let Kind::Choice(alternatives) = &self.kind
            && !alternatives.is_empty()
        {
            alternatives
        } else {
            std::slice::from_ref(self)
        }
    }

    /// The name that an item has in its sequence.
    pub fn label(&self) -> Option<&str> {
        match &self.kind {
            Kind::Labelled(Some(name), _) => Some(name),
            Kind::Labelled(None, inner) => inner.label(),
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Repeat(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Text(_)
            | Kind::Predicate(_)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_) => None,
        }
    }

    pub fn has_labels(&self) -> bool {
        self.any(|expr| matches!(expr.kind, Kind::Labelled(..)))
    }

    /// The code of a predicate or a computed count.
    pub fn code(&self) -> Option<Span> {
        match &self.kind {
            Kind::Predicate(predicate) => Some(predicate.code),
            Kind::Repeat(repeat) => repeat.count.computed,
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Text(_)
            | Kind::Labelled(..)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_) => None,
        }
    }

    /// The labels that its code reads, and whether that takes a scanner, until it has a hook.
    pub fn pending_reads(&self) -> Option<(&[Label], bool)> {
        match &self.kind {
            Kind::Predicate(predicate) => Some((&predicate.reads, predicate.needs_scanner)),
            Kind::Repeat(repeat) if !repeat.count.is_scanned => Some((&repeat.reads, true)),
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Sequence(_)
            | Kind::Choice(_)
            | Kind::Repeat(_)
            | Kind::Not(_)
            | Kind::Lookahead(_)
            | Kind::Text(_)
            | Kind::Labelled(..)
            | Kind::Action(..)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Helper(_)
            | Kind::Hook(_) => None,
        }
    }

    /// Moves it out, and leaves nothing.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::always())
    }

    /// Replaces a sequence of one item by that item.
    pub fn unwrap_single(&mut self) {
        if let Kind::Sequence(items) = &mut self.kind
            && let [only] = &mut items[..]
        {
            self.kind = only.take().kind;
        }
    }

    /// The number of expressions in it.
    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Expr::size).sum::<usize>()
    }

    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found = found || test(expr));
        found
    }

    /// Visits this expression and all inside it, in the order of the text.
    pub fn visit<'e>(&'e self, visitor: &mut impl FnMut(&'e Expr)) {
        visitor(self);
        self.parts().into_iter().for_each(|part| part.visit(visitor));
    }

    pub fn parts(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter().collect(),
            Kind::Repeat(repeat) => {
                [&repeat.operand].into_iter().chain(&repeat.delimiter).collect()
            }
            Kind::Not(inner)
            | Kind::Lookahead(inner)
            | Kind::Text(inner)
            | Kind::Labelled(_, inner)
            | Kind::Action(inner, _) => vec![inner],
            Kind::Helper(helper) => vec![&helper.body],
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Predicate(_)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Hook(_) => Vec::new(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter_mut().collect(),
            Kind::Repeat(repeat) => {
                [&mut repeat.operand].into_iter().chain(&mut repeat.delimiter).collect()
            }
            Kind::Not(inner)
            | Kind::Lookahead(inner)
            | Kind::Text(inner)
            | Kind::Labelled(_, inner)
            | Kind::Action(inner, _) => vec![inner],
            Kind::Helper(helper) => vec![&mut helper.body],
            Kind::Any
            | Kind::Literal { .. }
            | Kind::Class(_)
            | Kind::Reference(_)
            | Kind::Predicate(_)
            | Kind::Question(_)
            | Kind::BackReference(_)
            | Kind::Hook(_) => Vec::new(),
        }
    }
}
