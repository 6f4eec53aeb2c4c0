//! Ranks the vertices of a labelled graph by their structure alone, in O(m log n).
//!
//! Vertices start in cells by colour. A cell is split whenever its members differ in their edges to
//! some other cell. When nothing splits any more, one member of a tied cell is set apart, and
//! splitting goes on. No step looks at a vertex's number, except to choose among the tied.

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
    pub(super) label: u64,
}

/// Returns each vertex's rank.
pub(super) fn rank(colours: &[u64], mut edges: Vec<Edge>) -> Vec<u32> {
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
    partition.position
}

/// A cell is a range of `order`, and goes by the position at which it starts.
struct Partition {
    edges: Vec<Edge>,
    first_edge: Vec<usize>,
    order: Vec<u32>,
    position: Vec<u32>,
    cell: Vec<u32>,
    end: Vec<u32>,
    queue: VecDeque<u32>,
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

    /// Moves the `marked` vertices of each cell to its end, as new cells in the order of their marks.
    fn split(&mut self, marked: Vec<(u32, u64)>) {
        let mut marked: Vec<_> =
            marked.into_iter().map(|(vertex, mark)| (self.cell[vertex as usize], mark, vertex)).collect();
        marked.sort_unstable();
        for of_cell in marked.chunk_by(|a, b| a.0 == b.0) {
            let (start, end) = (of_cell[0].0, self.end[of_cell[0].0 as usize]);
            let mut next = end - of_cell.len() as u32;
            let mut pieces = Vec::from_iter((next > start).then_some(start..next));
            for alike in of_cell.chunk_by(|a, b| a.1 == b.1) {
                pieces.push(next..next + alike.len() as u32);
                for (place, &(_, _, vertex)) in (next..).zip(alike) {
                    self.move_to(vertex, place);
                    self.cell[vertex as usize] = next;
                }
                next += alike.len() as u32;
            }
            // The edges to the largest piece follow from those to the whole and to the others.
            let largest =
                pieces.iter().max_by_key(|piece| piece.len()).filter(|_| !self.is_queued[start as usize]).cloned();
            for piece in pieces {
                self.end[piece.start as usize] = piece.end;
                if Some(&piece) != largest.as_ref()
                    && !std::mem::replace(&mut self.is_queued[piece.start as usize], true)
                {
                    self.queue.push_back(piece.start);
                }
            }
        }
    }

    fn move_to(&mut self, vertex: u32, place: u32) {
        let (from, displaced) = (self.position[vertex as usize], self.order[place as usize]);
        self.order.swap(from as usize, place as usize);
        (self.position[displaced as usize], self.position[vertex as usize]) = (from, place);
    }

    /// Each tied vertex, with the size of its component among the tied.
    fn tied_component_sizes(&self) -> Vec<(u32, u64)> {
        let (mut sizes, mut is_seen) = (Vec::new(), vec![false; self.order.len()]);
        let mut is_new = |vertex: u32| self.is_tied(vertex) && !std::mem::replace(&mut is_seen[vertex as usize], true);
        for start in 0..self.order.len() as u32 {
            let (mut component, mut next) = (Vec::from_iter(is_new(start).then_some(start)), 0);
            while let Some(&vertex) = component.get(next) {
                component.extend(self.edges_from(vertex).iter().map(|edge| edge.to).filter(|&other| is_new(other)));
                next += 1;
            }
            sizes.extend(component.iter().map(|&vertex| (vertex, component.len() as u64)));
        }
        sizes
    }
}
