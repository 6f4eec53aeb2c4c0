//! A set of nodes whose size does not depend on their arena's.

use foldhash::HashMap;

use super::value::NodeId;

/// A bitmap with only the words that are in use. Related nodes have nearby ids, so those are few.
#[derive(Debug, Default)]
pub(super) struct NodeSet(HashMap<u32, u64>);

impl NodeSet {
    /// Returns whether it is new.
    pub(super) fn insert(&mut self, node: NodeId) -> bool {
        let (word, bit) = (self.0.entry(node.0 / u64::BITS).or_default(), 1 << (node.0 % u64::BITS));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    pub(super) fn contains(&self, node: NodeId) -> bool {
        self.0.get(&(node.0 / u64::BITS)).is_some_and(|word| word >> (node.0 % u64::BITS) & 1 != 0)
    }
}
