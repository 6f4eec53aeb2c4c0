//! Finds the shared nodes of a whole arena. Several documents may use one arena, and this saves each of them a walk.
//!
//! A node is shared if two places hold it. A document's root is also shared if it is on a cycle, because the document
//! holds it and so does the cycle. Any node may be some document's root, so all cycles are found in advance.

use super::node_set::NodeSet;
use super::value::{NodeId, Value};

#[derive(Debug, Default)]
pub(super) struct SharedNodes {
    held_twice: NodeSet,
    on_cycle: NodeSet,
}

impl SharedNodes {
    /// Scans the nodes `0..count`. Returns `None` if a value holds an id that is out of that range.
    pub(super) fn of<'a>(count: usize, value: impl Fn(NodeId) -> &'a Value) -> Option<Self> {
        let mut shared = Self::default();
        let mut is_held = vec![false; count];
        for child in (0..count as u32).flat_map(|node| value(NodeId(node)).children()) {
            let is_child_held = is_held.get_mut(child.index())?;
            if *is_child_held {
                shared.held_twice.insert(child);
            }
            *is_child_held = true;
        }
        shared.find_cycles(count, value);
        Some(shared)
    }

    /// Whether `node` is shared in the document whose root is `root`.
    pub(super) fn is_shared(&self, node: NodeId, root: NodeId) -> bool {
        self.held_twice.contains(node) || node == root && self.on_cycle.contains(node)
    }

    /// Fills `on_cycle`, by Gabow's path-based search for strongly connected components, without recursion.
    fn find_cycles<'a>(&mut self, count: usize, value: impl Fn(NodeId) -> &'a Value) {
        enum Step {
            Enter(NodeId),
            /// All children of the node at this position of `open` have been searched.
            Leave(usize),
        }
        const UNSEEN: usize = usize::MAX;
        const DONE: usize = usize::MAX - 1;

        // The nodes that have been entered, and whose component is not complete yet.
        let mut open: Vec<NodeId> = Vec::new();
        // For each node, its position in `open`, or `UNSEEN` or `DONE`.
        let mut positions = vec![UNSEEN; count];
        // The positions in `open` at which a component starts.
        let mut starts = Vec::new();
        let mut steps: Vec<_> = (0..count as u32).map(|node| Step::Enter(NodeId(node))).collect();
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(node) => match positions[node.index()] {
                    DONE => {}
                    UNSEEN => {
                        positions[node.index()] = open.len();
                        starts.push(open.len());
                        steps.push(Step::Leave(open.len()));
                        open.push(node);
                        steps.extend(value(node).children().map(Step::Enter));
                    }
                    // An edge back to an open node closes a cycle, which merges all the components after that node.
                    position => {
                        self.on_cycle.insert(node);
                        while let Some(start) = starts.pop_if(|start| *start > position) {
                            self.on_cycle.insert(open[start]);
                        }
                    }
                },
                Step::Leave(position) => {
                    if starts.last() == Some(&position) {
                        starts.pop();
                        for node in open.drain(position..) {
                            positions[node.index()] = DONE;
                        }
                    }
                }
            }
        }
        debug_assert!(open.is_empty() && starts.is_empty());
    }
}
