//! Gives each comment to the file, to a rule or to one of a rule's alternatives.

use crate::output::Line;
use crate::peg::{Comment, Document, Rule};

pub(super) struct Placement {
    pub header: Vec<Line>,
    /// One for each rule of the document.
    pub rules: Vec<Placed>,
    pub footer: Vec<Line>,
}

pub(super) struct Placed {
    pub before: Vec<Line>,
    /// The lines for each alternative.
    pub remarks: Vec<Vec<String>>,
    /// Whether no blank line stands before the rule.
    pub follows_closely: bool,
}

pub(super) fn place(document: &Document) -> Placement {
    let text = document.source.text();
    let mut comments = document.comments.iter().peekable();
    let mut take = |wanted: &dyn Fn(&Comment) -> bool| -> Vec<&Comment> {
        std::iter::from_fn(|| comments.next_if(|comment| wanted(comment))).collect()
    };
    let mut header = lines(&take(&|it| it.span.start() < document.preamble_end), text);
    let mut rules = Vec::new();
    for rule in &document.rules {
        let mut before = lines(&take(&|it| it.span.start() < rule.span.start()), text);
        // A first paragraph that stands apart from the first rule is about the whole file.
        if rules.is_empty()
            && header.is_empty()
            && let Some(blank) = before.iter().position(|line| *line == Line::Blank)
        {
            header = before.drain(..=blank).collect();
        }
        let is_inside = |comment: &Comment| {
            let between = text.get(rule.span.end()..comment.span.start());
            between.is_none_or(|it| comment.follows_token && it.trim_start().is_empty())
        };
        let mut remarks = vec![Vec::new(); rule.body.alternatives().len()];
        for comment in take(&is_inside) {
            remarks[alternative_of(comment, rule)].extend(comment.lines.iter().cloned());
        }
        let preceding = &text[..rule.span.start()];
        let follows_closely = !has_blank_line(&preceding[preceding.trim_end().len()..]);
        rules.push(Placed { before, remarks, follows_closely });
    }
    let is_empty = |line: &mut Line| !matches!(line, Line::Comment(text) if !text.is_empty());
    while header.pop_if(is_empty).is_some() {}
    Placement { header, rules, footer: lines(&take(&|_| true), text) }
}

/// A comment on a line of its own is about what follows, any other about what it follows.
fn alternative_of(comment: &Comment, rule: &Rule) -> usize {
    let (alternatives, start) = (rule.body.alternatives(), comment.span.start());
    match comment.follows_token {
        true => alternatives.partition_point(|it| it.span.start() < start).saturating_sub(1),
        false => {
            alternatives.partition_point(|it| it.span.end() <= start).min(alternatives.len() - 1)
        }
    }
}

fn lines(comments: &[&Comment], text: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    for comment in comments {
        lines.extend(comment.lines.iter().cloned().map(Line::Comment));
        let rest = &text[comment.span.end()..];
        let gap = &rest[..rest.len() - rest.trim_start().len()];
        if has_blank_line(gap) && matches!(lines.last(), Some(Line::Comment(_))) {
            lines.push(Line::Blank);
        }
    }
    lines
}

fn has_blank_line(spaces: &str) -> bool {
    spaces.matches('\n').nth(1).is_some()
}
