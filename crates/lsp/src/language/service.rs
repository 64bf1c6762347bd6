//! Answers for the open files of one language.

use std::error::Error;
use std::rc::Rc;

use ohmic_grammar::{
    Diagnostic, Edit, Limits, MatchError, MatchErrorKind, NodeKind, Span, SyntaxError,
};
use ohmic_semantics::EvalError;
use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Findings, OpenFile};
use super::reload::{GrammarFile, Loaded};
use super::{Language, colors, completion, rename, structure};
use crate::document::Document;
use crate::folding::{Fold, comment_folds};
use crate::service::{
    Answer, Completion, Fix, Mention, News, Paint, Place, Problem, Query, Refusal, Service, Symbol,
    code_block, excerpt,
};
use crate::watch::Watch;

pub(crate) struct LanguageService<'h> {
    /// The last one that loaded, or else why none has.
    language: Result<Language<'h>, String>,
    /// Where it comes from. There is nothing to watch before the first load.
    origin: Option<(GrammarFile<'h>, Option<Watch>)>,
    limits: Limits,
    /// By URI. A file gets its matcher when it is first asked about.
    open: FxHashMap<String, OpenFile>,
}

impl<'h> LanguageService<'h> {
    pub(crate) fn new(language: Language<'h>, limits: Limits) -> LanguageService<'h> {
        let language = Ok(within(language, &limits));
        LanguageService { language, origin: None, limits, open: FxHashMap::default() }
    }

    pub(crate) fn reloading(file: GrammarFile<'h>, limits: Limits) -> LanguageService<'h> {
        let language = Err("it has not been read".to_owned());
        LanguageService { language, origin: Some((file, None)), limits, open: FxHashMap::default() }
    }

    /// The language, and the file as matched. Only the inner error has a place in the file.
    fn enter(
        &mut self,
        document: &Document,
    ) -> Answer<Result<(&Language<'h>, &mut OpenFile), MatchError>> {
        let language = self
            .language
            .as_ref()
            .map_err(|why| Refusal::Failed(format!("the grammar does not load: {why}")))?;
        let new =
            || OpenFile { matcher: language.parser.matcher(document.source()), findings: None };
        let file = self.open.entry(document.uri.clone()).or_insert_with(new);
        if file.findings.is_none() {
            match file.matcher.recover() {
                Ok(recovered) => file.findings = Some(Findings::new(recovered)),
                Err(error) => return Ok(Err(error)),
            }
        }
        Ok(Ok((language, file)))
    }

    fn analyze(&mut self, query: Query) -> Answer<Analysis<'_>> {
        let (language, file) = self.enter(query.document)??;
        Ok(file.analysis(language))
    }
}

fn within<'h>(language: Language<'h>, limits: &Limits) -> Language<'h> {
    Language { parser: language.parser.with_limits(limits.clone()), ..language }
}

