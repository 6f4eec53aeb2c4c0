//! Counts a document's objects, shared values and cycles.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

use graphjson::{Document, NodeId, Value};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::report::printable;

pub struct Summary<'a> {
    by_type: BTreeMap<Option<&'a str>, usize>,
    shared: usize,
    /// For each group of values that all reach one another, how many objects it has.
    cycles: Vec<usize>,
}

impl<'a> Summary<'a> {
    pub fn of(document: &'a Document) -> Self {
        let is_object = |node| {
            matches!(document.value(node), Value::Object(_) | Value::Map(_)) || document.type_name(node).is_some()
        };
        let (mut by_type, mut graph, mut vertices) =
            (BTreeMap::new(), DiGraph::<NodeId, ()>::new(), HashMap::<_, NodeIndex>::new());
        for node in document.nodes() {
            if is_object(node) {
                *by_type.entry(document.type_name(node)).or_default() += 1;
            }
            for child in document.value(node).children().filter(|&child| !document.value(child).is_scalar()) {
                let [from, to] = [node, child].map(|end| *vertices.entry(end).or_insert_with(|| graph.add_node(end)));
                graph.add_edge(from, to, ());
            }
        }
        let groups = petgraph::algo::kosaraju_scc(&graph)
            .into_iter()
            .filter(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
        Self {
            by_type,
            shared: shared_nodes(document).len(),
            cycles: groups.map(|group| group.into_iter().filter(|&vertex| is_object(graph[vertex])).count()).collect(),
        }
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "objects: {}", self.by_type.values().sum::<usize>())?;
        let width = self.by_type.values().max().map_or(0, |most| most.to_string().len());
        for (name, count) in &self.by_type {
            writeln!(f, "  {count:>width$}  {}", printable(name.unwrap_or("(no type)")))?;
        }
        write!(f, "shared: {}\ncycles: {}", self.shared, self.cycles.len())?;
        match self.cycles.iter().max() {
            Some(&largest) => write!(f, " (the largest joins {})", counted(largest, "object")),
            None => Ok(()),
        }
    }
}

/// The values that stand in more than one place. Being the root counts as a place.
pub fn shared_nodes(document: &Document) -> HashSet<NodeId> {
    let mut held = vec![document.root()];
    held.extend(document.nodes().flat_map(|node| document.value(node).children()));
    held.sort_unstable();
    held.chunk_by(PartialEq::eq).filter(|places| places.len() > 1).map(|places| places[0]).collect()
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
