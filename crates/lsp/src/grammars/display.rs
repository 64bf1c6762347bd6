//! What one grammar file looks like: its colours, outline, folds and selections.

use ohmic_grammar::Span;
use ohmic_grammar::internal::{LexemeKind, is_syntactic};

use super::index::Role;
use super::workspace::File;
use crate::folding::{Fold, comment_folds};
use crate::kinds::{Color, Kind};
use crate::service::{Paint, Symbol};
use crate::text::{contains, touches};

/// Syntactic and lexical rules differ in colour, since they differ in what they match.
pub(super) fn paints(file: &File) -> Vec<Paint> {
    let paints = file.index.lexemes.iter().filter_map(|lexeme| {
        let name = file.index.name_at(lexeme.span.start()).filter(|name| name.span == lexeme.span);
        let color = match (name.map(|name| name.role), lexeme.kind) {
            (Some(Role::Grammar), _) => Color::Class,
            (Some(Role::Rule), _) if is_syntactic(file.text(lexeme.span)) => Color::Type,
            (Some(Role::Rule), _) => Color::Function,
            (Some(Role::Case), _) => Color::EnumMember,
            (Some(Role::Parameter), _) => Color::Parameter,
            (Some(Role::Label), _) => Color::Property,
            (_, LexemeKind::Terminal) => Color::String,
            (_, LexemeKind::Number) => Color::Number,
            (_, LexemeKind::Comment | LexemeKind::Description) => Color::Comment,
            _ if "(){}<>,:".contains(file.text(lexeme.span)) => return None,
            _ => Color::Operator,
        };
        Some(Paint {
            span: lexeme.span,
            color,
            is_definition: name.is_some_and(|it| it.is_declaration),
        })
    });
    paints.collect()
}

pub(super) fn symbols(file: &File) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for grammar in &file.index.grammars {
        let detail = grammar.parent.map(|parent| format!("<: {}", file.text(parent)));
        symbols.push(Symbol { span: grammar.span, name: grammar.name, kind: Kind::CLASS, detail });
        for rule in &grammar.rules {
            let detail = rule.description.map(|description| file.text(description).to_owned());
            symbols.push(Symbol { span: rule.span, name: rule.name, kind: Kind::FUNCTION, detail });
            symbols.extend(rule.alternatives.iter().filter_map(|it| {
                Some(Symbol {
                    span: it.span?,
                    name: it.case?,
                    kind: Kind::ENUM_MEMBER,
                    detail: None,
                })
            }));
        }
    }
    symbols
}

pub(super) fn folds(file: &File) -> Vec<Fold> {
    let text = &file.document.text;
    let comments = file.index.lexemes.iter().filter(|lexeme| lexeme.kind == LexemeKind::Comment);
    let mut folds = comment_folds(text, comments.map(|comment| comment.span));
    let fold = |span: Span| Fold {
        first: text.line_at(span.start()),
        last: text.line_at(span.end()),
        is_comment: false,
    };
    for grammar in &file.index.grammars {
        // The closing brace stays in sight.
        let whole = fold(grammar.span);
        folds.push(Fold { last: whole.last.saturating_sub(1), ..whole });
        folds.extend(grammar.rules.iter().map(|rule| fold(rule.span)));
    }
    folds
}

pub(super) fn selections(file: &File, offset: usize) -> Vec<Span> {
    let index = &file.index;
    let lexeme = index.lexemes.iter().rev().map(|it| it.span).find(|&span| touches(span, offset));
    let name = index.name_at(offset).map(|name| name.span);
    let mut spans = Vec::from_iter(name.or(lexeme));
    for grammar in index.grammars.iter().filter(|grammar| touches(grammar.span, offset)) {
        for rule in grammar.rules.iter().filter(|rule| touches(rule.span, offset)) {
            // Groups close from the inside out.
            let mut openings = Vec::new();
            for lexeme in index.lexemes.iter().filter(|it| contains(rule.span, it.span)) {
                match file.text(lexeme.span) {
                    "(" | "<" => openings.push(lexeme.span.start()),
                    ")" | ">" => {
                        spans.extend(openings.pop().map(|it| Span::new(it, lexeme.span.end())))
                    }
                    _ => {}
                }
            }
            spans.extend(rule.alternatives.iter().filter_map(|it| it.span).chain([rule.span]));
        }
        spans.push(grammar.span);
    }
    spans
}
