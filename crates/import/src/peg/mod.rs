//! A grammar as it was written, in terms that fit every notation.

mod code;
mod expression;

use ohmic_grammar::{Source, Span};

pub(crate) use code::{Hook, Job, Label, Loss, Predicate};
pub(crate) use expression::{Class, Count, Expr, Helper, Kind, Member, Repeat};

pub(crate) struct Document {
    pub source: Source,
    /// The name that the file declares.
    pub name: Option<String>,
    /// The end of the declaration or the initializers that come before the rules, else 0.
    pub preamble_end: usize,
    pub initializers: Vec<Span>,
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

impl Document {
    /// Says what code was left out.
    pub fn note(&self) -> Option<String> {
        let rules = self.rules.iter().filter(|rule| !rule.actions.is_empty());
        let names: Vec<_> = rules.map(|rule| format!("`{}`", rule.name)).collect();
        let initializer = (!self.initializers.is_empty()).then(|| "the initializer".to_owned());
        let actions = (!names.is_empty()).then(|| format!("the actions of {}", names.join(", ")));
        let parts: Vec<_> = initializer.into_iter().chain(actions).collect();
        (!parts.is_empty()).then(|| format!("left out {}", parts.join(" and ")))
    }
}
