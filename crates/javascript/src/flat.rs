//! A tree as one array of numbers, which `js/tree.js` reads.
//!
//! Each node is a cell of four: a *tag*, its start, its end, and the index of its first child's
//! cell. The root is cell 0, and siblings are neighbours. For `pair = "(" digit*` on `(7`:
//!
//! | Cell | Tag | Start | End | First child |
//! |---|---|---|---|---|
//! | 0 | the rule `pair` | 0 | 2 | 1 |
//! | 1 | a terminal | 0 | 1 | |
//! | 2 | an iteration of 1 | 1 | 2 | 3 |
//! | 3 | the rule `digit` | 1 | 2 | 4 |
//! | 4 | a terminal | 1 | 2 | |
//!
//! The low bits of a tag are the node's kind and flags. The rest is the id of its rule, whose arity
//! JavaScript knows, or else its number of children.

use ohmic_grammar::{Children, ExprKind, Node, NodeKind, Rule, Tree};

use crate::json::{Written, array, object};
use crate::offsets::Offsets;

pub(crate) type Cell = [u32; 4];

const RULE: u32 = 0;
const TERMINAL: u32 = 1;
const ITERATION: u32 = 2;
const OPTIONAL: u32 = 3;
const MISSING: u32 = 4;
const HAS_ERROR: u32 = 8;
const PAYLOAD_SHIFT: u32 = 4;

/// Whether each rule, by id, has labels. Most grammars have none, and their nodes need no asking.
pub(crate) fn labelled_rules<'g>(rules: impl Iterator<Item = Rule<'g>>) -> Vec<bool> {
    let has_label = |rule: Rule<'_>| {
        rule.body().descendants().any(|expr| matches!(expr.kind(), ExprKind::Labelled(..)))
    };
    rules.map(has_label).collect()
}

/// Replaces `cells` by those of `tree`. Gives the cells that have labels, if there are any.
pub(crate) fn flatten(tree: &Tree, is_labelled: &[bool], cells: &mut Vec<Cell>) -> Option<Written> {
    let offsets = Offsets::new(tree.text());
    let is_recovered = tree.root().has_error();
    let mut labels = Vec::new();
    // The later siblings of the open nodes, with the cell of the first.
    let mut pending: Vec<(Children<'_>, usize)> = Vec::new();
    let (mut node, mut index) = (tree.root(), 0);
    cells.clear();
    cells.push(Cell::default());
    loop {
        let (mut children, first, span) = (node.children(), cells.len(), node.span());
        let count = children.len();
        let (start, end) = (offsets.of(span.start()), offsets.of(span.end()));
        cells[index] = [tag(node, count), start, end, first as u32];
        if is_recovered {
            cells[index][0] |= recovery_flags(node);
        }
        if node.rule_id().is_some_and(|rule| is_labelled[rule.index()]) {
            let label = |child: usize| {
                let (cell, label) = (first + child, node.child_label(child)?);
                Some(object!(cell: cell, label: label))
            };
            labels.extend((0..count).filter_map(label));
        }
        if let Some(child) = children.next() {
            cells.resize(first + count, Cell::default());
            if count > 1 {
                pending.push((children, first + 1));
            }
            (node, index) = (child, first);
        } else if let Some((siblings, next)) = pending.last_mut() {
            (node, index) = (siblings.next().expect("a pending node has a child left"), *next);
            *next += 1;
            if siblings.len() == 0 {
                pending.pop();
            }
        } else {
            break;
        }
    }
    // In ohm-js the root takes in the spaces at the end.
    cells[0][2] = offsets.of(tree.text().len());
    (!labels.is_empty()).then(|| array(labels))
}

#[inline]
fn tag(node: Node<'_>, child_count: usize) -> u32 {
    let kind = match node.kind() {
        NodeKind::Rule => RULE,
        NodeKind::Terminal => TERMINAL,
        NodeKind::Iteration => ITERATION,
        NodeKind::Optional => OPTIONAL,
    };
    let payload = node.rule_id().map_or(child_count, |rule| rule.index());
    (payload as u32) << PAYLOAD_SHIFT | kind
}

#[cold]
fn recovery_flags(node: Node<'_>) -> u32 {
    u32::from(node.is_missing()) * MISSING + u32::from(node.has_error()) * HAS_ERROR
}

#[cfg(test)]
mod tests {
    use ohmic_grammar::Grammar;
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn cells_count_utf16_units_and_the_root_takes_in_the_last_spaces() {
        let grammar = Grammar::new(r#"G { Pair = "😀" rest:digit* }"#).unwrap();
        let id = |name| (grammar.rule(name).unwrap().id().index() as u32) << PAYLOAD_SHIFT;
        let (tree, mut cells) = (grammar.parse(" 😀7 ").unwrap(), Vec::new());
        let labels = flatten(&tree, &labelled_rules(grammar.rules()), &mut cells);
        assert_eq!(
            cells,
            [
                [id("Pair"), 1, 5, 1],
                [TERMINAL, 1, 3, 3],
                [1 << PAYLOAD_SHIFT | ITERATION, 3, 4, 3],
                [id("digit"), 3, 4, 4],
                [TERMINAL, 3, 4, 5],
            ]
        );
        assert_eq!(labels.unwrap().0, r#"[{"cell":2,"label":"rest"}]"#);
    }
}
