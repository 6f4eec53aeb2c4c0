//! Strongly connected components, by Pearce's algorithm, without recursion.

/// The edges of a graph whose nodes count from 0.
#[derive(Default)]
pub(crate) struct Adjacency {
    targets: Vec<u32>,
    /// Where each node's edges end.
    ends: Vec<usize>,
}

impl Adjacency {
    /// Adds the next node.
    pub(crate) fn push(&mut self, targets: impl IntoIterator<Item = u32>) {
        self.targets.extend(targets);
        self.ends.push(self.targets.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn from(&self, node: u32) -> &[u32] {
        let start = (node as usize).checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.targets[start..self.ends[node as usize]]
    }

    /// Whether the members of one component lie on a cycle.
    pub(crate) fn is_cycle(&self, component: &[u32]) -> bool {
        !matches!(component, [only] if !self.from(*only).contains(only))
    }
}

/// Each component comes after all that it leads to. Within one, a node comes after those that the
/// search went on to from it.
pub(crate) struct Components {
    order: Vec<u32>,
    ends: Vec<u32>,
}

const DONE: u32 = u32::MAX;

impl Components {
    /// Searches from each of `roots` in turn.
    pub(crate) fn of(edges: &Adjacency, roots: impl IntoIterator<Item = u32>) -> Self {
        let mut found = Self { order: Vec::with_capacity(edges.len()), ends: Vec::new() };
        // Zero until a node is reached, and then the earliest unfinished node that it is known to reach.
        let mut low = vec![0; edges.len()];
        let (mut path, mut finished, mut reached) = (Vec::new(), Vec::<u32>::new(), 0);
        for root in roots {
            let mut next = Some(root).filter(|&root| low[root as usize] == 0);
            loop {
                if let Some(node) = next.take() {
                    reached += 1;
                    low[node as usize] = reached;
                    path.push((node, reached, edges.from(node)));
                }
                let Some((node, rank, rest)) = path.last_mut() else { break };
                let (node, rank) = (*node, *rank);
                match rest.first() {
                    Some(&target) if low[target as usize] == 0 => next = Some(target),
                    Some(&target) => {
                        low[node as usize] = low[node as usize].min(low[target as usize]);
                        *rest = &rest[1..];
                    }
                    None => {
                        path.pop();
                        finished.push(node);
                        if low[node as usize] == rank {
                            let first = finished.iter().rposition(|&other| low[other as usize] < rank);
                            let members = finished.drain(first.map_or(0, |before| before + 1)..);
                            found.order.extend(members.inspect(|&member| low[member as usize] = DONE));
                            found.ends.push(found.order.len() as u32);
                        }
                    }
                }
            }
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
        edges.iter().for_each(|targets| adjacency.push(targets.iter().copied()));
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
