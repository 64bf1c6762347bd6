//! What a name in a grammar stands for, and where else that is named.
//!
//! Rules are late bound, so a rule, its overrides and its extensions are one thing. It is known by
//! its *origin*, the eldest grammar that declares it.

use std::rc::Rc;

use super::index::{Name, Role};
use super::workspace::{File, GrammarRef, Workspace};
use crate::service::Place;

/// A name in a file, with the lineage of its grammar.
#[derive(Clone, Copy)]
pub(super) struct Named<'n> {
    pub(super) name: &'n Name,
    pub(super) lineage: &'n [GrammarRef],
}

/// Equal for the names of one thing.
#[derive(PartialEq)]
pub(super) enum Meaning<'n> {
    Grammar(&'n GrammarRef),
    Rule {
        origin: &'n GrammarRef,
        name: &'n str,
    },
    Parameter {
        grammar: &'n GrammarRef,
        rule: usize,
        name: &'n str,
    },
    /// Each case is a rule, with labels of its own. The other alternatives share theirs.
    Label {
        grammar: &'n GrammarRef,
        rule: usize,
        case: Option<usize>,
        name: &'n str,
    },
}

impl<'n> Named<'n> {
    pub(super) fn file(self) -> &'n Rc<File> {
        &self.lineage[0].file
    }

    pub(super) fn place(self) -> Place {
        self.file().place(self.name.span)
    }

    /// `None` if it is not declared.
    pub(super) fn meaning(self) -> Option<Meaning<'n>> {
        let (grammar, rule, name) = (&self.lineage[0], self.name.rule, self.name.text.as_str());
        Some(match self.name.role {
            Role::Grammar if self.name.is_declaration => Meaning::Grammar(grammar),
            Role::Grammar => Meaning::Grammar(self.lineage.get(1).filter(|it| it.name() == name)?),
            Role::Rule | Role::Case => Meaning::Rule { origin: self.origin(name)?, name },
            Role::Parameter => Meaning::Parameter { grammar, rule, name },
            Role::Label => {
                let alternatives = &grammar.file.index.rule_of(self.name).alternatives;
                let case = alternatives.get(self.name.alternative).and_then(|it| it.case);
                Meaning::Label { grammar, rule, case: case.map(|_| self.name.alternative), name }
            }
        })
    }

    /// The eldest grammar of the lineage that declares the rule `name`.
    pub(super) fn origin(self, name: &str) -> Option<&'n GrammarRef> {
        self.lineage.iter().rfind(|grammar| grammar.declaration(name).is_some())
    }

    /// The declaration that holds here. From an override, that is the one it overrides.
    pub(super) fn definition(self) -> Option<Place> {
        let declared = |grammar: &GrammarRef| {
            Some(grammar.file.place(grammar.declaration(&self.name.text)?.span))
        };
        match self.meaning()? {
            Meaning::Grammar(grammar) => Some(grammar.file.place(grammar.entry().name)),
            Meaning::Rule { .. } if self.name.is_declaration => {
                self.lineage[1..].iter().find_map(declared).or(Some(self.place()))
            }
            Meaning::Rule { .. } => self.lineage.iter().find_map(declared),
            _ => {
                let index = &self.file().index;
                let declaration =
                    index.names[index.rule_of(self.name).names.clone()].iter().rfind(|it| {
                        (it.role, &it.text, it.is_declaration)
                            == (self.name.role, &self.name.text, true)
                            && it.span <= self.name.span
                    });
                Some(self.file().place(declaration?.span))
            }
        }
    }
}

/// Some files, with the lineage of each of their grammars.
pub(super) struct Family(Vec<(Rc<File>, Vec<Vec<GrammarRef>>)>);

impl Family {
    pub(super) fn new(workspace: Workspace, files: Vec<Rc<File>>) -> Family {
        let with_lineages = |file: Rc<File>| {
            let lineages = file.grammars().map(|grammar| workspace.lineage(grammar)).collect();
            (file, lineages)
        };
        Family(files.into_iter().map(with_lineages).collect())
    }

    /// The name at `offset` in the first file.
    pub(super) fn name_at(&self, offset: usize) -> Option<Named<'_>> {
        let (file, lineages) = self.0.first()?;
        file.index.name_at(offset).map(|name| Named { name, lineage: &lineages[name.grammar] })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Named<'_>> {
        self.0.iter().flat_map(|(file, lineages)| {
            file.index.names.iter().map(|name| Named { name, lineage: &lineages[name.grammar] })
        })
    }

    /// The names of the same thing as `target`.
    pub(super) fn mentions<'f>(&'f self, target: Named<'f>) -> impl Iterator<Item = Named<'f>> {
        let meaning = target.meaning();
        self.names().filter(move |it| {
            it.name.text == target.name.text && meaning.is_some() && it.meaning() == meaning
        })
    }

    pub(super) fn lineages(&self) -> impl Iterator<Item = &[GrammarRef]> {
        self.0.iter().flat_map(|(_, lineages)| lineages).map(Vec::as_slice)
    }
}
