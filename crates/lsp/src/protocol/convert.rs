//! From a service's answers to the protocol's types, as one client wants them.

use std::cmp::Reverse;
use std::collections::HashMap;

use gen_lsp_types as lsp;
use ohmic_grammar::{Severity, Span};

use super::client::Client;
use crate::document::Document;
use crate::service::{Paint, Place, Problem, Symbol, excerpt};
use crate::text::{Text, contains};

/// The most levels in an outline or a selection. JSON parsers refuse much deeper nesting.
const DEEPEST: usize = 50;

impl Client {
    pub(super) fn location(&self, place: &Place) -> lsp::Location {
        let Place { document, span } = place;
        lsp::Location {
            uri: document.uri.as_str().into(),
            range: document.text.range(*span, self.encoding),
        }
    }

    pub(super) fn diagnostic(&self, document: &Document, problem: &Problem) -> lsp::Diagnostic {
        let related =
            problem.related.iter().map(|(place, message)| lsp::DiagnosticRelatedInformation {
                location: self.location(place),
                message: message.clone(),
            });
        lsp::Diagnostic {
            range: document.text.range(problem.span, self.encoding),
            severity: Some(match problem.severity {
                Severity::Error => lsp::DiagnosticSeverity::Error,
                _ => lsp::DiagnosticSeverity::Warning,
            }),
            code: Some(problem.code.to_owned().into()),
            related_information: (!problem.related.is_empty()).then(|| related.collect()),
            ..failure(problem.message.clone())
        }
    }

    pub(super) fn workspace_edit(
        &self,
        edits: impl Iterator<Item = (Place, String)>,
    ) -> lsp::WorkspaceEdit {
        let mut changes: HashMap<lsp::Uri, Vec<lsp::TextEdit>> = HashMap::new();
        for (place, new_text) in edits {
            let lsp::Location { uri, range } = self.location(&place);
            changes.entry(uri).or_default().push(lsp::TextEdit { range, new_text });
        }
        lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }
    }

    pub(super) fn markup(&self, markdown: String) -> lsp::MarkupContent {
        if self.renders_markdown {
            return lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: markdown };
        }
        let lines = Vec::from_iter(markdown.lines().filter(|line| !line.starts_with("```")));
        lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: lines.join("\n") }
    }

    /// Tokens are cut at line ends, since few clients take longer ones.
    pub(super) fn tokens(&self, text: &Text, paints: &[Paint]) -> lsp::SemanticTokens {
        let (mut data, mut last) = (Vec::new(), lsp::Position::default());
        for paint in paints {
            for part in text.lines_of(paint.span) {
                let lsp::Range { start, end } = text.range(part, self.encoding);
                data.push(lsp::SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type: paint.color as u32,
                    token_modifiers_bitset: paint.is_definition.into(),
                });
                last = start;
            }
        }
        lsp::SemanticTokens { result_id: None, data }
    }

    /// Keeps those of `spans` that are larger than the one before, and ends with the whole text.
    pub(super) fn selection(
        &self,
        text: &Text,
        offset: usize,
        spans: Vec<Span>,
    ) -> lsp::SelectionRange {
        let (mut growing, mut last) = (Vec::new(), Span::new(offset, offset));
        for span in spans {
            if contains(span, last)
                && span != last
                && span != text.whole()
                && growing.len() < DEEPEST
            {
                growing.push(span);
                last = span;
            }
        }
        let whole =
            lsp::SelectionRange { range: text.range(text.whole(), self.encoding), parent: None };
        growing.into_iter().rfold(whole, |parent, span| lsp::SelectionRange {
            range: text.range(span, self.encoding),
            parent: Some(Box::new(parent)),
        })
    }

    #[allow(
        deprecated,
        reason = "the protocol's types have no default for their field `deprecated`"
    )]
    pub(super) fn outline(
        &self,
        document: &Document,
        mut symbols: Vec<Symbol>,
    ) -> lsp::DocumentSymbolResponse {
        let text = &document.text;
        symbols.retain(|symbol| !text.slice(symbol.name).trim().is_empty());
        symbols
            .sort_by_key(|symbol| (symbol.span.start(), Reverse(symbol.span.end()), symbol.name));
        symbols.dedup_by_key(|symbol| (symbol.span, symbol.name));
        let (parents, name) =
            (parents(&symbols), |symbol: &Symbol| excerpt(text.slice(symbol.name)));
        if !self.nests_symbols {
            let flat = symbols.iter().zip(parents).map(|(symbol, parent)| lsp::SymbolInformation {
                location: lsp::Location {
                    uri: document.uri.as_str().into(),
                    range: text.range(symbol.span, self.encoding),
                },
                base_symbol_information: lsp::BaseSymbolInformation {
                    name: name(symbol),
                    kind: symbol.kind.symbol,
                    tags: None,
                    container_name: parent.map(|parent| name(&symbols[parent])),
                },
                deprecated: None,
            });
            return Vec::from_iter(flat).into();
        }
        // Backwards, so that a symbol's children are complete before it is.
        let (mut top, mut children) = (Vec::new(), vec![Vec::new(); symbols.len()]);
        for (index, symbol) in symbols.iter().enumerate().rev() {
            let own = Vec::from_iter(children[index].drain(..).rev());
            parents[index].map_or(&mut top, |parent| &mut children[parent]).push(
                lsp::DocumentSymbol {
                    name: name(symbol),
                    detail: symbol.detail.clone(),
                    kind: symbol.kind.symbol,
                    range: text.range(symbol.span, self.encoding),
                    selection_range: text.range(symbol.name, self.encoding),
                    children: (!own.is_empty()).then_some(own),
                    tags: None,
                    deprecated: None,
                },
            );
        }
        top.reverse();
        top.into()
    }
}

/// For each of the sorted symbols, the one around it. Those with one span are siblings.
fn parents(symbols: &[Symbol]) -> Vec<Option<usize>> {
    let mut open: Vec<usize> = Vec::new();
    let parent = |(index, symbol): (usize, &Symbol)| {
        let is_around = |outer: Span| contains(outer, symbol.span) && outer != symbol.span;
        while open.pop_if(|outer| !is_around(symbols[*outer].span)).is_some() {}
        let parent = open.last().copied();
        open.extend((open.len() < DEEPEST).then_some(index));
        parent
    };
    symbols.iter().enumerate().map(parent).collect()
}

/// An error at the start of a document.
pub(super) fn failure(message: String) -> lsp::Diagnostic {
    lsp::Diagnostic {
        severity: Some(lsp::DiagnosticSeverity::Error),
        source: Some("ohmic".to_owned()),
        message: message.into(),
        ..Default::default()
    }
}

/// The one edit that turns `old` into `new`. It leaves their common lines at both ends alone.
pub(super) fn difference<'n>(old: &str, new: &'n str) -> Option<(Span, &'n str)> {
    fn common<'t>(a: impl Iterator<Item = &'t str>, b: impl Iterator<Item = &'t str>) -> usize {
        a.zip(b).take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
    }
    let start = common(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let end =
        common(old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
    (old != new).then(|| (Span::new(start, old.len() - end), &new[start..new.len() - end]))
}
