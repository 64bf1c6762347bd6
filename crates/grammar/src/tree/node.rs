//! One node of a tree.

use std::fmt;

use super::insides::DERIVED;
use super::shape::{Layout, Shape};
use super::{Entry, Reading, Tree};
use crate::model::RuleData;
use crate::{Position, Rule, RuleId, Span};

/// A node of a [`Tree`].
///
/// Two nodes are equal if they have the same [`id`](Node::id). `Display` prints the subtree.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree,
    /// With an absolute start.
    pub(super) entry: Entry,
}

/// What made a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// The application of a rule.
    Rule,
    /// A terminal, a range, or the body of a primitive rule such as `any`.
    Terminal,
    /// One column of `e*`, `e+` or `e{2,5}`, with a child for each row.
    Iteration,
    /// One column of `e?`, with one child or none.
    Optional,
}

/// Tells a node from every other, in any tree. See [`Node::id`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId {
    owner: u64,
    place: u64,
    shape: u32,
}

/// A node that keeps its tree alive, so that a value can hold it: the body of a function, say.
#[derive(Clone)]
pub struct OwnedNode {
    tree: Tree,
    entry: Entry,
}

impl<'t> Node<'t> {
    /// What made this node.
    #[inline]
    pub fn kind(self) -> NodeKind {
        self.shape().kind
    }

    /// The id of the rule, if this is a rule's node.
    #[inline]
    pub fn rule_id(self) -> Option<RuleId> {
        let shape = self.shape();
        std::hint::select_unpredictable(shape.kind == NodeKind::Rule, Some(shape.rule), None)
    }

    /// The rule, if this is a rule's node.
    pub fn rule(self) -> Option<Rule<'t>> {
        self.tree.grammar().rule_by_id(self.rule_id()?)
    }

    /// The name of the rule, such as `AddExp_plus`, if this is a rule's node.
    #[inline]
    pub fn rule_name(self) -> Option<&'t str> {
        Some(&self.rule_data()?.name)
    }

    /// `plus` for a node of the rule `AddExp_plus`, which `-- plus` defined.
    pub fn case_name(self) -> Option<&'t str> {
        self.rule_data()?.case_name.as_deref()
    }

    /// Where the node is in the input. It starts after any spaces that were skipped before it.
    #[inline]
    pub fn span(self) -> Span {
        let Entry { start, len, .. } = self.entry;
        match self.tree.parts().reading {
            Reading::Text => Span::new(start as usize, start as usize + len as usize),
            _ => self.tree.translated_span(start, len),
        }
    }

    /// The input that the node matched.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text()[self.span().range()]
    }

    /// The line and column at which the node starts.
    pub fn position(self) -> Position {
        self.tree.source().position(self.span().start())
    }

    /// The tree that the node is in.
    #[inline]
    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    /// The child that the grammar labels `label`, as in `left:Exp`.
    pub fn labelled(self, label: &str) -> Option<Node<'t>> {
        self.child(self.labels().iter().position(|other| other.as_deref() == Some(label))?)
    }

    /// The label of the child at `index`, if the grammar gives it one.
    pub fn child_label(self, index: usize) -> Option<&'t str> {
        self.labels().get(index)?.as_deref()
    }

    /// A key for this node in a hash map. Within one tree, a [`NodeMap`](super::NodeMap) is faster.
    ///
    /// A subtree that a [`Matcher`](crate::Matcher) reused keeps the ids of its rule nodes, down to
    /// the tokens, although it may have moved. Within one tree, two nodes share an id only if they
    /// are alike in kind, rule and span, as in `&x x`.
    #[inline]
    pub fn id(self) -> NodeId {
        let Entry { shape, start, len, first } = self.entry;
        let (serial, lineage) = (self.tree.0.serial, self.tree.parts().lineage.as_ref());
        let here = |detail: u32| (serial, u64::from(start) << 32 | u64::from(detail));
        let (owner, place) = match (self.shape().innermost, lineage) {
            (Layout::Leaf | Layout::Run, _) => here(len),
            (Layout::Token(_), Some(lineage)) => (lineage.serial, first.into()),
            (_, Some(lineage)) if first & DERIVED == 0 => {
                (lineage.serial, lineage.number(first).into())
            }
            _ => here(first),
        };
        NodeId { owner, place, shape }
    }

    /// This node, together with a share in its tree.
    pub fn to_owned_node(self) -> OwnedNode {
        OwnedNode { tree: self.tree.clone(), entry: self.entry }
    }

    #[inline]
    pub(super) fn shape(self) -> &'t Shape {
        self.tree.shape(self.entry.shape)
    }

    #[inline]
    pub(super) fn rule_data(self) -> Option<&'t RuleData> {
        Some(self.tree.grammar().rule_data(self.rule_id()?))
    }

    fn labels(self) -> &'t [Option<String>] {
        match self.rule_data() {
            Some(rule) if !rule.labels.is_empty() => {
                let alternative = self.opened().shape().alternative as usize;
                rule.labels.get(alternative).map_or(&[], Vec::as_slice)
            }
            _ => &[],
        }
    }
}

impl Tree {
    /// The span of a node, where what was matched is not the text itself.
    #[cold]
    fn translated_span(&self, start: u32, len: u32) -> Span {
        match &self.parts().reading {
            Reading::Repaired(repairs) => {
                repairs.span(self, Entry { start, len, ..Entry::default() })
            }
            reading => reading.span(start as usize..start as usize + len as usize),
        }
    }

    /// The same node, borrowed for as long as this tree is. `None` if it is of another tree.
    ///
    /// An action's nodes last only while it runs. With this, its result can borrow from the tree.
    #[inline]
    pub fn borrow_node<'n>(&self, node: impl Into<Node<'n>>) -> Option<Node<'_>> {
        let Node { tree, entry } = node.into();
        std::sync::Arc::ptr_eq(&self.0, &tree.0).then_some(Node { tree: self, entry })
    }
}

impl OwnedNode {
    /// The node itself.
    #[inline]
    pub fn node(&self) -> Node<'_> {
        Node { tree: &self.tree, entry: self.entry }
    }
}

impl NodeKind {
    /// `rule`, `terminal`, `iteration` or `optional`.
    pub(super) fn name(self) -> &'static str {
        match self {
            NodeKind::Rule => "rule",
            NodeKind::Terminal => "terminal",
            NodeKind::Iteration => "iteration",
            NodeKind::Optional => "optional",
        }
    }
}

impl<'t> From<&'t Tree> for Node<'t> {
    #[inline]
    fn from(tree: &'t Tree) -> Node<'t> {
        tree.root()
    }
}

impl<'t> From<&'t OwnedNode> for Node<'t> {
    #[inline]
    fn from(owned: &'t OwnedNode) -> Node<'t> {
        owned.node()
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Node<'_> {}

/// One word, since the standard hasher pays for each.
impl std::hash::Hash for NodeId {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        // Odd, so that multiplying loses nothing, and with bits all over, so that the parts mix.
        const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
        let rest = self.owner << 32 ^ u64::from(self.shape);
        state.write_u64(self.place ^ rest.wrapping_mul(SPREAD));
    }
}

impl std::hash::Hash for Node<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.rule_name().unwrap_or(self.kind().name()), self.span())
    }
}

impl fmt::Debug for OwnedNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node().fmt(f)
    }
}
