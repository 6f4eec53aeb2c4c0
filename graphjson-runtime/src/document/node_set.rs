//! A set of nodes whose memory use does not depend on the size of their arena.

use foldhash::HashMap;

use super::value::NodeId;

/// A sparse bitmap, which stores only the 64-bit words that have a bit set. Related nodes have nearby ids, so few
/// words are needed.
#[derive(Debug, Default)]
pub(super) struct NodeSet(HashMap<u32, u64>);

impl NodeSet {
    /// Returns `true` if `node` was not in the set yet.
    pub(super) fn insert(&mut self, node: NodeId) -> bool {
        let word = self.0.entry(node.0 / u64::BITS).or_default();
        let bit = 1 << (node.0 % u64::BITS);
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    pub(super) fn contains(&self, node: NodeId) -> bool {
        self.0.get(&(node.0 / u64::BITS)).is_some_and(|word| word >> (node.0 % u64::BITS) & 1 != 0)
    }
}
