//! Folds and selections, from the shape of a tree and the layout of its text.

use std::collections::BTreeMap;

use ohmic_grammar::{Node, NodeKind, Span};

use super::analysis::Analysis;
use super::tokens::Class;
use crate::folding::Fold;
use crate::text::{Text, contains, touches};

/// A node of several lines folds if it is in brackets, if its second line is indented, or if it is
/// an item of a list. That leaves out the lists themselves, which would start at their first item.
pub(super) fn folds(analysis: Analysis, text: &Text) -> Vec<Fold> {
    let indent = |line: usize| text.trim(text.line(line)).start() - text.line(line).start();
    let content = |line: usize| text.slice(text.line(line)).trim_start();
    // For each line, where its fold starts, and its last line.
    let mut chosen: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
    let mut pending = vec![(analysis.tree().root(), false)];
    while let Some((node, is_item)) = pending.pop() {
        let span = text.trim(node.span());
        let (first, last) = (text.line_at(span.start()), text.line_at(span.end()));
        if first == last {
            continue;
        }
        let is_list = node.kind() == NodeKind::Iteration
            || node.rule().is_some_and(|it| !it.parameters().is_empty());
        pending.extend(node.children().map(|child| (child, is_list)));
        let second = (first + 1..last).find(|&line| !content(line).is_empty()).unwrap_or(last);
        let is_indented = indent(second) > indent(first);
        let is_bracketed = text.slice(span).starts_with(['(', '[', '{'])
            && text.slice(span).ends_with([')', ']', '}']);
        if is_list || node.kind() != NodeKind::Rule || !(is_item || is_indented || is_bracketed) {
            continue;
        }
        // A line that closes a block stays in sight, since it may open the next one.
        let closes = content(last).starts_with([')', ']', '}'])
            || is_indented && indent(last) <= indent(first);
        // Outer nodes come first. An inner one takes the line, unless it is the start of a chain
        // that goes on at a deeper indent.
        let known = chosen.entry(first).or_insert((span.start(), last));
        let is_chain = known.0 == span.start()
            && known.1 > last
            && [last + 1, known.1].iter().all(|&it| indent(it) > indent(first));
        if !is_chain {
            *known = (span.start(), last - usize::from(closes));
        }
    }
    chosen.into_iter().map(|(first, (_, last))| Fold { first, last, is_comment: false }).collect()
}

/// The token that a cursor at `offset` is in or next to. A word wins over a mark.
pub(super) fn token_at(analysis: Analysis, offset: usize) -> Option<Span> {
    let near = analysis.tokens(Span::new(offset.saturating_sub(1), offset + 1));
    let near =
        near.iter().filter(|token| token.class != Class::Space && touches(token.span, offset));
    let is_word = |span: Span| analysis.tree().text()[span.range()].contains(char::is_alphanumeric);
    near.map(|token| token.span).max_by_key(|&span| is_word(span))
}

/// The nodes that hold all of `span`, from the inside out.
pub(super) fn nodes_around(analysis: Analysis<'_>, span: Span) -> impl Iterator<Item = Node<'_>> {
    let innermost = analysis.tree().node_at(span.start());
    let outwards =
        innermost.into_iter().flat_map(|node| [node].into_iter().chain(node.ancestors()));
    outwards.filter(move |node| contains(node.span(), span))
}

pub(super) fn selections(analysis: Analysis, text: &Text, offset: usize) -> Vec<Span> {
    let token = token_at(analysis, offset).unwrap_or(Span::new(offset, offset));
    // One column of `("," x)*` is no piece of syntax, though that of `x*` is.
    let is_piece = |node: &Node| match node.kind() {
        NodeKind::Iteration | NodeKind::Optional => {
            let ends = node.child(0).zip(node.children().next_back());
            ends.is_some_and(|(first, last)| {
                Span::new(first.span().start(), last.span().end()) == node.span()
            })
        }
        _ => true,
    };
    nodes_around(analysis, token).filter(is_piece).map(|node| text.trim(node.span())).collect()
}
