//! The requests about a document. Each reads its parameters, asks the service and converts back.

use gen_lsp_types as lsp;
use ohmic_grammar::Span;
use serde::Serialize;
use serde_json::Value;

use super::client::Client;
use super::{Session, convert, not_open, parse};
use crate::folding;
use crate::service::{Answer, MOST_NAMES, Mention, Place, Problem, Query, Refusal, Service};
use crate::text::{Text, intersection, touches};

type Handler = fn(&mut Session, Value) -> Answer<Value>;

pub(super) fn handler(method: &str) -> Option<Handler> {
    macro_rules! methods {
        ($($name:literal => $function:ident,)+) => {
            match method.strip_prefix("textDocument/")? {
                $($name => Some(|session, params| {
                    let asked = Asked::new(session, &params)?;
                    to_json(asked.$function(parse(params)?)?)
                }),)+
                _ => None,
            }
        };
    }
    methods! {
        "codeAction" => code_actions,
        "completion" => completions,
        "definition" => definitions,
        "documentHighlight" => highlights,
        "documentSymbol" => symbols,
        "foldingRange" => folds,
        "formatting" => formatting,
        "hover" => hover,
        "prepareRename" => prepare_rename,
        "references" => references,
        "rename" => rename,
        "selectionRange" => selections,
        "semanticTokens/full" => all_tokens,
        "semanticTokens/range" => some_tokens,
    }
}

fn to_json(result: impl Serialize) -> Answer<Value> {
    serde_json::to_value(result).map_err(|error| Refusal::Failed(error.to_string()))
}

/// The parts of a session that one request needs.
struct Asked<'a> {
    service: &'a mut dyn Service,
    client: &'a Client,
    query: Query<'a>,
    text: &'a Text,
    /// The document's problems, if they are up to date.
    problems: Option<&'a Vec<Problem>>,
}

type At = lsp::TextDocumentPositionParams;