impl Service for LanguageService<'_> {
    fn can_format(&self) -> bool {
        self.language.as_ref().is_ok_and(|language| language.formatter.is_some())
    }

    fn changed(&mut self, document: &Document, edit: Option<(Span, &str)>) {
        let follow = |(file, (span, text)): (&mut OpenFile, (Span, &str))| {
            file.findings = None;
            file.matcher.replace(span.range(), text).expect("a matcher has its document's text");
        };
        if self.open.get_mut(&document.uri).zip(edit).map(follow).is_none() {
            self.open.remove(&document.uri);
        }
    }

    fn poll(&mut self) -> Option<News> {
        let (file, watched) = self.origin.as_mut()?;
        if watched.as_mut().is_some_and(|watch| !watch.has_changed()) {
            return None;
        }
        let Loaded { language, errors, watch } = file.read();
        *watched = Some(watch);
        let first = errors.first().map(Diagnostic::to_string).unwrap_or_default();
        let consequence = match (language, &self.language) {
            (Some(language), _) => {
                self.language = Ok(within(language, &self.limits));
                self.open.clear();
                "a configuration is ignored"
            }
            (None, Ok(_)) => "the grammar does not load, so its last version is kept",
            (None, Err(_)) => {
                self.language = Err(first.clone());
                "the grammar does not load"
            }
        };
        let problems = errors.iter().filter_map(|error| {
            let file = Document::of_source(error.source()?)?;
            Some((file.clone(), Problem::new(error, &file, Span::default())))
        });
        let alert = (!errors.is_empty()).then(|| format!("{consequence}: {first}"));
        Some(News { alert, problems: problems.collect() })
    }

    fn problems(&mut self, query: Query) -> Answer<Vec<Problem>> {
        let problem =
            |diagnostic: &Diagnostic| Problem::new(diagnostic, query.document, Span::default());
        let analysis = match self.enter(query.document)? {
            Ok((language, file)) => file.analysis(language),
            Err(error) if error.kind() == MatchErrorKind::Cancelled => {
                return Err(Refusal::Cancelled);
            }
            Err(error) => return Ok(vec![problem(error.diagnostic())]),
        };
        let with_fix = |error: &SyntaxError| Problem {
            fix: fix(error.repair(), query.document),
            ..problem(error.diagnostic())
        };
        let mut problems =
            Vec::from_iter(analysis.findings.recovered.errors().iter().map(with_fix));
        for check in &analysis.language.checkers {
            match check(analysis.tree()) {
                Ok(diagnostics) => problems.extend(diagnostics.iter().map(problem)),
                Err(_) if analysis.is_broken() => {}
                Err(error) => problems.push(problem(&diagnostic_of(&*error))),
            }
        }
        Ok(problems)
    }

    fn completions(&mut self, query: Query, offset: usize) -> Answer<Vec<Completion>> {
        let (language, file) = self.enter(query.document)??;
        completion::complete(language, file, &query.document.text, offset)
    }

    fn hover(&mut self, query: Query, offset: usize) -> Answer<Option<(Span, String)>> {
        let (analysis, text) = (self.analyze(query)?, &query.document.text);
        if let Some((describe, token)) =
            analysis.language.hover.as_ref().zip(structure::token_at(analysis, offset))
        {
            for node in
                structure::nodes_around(analysis, token).filter(|it| it.kind() == NodeKind::Rule)
            {
                match describe(node) {
                    Ok(Some(markdown)) => return Ok(Some((node.span(), markdown))),
                    Err(error) if !node.has_error() => return Err(refusal(&*error)),
                    _ => {}
                }
            }
        }
        let names = analysis.names();
        Ok(names.at(offset).and_then(|name| {
            let binding = &names.bindings[name.binding];
            let line = text.line_at(binding.name.start());
            let written = code_block("", &excerpt(text.slice(text.line(line)).trim()));
            Some((
                name.span,
                format!("{written}\n\n{}, defined in line {}", binding.kind?.name, line + 1),
            ))
        }))
    }

    fn paints(&mut self, query: Query, part: Span) -> Answer<Vec<Paint>> {
        Ok(colors::paints(self.analyze(query)?, &query.document.text, part))
    }

    fn folds(&mut self, query: Query) -> Answer<Vec<Fold>> {
        let (analysis, text) = (self.analyze(query)?, &query.document.text);
        let mut folds =
            comment_folds(text, colors::comments(analysis, text, text.whole()).into_iter());
        folds.extend(structure::folds(analysis, text));
        Ok(folds)
    }

    fn selections(&mut self, query: Query, offset: usize) -> Answer<Vec<Span>> {
        Ok(structure::selections(self.analyze(query)?, &query.document.text, offset))
    }

    fn symbols(&mut self, query: Query) -> Answer<Vec<Symbol>> {
        let symbols = self.analyze(query)?.marks().symbols.iter();
        Ok(symbols
            .map(|(mark, kind)| Symbol { span: mark.whole, name: mark.name, kind, detail: None })
            .collect())
    }

    fn definitions(&mut self, query: Query, offset: usize) -> Answer<Vec<Place>> {
        let mentions = self.mentions(query, offset)?.into_iter();
        Ok(mentions.filter(|mention| mention.is_definition).map(|mention| mention.place).collect())
    }

    fn mentions(&mut self, query: Query, offset: usize) -> Answer<Vec<Mention>> {
        let same = self.analyze(query)?.names().same_as(offset);
        Ok(same
            .map(|it| Mention {
                place: Place::new(query.document, it.span),
                is_definition: it.is_definition,
            })
            .collect())
    }

    fn renamable(&mut self, query: Query, offset: usize) -> Answer<Option<Span>> {
        rename::target(self.analyze(query)?, offset)
    }

    fn rename(&mut self, query: Query, offset: usize, name: &str) -> Answer<Vec<(Place, String)>> {
        let spans = rename::rename(self.analyze(query)?, offset, name)?;
        Ok(spans
            .into_iter()
            .map(|span| (Place::new(query.document, span), name.to_owned()))
            .collect())
    }

    fn format(&mut self, query: Query) -> Answer<Option<String>> {
        let analysis = self.analyze(query)?;
        let Some(format) = analysis.language.formatter.as_ref().filter(|_| !analysis.is_broken())
        else {
            return Ok(None);
        };
        let (old, new) =
            (analysis.tree().text(), format(analysis.tree()).map_err(|it| refusal(&*it))?);
        let has_only_crlf =
            old.contains('\n') && old.matches('\n').count() == old.matches("\r\n").count();
        Ok(Some(if has_only_crlf { new.replace("\r\n", "\n").replace('\n', "\r\n") } else { new }))
    }
}

fn fix(edits: &[Edit], document: &Rc<Document>) -> Option<Fix> {
    let quoted = |text: &str| match text.trim() {
        "" if text.contains('\n') => "a line break".to_owned(),
        "" => "white space".to_owned(),
        text => format!("`{}`", excerpt(text)),
    };
    let steps = edits.iter().map(|edit| match (document.text.slice(edit.span()), edit.text()) {
        ("", new) => format!("insert {}", quoted(new)),
        (old, "") => format!("remove {}", quoted(old)),
        (old, new) => format!("replace {} with {}", quoted(old), quoted(new)),
    });
    let mut title = Vec::from_iter(steps).join(", ");
    title.get_mut(..1)?.make_ascii_uppercase();
    Some(Fix {
        title,
        edits: edits.iter().map(|edit| (edit.span(), edit.text().to_owned())).collect(),
    })
}

/// The error of a language's own closure, with its place if it has one.
fn diagnostic_of(error: &(dyn Error + 'static)) -> Diagnostic {
    let known =
        error.downcast_ref::<EvalError>().map(EvalError::diagnostic).or(error.downcast_ref());
    known.cloned().unwrap_or_else(|| Diagnostic::error("failed-check", error.to_string()))
}

fn refusal(error: &(dyn Error + 'static)) -> Refusal {
    Refusal::Failed(error.to_string())
}
