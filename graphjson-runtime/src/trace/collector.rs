//! Frees graphs that dropping alone would leak or overflow the stack on.

use std::mem;

use super::tracer::{Held, Job, Tracer};
use crate::wire::Settings;

/// The objects that only `Weak` pointers reach. Dropping this frees them.
#[derive(Default)]
pub(crate) struct Orphans(Vec<Box<dyn Held>>);

impl Orphans {
    /// Keeps those of `candidates` that nothing else owns.
    pub(crate) fn among(candidates: Vec<Box<dyn Held>>) -> Self {
        if candidates.is_empty() {
            return Self::default();
        }
        let count = candidates.len();
        let mut graph = Graph::around(candidates, &Settings::new());
        let nodes = mem::take(&mut graph.nodes).into_iter().zip(graph.is_owned).take(count);
        Self(nodes.filter_map(|(node, is_owned)| node.filter(|_| !is_owned)).collect())
    }
}

impl Drop for Orphans {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            let settings = Settings::new();
            Graph::around(mem::take(&mut self.0), &settings).free(&settings);
        }
    }
}

/// One pointer to each object that some roots reach, and the strong edges between them.
pub(crate) struct Graph {
    nodes: Vec<Option<Box<dyn Held>>>,
    edges: Vec<u32>,
    /// Where each node's edges begin, and where the last one's end.
    first_edge: Vec<usize>,
    /// Whether a pointer outside the graph reaches each node.
    is_owned: Vec<bool>,
    pub(crate) has_deep_values: bool,
}

impl Graph {
    /// The roots are distinct objects, and become the first nodes.
    fn around(roots: Vec<Box<dyn Held>>, settings: &Settings) -> Self {
        let mut counter = Tracer::new(Job::Count, settings);
        for root in roots {
            counter.census.node(root.address(), || root);
        }
        Self::explore(counter)
    }

    pub(crate) fn explore(mut counter: Tracer<'_>) -> Self {
        let (mut first_edge, mut is_owned) = (vec![counter.census.edges.len()], Vec::new());
        while let Some(node) = counter.census.nodes.get_mut(is_owned.len()).and_then(Option::take) {
            counter.blocked = false;
            node.trace(&mut counter);
            counter.census.nodes[is_owned.len()] = Some(node);
            is_owned.push(counter.blocked);
            first_edge.push(counter.census.edges.len());
        }
        let (nodes, edges) = (counter.census.nodes, counter.census.edges);
        let mut graph = Self { nodes, edges, first_edge, is_owned, has_deep_values: counter.found_deep };
        graph.mark_owned();
        graph
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.edges[self.first_edge[node]..self.first_edge[node + 1]].iter().map(|&child| child as usize)
    }

    /// A node with more pointers than the edges and our own account for has an owner outside.
    fn mark_owned(&mut self) {
        let mut known = vec![1; self.nodes.len()];
        for &node in &self.edges {
            known[node as usize] += 1;
        }
        let has_outside_owner = |node: &usize| {
            self.is_owned[*node] || self.nodes[*node].as_ref().is_some_and(|held| held.strong_count() > known[*node])
        };
        let mut reached: Vec<_> = (0..self.nodes.len()).filter(has_outside_owner).collect();
        let mut is_owned = vec![false; self.nodes.len()];
        while let Some(node) = reached.pop() {
            if !mem::replace(&mut is_owned[node], true) {
                reached.extend(self.children(node));
            }
        }
        self.is_owned = is_owned;
    }

    pub(crate) fn cutter<'a>(&self, settings: &'a Settings) -> Tracer<'a> {
        let mut cutter = Tracer::new(Job::Cut, settings);
        cutter.found_deep = self.has_deep_values;
        cutter
    }

    pub(crate) fn free(mut self, settings: &Settings) {
        // What is on no cycle goes first, so that its `Drop` code finds it whole.
        if !self.has_deep_values {
            self.drop_unreferenced();
        }
        let mut cutter = self.cutter(settings);
        for (node, _) in self.nodes.iter().zip(&self.is_owned).filter(|(_, is_owned)| !**is_owned) {
            node.iter().for_each(|held| held.trace(&mut cutter));
        }
        self.drop_unreferenced();
    }

    /// Drops each node once ours is its last pointer, while its children are still held here.
    fn drop_unreferenced(&mut self) {
        let mut candidates: Vec<_> = (0..self.nodes.len()).rev().collect();
        while let Some(node) = candidates.pop() {
            if self.nodes[node].take_if(|held| held.strong_count() == 1).is_some() {
                candidates.extend(self.children(node));
            }
        }
    }
}
