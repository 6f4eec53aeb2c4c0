//! Ranks the vertices of a labelled graph by their structure alone, using partition refinement.
//!
//! # Problem
//!
//! Canonical output needs an order of the vertices that does not depend on how they happen to be numbered. Hashing each
//! vertex with its neighbours, round after round, would need as many rounds as the longest chain has links. Partition
//! refinement revisits only what has changed, and so follows O(m log n) edges for m edges and n vertices.
//!
//! The vertices are kept in an ordered list of *cells*. Vertices in one cell are *tied*: nothing has told them apart.
//!
//! 1. There is one cell for each colour.
//! 2. A cell is split whenever its members differ in their edges to some cell. This repeats until nothing splits.
//! 3. Tied vertices are split by the size of their connected component, and step 2 runs again.
//! 4. While a tie is left, one of the tied vertices gets a cell of its own, and step 2 runs again.
//!
//! # Example
//!
//! Take the chain `a -> b -> c -> d`, where `d` is red and the rest are blue. The cells start as `{a b c}` and `{d}`.
//! Only `c` has an edge to `{d}`, which splits off `{c}`. Only `b` has an edge to `{c}`, which splits off `{b}`. In the
//! ring `a -> b -> a` nothing splits, so step 4 picks either vertex. The two are interchangeable, so both picks give
//! the same text.
//!
//! # Invariants
//!
//! - `order` and `position` are inverse permutations, and each cell is a contiguous range of `order`.
//! - Cells only split, and the pieces stay within the range of the cell that they came from.
//! - Only step 4 depends on the numbering of the vertices. In a very regular graph it can pick among vertices that are
//!   not interchangeable, and then equal graphs may get different orders.

use std::collections::VecDeque;

/// Scrambles `value`, so that sums of the results rarely collide.
pub(super) fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (value ^ value >> 31).wrapping_add(0x9e37_79b9_7f4a_7c15)
}

pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    /// A result of [`mix`], because a vertex's edges to a cell are compared by the sum of their labels.
    pub(super) label: u64,
}

/// Returns a distinct rank in `0..colours.len()` for each vertex. `colours[v]` is the colour of vertex `v`.
pub(super) fn rank(colours: &[u64], mut edges: Vec<Edge>) -> Vec<u32> {
    // Incoming edges tell vertices apart too, so each edge gets a reverse edge with a different label.
    let reversed: Vec<_> =
        edges.iter().map(|edge| Edge { from: edge.to, to: edge.from, label: mix(!edge.label) }).collect();
    edges.extend(reversed);
    edges.sort_unstable_by_key(|edge| edge.from);
    let count = colours.len() as u32;
    let mut partition = Partition {
        first_edge: (0..=count).map(|vertex| edges.partition_point(|edge| edge.from < vertex)).collect(),
        edges,
        order: (0..count).collect(),
        position: (0..count).collect(),
        cell: vec![0; colours.len()],
        end: vec![count; colours.len()],
        queue: VecDeque::from([0]),
        is_queued: (0..count).map(|start| start == 0).collect(),
    };
    partition.split((0..count).zip(colours.iter().copied()).collect());
    partition.refine();
    // Rings of different lengths look alike from every vertex, and only their size tells them apart.
    partition.split(partition.tied_component_sizes());
    partition.refine();
    for start in 0..count {
        while partition.end[start as usize] > start + 1 {
            partition.split(vec![(partition.order[start as usize], 0)]);
            partition.refine();
        }
    }
    debug_assert!((0..count).all(|vertex| partition.order[partition.position[vertex as usize] as usize] == vertex));
    partition.position
}

/// The cells. A cell is a range of `order`, and is identified by the position at which that range starts.
struct Partition {
    /// All edges, sorted by `from`.
    edges: Vec<Edge>,
    /// For each vertex, the index of its first edge. One more entry holds the number of edges.
    first_edge: Vec<usize>,
    /// The vertices, cell after cell.
    order: Vec<u32>,
    /// For each vertex, its index in `order`.
    position: Vec<u32>,
    /// For each vertex, its cell.
    cell: Vec<u32>,
    /// For each cell, the position just after its last member.
    end: Vec<u32>,
    /// The cells whose edges may still split other cells.
    queue: VecDeque<u32>,
    /// For each cell, whether it is in `queue`.
    is_queued: Vec<bool>,
}

