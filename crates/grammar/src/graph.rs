//! Directed graphs whose nodes are indices, walked without recursion.

use std::collections::VecDeque;

pub(crate) struct Graph {
    /// For each node its successors, sorted.
    edges: Vec<Vec<usize>>,
}

/// The strongly connected components of a graph, by node.
pub(crate) struct Cycles {
    /// For each node, a number that it shares with just the nodes of its component.
    pub(crate) of: Vec<usize>,
    /// For each node, whether it can reach itself.
    pub(crate) is_cyclic: Vec<bool>,
}

impl Graph {
    /// A graph with one node for each of `nodes`, numbered in that order.
    pub(crate) fn new<N>(
        nodes: impl Iterator<Item = N>,
        mut list_edges: impl FnMut(N, &mut Vec<usize>),
    ) -> Graph {
        let edges_of = |node| {
            let mut edges = Vec::new();
            list_edges(node, &mut edges);
            edges.sort_unstable();
            edges.dedup();
            edges
        };
        Graph { edges: nodes.map(edges_of).collect() }
    }

    pub(crate) fn successors(&self, node: usize) -> &[usize] {
        &self.edges[node]
    }

    pub(crate) fn has_edge(&self, from: usize, to: usize) -> bool {
        self.edges[from].binary_search(&to).is_ok()
    }

    pub(crate) fn cycles(&self) -> Cycles {
        let (mut of, mut is_cyclic) = (vec![0; self.edges.len()], vec![false; self.edges.len()]);
        for (number, members) in self.components().into_iter().enumerate() {
            for &node in &members {
                of[node] = number;
                is_cyclic[node] = members.len() > 1 || self.has_edge(node, node);
            }
        }
        Cycles { of, is_cyclic }
    }

    /// The strongly connected components, each after those that it reaches (Tarjan's algorithm).
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        const UNSEEN: usize = 0;
        const DONE: usize = usize::MAX;
        // The least place on `open`, from 1, that each node is known to reach.
        let mut lowest = vec![UNSEEN; self.edges.len()];
        let (mut open, mut path, mut components) = (Vec::new(), Vec::new(), Vec::new());
        for root in 0..self.edges.len() {
            let mut entering = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    lowest[node] = open.len();
                    path.push((node, open.len(), 0));
                }
                let Some((node, place, next_edge)) = path.last_mut() else { break };
                match self.edges[*node].get(*next_edge) {
                    Some(&target) if lowest[target] == UNSEEN => entering = Some(target),
                    Some(&target) => {
                        lowest[*node] = lowest[*node].min(lowest[target]);
                        *next_edge += 1;
                    }
                    None => {
                        if lowest[*node] == *place {
                            let component = open.split_off(*place - 1);
                            component.iter().for_each(|&member| lowest[member] = DONE);
                            components.push(component);
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }

    /// Calls `update` on every node, and again whenever it reports a change in a successor.
    pub(crate) fn settle(&self, mut update: impl FnMut(usize) -> bool) {
        let mut predecessors = vec![Vec::new(); self.edges.len()];
        for (node, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&target| predecessors[target].push(node));
        }
        let components = self.components().into_iter();
        let mut queue: VecDeque<_> = components.flat_map(|nodes| nodes.into_iter().rev()).collect();
        let mut is_queued = vec![true; self.edges.len()];
        while let Some(node) = queue.pop_front() {
            is_queued[node] = false;
            if update(node) {
                for &predecessor in &predecessors[node] {
                    if !std::mem::replace(&mut is_queued[predecessor], true) {
                        queue.push_back(predecessor);
                    }
                }
            }
        }
    }
}
