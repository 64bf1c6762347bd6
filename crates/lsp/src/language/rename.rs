//! Renaming in a file of any grammar.
//!
//! What a name may look like, and what hides what, differ between languages. So the rename is tried
//! on a copy, and is granted if that has the same names with the same meanings.

use ohmic_grammar::Span;

use super::analysis::{Analysis, Findings};
use crate::service::{Answer, Refusal};

/// The name at `offset`, if the configuration knows of one there.
pub(super) fn target(analysis: Analysis, offset: usize) -> Answer<Option<Span>> {
    let (names, text) = (analysis.names(), analysis.tree().text());
    let Some(occurrence) = names.at(offset) else { return Ok(None) };
    let name = &text[occurrence.span.range()];
    if names.bindings[occurrence.binding].kind.is_none() {
        return Err(Refusal::Failed(format!("`{name}` is not defined in this file")));
    }
    let has_name = |span: &&Span| text[span.range()].contains(name);
    if let Some(span) = analysis.tree().discarded_spans().iter().find(has_name) {
        let line = analysis.tree().source().position(span.start()).line();
        return Err(Refusal::Failed(format!(
            "a syntax error in line {line} may hide a use of `{name}`"
        )));
    }
    Ok(Some(occurrence.span))
}

/// The spans to replace with `new`.
pub(super) fn rename(analysis: Analysis, offset: usize, new: &str) -> Answer<Vec<Span>> {
    target(analysis, offset)?
        .ok_or_else(|| Refusal::Failed("there is no name here that can be renamed".to_owned()))?;
    let (names, old_text) = (analysis.names(), analysis.tree().text());
    let spans = Vec::from_iter(names.same_as(offset).map(|occurrence| occurrence.span));
    let (mut text, mut done) = (String::new(), 0);
    for span in &spans {
        text.extend([&old_text[done..span.start()], new]);
        done = span.end();
    }
    text.push_str(&old_text[done..]);

    let findings = Findings::new(analysis.language.parser.recover(text)?);
    let trial = Analysis { findings: &findings, ..analysis };
    let pairs = || names.occurrences.iter().zip(&trial.names().occurrences);
    let is_same_syntax = findings.recovered.errors().len()
        <= analysis.findings.recovered.errors().len()
        && names.occurrences.len() == trial.names().occurrences.len()
        && pairs().all(|(before, after)| {
            spans.binary_search(&before.span).is_err()
                || trial.tree().text()[after.span.range()] == *new
        });
    if !is_same_syntax {
        return Err(Refusal::Failed(format!("`{new}` cannot be a name here")));
    }
    if !pairs().all(|(before, after)| before.binding == after.binding) {
        return Err(Refusal::Failed(format!(
            "`{new}` is in use: a name would come to mean something else"
        )));
    }
    Ok(spans)
}
