//! One open file of a language: its matcher, and what is known of its present text.

use std::cell::OnceCell;

use ohmic_grammar::{Matcher, Recovered, Span, Tree};

use super::Language;
use super::marks::Marks;
use super::scopes::Names;
use super::tokens::{self, Token};

pub(super) struct OpenFile {
    pub(super) matcher: Matcher,
    /// Dropped before an edit, so that the matcher gets its text and its nodes back to itself.
    pub(super) findings: Option<Findings>,
}

impl OpenFile {
    pub(super) fn analysis<'a>(&'a self, language: &'a Language) -> Analysis<'a> {
        Analysis { language, findings: self.findings.as_ref().expect("the file has been matched") }
    }
}

/// What has been worked out about one text.
pub(super) struct Findings {
    pub(super) recovered: Recovered,
    marks: OnceCell<Marks>,
    names: OnceCell<Names>,
}

impl Findings {
    pub(super) fn new(recovered: Recovered) -> Findings {
        Findings { recovered, marks: OnceCell::new(), names: OnceCell::new() }
    }
}

/// A text's findings, and the language to complete them with.
#[derive(Clone, Copy)]
pub(super) struct Analysis<'a> {
    pub(super) language: &'a Language<'a>,
    pub(super) findings: &'a Findings,
}

impl<'a> Analysis<'a> {
    pub(super) fn tree(self) -> &'a Tree {
        self.findings.recovered.tree()
    }

    pub(super) fn is_broken(self) -> bool {
        !self.findings.recovered.errors().is_empty()
    }

    pub(super) fn marks(self) -> &'a Marks {
        self.findings.marks.get_or_init(|| Marks::new(&self.language.configuration, self.tree()))
    }

    pub(super) fn names(self) -> &'a Names {
        self.findings.names.get_or_init(|| Names::new(self.marks(), self.tree().text()))
    }

    pub(super) fn tokens(self, part: Span) -> Vec<Token> {
        tokens::ordered(&self.language.lexicon, self.tree(), part)
    }
}
