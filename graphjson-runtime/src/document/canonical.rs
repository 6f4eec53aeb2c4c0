//! Sorts the sets and maps of a document, so that equal graphs are written as equal text.
//!
//! # Problem
//!
//! A hash set's order differs from run to run. A set of numbers or strings can be sorted by value, but a set of objects
//! cannot: two objects may have equal fields and differ only in what points to them, and comparing their children in
//! turn never ends on a cycle. So there are two steps:
//!
//! 1. Objects are sorted by key. Sets and maps whose keys are distinct scalars are sorted by value.
//! 2. If any collection is left, [`rank`] orders all the nodes by their position in the graph's structure, and the
//!    remaining collections are sorted by rank.
//!
//! # Example
//!
//! In `{"all":[x,y],"best":x}`, let `all` be a set, and let `x` and `y` both be `{"n":1}`. Step 1 cannot order them.
//! Step 2 sees that only `x` has an edge from the root, so the two get the same ranks whichever came first in the set.
//!
//! # Invariants
//!
//! - Only the order inside collections changes. Every node keeps its id and its children.
//! - The order in which a set or map arrived is not used, except to break a tie that `rank` cannot resolve.
//! - [`colour`], [`kind`] and the edge labels decide the written order. Changing any of them changes canonical text.

use std::cmp::Ordering;

use super::arena::Node;
use super::graph::Document;
use super::partition::{Edge, mix, rank};
use super::value::{NodeId, Value};
use crate::wire::Hints;

impl Document {
    /// Sorts every unordered collection that the root reaches. With `as_ejson`, the fields of structs are sorted too,
    /// and keys are compared by UTF-16 code unit.
    pub(crate) fn canonicalize(&mut self, as_ejson: bool) {
        let nodes = self.reachable_from(self.root);
        let mut unsorted = Vec::new();
        for &id in &nodes {
            let hints = self.arena[id].hints;
            if self.arena[id].value.is_scalar() || !(is_unordered(&self.arena[id]) || as_ejson) {
                continue;
            }
            let mut value = self.arena[id].value.clone();
            let is_sorted = match &mut value {
                Value::Object(members) => {
                    members.sort_by(|(a, _), (b, _)| compare_keys(a, b, hints, as_ejson));
                    true
                }
                Value::List(items) if hints.contains(Hints::UNORDERED) => self.sort_by_scalars(items, |item| item),
                Value::Map(pairs) => self.sort_by_scalars(pairs, |pair| pair.0),
                _ => true,
            };
            self.arena_mut()[id].value = value;
            if !is_sorted {
                unsorted.push(id);
            }
        }
        if !unsorted.is_empty() {
            self.sort_by_structure(&nodes, &unsorted);
        }
    }

    /// Sorts `items` by key, if all the keys are scalars. Returns whether the order is final, which it is not if two
    /// keys are equal, or if there are several items and some key is not a scalar.
    fn sort_by_scalars<T: Copy>(&self, items: &mut [T], key: impl Fn(T) -> NodeId) -> bool {
        if !items.iter().all(|&item| self.value(key(item)).is_scalar()) {
            return items.len() < 2;
        }
        let compare = |a: &T, b: &T| compare_scalars(self.value(key(*a)), self.value(key(*b)));
        items.sort_by(compare);
        items.is_sorted_by(|a, b| compare(a, b).is_lt())
    }

    /// Sorts the `unsorted` collections by rank. They must be listed in the same order as in `nodes`.
    fn sort_by_structure(&mut self, nodes: &[NodeId], unsorted: &[NodeId]) {
        let vertex: foldhash::HashMap<NodeId, u32> = nodes.iter().copied().zip(0..).collect();
        debug_assert!(unsorted.is_sorted_by_key(|node| vertex[node]));
        let mut colours: Vec<_> = nodes
            .iter()
            .map(|&node| colour(&self.arena[node], self.arena.is_typed) ^ u64::from(node == self.root))
            .collect();
        let mut edges = Vec::new();
        let mut link = |from, to: NodeId, label| edges.push(Edge { from, to: vertex[&to], label: mix(label) });
        // For each unsorted map, the vertex of its first entry. The vertices of its other entries follow that one.
        let mut first_entry = foldhash::HashMap::default();
        for &node in nodes {
            let from = vertex[&node];
            let is_unsorted = unsorted.binary_search_by_key(&from, |other| vertex[other]).is_ok();
            match self.value(node) {
                Value::Map(pairs) if is_unsorted => {
                    first_entry.insert(node, colours.len());
                    for &(key, value) in pairs {
                        // An entry is a vertex of its own, which ties its key to its value.
                        let entry = colours.len() as u32;
                        colours.push(0);
                        link(entry, node, 0);
                        link(entry, key, 1);
                        link(entry, value, 2);
                    }
                }
                value => {
                    for (child, position) in value.children().zip(0..) {
                        // A position in an unsorted set is arbitrary, so all the set's edges get one label.
                        link(from, child, if is_unsorted { 0 } else { position });
                    }
                }
            }
        }
        let ranks = rank(&colours, edges);
        for &node in unsorted {
            match &mut self.arena_mut()[node].value {
                Value::List(items) => items.sort_by_key(|item| ranks[vertex[item] as usize]),
                Value::Map(pairs) => {
                    let mut ranked: Vec<_> = ranks[first_entry[&node]..].iter().zip(pairs.iter().copied()).collect();
                    ranked.sort_unstable();
                    *pairs = ranked.into_iter().map(|(_, pair)| pair).collect();
                }
                _ => {}
            }
        }
    }
}

