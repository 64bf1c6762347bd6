//! The errors, warnings and failing examples of a grammar's file.

use std::path::PathBuf;
use std::rc::Rc;

use ohmic_grammar::internal::check_example;
use ohmic_grammar::{Diagnostic, GrammarError, Grammars, Limits, Loader};

use super::workspace::{File, Workspace, distinct, parent_path};
use crate::service::{Answer, Fix, Problem, Refusal};

/// Loads a file as `ohmic check` would, if every open one were saved.
pub(super) fn load(
    workspace: Workspace,
    file: &Rc<File>,
    limits: &Limits,
) -> Result<Grammars, GrammarError> {
    let load_one = |loader: &Loader, file: &File| match &file.document.path {
        Some(path) => loader.load_at(path, file.document.source()),
        None => loader.load(file.document.source()),
    };
    let eldest_first = file.grammars().flat_map(|it| workspace.lineage(it).into_iter().rev());
    let mut loader = workspace.files.loader().clone().with_limits(limits.clone());
    for ancestor in distinct(eldest_first.map(|grammar| grammar.file)) {
        if !Rc::ptr_eq(&ancestor, file) && !workspace.files.library.has(&ancestor.document) {
            loader = load_one(&loader, &ancestor)?.iter().fold(loader, Loader::with_grammar);
        }
    }
    load_one(&loader, file)
}

/// The files on which the loading of `file` depends, or would if they existed.
pub(super) fn dependencies(workspace: Workspace, file: &Rc<File>) -> Vec<PathBuf> {
    let ancestors = file.grammars().flat_map(|grammar| workspace.lineage(grammar));
    let own = ancestors.filter(|it| !workspace.files.library.has(&it.file.document));
    let paths = own.flat_map(|it| {
        [parent_path(&it), it.file.document.path.clone().filter(|_| !Rc::ptr_eq(&it.file, file))]
    });
    paths.flatten().chain(workspace.files.parents.with.clone()).collect()
}

/// The warnings and the failing examples of grammars that have loaded.
pub(super) fn doubts(grammars: &Grammars, limits: &Limits) -> Answer<Vec<Diagnostic>> {
    let mut diagnostics = grammars.warnings();
    for grammar in grammars {
        for example in grammar.examples() {
            match check_example(grammar, example, limits) {
                Err(error) if error.code() == "cancelled" => return Err(Refusal::Cancelled),
                outcome => diagnostics.extend(outcome.err()),
            }
        }
    }
    Ok(diagnostics)
}

/// What is wrong with a parent stands at the first parent's name. A near name is a quick fix.
pub(super) fn problem(diagnostic: &Diagnostic, file: &File) -> Problem {
    let anchor = file.index.grammars.iter().find_map(|grammar| grammar.parent).unwrap_or_default();
    let problem = Problem::new(diagnostic, &file.document, anchor);
    let is_here = diagnostic.source().is_some_and(|source| source.name() == file.document.name());
    let name = file.index.name_at(problem.span.start()).filter(|it| is_here && !it.is_declaration);
    let near = diagnostic
        .hints()
        .iter()
        .find_map(|it| it.strip_prefix("did you mean `")?.strip_suffix("`?"));
    let fix = name.zip(near).filter(|_| diagnostic.code().starts_with("undeclared-")).map(
        |(name, near)| Fix {
            title: format!("Replace with `{near}`"),
            edits: vec![(name.span, near.to_owned())],
        },
    );
    Problem { fix, ..problem }
}
