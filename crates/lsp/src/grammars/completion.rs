//! The names that can stand at the cursor in a grammar.

use std::rc::Rc;

use gen_lsp_types::CompletionItemKind;
use ohmic_grammar::Span;
use ohmic_grammar::internal::{BUILT_IN_PARENTS, LexemeKind, is_named_after};
use rustc_hash::FxHashSet;

use super::index::Role;
use super::workspace::{File, GrammarRef, Workspace};
use crate::service::{Completion, excerpt};
use crate::text::touches;

pub(super) fn complete(workspace: Workspace, file: &Rc<File>, offset: usize) -> Vec<Completion> {
    use LexemeKind::*;
    let index = &file.index;
    let name = index.name_at(offset);
    let typed = Span::new(name.map_or(offset, |name| name.span.start()), offset);
    let before =
        &index.lexemes[..index.lexemes.partition_point(|it| it.span.start() < typed.start())];
    let is_in_text = before.last().is_some_and(|last| {
        let is_open_ended = last.kind == Comment && file.text(last.span).starts_with("//");
        let line_of = |offset| file.document.text.line_at(offset);
        matches!(last.kind, Comment | Terminal | Description) && offset < last.span.end()
            || is_open_ended && line_of(last.span.end()) == line_of(offset)
    });
    let last = before.iter().rfind(|lexeme| lexeme.kind != Comment).filter(|_| !is_in_text);
    let grammar = file.grammars().rfind(|it| it.entry().name.start() < typed.start());
    let (Some(last), Some(grammar)) = (last, grammar) else { return Vec::new() };
    let rule = grammar.entry().rules.iter().rfind(|rule| rule.name.start() < typed.start());
    let locals = |role: Role| {
        let names = rule.map_or(&[][..], |rule| &index.names[rule.names.clone()]).iter();
        let declared = names.filter(move |it| {
            it.role == role && it.is_declaration && it.span.end() <= typed.start()
        });
        declared.map(|it| (it.text.clone(), CompletionItemKind::Variable, None))
    };
    let items: Vec<_> = match (last.kind, file.text(last.span)) {
        (Punctuation, "<:") => {
            parents(workspace, &grammar).map(|it| (it, CompletionItemKind::Class, None)).collect()
        }
        (Punctuation, "$") => locals(Role::Label).collect(),
        (GrammarName | ParentName | GrammarClose | CaseMark, _) => Vec::new(),
        _ if name.is_some_and(|it| it.role == Role::Parameter && it.is_declaration) => Vec::new(),
        _ => {
            let lineage = workspace.lineage(grammar.clone());
            let rules = lineage
                .iter()
                .flat_map(|ancestor| rules(ancestor, ancestor != &grammar, file, offset));
            locals(Role::Parameter).chain(rules).collect()
        }
    };
    let mut seen = FxHashSet::default();
    let distinct = items.into_iter().filter(|(text, ..)| seen.insert(text.clone()));
    distinct.map(|(text, kind, detail)| Completion { text, typed, kind, detail }).collect()
}

/// A grammar's rules, then its cases, but for the one whose name is being typed.
fn rules(
    grammar: &GrammarRef,
    is_inherited: bool,
    current: &Rc<File>,
    offset: usize,
) -> Vec<(String, CompletionItemKind, Option<String>)> {
    let file = &grammar.file;
    let mut names =
        Vec::from_iter(grammar.entry().declarations.values().map(|&it| &file.index.names[it]));
    names.retain(|name| !(Rc::ptr_eq(file, current) && touches(name.span, offset)));
    names.sort_by_key(|name| (name.role == Role::Case, name.span));
    let items = names.into_iter().map(|name| {
        let words = file.text(file.index.extent(name)).split_whitespace().take(30);
        let written = excerpt(&Vec::from_iter(words).join(" "));
        let detail = if is_inherited { format!("{}: {written}", grammar.name()) } else { written };
        (name.text.clone(), CompletionItemKind::Function, Some(detail))
    });
    items.collect()
}

/// The grammars that `child` could inherit from.
fn parents(workspace: Workspace, child: &GrammarRef) -> impl Iterator<Item = String> {
    let mut grammars = Vec::from_iter(child.file.grammars().take(child.index));
    grammars.extend(workspace.given().flat_map(|file| Vec::from_iter(file.grammars())));
    for file in workspace.siblings(&child.file) {
        let path = file.document.path.as_ref();
        grammars.extend(
            file.grammars().filter(|it| path.is_some_and(|path| is_named_after(path, it.name()))),
        );
    }
    grammars.retain(|grammar| grammar != child);
    let library = workspace.files.parents.bundled.iter().copied().chain(BUILT_IN_PARENTS);
    grammars.into_iter().map(|grammar| grammar.name().to_owned()).chain(library.map(str::to_owned))
}