/// Whether the node's members may be reordered. Without a hint that the node is a struct or an ordered map, JSON's
/// rule applies: the order of an object's members means nothing.
fn is_unordered(node: &Node) -> bool {
    node.hints.contains(Hints::UNORDERED) || !node.hints.intersects(Hints::RECORD | Hints::MAP)
}

fn compare_keys(a: &str, b: &str, hints: Hints, as_ejson: bool) -> Ordering {
    if as_ejson {
        a.encode_utf16().cmp(b.encode_utf16())
    } else if hints.contains(Hints::INTEGER_KEYS) {
        compare_integers(a, b)
    } else {
        a.cmp(b)
    }
}

/// Compares two decimal integers of any length. They must have no leading zeros.
fn compare_integers(a: &str, b: &str) -> Ordering {
    match (a.starts_with('-'), b.starts_with('-')) {
        (false, false) => (a.len(), a).cmp(&(b.len(), b)),
        (true, true) => (b.len(), b).cmp(&(a.len(), a)),
        (true, false) => Ordering::Less,
        (false, true) => Ordering::Greater,
    }
}

fn compare_scalars(a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => {
            a.to_f64().total_cmp(&b.to_f64()).then_with(|| compare_integers(a.as_str(), b.as_str()))
        }
        (Value::String(a), Value::String(b)) => a.cmp(b),
        (Value::Boolean(a), Value::Boolean(b)) => a.cmp(b),
        (Value::Date(a), Value::Date(b)) => a.cmp(b),
        (Value::Bytes(a), Value::Bytes(b)) => a.cmp(b),
        _ => kind(a).cmp(&kind(b)),
    }
}

/// A number for each variant, which orders values of different kinds.
fn kind(value: &Value) -> u64 {
    match value {
        Value::Null => 0,
        Value::Boolean(_) => 1,
        Value::Number(_) => 2,
        Value::String(_) => 3,
        Value::Date(_) => 4,
        Value::Bytes(_) => 5,
        Value::List(_) => 6,
        Value::Object(_) => 7,
        Value::Map(_) => 8,
        Value::Boxed(_) => 9,
    }
}

/// A hash of the node without its children: its kind, hints, type name, and scalar value or keys. The hash is the same
/// on every platform and in every run.
fn colour(node: &Node, is_typed: bool) -> u64 {
    // The hints that come from a text vary with its dialect and layout. So for such a node they are replaced by the
    // one fact on which all texts of the graph agree: whether the node is an object.
    let is_object = matches!(node.value, Value::Object(_) | Value::Map(_)) || node.type_name.is_some();
    let hints = if is_typed { node.hints.difference(Hints::NO_ID) } else { Hints::POINTER.when(is_object) };
    let add = |hash: u64, bytes: &[u8]| {
        bytes.iter().fold(mix(hash ^ bytes.len() as u64), |hash, &byte| mix(hash ^ u64::from(byte)))
    };
    let hash = add(
        kind(&node.value) << 16 | u64::from(hints.bits()),
        node.type_name.as_deref().unwrap_or_default().as_bytes(),
    );
    match &node.value {
        Value::Date(nanoseconds) => add(hash, &nanoseconds.to_le_bytes()),
        Value::Bytes(bytes) => add(hash, bytes),
        Value::Object(members) => members.iter().fold(hash, |hash, (key, _)| add(hash, key.as_bytes())),
        other => add(hash, other.as_key().unwrap_or_default().as_bytes()),
    }
}
