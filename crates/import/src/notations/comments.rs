//! Finds the comments, which the tree leaves out with the spaces between its tokens.

use ohmic_grammar::{Diagnostic, Parser, Span, Tree};

use crate::peg::Comment;

/// The comments of a file, in order. `spaces` matches what its grammar skips.
pub(super) fn collect(tree: &Tree, spaces: &Parser) -> Result<Vec<Comment>, Diagnostic> {
    let mut comments = Vec::new();
    for gap in tree.skipped_spans() {
        let text = &tree.text()[gap.range()];
        if text.trim().is_empty() {
            continue;
        }
        let skipped = spaces.parse(text).map_err(|error| error.diagnostic().clone())?;
        let first_line_end = text.find('\n').unwrap_or(text.len());
        let spaces = skipped.root().children().flat_map(|all| all.children());
        let found = spaces.filter_map(|space| space.child(0));
        for node in found.filter(|node| node.rule_name() == Some("comment")) {
            let start = gap.start() + node.span().start();
            let lines = lines(node.text()).ok_or_else(|| {
                Diagnostic::error("syntax", "this comment has no closing `*/`")
                    .at(tree.source(), Span::new(start, start + 2))
            })?;
            comments.push(Comment {
                span: Span::new(start, start + node.span().len()),
                lines,
                follows_token: gap.start() > 0 && node.span().start() < first_line_end,
            });
        }
    }
    Ok(comments)
}

/// The text of a comment without its marks, unless it lacks its end.
fn lines(comment: &str) -> Option<Vec<String>> {
    let unindent = |line: &str| line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned();
    let Some(block) = comment.strip_prefix("/*") else {
        let mark = if comment.starts_with('#') { '#' } else { '/' };
        return Some(vec![unindent(comment.trim_start_matches(mark))]);
    };
    let mut lines = block.strip_suffix("*/")?.trim_matches('*').lines();
    let first = lines.next().unwrap_or_default().trim().to_owned();
    let filled = lines.clone().filter(|line| !line.trim().is_empty());
    let has_stars = filled.clone().all(|line| line.trim_start().starts_with('*'));
    let margin = filled.map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).min();
    let rest = lines.map(|line| match has_stars {
        true => unindent(line.trim_start().trim_start_matches('*')),
        false => line.get(margin.unwrap_or(0)..).unwrap_or_default().trim_end().to_owned(),
    });
    let mut lines: Vec<_> = [first].into_iter().chain(rest).skip_while(String::is_empty).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    Some(lines)
}
