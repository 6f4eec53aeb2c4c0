//! Which nodes of an arena are shared, whichever of them is the root.

use super::node_set::NodeSet;
use super::value::{NodeId, Value};

#[derive(Debug, Default)]
pub(super) struct Census {
    held_twice: NodeSet,
    on_cycle: NodeSet,
}

impl Census {
    /// `None` if a value holds the id of another arena.
    pub(super) fn of<'a>(count: usize, value: impl Fn(NodeId) -> &'a Value) -> Option<Self> {
        let (mut census, mut is_held) = (Self::default(), vec![false; count]);
        for child in (0..count as u32).flat_map(|node| value(NodeId(node)).children()) {
            if std::mem::replace(is_held.get_mut(child.index())?, true) {
                census.held_twice.insert(child);
            }
        }
        census.find_cycles(count, value);
        Some(census)
    }

    /// Whether it is held in more than one place. Being the root is a place, if the root leads back to it.
    pub(super) fn is_shared(&self, node: NodeId, root: NodeId) -> bool {
        self.held_twice.contains(node) || node == root && self.on_cycle.contains(node)
    }

    /// The path-based search for strongly connected components, in a loop.
    fn find_cycles<'a>(&mut self, count: usize, value: impl Fn(NodeId) -> &'a Value) {
        const UNSEEN: usize = usize::MAX;
        const DONE: usize = usize::MAX - 1;
        // Each node's place in `open`, and the places at which the components in it begin.
        let (mut places, mut open, mut starts) = (vec![UNSEEN; count], Vec::<NodeId>::new(), Vec::new());
        // A node to enter, or the place of one to leave.
        let mut waiting: Vec<Result<NodeId, usize>> = (0..count as u32).map(|node| Ok(NodeId(node))).collect();
        while let Some(next) = waiting.pop() {
            match next.map(|node| (node, places[node.index()])) {
                Ok((_, DONE)) => {}
                Ok((node, UNSEEN)) => {
                    places[node.index()] = open.len();
                    starts.push(open.len());
                    waiting.push(Err(open.len()));
                    open.push(node);
                    waiting.extend(value(node).children().map(Ok));
                }
                Ok((node, place)) => {
                    self.on_cycle.insert(node);
                    while let Some(start) = starts.pop_if(|start| *start > place) {
                        self.on_cycle.insert(open[start]);
                    }
                }
                Err(place) if starts.pop_if(|start| *start == place).is_some() => {
                    open.drain(place..).for_each(|node| places[node.index()] = DONE);
                }
                Err(_) => {}
            }
        }
    }
}
