//! An Ohm grammar that is ready to print.

mod layout;
mod spelling;
mod stubs;

pub(crate) use layout::print;
pub(crate) use stubs::{Stub, print as print_stubs};

use crate::peg::Hook;

pub(crate) struct File {
    pub name: String,
    pub header: Vec<Line>,
    pub rules: Vec<Rule>,
    pub footer: Vec<Line>,
    pub stubs: Vec<Stub>,
}

/// A line between rules.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Line {
    Comment(String),
    Blank,
}

#[derive(Default)]
pub(crate) struct Rule {
    pub comments: Vec<Line>,
    /// Whether the original has no blank line before it.
    pub follows_closely: bool,
    pub name: String,
    pub description: Option<String>,
    pub alternatives: Vec<Alternative>,
}

pub(crate) struct Alternative {
    pub expr: Expr,
    pub case: Option<String>,
    /// Lines of comment.
    pub remarks: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Terminal(Vec<u32>),
    Range(u32, u32),
    Apply(String, Vec<Expr>),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, u32, Option<u32>),
    Not(Box<Expr>),
    Lookahead(Box<Expr>),
    /// The name is missing on a plucked part until its rule is finished.
    Labelled(Option<String>, Box<Expr>),
    /// A part that should be one node, so that its text can be had. Gone once its rule is finished.
    Whole(Box<Expr>),
    BackReference(String),
    /// Says that its alternative needs a part in Rust. Gone once its rule is finished.
    Hook(Hook),
}

impl Expr {
    pub fn rule(name: &str) -> Expr {
        Expr::Apply(name.to_owned(), Vec::new())
    }

    /// Matches always, and gives no node.
    pub fn nothing() -> Expr {
        Expr::Sequence(Vec::new())
    }

    /// Matches never, and counts as consuming.
    pub fn never() -> Expr {
        Expr::rule("any").complement()
    }

    /// Any character that this does not match.
    pub fn complement(self) -> Expr {
        Expr::Sequence(vec![Expr::Not(self.into()), Expr::rule("any")])
    }

    /// A sequence without sequences inside it.
    pub fn sequence(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let flat = parts
            .into_iter()
            .flat_map(|part| if let Expr::Sequence(inner) = part { inner } else { vec![part] });
        Expr::only_or(flat.collect(), Expr::Sequence)
    }

    /// A choice without choices inside it.
    pub fn choice(branches: impl IntoIterator<Item = Expr>) -> Expr {
        let flat = branches
            .into_iter()
            .flat_map(|branch| if let Expr::Choice(inner) = branch { inner } else { vec![branch] });
        let flat: Vec<_> = flat.collect();
        if flat.is_empty() { Expr::never() } else { Expr::only_or(flat, Expr::Choice) }
    }

    /// A repetition, unless the bounds make it needless.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Expr {
        match max {
            Some(0) => Expr::nothing(),
            Some(1) if min == 1 => self,
            _ if self.is_nothing() => self,
            _ => Expr::Repeat(self.into(), min, max),
        }
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Expr::Sequence(parts) if parts.is_empty())
    }

    /// Whether it is one short word.
    pub fn is_atom(&self) -> bool {
        match self {
            Expr::Terminal(_) | Expr::Range(..) => true,
            Expr::Apply(_, arguments) => arguments.iter().all(|it| matches!(it, Expr::Terminal(_))),
            Expr::Sequence(_)
            | Expr::Choice(_)
            | Expr::Repeat(..)
            | Expr::Not(_)
            | Expr::Lookahead(_)
            | Expr::Labelled(..)
            | Expr::Whole(_)
            | Expr::BackReference(_)
            | Expr::Hook(_) => false,
        }
    }

    /// Whether it refers back to a label, and so cannot move to another rule.
    pub fn refers_back(&self) -> bool {
        matches!(self, Expr::BackReference(_)) || self.parts().iter().any(Expr::refers_back)
    }

    /// Removes every label and `Whole`, for a place where the nodes do not matter.
    pub fn remove_marks(&mut self) {
        while let Expr::Labelled(_, inner) | Expr::Whole(inner) = self {
            *self = inner.take();
        }
        self.parts_mut().iter_mut().for_each(Expr::remove_marks);
    }

    /// Moves it out, and leaves nothing.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::nothing())
    }

    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Terminal(_) | Expr::Range(..) | Expr::BackReference(_) | Expr::Hook(_) => &[],
            Expr::Apply(_, parts) | Expr::Sequence(parts) | Expr::Choice(parts) => parts,
            Expr::Repeat(inner, ..)
            | Expr::Not(inner)
            | Expr::Lookahead(inner)
            | Expr::Labelled(_, inner)
            | Expr::Whole(inner) => std::slice::from_ref(inner),
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Terminal(_) | Expr::Range(..) | Expr::BackReference(_) | Expr::Hook(_) => &mut [],
            Expr::Apply(_, parts) | Expr::Sequence(parts) | Expr::Choice(parts) => parts,
            Expr::Repeat(inner, ..)
            | Expr::Not(inner)
            | Expr::Lookahead(inner)
            | Expr::Labelled(_, inner)
            | Expr::Whole(inner) => std::slice::from_mut(inner),
        }
    }

    fn only_or(parts: Vec<Expr>, join: fn(Vec<Expr>) -> Expr) -> Expr {
        <[Expr; 1]>::try_from(parts).map_or_else(join, |[only]| only)
    }
}
