//! Resolves a Falcor JSON Graph, whose references are paths from the top of the graph.
//!
//! An object with `$type` is a *sentinel*: a reference, an error, or an *atom*, which wraps a value that paths do not
//! enter. Any other object or array is a *branch*. A reference may lead to another reference.
//!
//! ```text
//! {"root":{"best":{"$type":"ref","value":["people","7"]}},"people":{"7":{"name":"Ann"}}}
//! ```
//!
//! Here the root's member `best` becomes the node of `{"name":"Ann"}`. `people` is not part of the result, because the
//! root does not reach it.
//!
//! Paths refer to the graph as it was written. So all references are followed first, and only then are nodes changed.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::parser::malformed;
use crate::document::arena::{Arena, Node, member};
use crate::document::falcor::list_items;
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Value};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::wire::dialect::{Marker, Markers, falcor};
use crate::wire::{Hints, Settings};

/// Turns `@type` back into an ordinary member in each object that must be a map.
///
/// No struct has a field that is named like a native marker. So `{"@type":"a","@id":1}` is a map with two entries,
/// although the parser took the first entry for a type name.
pub(super) fn restore_type_entries(arena: &mut Arena, settings: &Settings) {
    let native_markers = Markers::standard();
    for node in arena.ids().rev() {
        let Node { value: Value::Object(members), type_name: Some(name), .. } = &arena[node] else { continue };
        if !members.iter().any(|(key, _)| native_markers.classify(key).is_some()) {
            continue;
        }
        let mut members = members.clone();
        let name = arena.push(Node { value: Value::String(name.to_string()), ..Node::default() });
        members.push((settings.markers.key(Marker::Type).into(), name));
        arena[node].value = Value::Object(members);
        arena[node].type_name = None;
    }
}

/// Replaces each reference that the root reaches by its target, and returns the root. Dangling references are added to
/// `faults`.
pub(super) fn resolve(
    arena: &mut Arena,
    top: NodeId,
    root_key: &str,
    faults: &mut Vec<Error>,
    losses: &mut BTreeSet<Loss>,
) -> Result<NodeId> {
    // An object with a `jsonGraph` member is an envelope, unless it also has the root's key.
    let graph = match member(arena, top, falcor::ENVELOPE_GRAPH) {
        Some(inner) if member(arena, top, root_key).is_none() => inner,
        _ => top,
    };
    let start = if root_key.is_empty() {
        graph
    } else {
        member(arena, graph, root_key).ok_or_else(|| no_root(arena, graph, root_key))?
    };
    let absent = arena.push(Default::default());
    let mut follower = PathFollower {
        arena,
        graph,
        absent,
        branches: HashMap::default(),
        destinations: HashMap::default(),
        faults,
        losses,
    };
    let root = follower.destination_of(start)?;
    if matches!(root, Destination::Failure(_)) && follower.sentinel(root.node()) == Some(falcor::REFERENCE) {
        let message = "the root refers to a value that is not loaded; fetch it, or choose another Options::root_key";
        follower.faults.push(Error::at(ErrorKind::DanglingReference, follower.arena[start].offset as usize, message));
    }
    let mut waiting = vec![root];
    let mut seen = HashSet::default();
    let mut rewritten = Vec::new();
    while let Some(destination) = waiting.pop() {
        if let Destination::Branch(branch) = destination
            && seen.insert(branch)
        {
            rewritten.push((branch, follower.resolve_branch(branch, &mut waiting)?));
        }
    }

    // Every path has been followed, so the nodes may change.
    for destination in follower.destinations.into_values() {
        if let Destination::Failure(node) = destination {
            arena[node].hints = Hints::FAILURE;
        }
    }
    for (branch, value) in rewritten {
        arena[branch].value = value;
    }
    Ok(root.node())
}

#[cold]
fn no_root(arena: &Arena, graph: NodeId, root_key: &str) -> Error {
    let keys = if let Value::Object(members) = &arena[graph].value { &members[..] } else { &[] };
    let known = nearest(root_key, keys.iter().map(|(key, _)| &**key));
    let message = format_args!(
        "the graph has no key {}; name its root with Options::root_key. The nearest keys are {known}",
        quoted(root_key)
    );
    Error::at(ErrorKind::MissingField, arena[graph].offset as usize, message)
}

/// What a value turns out to be once any references have been followed.
#[derive(Clone, Copy)]
enum Destination {
    Branch(NodeId),
    /// A scalar, or the content of an atom, in which references mean nothing.
    Leaf(NodeId),
    /// An error, or a reference to what is not loaded.
    Failure(NodeId),
}

impl Destination {
    fn node(self) -> NodeId {
        let (Self::Branch(node) | Self::Leaf(node) | Self::Failure(node)) = self;
        node
    }
}

struct PathFollower<'r> {
    arena: &'r Arena,
    graph: NodeId,
    /// A `null` node, which stands for an atom without a value and for the target of a dangling reference. An object's
    /// member that leads here is dropped.
    absent: NodeId,
    /// The members of each object that a path has entered, indexed by key.
    branches: HashMap<NodeId, HashMap<Arc<str>, NodeId>>,
    /// The cached results of [`Self::destination_of`].
    destinations: HashMap<NodeId, Destination>,
    faults: &'r mut Vec<Error>,
    losses: &'r mut BTreeSet<Loss>,
}

