//! Cycles among rules.

/// The strongly connected components of a graph whose nodes are indices.
pub(super) struct Components {
    /// For each node, a number that it shares with just the nodes of its component.
    pub(super) of: Vec<usize>,
    /// For each node, whether it can reach itself.
    pub(super) is_cyclic: Vec<bool>,
}

/// Kosaraju's algorithm, without recursion.
pub(super) fn components(edges: &[Vec<usize>]) -> Components {
    let mut finished = Vec::with_capacity(edges.len());
    let mut is_seen = vec![false; edges.len()];
    let mut reversed = vec![Vec::new(); edges.len()];
    let mut path = Vec::new();
    for root in 0..edges.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, edges[root].iter()));
        }
        while let Some((node, targets)) = path.last_mut() {
            let Some(&target) = targets.next() else {
                finished.push(*node);
                path.pop();
                continue;
            };
            reversed[target].push(*node);
            if !std::mem::replace(&mut is_seen[target], true) {
                path.push((target, edges[target].iter()));
            }
        }
    }

    const NONE: usize = usize::MAX;
    let mut of = vec![NONE; edges.len()];
    let mut pending = Vec::new();
    for &root in finished.iter().rev() {
        pending.push(root);
        while let Some(node) = pending.pop() {
            if of[node] == NONE {
                of[node] = root;
                pending.extend(&reversed[node]);
            }
        }
    }
    let is_cyclic = |node: usize| edges[node].iter().any(|&target| of[target] == of[node]);
    Components { is_cyclic: (0..edges.len()).map(is_cyclic).collect(), of }
}
