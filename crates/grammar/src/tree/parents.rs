//! Up from a node, and down to an offset.
//!
//! A subtree can be used again after an edit because it does not know its parent. So the first
//! question for a parent walks the tree once, and files a row for each stored entry. It opens no
//! token: the parent of a node inside one is sought from the top of that token.

use std::iter::successors;

use super::buckets::{Buckets, key};
use super::shape::Layout;
use super::{Entry, Node, NodeKind, Tree};

impl<'t> Node<'t> {
    /// The node that this one is a child of, be it an iteration or an optional. The root has none.
    ///
    /// The first call on a tree takes time in proportion to the tree, and the others do not.
    /// [Equal](Node::id) nodes have one parent between them, which for a node that a lookahead
    /// matched as well is the later one.
    pub fn parent(self) -> Option<Node<'t>> {
        let tree = self.tree;
        let parents = tree.0.parents.get_or_init(|| Box::new(Parents::new(tree)));
        let chain_of = |row: &Row| chain(Node { tree, entry: row.head });
        let is_self = |link: &Node<'_>| key(*link) == key(self);
        match parents.rows.find(self, |row| chain_of(row).any(|link| is_self(&link))) {
            Some((_, row)) => (chain_of(row).take_while(|link| !is_self(link)).last())
                .or_else(|| chain_of(parents.rows.at(row.parent? as usize)).last()),
            None => Some(parents.inside_token(self)),
        }
    }

    /// The parent, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> + Clone + use<'t> {
        successors(self.parent(), |node| node.parent())
    }
}

impl Tree {
    /// The innermost node that holds the byte at `offset`: a terminal, or in skipped spaces the
    /// innermost rule around them. `None` outside the root's span.
    ///
    /// Its [`ancestors`](Node::ancestors) lead to the token, the expression or the statement.
    ///
    /// ```
    /// # use ohmic_grammar::Grammar;
    /// let grammar = Grammar::new(r#"Words { Words = word+  word = letter+ }"#)?;
    /// let tree = grammar.parse("one two")?;
    /// let word = tree.node_at(5).unwrap().ancestors().find(|node| node.rule_name() == Some("word"));
    /// assert_eq!(word.unwrap().text(), "two");
    /// assert_eq!(tree.node_at(3), Some(tree.root()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        let (mut found, mut pending) = (None, vec![self.root()]);
        while let Some(node) = pending.pop() {
            if !node.span().range().contains(&offset) {
                continue;
            }
            // The columns of a repetition overlap, so a column counts only through one of its rows.
            if matches!(node.kind(), NodeKind::Rule | NodeKind::Terminal) {
                found = Some(node);
                pending.clear();
            }
            pending.extend(children_near(node, offset));
        }
        found
    }
}

pub(super) struct Parents {
    rows: Buckets<Row>,
    /// The last node of each chain that ends in a token, in the order of their starts.
    tokens: Vec<Entry>,
}

struct Row {
    /// The first node of a chain.
    head: Entry,
    /// The slot of the chain whose last node is the parent.
    parent: Option<u32>,
}

impl Parents {
    fn new(tree: &Tree) -> Parents {
        let (mut rows, mut tokens) = (Buckets::<Row>::new(), Vec::new());
        let mut pending = vec![(tree.root(), None)];
        while let Some((head, parent)) = pending.pop() {
            let last = chain(head).last().unwrap_or(head);
            // A lookahead shares a subtree with what follows it. Walking it twice at every level
            // would take exponential time.
            let ends_alike = |row: &Row| chain(Node { tree, entry: row.head }).last() == Some(last);
            let is_known = rows.find(head, ends_alike).is_some();
            let slot = rows.push(head, Row { head: head.entry, parent }) as u32;
            match last.shape().layout {
                Layout::Token(_) => tokens.push(last.entry),
                Layout::Record(_) | Layout::Long | Layout::Joined if is_known => {}
                _ => pending.extend(last.children().rev().map(|child| (child, Some(slot)))),
            }
        }
        tokens.sort_by_key(|token| token.start);
        Parents { rows, tokens }
    }

    /// The parent of a node that has no row. Its token is nearly always the last that starts at or
    /// before it, and the way there is by spans. But a lookahead's node may lie outside its parent.
    fn inside_token<'t>(&self, node: Node<'t>) -> Node<'t> {
        let before = self.tokens.partition_point(|token| token.start <= node.entry.start);
        let tokens = self.tokens[..before].iter().rev().map(|&entry| Node { entry, ..node });
        let offset = node.span().start();
        let by_spans = |token| search(token, node, |parent| children_near(parent, offset));
        (tokens.clone().take(2).find_map(by_spans))
            .or_else(|| tokens.clone().find_map(|token| search(token, node, Node::children)))
            .expect("a node is stored, or inside a token")
    }
}

/// The parent of `node` under `top`, among the children that `children` gives.
fn search<'t, C: Iterator<Item = Node<'t>>>(
    top: Node<'t>,
    node: Node<'t>,
    children: impl Fn(Node<'t>) -> C,
) -> Option<Node<'t>> {
    let mut pending = vec![top];
    while let Some(parent) = pending.pop() {
        for child in children(parent) {
            if child == node {
                return Some(parent);
            }
            pending.push(child);
        }
    }
    None
}

/// The children that may touch `offset`: of an iteration, the last two rows that start by then.
fn children_near(node: Node<'_>, offset: usize) -> impl Iterator<Item = Node<'_>> {
    let children = node.children();
    let mut near = 0..children.len() as u32;
    if node.kind() == NodeKind::Iteration {
        while !near.is_empty() {
            let middle = near.start.midpoint(near.end);
            match children.get(middle).span().start() <= offset {
                true => near.start = middle + 1,
                false => near.end = middle,
            }
        }
        near.start = near.end.saturating_sub(2);
    }
    near.map(move |index| children.get(index))
}

/// The nodes that share the entry of `head`, from it down.
fn chain(head: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    successors(Some(head), |link| match link.shape().layout {
        Layout::Chain(shape) => Some(Node { entry: Entry { shape, ..link.entry }, ..*link }),
        _ => None,
    })
}
