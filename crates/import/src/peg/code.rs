//! Code that decides what matches, and the hooks that stand for it in Rust.

use ohmic_grammar::Span;

/// `&{ … }` or `!{ … }`
#[derive(Clone, PartialEq)]
pub(crate) struct Predicate {
    pub span: Span,
    pub code: Span,
    /// The truth of the code for which it passes.
    pub wants: bool,
    /// This and the next two are known once the predicate has proved to need Rust.
    pub reads: Vec<Label>,
    /// Whether it stands under an odd number of `!`.
    pub is_negated: bool,
    /// Whether no condition could see all that it reads.
    pub needs_scanner: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Label {
    pub name: String,
    /// Where its item starts, which tells it from another of the same name.
    pub anchor: usize,
}

/// Marks an alternative as the rule for a condition or a scanner.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Hook {
    pub job: Job,
    pub losses: Vec<Loss>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Job {
    /// Accepts a match if the code, which reads `labels`, has the truth `wants`.
    Condition {
        labels: Vec<String>,
        wants: bool,
    },
    Scanner,
}

/// Code that the grammar lacks until it has its hook.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Loss {
    /// `passes` says what it does until then.
    Predicate {
        span: Span,
        passes: bool,
    },
    Count(Span),
}

impl Predicate {
    pub fn new(span: Span, code: Span, wants: bool) -> Predicate {
        Predicate { span, code, wants, reads: Vec::new(), is_negated: false, needs_scanner: false }
    }

    /// Under `!`, its rule stands for its opposite.
    pub fn condition(&self) -> Hook {
        let labels = self.reads.iter().map(|label| label.name.clone()).collect();
        let job = Job::Condition { labels, wants: self.wants != self.is_negated };
        Hook { job, losses: vec![self.loss()] }
    }

    pub fn loss(&self) -> Loss {
        Loss::Predicate { span: self.span, passes: !self.is_negated }
    }
}

impl Job {
    /// The last word in the name of its rule.
    pub fn role(&self) -> &'static str {
        match self {
            Job::Condition { .. } => "checked",
            Job::Scanner => "scanned",
        }
    }
}

impl Loss {
    pub fn span(self) -> Span {
        match self {
            Loss::Predicate { span, .. } | Loss::Count(span) => span,
        }
    }
}