impl Partition {
    fn edges_from(&self, vertex: u32) -> &[Edge] {
        &self.edges[self.first_edge[vertex as usize]..self.first_edge[vertex as usize + 1]]
    }

    fn is_tied(&self, vertex: u32) -> bool {
        let cell = self.cell[vertex as usize];
        self.end[cell as usize] > cell + 1
    }

    /// Splits cells by their edges from each queued cell, until the queue is empty.
    fn refine(&mut self) {
        while let Some(start) = self.queue.pop_front() {
            self.is_queued[start as usize] = false;
            let members = &self.order[start as usize..self.end[start as usize] as usize];
            let edges = members.iter().flat_map(|&member| self.edges_from(member)).filter(|edge| self.is_tied(edge.to));
            let mut touched: Vec<_> = edges.map(|edge| (edge.to, edge.label)).collect();
            touched.sort_unstable();
            let sums = touched
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, same.iter().fold(0u64, |sum, edge| sum.wrapping_add(edge.1))));
            self.split(sums.collect());
        }
    }

    /// Takes pairs of a vertex and a mark. The marked vertices move to the end of their cell, where the vertices with
    /// equal marks form one new cell. The new cells are ordered by mark.
    fn split(&mut self, marked: Vec<(u32, u64)>) {
        let mut marked: Vec<_> =
            marked.into_iter().map(|(vertex, mark)| (self.cell[vertex as usize], mark, vertex)).collect();
        marked.sort_unstable();
        for of_cell in marked.chunk_by(|a, b| a.0 == b.0) {
            let start = of_cell[0].0;
            let end = self.end[start as usize];
            let mut next = end - of_cell.len() as u32;
            debug_assert!(next >= start, "a vertex is marked at most once");
            let mut pieces = Vec::new();
            if next > start {
                // The unmarked vertices stay at the front.
                pieces.push(start..next);
            }
            for alike in of_cell.chunk_by(|a, b| a.1 == b.1) {
                pieces.push(next..next + alike.len() as u32);
                for (position, &(_, _, vertex)) in (next..).zip(alike) {
                    self.move_to(vertex, position);
                    self.cell[vertex as usize] = next;
                }
                next += alike.len() as u32;
            }
            // If the old cell is not queued, its edges have been used already. The edges of one piece then follow from
            // those of the other pieces, so the largest piece is skipped. This gives the logarithmic bound.
            let skipped = if self.is_queued[start as usize] {
                None
            } else {
                pieces.iter().max_by_key(|piece| piece.len()).cloned()
            };
            for piece in pieces {
                self.end[piece.start as usize] = piece.end;
                if Some(&piece) != skipped.as_ref() && !self.is_queued[piece.start as usize] {
                    self.is_queued[piece.start as usize] = true;
                    self.queue.push_back(piece.start);
                }
            }
        }
    }

    /// Swaps `vertex` with the vertex at position `to`.
    fn move_to(&mut self, vertex: u32, to: u32) {
        let from = self.position[vertex as usize];
        let displaced = self.order[to as usize];
        self.order.swap(from as usize, to as usize);
        self.position[displaced as usize] = from;
        self.position[vertex as usize] = to;
    }

    /// Each tied vertex, with the size of its connected component. Only tied vertices count as part of a component.
    fn tied_component_sizes(&self) -> Vec<(u32, u64)> {
        let mut sizes = Vec::new();
        let mut is_seen = vec![false; self.order.len()];
        for start in 0..self.order.len() as u32 {
            if !self.is_tied(start) || is_seen[start as usize] {
                continue;
            }
            is_seen[start as usize] = true;
            let mut component = vec![start];
            let mut next = 0;
            while let Some(&vertex) = component.get(next) {
                for edge in self.edges_from(vertex) {
                    if self.is_tied(edge.to) && !is_seen[edge.to as usize] {
                        is_seen[edge.to as usize] = true;
                        component.push(edge.to);
                    }
                }
                next += 1;
            }
            sizes.extend(component.iter().map(|&vertex| (vertex, component.len() as u64)));
        }
        sizes
    }
}
