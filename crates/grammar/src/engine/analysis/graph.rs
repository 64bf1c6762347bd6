//! Graphs over instances, walked without recursion.

use std::collections::VecDeque;

use crate::engine::lower::InstanceId;

pub(super) struct Graph {
    edges: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn new(
        nodes: impl Iterator<Item = InstanceId>,
        mut list_edges: impl FnMut(InstanceId, &mut Vec<usize>),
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

    pub(super) fn has_edge(&self, from: usize, to: usize) -> bool {
        self.edges[from].binary_search(&to).is_ok()
    }

    /// The strongly connected components, each after those that it reaches (Tarjan's algorithm).
    pub(super) fn components(&self) -> Vec<Vec<usize>> {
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
    pub(super) fn settle(&self, mut update: impl FnMut(InstanceId) -> bool) {
        let mut predecessors = vec![Vec::new(); self.edges.len()];
        for (node, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&target| predecessors[target].push(node));
        }
        let components = self.components().into_iter();
        let mut queue: VecDeque<_> = components.flat_map(|nodes| nodes.into_iter().rev()).collect();
        let mut is_queued = vec![true; self.edges.len()];
        while let Some(node) = queue.pop_front() {
            is_queued[node] = false;
            if update(InstanceId(node as u32)) {
                for &predecessor in &predecessors[node] {
                    if !std::mem::replace(&mut is_queued[predecessor], true) {
                        queue.push_back(predecessor);
                    }
                }
            }
        }
    }
}
