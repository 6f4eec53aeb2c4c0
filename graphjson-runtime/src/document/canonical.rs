//! Puts what has no order of its own in one that depends only on the graph.

use std::cmp::Ordering;

use super::arena::Node;
use super::graph::Document;
use super::partition::{Edge, mix, rank};
use super::value::{NodeId, Value};
use crate::wire::Hints;

impl Document {
    /// With `as_ejson`, the fields of structs are sorted too, and all keys by UTF-16 code unit.
    pub(crate) fn canonicalize(&mut self, as_ejson: bool) {
        let nodes = self.reachable_from(self.root);
        let mut tangled = Vec::new();
        for &id in &nodes {
            let hints = self.arena[id].hints;
            if self.arena[id].value.is_scalar() || !(is_unordered(&self.arena[id]) || as_ejson) {
                continue;
            }
            let mut value = self.arena[id].value.clone();
            let is_settled = match &mut value {
                Value::Object(members) => {
                    members.sort_by(|(a, _), (b, _)| compare_keys(a, b, hints, as_ejson));
                    true
                }
                Value::List(items) if hints.contains(Hints::UNORDERED) => self.sort_by_scalars(items, |item| item),
                Value::Map(pairs) => self.sort_by_scalars(pairs, |pair| pair.0),
                _ => true,
            };
            self.arena_mut()[id].value = value;
            tangled.extend((!is_settled).then_some(id));
        }
        if !tangled.is_empty() {
            self.sort_by_structure(&nodes, &tangled);
        }
    }

    /// Sorts by value, if the keys are scalars that all differ.
    fn sort_by_scalars<T: Copy>(&self, items: &mut [T], key: impl Fn(T) -> NodeId) -> bool {
        if !items.iter().all(|&item| self.value(key(item)).is_scalar()) {
            return items.len() < 2;
        }
        let compare = |a: &T, b: &T| compare_scalars(self.value(key(*a)), self.value(key(*b)));
        items.sort_by(compare);
        items.is_sorted_by(|a, b| compare(a, b).is_lt())
    }

    fn sort_by_structure(&mut self, nodes: &[NodeId], tangled: &[NodeId]) {
        let vertex: foldhash::HashMap<NodeId, u32> = nodes.iter().copied().zip(0..).collect();
        let mut colours: Vec<_> = nodes
            .iter()
            .map(|&node| colour(&self.arena[node], self.arena.is_typed) ^ u64::from(node == self.root))
            .collect();
        let (mut edges, mut first_entry) = (Vec::new(), foldhash::HashMap::default());
        for &node in nodes {
            let (from, is_tangled) =
                (vertex[&node], tangled.binary_search_by_key(&vertex[&node], |other| vertex[other]).is_ok());
            let mut link = |from, to: NodeId, label| edges.push(Edge { from, to: vertex[&to], label: mix(label) });
            match self.value(node) {
                Value::Map(pairs) if is_tangled => {
                    first_entry.insert(node, colours.len());
                    for &(key, value) in pairs {
                        // An entry is a vertex of its own, which ties its key to its value.
                        let entry = colours.len() as u32;
                        colours.push(0);
                        [node, key, value].into_iter().zip(0..).for_each(|(end, label)| link(entry, end, label));
                    }
                }
                value => value
                    .children()
                    .zip(0..)
                    .for_each(|(child, position)| link(from, child, if is_tangled { 0 } else { position })),
            }
        }
        let ranks = rank(&colours, edges);
        for &node in tangled {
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

/// Text does not say whether an object's order matters, and JSON says that it does not.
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

fn compare_integers(a: &str, b: &str) -> Ordering {
    match (a.starts_with('-'), b.starts_with('-')) {
        (false, false) => (a.len(), a).cmp(&(b.len(), b)),
        (true, true) => (b.len(), b).cmp(&(a.len(), a)),
        (a, b) => b.cmp(&a),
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

/// A hash of all that is the node's own. It is the same on every platform and in every run.
fn colour(node: &Node, is_typed: bool) -> u64 {
    // Texts of one graph give different hints, by dialect and layout. These are what all agree on.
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