impl<'a> Asked<'a> {
    fn new(session: &'a mut Session, params: &Value) -> Answer<Asked<'a>> {
        let lsp::TextDocumentIdentifier { uri } = parse(params["textDocument"].clone())?;
        let document = session.documents.get(&uri.0).ok_or_else(|| not_open(&uri))?;
        let query = Query { document, open: &session.documents };
        let problems = session.problems.get(&uri.0).filter(|_| !session.unchecked.contains(&uri.0));
        Ok(Asked {
            problems,
            service: &mut *session.service,
            client: &session.client,
            query,
            text: &document.text,
        })
    }

    fn offset(&self, position: lsp::Position) -> usize {
        self.text.offset(position, self.client.encoding)
    }

    fn range(&self, span: Span) -> lsp::Range {
        self.text.range(span, self.client.encoding)
    }

    fn code_actions(self, params: lsp::CodeActionParams) -> Answer<Vec<lsp::CodeAction>> {
        use lsp::CodeActionKind::{Empty, QuickFix};
        if params
            .context
            .only
            .is_some_and(|only| !only.contains(&QuickFix) && !only.contains(&Empty))
        {
            return Ok(Vec::new());
        }
        // A missing token has no width, so the cursor need only be on its line.
        let asked = self.text.span(params.range, self.client.encoding);
        let line = |offset| self.text.line(self.text.line_at(offset));
        let lines = Span::new(line(asked.start()).start(), line(asked.end()).end());
        let meets = |a: Span, b: Span| touches(a, b.start()) || touches(b, a.start());
        let fresh =
            if self.problems.is_none() { self.service.problems(self.query)? } else { Vec::new() };
        let mut problems = Vec::from_iter(self.problems.unwrap_or(&fresh));
        problems.retain(|problem| meets(problem.span, lines));
        problems.sort_by_key(|problem| !meets(problem.span, asked));
        let document = self.query.document;
        let actions = problems.iter().filter_map(|problem| {
            let fix = problem.fix.as_ref()?;
            let edits =
                fix.edits.iter().map(|(span, new)| (Place::new(document, *span), new.clone()));
            Some(lsp::CodeAction {
                title: fix.title.clone(),
                kind: Some(QuickFix),
                diagnostics: Some(vec![self.client.diagnostic(document, problem)]),
                is_preferred: Some(true),
                edit: Some(self.client.workspace_edit(edits)),
                ..Default::default()
            })
        });
        Ok(actions.collect())
    }

    fn completions(self, at: At) -> Answer<lsp::CompletionList> {
        let completions = self.service.completions(self.query, self.offset(at.position))?;
        let is_incomplete = completions.len() >= MOST_NAMES;
        let digits = completions.len().to_string().len();
        let items = completions.into_iter().enumerate().map(|(index, completion)| {
            let edit = lsp::TextEdit {
                range: self.range(completion.typed),
                new_text: completion.text.clone(),
            };
            lsp::CompletionItem {
                label: completion.text,
                kind: Some(completion.kind),
                detail: completion.detail,
                sort_text: Some(format!("{index:0digits$}")),
                text_edit: Some(edit.into()),
                ..Default::default()
            }
        });
        Ok(lsp::CompletionList { is_incomplete, items: items.collect(), ..Default::default() })
    }

    fn definitions(self, at: At) -> Answer<Vec<lsp::Location>> {
        let places = self.service.definitions(self.query, self.offset(at.position))?;
        Ok(places.iter().map(|place| self.client.location(place)).collect())
    }

    fn highlights(self, at: At) -> Answer<Vec<lsp::DocumentHighlight>> {
        use lsp::DocumentHighlightKind::{Read, Write};
        let mentions = self.service.mentions(self.query, self.offset(at.position))?;
        let highlight = |mention: &Mention| lsp::DocumentHighlight {
            range: self.range(mention.place.span),
            kind: Some(if mention.is_definition { Write } else { Read }),
        };
        Ok(mentions.iter().map(highlight).collect())
    }

    fn references(self, params: lsp::ReferenceParams) -> Answer<Vec<lsp::Location>> {
        let offset = self.offset(params.text_document_position_params.position);
        let mut mentions = self.service.all_mentions(self.query, offset)?;
        mentions.retain(|mention| params.context.include_declaration || !mention.is_definition);
        Ok(mentions.iter().map(|mention| self.client.location(&mention.place)).collect())
    }

    fn prepare_rename(self, at: At) -> Answer<Option<lsp::Range>> {
        let name = self.service.renamable(self.query, self.offset(at.position))?;
        Ok(name.map(|name| self.range(name)))
    }

    fn rename(self, params: lsp::RenameParams) -> Answer<lsp::WorkspaceEdit> {
        let offset = self.offset(params.text_document_position_params.position);
        let edits = self.service.rename(self.query, offset, &params.new_name)?;
        Ok(self.client.workspace_edit(edits.into_iter()))
    }

    fn hover(self, at: At) -> Answer<Option<lsp::Hover>> {
        let hover = self.service.hover(self.query, self.offset(at.position))?;
        Ok(hover.map(|(span, markdown)| lsp::Hover {
            contents: self.client.markup(markdown).into(),
            range: Some(self.range(span)),
        }))
    }

    fn symbols(self, _: lsp::DocumentSymbolParams) -> Answer<lsp::DocumentSymbolResponse> {
        Ok(self.client.outline(self.query.document, self.service.symbols(self.query)?))
    }

    fn folds(self, _: lsp::FoldingRangeParams) -> Answer<Vec<lsp::FoldingRange>> {
        let mut folds = folding::nest(self.service.folds(self.query)?);
        if let Some(most) = self.client.most_folds.filter(|&most| most < folds.len()) {
            folds.sort_by_key(|fold| std::cmp::Reverse(fold.last - fold.first));
            folds.truncate(most);
            folds.sort_by_key(|fold| fold.first);
        }
        let range = |fold: folding::Fold| lsp::FoldingRange {
            start_line: fold.first as u32,
            end_line: fold.last as u32,
            kind: fold.is_comment.then_some(lsp::FoldingRangeKind::Comment),
            ..Default::default()
        };
        Ok(folds.into_iter().map(range).collect())
    }

    fn selections(self, params: lsp::SelectionRangeParams) -> Answer<Vec<lsp::SelectionRange>> {
        let mut selections = Vec::new();
        for position in params.positions {
            let offset = self.offset(position);
            let spans = self.service.selections(self.query, offset)?;
            selections.push(self.client.selection(self.text, offset, spans));
        }
        Ok(selections)
    }

    fn all_tokens(self, _: lsp::SemanticTokensParams) -> Answer<lsp::SemanticTokens> {
        let whole = self.text.whole();
        self.tokens(whole)
    }

    fn some_tokens(self, params: lsp::SemanticTokensRangeParams) -> Answer<lsp::SemanticTokens> {
        let part = self.text.span(params.range, self.client.encoding);
        self.tokens(part)
    }

    fn tokens(self, part: Span) -> Answer<lsp::SemanticTokens> {
        let mut paints = self.service.paints(self.query, part)?;
        paints.retain(|paint| !intersection(paint.span, part).is_empty());
        Ok(self.client.tokens(self.text, &paints))
    }

    fn formatting(self, _: lsp::DocumentFormattingParams) -> Answer<Option<Vec<lsp::TextEdit>>> {
        let formatted = self.service.format(self.query)?;
        let edit = |(span, new): (Span, &str)| lsp::TextEdit {
            range: self.range(span),
            new_text: new.to_owned(),
        };
        Ok(formatted.map(|new| {
            convert::difference(self.text.as_str(), &new).map(edit).into_iter().collect()
        }))
    }
}