impl<'r> PathFollower<'r> {
    /// The `$type` of `node`, if it is a sentinel.
    fn sentinel(&self, node: NodeId) -> Option<&'r str> {
        let arena = self.arena;
        arena[member(arena, node, falcor::SENTINEL)?].value.as_str()
    }

    /// Whether `node` is a sentinel with keys such as `$expires`.
    fn has_metadata(&self, node: NodeId) -> bool {
        let Value::Object(members) = &self.arena[node].value else { return false };
        self.sentinel(node).is_some()
            && members.iter().any(|(key, _)| key.starts_with('$') && **key != *falcor::SENTINEL)
    }

    /// Follows references from `start` until it reaches something else. Fails if the references form a cycle.
    fn destination_of(&mut self, start: NodeId) -> Result<Destination> {
        let mut node = start;
        let mut chain = HashSet::default();
        let destination = loop {
            if let Some(&destination) = self.destinations.get(&node) {
                break destination;
            }
            if !chain.insert(node) {
                let message =
                    "these references lead only to one another, never to a value; point one of them at a value";
                return Err(Error::at(ErrorKind::ImpossibleCycle, self.arena[start].offset as usize, message));
            }
            if self.has_metadata(node) {
                self.losses.insert(Loss::Metadata);
            }
            match self.sentinel(node) {
                None if self.arena[node].value.is_scalar() => break Destination::Leaf(node),
                None => break Destination::Branch(node),
                Some(falcor::REFERENCE) if let Some(referent) = self.referent(node)? => node = referent,
                Some(falcor::REFERENCE) => {
                    self.losses.insert(Loss::Unloaded);
                    break Destination::Failure(node);
                }
                Some(falcor::ERROR) => break Destination::Failure(node),
                Some(_) => break Destination::Leaf(member(self.arena, node, falcor::VALUE).unwrap_or(self.absent)),
            }
        };
        self.destinations.extend(chain.into_iter().map(|link| (link, destination)));
        Ok(destination)
    }

    /// The node at the path of `reference`.
    ///
    /// Returns `None` if a branch lacks the next key, which means that the target is not loaded. A path that runs into
    /// a leaf is a fault, and gives `absent`.
    fn referent(&mut self, reference: NodeId) -> Result<Option<NodeId>> {
        let arena = self.arena;
        let at = arena[reference].offset;
        let keys = match member(arena, reference, falcor::VALUE).map(|path| &arena[path].value) {
            Some(Value::List(keys)) => keys.iter().map(|&key| arena[key].value.as_key()).collect::<Option<Vec<_>>>(),
            _ => None,
        };
        let keys = keys
            .filter(|keys| !keys.is_empty())
            .ok_or_else(|| malformed(at, "a reference takes a path: an array of keys", None))?;
        let mut node = self.graph;
        let mut unused_keys = &keys[..];
        while let [key, rest @ ..] = unused_keys
            && let Some(child) = self.child(node, key)
        {
            node = child;
            unused_keys = rest;
        }
        if unused_keys.is_empty() {
            return Ok(Some(node));
        }
        if self.sentinel(node).is_none() && !arena[node].value.is_scalar() {
            return Ok(None);
        }
        let message = format!(
            "no value is at the path {}; a path cannot pass through a leaf or another reference",
            quoted(&keys.join("."))
        );
        self.faults.push(Error::at(ErrorKind::DanglingReference, at as usize, message));
        Ok(Some(self.absent))
    }

    /// The child of `branch` under `key`. A path cannot enter a sentinel, so a sentinel has no children.
    fn child(&mut self, branch: NodeId, key: &str) -> Option<NodeId> {
        match &self.arena[branch].value {
            Value::List(items) => items.get(key.parse::<usize>().ok()?).copied(),
            Value::Object(members) => {
                let branch = self.branches.entry(branch).or_insert_with(|| members.iter().cloned().collect());
                branch.get(key).copied().filter(|_| !branch.contains_key(falcor::SENTINEL))
            }
            _ => None,
        }
    }

    /// The value of `branch`, with each child replaced by its destination. The destinations are added to `waiting`.
    fn resolve_branch(&mut self, branch: NodeId, waiting: &mut Vec<Destination>) -> Result<Value> {
        let arena = self.arena;
        let mut resolve = |child| {
            let destination = self.destination_of(child)?;
            waiting.push(destination);
            Ok(destination.node())
        };
        let Value::Object(members) = &arena[branch].value else {
            return arena[branch].value.children().map(resolve).collect::<Result<_>>().map(Value::List);
        };
        let mut resolved = Vec::with_capacity(members.len());
        for (key, child) in members {
            resolved.push((key.clone(), resolve(*child)?));
        }
        if arena[branch].type_name.is_none()
            && let Some(items) = list_items(arena, &resolved)
        {
            return Ok(Value::List(items));
        }
        resolved.retain(|&(_, member)| member != self.absent);
        Ok(Value::Object(resolved))
    }
}
