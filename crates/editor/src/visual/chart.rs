//! Turns a trace's attempts into the bars of the visualizer.
//!
//! Rules, terminals and predicates get a bar. Choices, sequences and repetitions do not, except for
//! a failed one whose matched parts would otherwise seem to belong to the result. A reused result
//! shares the bars below its original, so left recursion nests as it does in the tree.

use ohmic::{ExprKind, Grammar, Primitive, Repetition, Trace, TraceNode};

#[derive(Clone, Copy)]
pub struct Chart<'t> {
    pub grammar: &'t Grammar,
    pub trace: &'t Trace,
}

#[derive(Clone, Copy)]
pub struct Bar<'t> {
    pub node: TraceNode<'t>,
    /// What names the bar. For a [`Role::LastTry`], that is its rule.
    pub subject: TraceNode<'t>,
    pub role: Role,
    /// The list of the bars below it, if there are any.
    pub inside: Option<ListId>,
}

/// The page's `ROLES` has the same order.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    /// The spaces that a syntactic rule skips.
    Skip,
    Reused,
    /// A left-recursive application that takes the result so far.
    Seed,
    /// The run of a left-recursive rule's body that got no further.
    LastTry,
}

/// Names a list of bars: the roots, those below an attempt, or those of an attempt itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct ListId(usize);

impl ListId {
    pub const ROOTS: ListId = ListId(0);

    fn below(node: TraceNode<'_>) -> ListId {
        ListId(2 * node.index() + 2)
    }

    fn of(node: TraceNode<'_>) -> ListId {
        ListId(2 * node.index() + 3)
    }
}

impl Bar<'_> {
    pub fn id(self) -> usize {
        2 * self.node.index() + usize::from(self.role == Role::LastTry)
    }

    pub fn outcome(self) -> Option<bool> {
        self.node.attempt().outcome().map(|is_match| is_match && self.role != Role::LastTry)
    }
}

impl<'t> Chart<'t> {
    pub fn new(grammar: &'t Grammar, trace: &'t Trace) -> Chart<'t> {
        Chart { grammar, trace }
    }

    /// An id that names nothing gives no bars.
    pub fn list(self, id: ListId) -> Vec<Bar<'t>> {
        let mut bars = Vec::new();
        if id == ListId::ROOTS {
            self.trace.roots().for_each(|root| add(&mut bars, root, None));
        } else if let Some(node) = (id.0 / 2).checked_sub(1).and_then(|it| self.trace.node(it)) {
            if id == ListId::of(node) {
                add_body(&mut bars, node, node);
            } else if let Some((steps, best)) = growth(node) {
                add_body(&mut bars, steps[best], node);
                bars.extend(steps[best + 1..].iter().map(|&step| Bar {
                    node: step,
                    subject: node,
                    role: Role::LastTry,
                    inside: Some(ListId::of(step)),
                }));
            } else if is_rule(node) {
                node.children().for_each(|body| add_body(&mut bars, body, node));
            } else {
                node.children().for_each(|part| add(&mut bars, part, Some(node)));
            }
        }
        bars
    }
}

/// The runs of the body of a rule that grew, and which of them gave its result.
pub fn growth(node: TraceNode<'_>) -> Option<(Vec<TraceNode<'_>>, usize)> {
    if !is_rule(node) || node.children().all(|it| it.attempt().growth_step().is_none()) {
        return None;
    }
    let is_run = |(place, child): &(usize, TraceNode<'_>)| {
        child.attempt().growth_step().is_some() || *place < 2 && !is_skip(*child, Some(node))
    };
    let steps: Vec<_> = node.children().enumerate().filter(is_run).map(|it| it.1).collect();
    let end = |it: &usize| {
        let attempt = steps[*it].attempt();
        (attempt.outcome() == Some(true)).then(|| attempt.span().end())
    };
    let best = (0..steps.len()).rev().max_by_key(end)?;
    Some((steps, best))
}

