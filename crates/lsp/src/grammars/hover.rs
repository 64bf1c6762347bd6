//! What is shown of a name under the pointer.

use ohmic_grammar::internal::LexemeKind;
use ohmic_grammar::{Grammar, Rule, Span};

use super::index::{Name, Role};
use super::names::{Meaning, Named};
use super::workspace::File;
use crate::service::code_block;

const MOST_LINES: usize = 30;

/// Markdown about a name. `loaded` is its grammar as it last was without errors.
pub(super) fn describe(named: Named, loaded: Option<&Grammar>) -> Option<String> {
    let (file, text) = (named.file(), &named.name.text);
    let rule_name = || file.text(file.index.rule_of(named.name).name);
    let paragraphs = match named.meaning()? {
        Meaning::Parameter { .. } => vec![format!("`{text}` is a parameter of `{}`.", rule_name())],
        Meaning::Label { .. } => vec![format!("`{text}` labels a child of `{}`.", rule_name())],
        Meaning::Grammar(grammar) => {
            let entry = grammar.entry();
            let head = Span::new(entry.name.start(), entry.parent.unwrap_or(entry.name).end());
            vec![code_block("ohm", grammar.file.text(head)), comments_above(&grammar.file, head)]
        }
        Meaning::Rule { .. } => {
            let mut declarations =
                named.lineage.iter().filter_map(|it| Some((it, it.declaration(text)?)));
            let (grammar, declaration) = declarations.next()?;
            let rule = loaded.and_then(|grammar| grammar.rule(text));
            let (written, extent) =
                (written(&grammar.file, declaration), grammar.file.index.extent(declaration));
            let mut facts = rule.map_or(String::new(), facts);
            if *grammar != named.lineage[0] {
                facts += &format!(" From `{}`.", grammar.name());
            }
            let is_partial = declarations.next().is_some()
                && (written.contains("+=") || written.contains("..."));
            let whole = rule.filter(|_| is_partial).map(|rule| {
                format!("With what it inherits:\n\n{}", code_block("ohm", &rule.body().to_string()))
            });
            let comments = comments_above(&grammar.file, extent);
            vec![
                code_block("ohm", &written),
                facts.trim().to_owned(),
                whole.unwrap_or_default(),
                comments,
            ]
        }
    };
    Some(Vec::from_iter(paragraphs.into_iter().filter(|it| !it.is_empty())).join("\n\n"))
}

fn facts(rule: Rule) -> String {
    let spaces = if rule.is_syntactic() {
        "Syntactic: it skips spaces."
    } else {
        "Lexical: it skips no spaces."
    };
    format!("Arity {}. {spaces}", rule.arity())
}

/// A rule as it is written, without its indentation. A case is written as a rule.
fn written(file: &File, declaration: &Name) -> String {
    let (text, extent) = (&file.document.text, file.index.extent(declaration));
    let first_line = text.slice(text.line(text.line_at(extent.start())));
    let indent = &first_line[..first_line.len() - first_line.trim_start().len()];
    let lines = text.slice(extent).lines().map(|line| line.strip_prefix(indent).unwrap_or(line));
    let mut lines = Vec::from_iter(lines.take(MOST_LINES + 1));
    lines.iter_mut().skip(MOST_LINES).for_each(|last| *last = "  …");
    let lines = lines.join("\n");
    match (declaration.role, lines.rsplit_once("--")) {
        (Role::Case, Some((body, _))) => format!("{} = {}", declaration.text, body.trim_end()),
        _ => lines,
    }
}

/// The text of the `//` comments on the lines directly above `span`, without the examples.
fn comments_above(file: &File, span: Span) -> String {
    let (text, lexemes) = (&file.document.text, &file.index.lexemes);
    let before = &lexemes[..lexemes.partition_point(|it| it.span.start() < span.start())];
    let lines_above = (0..text.line_at(span.start())).rev();
    let comments = before.iter().rev().zip(lines_above).map_while(|(lexeme, line)| {
        let is_whole_line =
            lexeme.kind == LexemeKind::Comment && text.trim(text.line(line)) == lexeme.span;
        text.slice(lexeme.span).strip_prefix("//").filter(|_| is_whole_line)
    });
    let mut prose =
        Vec::from_iter(comments.filter(|it| !it.starts_with(['+', '-'])).map(str::trim));
    prose.reverse();
    prose.join("\n")
}
