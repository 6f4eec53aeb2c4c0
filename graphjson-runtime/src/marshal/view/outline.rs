//! The outline of a graph: its objects, and the keys that lead from one to another.
//!
//! One pass over the values records it. All paths are then followed on the outline, so no value is visited again
//! however many paths there are.

use std::collections::BinaryHeap;

use super::matcher::{MatchState, Matcher, PathStep, Visibility};
use crate::error::{Error, ErrorKind, Result};
use crate::hash::{HashMap, HashSet};
use crate::wire::source::LONGEST_INDIRECTION;

/// A visit is compared with at most this many earlier ones, so that its cost is bounded.
const COMPARED: usize = 32;
/// The steps allowed for each member, beyond one for each segment of the rules.
const WORK_PER_MEMBER: usize = 64;
/// Lets a small graph have its exact answer even if that takes more.
const FREE_WORK: usize = 1 << 21;

/// The root, an object, or a member that leads to an object.
#[derive(Default)]
struct Node {
    value: Value,
    edges: Vec<Edge>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Value {
    /// Nothing but a scalar has been seen.
    #[default]
    Scalar,
    Collection,
    Record,
    Pointer(u32),
}

#[derive(Clone, Copy)]
struct Edge {
    to: u32,
    /// A pointer is no step of a path.
    step: Option<PathStep>,
    is_parent: bool,
}

/// The states of all paths that lead to one object.
pub(super) struct Reached {
    pub(super) states: Vec<MatchState>,
    pub(super) is_collection: bool,
}

pub(super) struct Outline {
    /// The root is the first.
    nodes: Vec<Node>,
    /// The node of each object, by its address.
    objects: HashMap<usize, u32>,
    members: usize,
}

impl Outline {
    pub(super) const ROOT: u32 = 0;

    pub(super) fn new() -> Self {
        Self { nodes: vec![Node::default()], objects: HashMap::default(), members: 0 }
    }

    fn add_node(&mut self) -> u32 {
        self.nodes.push(Node::default());
        self.nodes.len() as u32 - 1
    }

    /// Returns the node of the member.
    pub(super) fn enter_member(&mut self, from: u32, step: PathStep, is_parent: bool) -> u32 {
        let to = self.add_node();
        self.nodes[from as usize].edges.push(Edge { to, step: Some(step), is_parent });
        self.members += 1;
        to
    }

    /// Notes that the value of `from` is that of `to`, with no key between them in the text.
    pub(super) fn note_same_value(&mut self, from: u32, to: u32) {
        self.note_value(from, Value::Pointer(to));
    }

    /// Forgets the member again if it has led to no object.
    pub(super) fn leave_member(&mut self, from: u32, member: u32) {
        if member as usize + 1 == self.nodes.len() && self.nodes[member as usize].edges.is_empty() {
            self.nodes.pop();
            self.nodes[from as usize].edges.pop();
        }
    }

    pub(super) fn note_container(&mut self, node: u32, is_collection: bool) {
        self.note_value(node, if is_collection { Value::Collection } else { Value::Record });
    }

    /// The items of a list share its node, so only the outermost value counts.
    fn note_value(&mut self, node: u32, value: Value) {
        let known = &mut self.nodes[node as usize].value;
        if *known == Value::Scalar {
            *known = value;
        }
    }

    /// Returns the node of the object at `address`.
    pub(super) fn note_pointer(&mut self, from: u32, address: usize) -> u32 {
        let to = self.objects.get(&address).copied().unwrap_or_else(|| self.add_node());
        self.objects.insert(address, to);
        self.note_value(from, Value::Pointer(to));
        self.nodes[from as usize].edges.push(Edge { to, step: None, is_parent: false });
        self.members += 1;
        to
    }

    fn is_collection(&self, node: u32) -> bool {
        let values = std::iter::successors(Some(self.nodes[node as usize].value), |value| match value {
            Value::Pointer(target) => Some(self.nodes[*target as usize].value),
            _ => None,
        });
        values.take(LONGEST_INDIRECTION).last() == Some(Value::Collection)
    }

    /// Follows every path from the root. Returns what reaches each object, by its address.
    pub(super) fn follow_paths(&self, matcher: &mut Matcher) -> Result<HashMap<usize, Reached>> {
        let size = self.members + self.nodes.len();
        let mut search = Search {
            outline: self,
            budget: size.saturating_mul(WORK_PER_MEMBER + matcher.size()).saturating_add(FREE_WORK),
            matcher,
            work: 0,
            states: vec![Vec::new(); self.nodes.len()],
            fewest_parents: vec![u32::MAX; self.nodes.len()],
            seen: HashSet::default(),
        };
        let mut starts = vec![(Self::ROOT, Matcher::START)];
        let mut parents = 0;
        while !starts.is_empty() {
            starts = search.run(starts, parents)?;
            parents += 1;
        }
        let reached = |(&address, &node): (&usize, &u32)| {
            let states = std::mem::take(&mut search.states[node as usize]);
            (address, Reached { states, is_collection: self.is_collection(node) })
        };
        Ok(self.objects.iter().map(reached).collect())
    }
}

struct Search<'s> {
    outline: &'s Outline,
    matcher: &'s mut Matcher,
    work: usize,
    budget: usize,
    /// The states in which each node has been visited.
    states: Vec<Vec<MatchState>>,
    /// For each node, the fewest `parent` fields on any path to it.
    fewest_parents: Vec<u32>,
    seen: HashSet<(u32, MatchState)>,
}

impl Search<'_> {
    /// Follows the paths from `starts`, which lie behind that many `parents` fields. It stops at further `parent`
    /// fields, and returns them.
    ///
    /// The paths that show the most go first, which makes most others needless. If too many remain, it fails, because a
    /// partial answer could show a hidden member.
    fn run(&mut self, starts: Vec<(u32, MatchState)>, parents: u32) -> Result<Vec<(u32, MatchState)>> {
        let mut waiting: BinaryHeap<_> =
            starts.into_iter().map(|(node, state)| (self.matcher.generosity(state), node, state)).collect();
        let mut through_parents = Vec::new();
        while let Some((_, node, state)) = waiting.pop() {
            let earlier = &mut self.states[node as usize];
            let is_covered = earlier.iter().take(COMPARED).any(|&earlier| self.matcher.covers(earlier, state));
            if is_covered || self.fewest_parents[node as usize] < parents {
                continue;
            }
            self.fewest_parents[node as usize] = parents;
            let mut position = 0;
            earlier.retain(|&earlier| {
                position += 1;
                position > COMPARED || !self.matcher.covers(state, earlier)
            });
            earlier.push(state);
            let edges = &self.outline.nodes[node as usize].edges;
            self.work += 1 + edges.len();
            if self.work + self.matcher.footprint() > self.budget {
                return Err(too_many_paths());
            }
            for &Edge { to, step, is_parent } in edges {
                let (below, visibility) =
                    step.map_or((state, Visibility::Shown), |step| self.matcher.follow(state, step));
                let is_hidden = visibility == Visibility::Hidden
                    || visibility == Visibility::HiddenIfCollection && self.outline.is_collection(to);
                if is_hidden || !self.seen.insert((to, below)) {
                    continue;
                }
                if is_parent {
                    through_parents.push((to, below));
                } else {
                    waiting.push((self.matcher.generosity(below), to, below));
                }
            }
        }
        Ok(through_parents)
    }
}

#[cold]
fn too_many_paths() -> Error {
    let message = "the path rules tell apart too many ways to the same objects; \
        give Options::include and Options::exclude fewer rules with a `*` between two keys";
    Error::new(ErrorKind::Limit, message)
}
