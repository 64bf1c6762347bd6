//! Finds the attempt behind an expectation, and the bars that lead down to it.

use ohmic::{ExprKind, TraceNode};

use super::chart::{Chart, ListId, growth};

/// How many attempts to look at for one that no description or negation hides.
const MOST_CANDIDATES: usize = 16;

impl<'t> Chart<'t> {
    /// Each bar from a root down to where `expected` failed at `offset`, with the list that has it.
    /// It is empty if the trace lacks that attempt.
    pub fn path(self, offset: usize, expected: &str) -> Vec<(ListId, usize)> {
        let is_candidate = |node: &TraceNode<'_>| {
            let attempt = node.attempt();
            attempt.span().start() == offset
                && attempt.outcome() == Some(false)
                && !attempt.is_skipping()
                && attempt.expectation().is_some_and(|text| text == expected)
        };
        let candidates = self.trace.nodes().filter(is_candidate).take(MOST_CANDIDATES);
        let routes = candidates.filter_map(|target| self.route(target));
        let route = routes.min_by_key(|route| route.iter().filter(|&&it| hides(it)).count());

        let (mut path, mut id, mut list) = (Vec::new(), ListId::ROOTS, self.list(ListId::ROOTS));
        for node in route.into_iter().flatten() {
            // A last try and the application that is its body have one attempt between them.
            while let Some(&bar) = list.iter().find(|bar| bar.node.index() == node.index()) {
                path.push((id, bar.id()));
                let Some(inside) = bar.inside else { return path };
                (id, list) = (inside, self.list(inside));
            }
        }
        path
    }

    /// The attempts from a root to `target`. An early step of a left recursion is drawn below the
    /// seed of the next, so the route goes through those seeds.
    fn route(self, target: TraceNode<'t>) -> Option<Vec<TraceNode<'t>>> {
        let mut goals = vec![target];
        let mut node = self.trace.roots().find(|&root| contains(root, target))?;
        let mut route = Vec::new();
        loop {
            route.push(node);
            let goal = *goals.last()?;
            if goal.index() == node.index() {
                goals.pop();
                if goals.is_empty() {
                    return Some(route);
                }
                node = node.original()?;
                continue;
            }
            let child = node.children().find(|&child| contains(child, goal))?;
            node = match growth(node) {
                Some((steps, best)) if child.index() < steps[best].index() => {
                    let first = steps.iter().position(|step| step.index() == child.index())?;
                    for pair in steps[first..=best].windows(2) {
                        goals.push(self.seed(pair[0], pair[1])?);
                    }
                    steps[best]
                }
                _ => child,
            };
        }
    }

    /// Where `step` takes the result of the step before it.
    fn seed(self, before: TraceNode<'t>, step: TraceNode<'t>) -> Option<TraceNode<'t>> {
        let mut nodes =
            (step.index()..step.descendant_indexes().end).filter_map(|it| self.trace.node(it));
        nodes.find(|node| {
            node.attempt().is_reused()
                && node.original().is_some_and(|original| original.index() == before.index())
        })
    }
}

fn contains(node: TraceNode<'_>, other: TraceNode<'_>) -> bool {
    (node.index()..node.descendant_indexes().end).contains(&other.index())
}

/// Whether the failures below it go unreported.
fn hides(node: TraceNode<'_>) -> bool {
    let attempt = node.attempt();
    matches!(attempt.expr().kind(), ExprKind::Not(_))
        || attempt.rule().is_some_and(|rule| rule.description().is_some())
}