/// A body needs no bar of its own: it fails when its rule does.
fn add_body<'t>(bars: &mut Vec<Bar<'t>>, body: TraceNode<'t>, owner: TraceNode<'t>) {
    match shape(body) {
        Shape::Parts | Shape::FailedParts => {
            body.children().for_each(|part| add(bars, part, Some(body)));
        }
        Shape::Item => add(bars, body, Some(owner)),
    }
}

fn add<'t>(bars: &mut Vec<Bar<'t>>, node: TraceNode<'t>, parent: Option<TraceNode<'t>>) {
    // Arguments can nest expressions far deeper than a grammar's text does.
    let mut pending = vec![(node, parent)];
    while let Some((node, parent)) = pending.pop() {
        if shape(node) == Shape::Parts {
            let first = pending.len();
            pending.extend(node.children().map(|part| (part, Some(node))));
            pending[first..].reverse();
        } else if !is_skip(node, parent) {
            bars.push(bar(node));
        } else if !node.attempt().span().is_empty() {
            bars.push(Bar { role: Role::Skip, ..bar(node) });
        }
    }
}

fn bar(node: TraceNode<'_>) -> Bar<'_> {
    let below = |node: TraceNode<'_>| {
        let is_primitive = |body| is_primitive(body) && is_rule(node);
        node.children().next().filter(|&body| !is_primitive(body)).map(|_| ListId::below(node))
    };
    let (role, inside) = match node.attempt().is_reused().then(|| node.original()) {
        None => (Role::Plain, below(node)),
        // The first seed is a failure that comes from nowhere.
        Some(None) if node.attempt().outcome() == Some(false) => (Role::Seed, None),
        Some(None) => (Role::Reused, None),
        Some(Some(original)) if is_same_application(node, original) => {
            (Role::Reused, below(original))
        }
        Some(Some(body)) => (Role::Seed, Some(ListId::of(body))),
    };
    Bar { node, subject: node, role, inside }
}

#[derive(PartialEq)]
enum Shape {
    Item,
    Parts,
    FailedParts,
}

fn shape(node: TraceNode<'_>) -> Shape {
    let attempt = node.attempt();
    #[deny(clippy::wildcard_enum_match_arm)]
    match attempt.expr().kind() {
        ExprKind::Sequence(_) | ExprKind::Repeat(_, Repetition::Counted(..))
            if attempt.outcome() == Some(false) =>
        {
            Shape::FailedParts
        }
        ExprKind::Sequence(_)
        | ExprKind::Choice(_)
        | ExprKind::Repeat(..)
        | ExprKind::Primitive(Primitive::ApplySyntactic) => Shape::Parts,
        ExprKind::Terminal(_)
        | ExprKind::Unmatchable(_)
        | ExprKind::Range(..)
        | ExprKind::BackReference(_)
        | ExprKind::Apply { .. }
        | ExprKind::Parameter { .. }
        | ExprKind::Not(_)
        | ExprKind::Lookahead(_)
        | ExprKind::Lexical(_)
        | ExprKind::Labelled(..)
        | ExprKind::Primitive(_)
        | _ => Shape::Item,
    }
}

fn is_rule(node: TraceNode<'_>) -> bool {
    matches!(node.attempt().expr().kind(), ExprKind::Apply { .. } | ExprKind::Parameter { .. })
}

/// The body of `any` or `lower` says no more than the rule's name.
fn is_primitive(node: TraceNode<'_>) -> bool {
    matches!(node.attempt().expr().kind(), ExprKind::Primitive(_)) && shape(node) == Shape::Item
}

fn is_skip(node: TraceNode<'_>, parent: Option<TraceNode<'_>>) -> bool {
    node.attempt().is_skipping() && !parent.is_some_and(|parent| parent.attempt().is_skipping())
}

/// A seed's original is a run of its rule's body, which may apply some other rule.
fn is_same_application(node: TraceNode<'_>, original: TraceNode<'_>) -> bool {
    let rule = |node: TraceNode<'_>| node.attempt().rule().map(ohmic::Rule::id);
    rule(node) == rule(original)
}
