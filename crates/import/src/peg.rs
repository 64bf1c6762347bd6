//! A grammar as it was written, in terms that fit every notation.

use ohmic_grammar::{Source, Span};

pub(crate) struct Document {
    pub source: Source,
    /// The name that the file declares.
    pub name: Option<String>,
    /// The end of the declaration or the initializers that come before the rules, else 0.
    pub preamble_end: usize,
    pub has_initializer: bool,
    /// Whether a rule may be defined again, and then only the last definition counts.
    pub allows_redefinition: bool,
    /// Never empty.
    pub rules: Vec<Rule>,
    pub comments: Vec<Comment>,
}

pub(crate) struct Rule {
    pub name: String,
    pub name_span: Span,
    pub description: Option<String>,
    pub body: Expr,
    pub actions: Vec<Span>,
    pub span: Span,
}

pub(crate) struct Comment {
    pub span: Span,
    /// The text without the marks that make it a comment.
    pub lines: Vec<String>,
    /// Whether a token stands before it on its line.
    pub follows_token: bool,
}

/// Readers bound the depth, so it is safe to recurse over an expression.
pub(crate) struct Expr {
    pub kind: Kind,
    pub span: Span,
}

pub(crate) enum Kind {
    Any,
    /// `points` may hold lone surrogates.
    Literal {
        points: Vec<u32>,
        ignores_case: bool,
    },
    Class(Class),
    Reference(String),
    /// Code that decides whether the match goes on.
    Predicate,
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Box<Repeat>),
    Not(Box<Expr>),
    Lookahead(Box<Expr>),
    /// The value is the matched text.
    Text(Box<Expr>),
    /// Without a name, this marks the part that is its sequence's value.
    Labelled(Option<String>, Box<Expr>),
}

pub(crate) struct Repeat {
    pub operand: Expr,
    pub count: Count,
    pub delimiter: Option<Expr>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Count {
    pub min: u32,
    pub max: Option<u32>,
    /// Whether one match too many is a failure, not input for what follows.
    pub fails_on_more: bool,
    /// The place of a count that code computes. Such a bound is open in `min` and `max`.
    pub computed: Option<Span>,
}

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

impl Document {
    /// Says what code was left out.
    pub fn note(&self) -> Option<String> {
        let rules = self.rules.iter().filter(|rule| !rule.actions.is_empty());
        let names: Vec<_> = rules.map(|rule| format!("`{}`", rule.name)).collect();
        let initializer = self.has_initializer.then(|| "the initializer".to_owned());
        let actions = (!names.is_empty()).then(|| format!("the actions of {}", names.join(", ")));
        let parts: Vec<_> = initializer.into_iter().chain(actions).collect();
        (!parts.is_empty()).then(|| format!("left out {}", parts.join(" and ")))
    }
}

impl Expr {
    /// The branches of a choice, or else the expression itself.
    pub fn alternatives(&self) -> &[Expr] {
        match &self.kind {
            Kind::Choice(alternatives) => alternatives,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn has_labels(&self) -> bool {
        let mut found = false;
        self.visit(&mut |expr| found |= matches!(expr.kind, Kind::Labelled(..)));
        found
    }

    /// Visits this expression and all inside it, in the order of the text.
    pub fn visit<'e>(&'e self, visitor: &mut impl FnMut(&'e Expr)) {
        visitor(self);
        match &self.kind {
            Kind::Sequence(parts) | Kind::Choice(parts) => {
                parts.iter().for_each(|part| part.visit(visitor));
            }
            Kind::Repeat(repeat) => {
                repeat.operand.visit(visitor);
                repeat.delimiter.iter().for_each(|delimiter| delimiter.visit(visitor));
            }
            Kind::Not(inner)
            | Kind::Lookahead(inner)
            | Kind::Text(inner)
            | Kind::Labelled(_, inner) => inner.visit(visitor),
            _ => {}
        }
    }
}
