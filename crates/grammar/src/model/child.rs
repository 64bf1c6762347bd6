//! What each child of a rule's node is.

use super::{Expr, ExprKind, Repetition};
use crate::stack::guarded;

/// One of the nodes that an expression gives. See [`Expr::children`].
#[derive(Clone, Debug)]
pub struct Child<'g> {
    label: Option<&'g str>,
    repetitions: Vec<Repetition>,
    /// The expression of the outermost repetition, in each branch.
    outermost: Vec<&'g Expr>,
    expressions: Vec<&'g Expr>,
}

impl<'g> Child<'g> {
    /// The child's label.
    pub fn label(&self) -> Option<&'g str> {
        self.label
    }

    /// The repetitions around it, outermost first. Each is one level of iteration nodes.
    pub fn repetitions(&self) -> &[Repetition] {
        &self.repetitions
    }

    /// What gives the node inside the repetitions: a terminal, range, application, parameter or
    /// primitive. Under a nested choice there is one for each branch.
    ///
    /// Where branches differ in their repetitions, as in `(a* | b)`, the child has none, and
    /// the whole `a*` stands here for its iteration node.
    pub fn expressions(&self) -> &[&'g Expr] {
        &self.expressions
    }

    fn join(&mut self, mut other: Child<'g>) {
        self.label = self.label.or(other.label);
        if self.repetitions != other.repetitions {
            self.forget_repetitions();
            other.forget_repetitions();
        }
        self.outermost.append(&mut other.outermost);
        self.expressions.append(&mut other.expressions);
    }

    fn forget_repetitions(&mut self) {
        if !self.repetitions.is_empty() {
            self.repetitions.clear();
            self.expressions = std::mem::take(&mut self.outermost);
        }
    }
}

impl Expr {
    /// Describes each node that this expression gives: as many as its [`arity`](Expr::arity).
    ///
    /// Call it on a rule's body, or on each of the body's [`alternatives`](Expr::alternatives).
    ///
    /// ```
    /// # use ohmic_grammar::{Grammar, Repetition};
    /// let grammar = Grammar::new(r#"G { pair = key:letter ("," value:digit)* }"#)?;
    /// let children = grammar.rule("pair").unwrap().body().children();
    /// assert_eq!(children.len(), 3);
    /// assert_eq!(children[2].label(), Some("value"));
    /// assert_eq!(children[2].repetitions(), [Repetition::ZeroOrMore]);
    /// assert_eq!(children[2].expressions()[0].to_string(), "digit");
    /// # Ok::<(), ohmic_grammar::GrammarError>(())
    /// ```
    pub fn children(&self) -> Vec<Child<'_>> {
        guarded(|| match self.kind() {
            ExprKind::Not(_) => Vec::new(),
            ExprKind::Sequence(_) | ExprKind::Lookahead(_) | ExprKind::Lexical(_) => {
                self.parts().iter().flat_map(Expr::children).collect()
            }
            ExprKind::Choice(branches) => {
                let mut branches = branches.iter().map(Expr::children);
                let mut children = branches.next().unwrap_or_default();
                for branch in branches {
                    children.iter_mut().zip(branch).for_each(|(child, other)| child.join(other));
                }
                children
            }
            ExprKind::Repeat(inner, repetition) => {
                let mut children = inner.children();
                for child in &mut children {
                    child.repetitions.insert(0, *repetition);
                    child.outermost = vec![self];
                }
                children
            }
            ExprKind::Labelled(label, inner) => {
                let mut children = inner.children();
                children.iter_mut().for_each(|child| child.label = Some(label));
                children
            }
            ExprKind::Terminal(_)
            | ExprKind::Unmatchable(_)
            | ExprKind::Range(..)
            | ExprKind::BackReference(_)
            | ExprKind::Apply { .. }
            | ExprKind::Parameter { .. }
            | ExprKind::Primitive(_) => vec![Child {
                label: None,
                repetitions: Vec::new(),
                outermost: Vec::new(),
                expressions: vec![self],
            }],
        })
    }
}
