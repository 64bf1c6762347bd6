//! What can stand at the cursor: the matcher says which tokens, and the file supplies the names.

use gen_lsp_types::CompletionItemKind;
use ohmic_grammar::internal::Expectation;
use ohmic_grammar::{ExprKind, Span};
use rustc_hash::FxHashSet;

use super::analysis::{Analysis, OpenFile};
use super::lexicon::{consuming, letters};
use super::tokens::{self, Class, is_word_character};
use super::vocabulary::{could_become, fitting_names};
use super::{Language, attempts, colors};
use crate::kinds::Color;
use crate::service::{Answer, Completion};
use crate::text::{Text, touches};

/// How many bytes before the cursor a terminal that is being typed may start.
const LONGEST_TERMINAL: usize = 40;

/// Names in scope come first, then keywords, the file's other names, and marks.
pub(super) fn complete(
    language: &Language,
    file: &mut OpenFile,
    text: &Text,
    offset: usize,
) -> Answer<Vec<Completion>> {
    if is_in_prose(file.analysis(language), text, offset) {
        return Ok(Vec::new());
    }
    let (mut in_scope, mut keywords, mut names, mut marks) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let starts = starts(file.analysis(language), text, offset);
    for &start in &starts {
        let (typed, mut rules) = (Span::new(start, offset), Vec::new());
        let item = |text, kind| Completion { text, typed, kind, detail: None };
        let is_offered = |it: &str| match starts.last() == Some(&start) {
            true => !it.trim().is_empty() && could_become(text.slice(typed), it),
            false => {
                it.len() > typed.len()
                    && it
                        .get(..typed.len())
                        .is_some_and(|it| it.eq_ignore_ascii_case(text.slice(typed)))
            }
        };
        let mut expected = file.matcher.expected_at(start)?;
        if expected.is_empty() {
            expected = attempts::tried_at(file.analysis(language), start)?;
        }
        if expected.is_empty() && starts.last() == Some(&start) {
            expected = guesses(file.analysis(language), start);
        }
        for expectation in expected {
            match expectation {
                Expectation::Rule(rule) => rules.push(rule),
                Expectation::Text(it) if !is_offered(&it) => {}
                Expectation::Text(it) if letters(&it) > 0 => {
                    keywords.push(item(it, CompletionItemKind::Keyword))
                }
                Expectation::Text(it) => marks.push(item(it, CompletionItemKind::Operator)),
            }
        }
        let [defined, other] = fitting_names(file.analysis(language), typed, &rules);
        in_scope.extend(defined);
        names.extend(other);
    }
    let mut seen = FxHashSet::default();
    let all = [in_scope, keywords, names, marks].into_iter().flatten();
    Ok(all.filter(|completion| seen.insert(completion.text.clone())).collect())
}

/// In text that recovery has given up, the grammar cannot say what fits. Any word may.
fn guesses(analysis: Analysis, offset: usize) -> Vec<Expectation> {
    let (tree, lexicon) = (analysis.tree(), &analysis.language.lexicon);
    if !tree.discarded_spans().iter().any(|&span| touches(span, offset)) {
        return Vec::new();
    }
    let mut rules = Vec::new();
    tokens::visit(lexicon, tree, &[Span::new(0, tree.text().len())], |token| match token.class {
        Class::Name(rule) if !rules.contains(&rule) => rules.push(rule),
        _ => {}
    });
    let words = tree.grammar().rules().flat_map(|rule| consuming(rule.body())).filter_map(|it| {
        match it.kind() {
            ExprKind::Terminal(text) if letters(text) > 1 => Some(Expectation::Text(text.clone())),
            _ => None,
        }
    });
    words.chain(rules.into_iter().map(Expectation::Rule)).collect()
}

/// Whether the cursor is inside a comment or a string.
fn is_in_prose(analysis: Analysis, text: &Text, offset: usize) -> bool {
    let line = text.line(text.line_at(offset));
    let is_in_comment = colors::comments(analysis, text, line).into_iter().any(|comment| {
        let is_to_line_end =
            comment.end() >= text.trim(line).end() && !text.slice(comment).ends_with("*/");
        comment.start() < offset && (offset < comment.end() || is_to_line_end)
    });
    let around = analysis.tokens(Span::new(offset, offset + 1));
    is_in_comment
        || around
            .iter()
            .any(|it| it.class == Class::Colored(Color::String) && it.span.start() < offset)
}

/// Where what is being typed may have started, in order. The last is the start of its word, or of
/// the name that the tree has there. Any others start a terminal such as `@media` or `<=`.
fn starts(analysis: Analysis, text: &Text, offset: usize) -> Vec<usize> {
    let line = text.line(text.line_at(offset));
    let before = text.slice(Span::new(line.start(), offset));
    let word = line.start() + before.trim_end_matches(is_word_character).len();
    let name = analysis.tokens(Span::new(offset.saturating_sub(1), offset)).pop();
    let name =
        name.filter(|it| matches!(it.class, Class::Name(_)) && it.span.start() >= line.start());
    let word = name.map_or(word, |name| name.span.start().min(word));
    let earlier = before.char_indices().rev().map(|(index, _)| line.start() + index);
    let terminals =
        earlier.take_while(|start| offset - start <= LONGEST_TERMINAL).filter(|&start| {
            let typed = text.slice(Span::new(start, offset));
            start < word
                && !typed.starts_with(char::is_whitespace)
                && analysis.language.lexicon.is_continued(typed)
        });
    let mut starts = Vec::from_iter([word].into_iter().chain(terminals));
    starts.reverse();
    starts
}
