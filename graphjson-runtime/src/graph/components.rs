//! Finds the strongly connected components of a graph: the largest groups of nodes that all lead to one another.
//!
//! The reader needs them to plan the order in which it builds objects, and `release` needs them to find cycles. This is
//! Pearce's variant of Tarjan's algorithm, which keeps one number for each node. It has an explicit stack, because
//! recursion would overflow on a long chain.
//!
//! A depth-first search gives each node a *rank*, in the order in which it reaches them. `low[node]` starts as that
//! rank, and drops to the `low` of any successor that is lower. A node whose `low` is still its own rank when the
//! search leaves it is the first node of a component.
//!
//! Take `a → b`, `b → a` and `b → c`. The ranks are 1, 2 and 3. The edge back to `a` lowers `low[b]` to 1. The search
//! leaves `c` with its own rank, so `[c]` is a component. It leaves `b` with a lower one, so `b` waits. It leaves `a`
//! with its own rank, which completes `[b, a]`.
//!
//! # Invariants
//!
//! - `low[node]` is [`UNSEEN`] until the node is reached, and [`DONE`] once its component is complete. `DONE` is the
//!   greatest number, so an edge into a complete component lowers nothing.
//! - Every other node is either on `path` or in `waiting`, and its `low` is at most its rank.
//! - When a component is complete, its nodes are at the end of `waiting`.

/// The edges of a graph whose nodes count from 0, with the successors of all nodes in one list.
#[derive(Default)]
pub(crate) struct Adjacency {
    targets: Vec<u32>,
    /// For each node, the index in `targets` at which its successors end.
    ends: Vec<usize>,
}

impl Adjacency {
    /// Adds the next node, with edges to `targets`.
    pub(crate) fn push(&mut self, targets: impl IntoIterator<Item = u32>) {
        self.targets.extend(targets);
        self.ends.push(self.targets.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The successors of `node`.
    pub(crate) fn targets_of(&self, node: u32) -> &[u32] {
        let start = (node as usize).checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.targets[start..self.ends[node as usize]]
    }

    /// Whether a component has a cycle. A single node has one only if it has an edge to itself.
    pub(crate) fn is_cycle(&self, component: &[u32]) -> bool {
        match component {
            [only] => self.targets_of(*only).contains(only),
            _ => true,
        }
    }
}

/// The components of a graph. Each comes after all the components that it leads to. Within a component, the nodes are
/// in the order in which the search left them.
pub(crate) struct Components {
    /// The nodes of all the components, one component after another.
    order: Vec<u32>,
    /// For each component, the index in `order` at which it ends.
    ends: Vec<u32>,
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

impl Components {
    /// Finds the components that can be reached from `roots`, searching from each root in turn.
    pub(crate) fn of(edges: &Adjacency, roots: impl IntoIterator<Item = u32>) -> Self {
        let mut found = Self { order: Vec::with_capacity(edges.len()), ends: Vec::new() };
        let mut low = vec![UNSEEN; edges.len()];
        // The nodes that the search is inside, each with its rank and the edges that it has yet to follow.
        let mut path = Vec::new();
        // The nodes that the search has left, and whose component is not complete.
        let mut waiting = Vec::<u32>::new();
        let mut reached = 0;
        for root in roots {
            if low[root as usize] != UNSEEN {
                continue;
            }
            let mut next = Some(root);
            loop {
                if let Some(node) = next.take() {
                    reached += 1;
                    low[node as usize] = reached;
                    path.push((node, reached, edges.targets_of(node)));
                }
                let Some((node, rank, rest)) = path.last_mut() else { break };
                let (node, rank) = (*node, *rank);
                match rest.first() {
                    // The edge stays in `rest`, so the next arm sees it when the search comes back.
                    Some(&target) if low[target as usize] == UNSEEN => next = Some(target),
                    Some(&target) => {
                        low[node as usize] = low[node as usize].min(low[target as usize]);
                        *rest = &rest[1..];
                    }
                    None => {
                        path.pop();
                        waiting.push(node);
                        debug_assert!(low[node as usize] <= rank);
                        if low[node as usize] == rank {
                            let last_outside = waiting.iter().rposition(|&other| low[other as usize] < rank);
                            for member in waiting.drain(last_outside.map_or(0, |index| index + 1)..) {
                                low[member as usize] = DONE;
                                found.order.push(member);
                            }
                            found.ends.push(found.order.len() as u32);
                        }
                    }
                }
            }
            debug_assert!(waiting.is_empty(), "a root completes every component below it");
        }
        found
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        (0..self.ends.len()).map(|component| {
            let start = component.checked_sub(1).map_or(0, |previous| self.ends[previous]);
            &self.order[start as usize..self.ends[component] as usize]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn components(edges: &[&[u32]]) -> Vec<Vec<u32>> {
        let mut adjacency = Adjacency::default();
        for targets in edges {
            adjacency.push(targets.iter().copied());
        }
        Components::of(&adjacency, 0..edges.len() as u32).iter().map(Vec::from).collect()
    }

    #[test]
    fn a_component_follows_what_it_leads_to() {
        let found = components(&[&[1], &[2, 3], &[0], &[4], &[3, 5], &[], &[5, 0]]);
        assert_eq!(found, [vec![5], vec![4, 3], vec![2, 1, 0], vec![6]]);
    }

    #[test]
    fn a_long_ring_needs_no_stack() {
        let ring: Vec<_> = (1..200_000).chain([0]).map(|next| [next]).collect();
        assert_eq!(components(&ring.iter().map(|next| &next[..]).collect::<Vec<_>>()).len(), 1);
    }
}
