//! The text that matching skipped, which no node holds.

use super::{Node, NodeKind, Tree};
use crate::{Expr, ExprKind, Span};

impl<'t> Node<'t> {
    /// The spaces and comments that were skipped just before this node.
    ///
    /// This is the whole gap between two tokens, so each node that starts after a gap gives it,
    /// and so does an empty node inside it. [`Tree::skipped_spans`] lists each gap once.
    pub fn skipped_before(self) -> &'t str {
        self.tree.gap_at(self.span().start())
    }

    /// The spaces and comments that were skipped just after this node, up to the next token or
    /// the end of the input.
    pub fn skipped_after(self) -> &'t str {
        self.tree.gap_at(self.span().end())
    }
}

impl Tree {
    /// Every stretch of spaces and comments that matching skipped, in the order of the text.
    pub fn skipped_spans(&self) -> &[Span] {
        self.0.gaps.get_or_init(|| self.find_gaps())
    }

    fn gap_at(&self, offset: usize) -> &str {
        let gaps = self.skipped_spans();
        match gaps.get(gaps.partition_point(|gap| gap.end() < offset)) {
            Some(gap) if gap.start() <= offset => &self.text()[gap.range()],
            _ => "",
        }
    }

    /// The stretches of text that no token covers, in order.
    fn find_gaps(&self) -> Box<[Span]> {
        let skips_in_tokens = self.grammar().rules().any(|rule| applies_syntactic(rule.body()));
        let (mut tokens, mut pending) = (Vec::new(), vec![self.root()]);
        while let Some(node) = pending.pop() {
            let is_lexical = node.rule_data().is_some_and(|rule| !rule.is_syntactic);
            if node.kind() != NodeKind::Terminal && (skips_in_tokens || !is_lexical) {
                pending.extend(node.children().rev());
            } else if !node.span().is_empty() {
                tokens.push(node.span());
            }
        }
        // The columns of a repetition are out of order, and a lookahead overlaps what follows.
        tokens.sort();
        tokens.push(Span::new(self.text().len(), self.text().len()));
        let mut covered = 0;
        let gaps = tokens.iter().map(|token| {
            let gap = Span::new(covered, token.start());
            covered = covered.max(token.end());
            gap
        });
        gaps.filter(|gap| !gap.is_empty()).collect()
    }
}

fn applies_syntactic(body: &Expr) -> bool {
    body.descendants()
        .any(|expr| matches!(expr.kind(), ExprKind::Apply { name, .. } if name == "applySyntactic"))
}
