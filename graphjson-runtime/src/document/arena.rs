//! Where a document's values are kept.
//!
//! Clones share an arena, and so do all the `Document` fields read from one text. So nothing that
//! is done for one document may cost as much as the whole arena.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::dotnet::Assemblies;
use super::sharing::Census;
use super::value::{NodeId, Value};
use crate::wire::Hints;

/// A layer that has changed more than one in this many nodes becomes a whole copy.
const SPARSEST_COPY: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub(super) value: Value,
    pub(super) type_name: Option<Arc<str>>,
    pub(super) hints: Hints,
    /// It had an id in the text, and has not been edited since.
    pub(super) had_id: bool,
    /// Where it stood in the text it was read from.
    pub(super) offset: u32,
    /// Goes with [`Hints::CONSTANT`].
    pub(super) discriminant: i64,
}

#[derive(Debug, Default)]
pub(super) struct Arena {
    /// All nodes, or those that come after the base's.
    nodes: Vec<Node>,
    layer: Option<Layer>,
    pub(super) assemblies: Arc<Assemblies>,
    /// Whose dialect it was read in.
    pub(super) peer: &'static str,
    /// Its hints come from Rust types, and not from what some text happened to show.
    pub(super) is_typed: bool,
    census: OnceLock<Option<Census>>,
}

/// Edits to an arena that other documents still use.
#[derive(Debug)]
struct Layer {
    /// It has no layer itself.
    base: Arc<Arena>,
    changed: HashMap<NodeId, Node>,
    /// Allocations that lend the nodes their addresses. The base's would make the writer take an
    /// edited graph for the original.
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

    /// An arena with the same values that no other document uses.
    pub(super) fn make_mut(this: &mut Arc<Self>) -> &mut Self {
        let empty = || Self {
            assemblies: this.assemblies.clone(),
            is_typed: this.is_typed,
            peer: this.peer,
            ..Self::default()
        };
        if this.layer.as_ref().is_some_and(|layer| layer.changed.len() + this.nodes.len() > this.len() / SPARSEST_COPY)
        {
            let nodes = this.ids().map(|id| this[id].clone()).collect();
            *this = Arc::new(Self { nodes, ..empty() });
        } else if Arc::strong_count(this) > 1 {
            let (base, changed, nodes) = match &this.layer {
                Some(layer) => (layer.base.clone(), layer.changed.clone(), this.nodes.clone()),
                None => (this.clone(), HashMap::default(), Vec::new()),
            };
            let layer = Some(Layer { base, changed, anchors: Mutex::default() });
            *this = Arc::new(Self { nodes, layer, ..empty() });
        }
        let arena = Arc::get_mut(this).expect("there is no other pointer to it, strong or weak");
        arena.census.take();
        arena
    }

    /// What tells this node from those of every other arena, for as long as this one is shared.
    pub(super) fn address(&self, id: NodeId) -> usize {
        let Some(layer) = &self.layer else { return std::ptr::from_ref(&self[id]).addr() };
        let mut anchors = layer.anchors.lock().unwrap_or_else(PoisonError::into_inner);
        std::ptr::from_ref::<u64>(anchors.entry(id).or_default()).addr()
    }

    /// How many bytes each node has to itself, from that address on.
    pub(super) fn spacing(&self) -> usize {
        if self.layer.is_some() { size_of::<u64>() } else { size_of::<Node>() }
    }

    /// Taken once for all the documents in the arena. A layer has none, since each would pay for the base.
    pub(super) fn census(&self) -> Option<&Census> {
        self.census.get_or_init(|| self.layer.is_none().then(|| Census::of(self.len(), |id| &self[id].value))?).as_ref()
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

pub(super) fn member(arena: &Arena, node: NodeId, key: &str) -> Option<NodeId> {
    let Value::Object(members) = &arena[node].value else { return None };
    members.iter().find(|(name, _)| **name == *key).map(|&(_, member)| member)
}
