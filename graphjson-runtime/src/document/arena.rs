//! Storage for the nodes of documents, with copy-on-write edits.
//!
//! # Problem
//!
//! Clones of a `Document` share one arena, and so do all the `Document` fields that are read from one text. With a
//! thousand small fields, the arena is a thousand times the size of each. If the first edit to each field copied the
//! arena, as `Arc::make_mut` does, editing them all would take quadratic time. So an edit to a shared arena goes into a
//! [`Layer`], which holds only the changed nodes.
//!
//! # Example
//!
//! Documents `a` and `b` share an arena with nodes 0 to 99. Then `b` edits node 7 and adds a node:
//!
//! ```text
//! a -> Arena { nodes: [0..=99] }  <------------------.
//! b -> Arena { nodes: [100], layer: Layer { base: ---', changed: {7} } }
//! ```
//!
//! `b` finds node 7 in `changed`, node 100 in its own `nodes`, and every other node in the base.
//!
//! # Invariants
//!
//! - Nodes are never removed, and a `NodeId` keeps its meaning when a layer is added or flattened.
//! - An arena is changed only while it has one owner, so a base never changes.
//! - A base has no layer of its own, so a lookup takes at most one step.
//! - `shared_nodes` is cleared before each edit of a document.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::dotnet::Assemblies;
use super::sharing::SharedNodes;
use super::value::{NodeId, Value};
use crate::wire::Hints;

/// A layer is flattened into a full copy once more than one node in this many has been changed or added.
const FLATTEN_RATIO: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub(super) value: Value,
    pub(super) type_name: Option<Arc<str>>,
    pub(super) hints: Hints,
    /// The node had an id in the text, and its value has not been edited since.
    pub(super) had_id: bool,
    /// The node's byte offset in the text that it was read from, or 0 if that is unknown.
    pub(super) offset: u32,
    /// The discriminant of a unit variant. It is meaningful only with [`Hints::CONSTANT`].
    pub(super) discriminant: i64,
}

#[derive(Debug, Default)]
pub(super) struct Arena {
    /// All the nodes or, if there is a layer, only the nodes that were added after the base's.
    nodes: Vec<Node>,
    layer: Option<Layer>,
    pub(super) assemblies: Arc<Assemblies>,
    /// The name of the peer in whose dialect the nodes were read. It is empty for a document that was built by hand.
    pub(super) peer: &'static str,
    /// The nodes were captured from typed values, so their hints come from Rust types and are not guesses from a text.
    pub(super) is_typed: bool,
    /// The cached result of [`Self::shared_nodes`].
    shared_nodes: OnceLock<Option<SharedNodes>>,
}

/// Edits to an arena that other documents still use.
#[derive(Debug)]
struct Layer {
    base: Arc<Arena>,
    changed: HashMap<NodeId, Node>,
    /// One small allocation for each node whose [address](Arena::address) was asked for. With the addresses of the
    /// base's nodes, the writer would take an edited node and its original for the same object.
    anchors: Mutex<HashMap<NodeId, Box<u64>>>,
}

impl Arena {
    pub(super) fn len(&self) -> usize {
        self.layer.as_ref().map_or(0, |layer| layer.base.nodes.len()) + self.nodes.len()
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    pub(super) fn push(&mut self, node: Node) -> NodeId {
        let id = NodeId(u32::try_from(self.len()).expect("memory runs out before 2³² values"));
        self.nodes.push(node);
        id
    }

    /// Prepares `this` for an edit, as `Arc::make_mut` does. A shared arena gets a layer instead of being copied.
    pub(super) fn make_mut(this: &mut Arc<Self>) -> &mut Self {
        let empty = || Self {
            assemblies: this.assemblies.clone(),
            is_typed: this.is_typed,
            peer: this.peer,
            ..Self::default()
        };
        let edited = this.layer.as_ref().map_or(0, |layer| layer.changed.len() + this.nodes.len());
        if edited > this.len() / FLATTEN_RATIO {
            let nodes = this.ids().map(|id| this[id].clone()).collect();
            *this = Arc::new(Self { nodes, ..empty() });
        } else if Arc::strong_count(this) > 1 {
            let (base, changed, nodes) = match &this.layer {
                Some(layer) => (layer.base.clone(), layer.changed.clone(), this.nodes.clone()),
                None => (this.clone(), HashMap::default(), Vec::new()),
            };
            debug_assert!(base.layer.is_none());
            let layer = Some(Layer { base, changed, anchors: Mutex::default() });
            *this = Arc::new(Self { nodes, layer, ..empty() });
        }
        let arena = Arc::get_mut(this).expect("there is no other pointer to it, strong or weak");
        arena.shared_nodes.take();
        arena
    }

    /// The address by which the writer identifies the node. While this arena is shared, the address stays the same, and
    /// no node of another arena has it.
    pub(super) fn address(&self, id: NodeId) -> usize {
        let Some(layer) = &self.layer else { return std::ptr::from_ref(&self[id]).addr() };
        let mut anchors = layer.anchors.lock().unwrap_or_else(PoisonError::into_inner);
        std::ptr::from_ref::<u64>(anchors.entry(id).or_default()).addr()
    }

    /// How many bytes, starting at a node's [address](Self::address), belong to that node alone.
    pub(super) fn spacing(&self) -> usize {
        if self.layer.is_some() { size_of::<u64>() } else { size_of::<Node>() }
    }

    /// Which nodes are shared. The answer is computed once, for all the documents in this arena.
    ///
    /// Returns `None` if a value holds an id that is out of range. Also returns `None` for an arena with a layer,
    /// because each layer would scan the whole base again.
    pub(super) fn shared_nodes(&self) -> Option<&SharedNodes> {
        let compute = || {
            if self.layer.is_some() {
                return None;
            }
            SharedNodes::of(self.len(), |id| &self[id].value)
        };
        self.shared_nodes.get_or_init(compute).as_ref()
    }
}

impl Index<NodeId> for Arena {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        let Some(layer) = &self.layer else { return &self.nodes[id.index()] };
        match id.index().checked_sub(layer.base.nodes.len()) {
            Some(added) => &self.nodes[added],
            None => layer.changed.get(&id).unwrap_or(&layer.base.nodes[id.index()]),
        }
    }
}

impl IndexMut<NodeId> for Arena {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        let Some(layer) = &mut self.layer else { return &mut self.nodes[id.index()] };
        match id.index().checked_sub(layer.base.nodes.len()) {
            Some(added) => &mut self.nodes[added],
            None => layer.changed.entry(id).or_insert_with(|| layer.base.nodes[id.index()].clone()),
        }
    }
}

/// The first member named `key`, if `node` is an object. `Document::get` differs: it gives the last.
pub(super) fn member(arena: &Arena, node: NodeId, key: &str) -> Option<NodeId> {
    let Value::Object(members) = &arena[node].value else { return None };
    members.iter().find(|(name, _)| **name == *key).map(|&(_, member)| member)
}
