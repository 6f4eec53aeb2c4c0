//! Orders the objects of a graph that cannot be built in the order of its text.
//!
//! Without cycles, the order is simple: each object comes after all that it points to. On a cycle, some pointer has to
//! lead to a later object. The planner chooses which, in three steps:
//!
//! 1. It sorts the strongly connected components, so that each cycle comes after all that it leads to.
//! 2. It sorts each cycle again and again, each time by only the edges of a higher [`Priority`]. So the edges that end
//!    up pointing forwards are those that matter least.
//! 3. It makes up for each forward edge, by the first of these rows that applies:
//!
//! | The edge | Remedy |
//! | --- | --- |
//! | leads to a cell, such as an `Rc<RefCell<T>>` | none is needed: the cell is allocated when it is first pointed to |
//! | is a `Weak` outside any cell, or inside a hand-written type | the target's `new_cyclic` is opened early |
//! | is in a cell | that cell is filled again once the cycle exists |
//!
//! The first two need the target to have a placeholder. If no row applies, the planned pass fails with `NoPlaceholder`.
//!
//! # An example
//!
//! A parent P owns two children, A and B. Each child has a `Weak` to P, and A has a cell that points to B, which has a
//! cell that points to A. The owning edges put P last. Either child may come first, depending on the text, and here B
//! does. The tasks are:
//!
//! | Task | Why |
//! | --- | --- |
//! | `Open(P)` | B needs a `Weak` to P |
//! | `Build(B)` | its cell gets a placeholder, since A does not exist |
//! | `Build(A)` | |
//! | `Close` | P's own text is read, and its `new_cyclic` returns |
//! | `Refill(B)` | its cell now gets A |
//! | `Finish` for each | |
//!
//! # Invariants
//!
//! - Every object has exactly one `Build` or `Open`, and `Open` and `Close` nest like brackets.
//! - The members of a cycle are next to each other in the order.
//! - A strong pointer outside any cell always leads to an earlier object. If that is impossible, planning fails.

use std::cmp::Reverse;

use super::scope::Scope;
use super::table::{Ability, Pools};
use crate::graph::{Adjacency, ByKey, Components, Key};
use crate::hash::HashSet;

#[derive(Clone, Copy)]
pub(super) struct Node<S> {
    pub(super) key: Key,
    pub(super) pool: u16,
    pub(super) site: Option<S>,
}

#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    is_strong: bool,
    scope: Scope,
}

/// How much it matters that an edge's target is built first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Priority {
    /// Building the target first only saves a refill.
    Loose,
    /// User code in a cell looks through this `Weak`. It would otherwise run on a placeholder, and again later. A
    /// `Weak` usually leads back to an owner, so it gives way before a strong pointer does.
    WeakInCell,
    /// The same, for a strong pointer.
    StrongInCell,
    /// User code that runs only once looks through this `Weak`.
    WeakSeenOnce,
    /// No later step could make up for a forward edge. Either user code that runs only once looks through this strong
    /// pointer, or this is a `Weak` to a type that `new_cyclic` cannot build.
    Needed,
    /// A strong pointer outside any cell. Rust allows no other order.
    Owned,
}

/// The number is that of an object, and the scope is the one to read it in.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Build(u32, Scope),
    /// Like `Build`, with the tasks up to the matching `Close` done inside its `new_cyclic`.
    Open(u32, Scope),
    Close,
    /// Fills an object's cells again.
    Refill(u32, Scope),
    /// The object's cycle is complete.
    Finish(u32),
}

/// The objects and pointers that a discovery pass has met. The objects are numbered in the order of discovery.
pub(super) struct DependencyGraph<S> {
    objects: Vec<Node<S>>,
    /// Each object's position in `objects`, from 1.
    numbers: ByKey<u32>,
    edges: Vec<Edge>,
    /// The `Weak`s that a conversion keeps outside any cell, from one object to another.
    kept_weaks: HashSet<(Key, Key)>,
}

impl<S: Copy> DependencyGraph<S> {
    pub(super) fn new() -> Self {
        Self { objects: Vec::new(), numbers: ByKey::default(), edges: Vec::new(), kept_weaks: HashSet::default() }
    }

    pub(super) fn objects(&self) -> &[Node<S>] {
        &self.objects
    }

    pub(super) fn site_of(&self, key: Key) -> Option<S> {
        self.objects[self.numbers.get(key).checked_sub(1)? as usize].site
    }

    pub(super) fn note_object(&mut self, object: Node<S>) {
        match self.numbers.entry(object.key) {
            new @ 0 => {
                self.objects.push(object);
                *new = self.objects.len() as u32;
            }
            known => self.objects[*known as usize - 1] = object,
        }
    }

    /// Returns the edge's number.
    pub(super) fn note_edge(&mut self, from: Key, to: Key, is_strong: bool, scope: Scope) -> usize {
        let [from, to] = [from, to].map(|key| self.numbers.get(key) - 1);
        self.edges.push(Edge { from, to, is_strong, scope });
        self.edges.len() - 1
    }

    pub(super) fn is_strong(&self, edge: usize) -> bool {
        self.edges[edge].is_strong
    }

    /// Notes that a conversion has put this pointer outside any cell.
    pub(super) fn note_outside_cells(&mut self, edge: usize) {
        let edge = &mut self.edges[edge];
        edge.scope = edge.scope.difference(Scope::CELL);
        if !edge.is_strong {
            self.kept_weaks.insert((self.objects[edge.from as usize].key, self.objects[edge.to as usize].key));
        }
    }

    pub(super) fn keeps_weak(&self, from: Option<Key>, to: Key) -> bool {
        from.is_some_and(|from| self.kept_weaks.contains(&(from, to)))
    }

    /// The tasks that build every object, or a loop of objects that own one another.
    pub(super) fn plan(&mut self, pools: &mut dyn Pools) -> Result<Vec<Task>, Vec<Node<S>>> {
        let mut edges = std::mem::take(&mut self.edges);
        edges.sort_by_key(|edge| edge.from);
        let mut planner = Planner { objects: &self.objects, first_edges: Vec::new(), edges, pools };
        let mut first = 0;
        for object in 0..=self.objects.len() as u32 {
            first += planner.edges[first..].iter().take_while(|edge| edge.from < object).count();
            planner.first_edges.push(first);
        }
        planner.tasks()
    }
}

struct Planner<'p, S> {
    objects: &'p [Node<S>],
    /// In the order of the objects that they start from.
    edges: Vec<Edge>,
    /// For each object, the position of its first edge. One more entry marks the end.
    first_edges: Vec<usize>,
    pools: &'p mut dyn Pools,
}

impl<S: Copy> Planner<'_, S> {
    fn edges_from(&self, object: u32) -> std::ops::Range<usize> {
        self.first_edges[object as usize]..self.first_edges[object as usize + 1]
    }

    fn can(&mut self, object: u32, ability: Ability) -> bool {
        self.pools.can(self.objects[object as usize].pool, ability)
    }

    fn priority(&mut self, Edge { to, is_strong, scope, .. }: Edge) -> Priority {
        if !scope.contains(Scope::CELL) {
            if is_strong {
                return Priority::Owned;
            }
            if !self.can(to, Ability::NewCyclic) {
                return Priority::Needed;
            }
        }
        if scope.contains(Scope::INSPECTED_ONCE) {
            if is_strong { Priority::Needed } else { Priority::WeakSeenOnce }
        } else if scope.contains(Scope::INSPECTED) {
            if is_strong { Priority::StrongInCell } else { Priority::WeakInCell }
        } else {
            Priority::Loose
        }
    }

    fn adjacency(&self, keeps: impl Fn(usize) -> bool) -> Adjacency {
        let mut adjacency = Adjacency::default();
        for object in 0..self.objects.len() as u32 {
            adjacency.push(self.edges_from(object).filter(|&edge| keeps(edge)).map(|edge| self.edges[edge].to));
        }
        adjacency
    }

    fn tasks(&mut self) -> Result<Vec<Task>, Vec<Node<S>>> {
        let all = self.adjacency(|_| true);
        let cycles = Components::of(&all, 0..all.len() as u32);
        let mut order: Vec<_> = cycles.iter().flatten().copied().collect();
        if cycles.iter().any(|component| all.is_cycle(component)) {
            order = self.refined(order)?;
        }
        let mut positions = vec![0; order.len()];
        for (position, &object) in (0..).zip(&order) {
            positions[object as usize] = position;
        }
        debug_assert_eq!(order.len(), self.objects.len(), "every object is built once");
        let mut tasks = Vec::with_capacity(order.len());
        let mut start = 0;
        for component in cycles.iter() {
            let members = &order[start..start + component.len()];
            debug_assert!(
                component
                    .iter()
                    .all(|&member| (start..start + members.len()).contains(&(positions[member as usize] as usize)))
            );
            if all.is_cycle(component) {
                self.cycle(members, &positions, &mut tasks);
            } else {
                tasks.push(Task::Build(members[0], Scope::empty()));
            }
            start += members.len();
        }
        debug_assert!(openings_are_balanced(&tasks));
        Ok(tasks)
    }

    /// Sorts each cycle again by the edges of each priority, lowest first. Fewer edges only split a cycle, so no object
    /// leaves its own.
    fn refined(&mut self, mut order: Vec<u32>) -> Result<Vec<u32>, Vec<Node<S>>> {
        let priority: Vec<_> = (0..self.edges.len()).map(|edge| self.priority(self.edges[edge])).collect();
        for least in
            [Priority::WeakInCell, Priority::StrongInCell, Priority::WeakSeenOnce, Priority::Needed, Priority::Owned]
        {
            if !priority.contains(&least) {
                continue;
            }
            let strong_enough = self.adjacency(|edge| priority[edge] >= least);
            let components = Components::of(&strong_enough, order);
            if least == Priority::Owned
                && let Some(cycle) = components.iter().find(|members| strong_enough.is_cycle(members))
            {
                return Err(one_loop(&strong_enough, cycle)
                    .into_iter()
                    .map(|object| self.objects[object as usize])
                    .collect());
            }
            order = components.iter().flatten().copied().collect();
        }
        Ok(order)
    }

    /// Adds the tasks for the members of one cycle, which are in order.
    fn cycle(&mut self, members: &[u32], positions: &[u32], tasks: &mut Vec<Task>) {
        let first = positions[members[0] as usize];
        let needs: Vec<_> = members.iter().map(|&member| self.needs(member, positions, first)).collect();
        let is_inspected = needs.iter().any(|needs| needs.inspects);
        let scope_of = |member: usize| {
            let Needs { links_later, inspects_in_cell, .. } = needs[member];
            (Scope::PROVISIONAL | Scope::UNOBSERVED.when(!is_inspected)).when(links_later || inspects_in_cell)
        };
        let opened_from = nested_openings(&needs);
        let mut openings: Vec<_> =
            (0..members.len()).filter_map(|end| Some((opened_from[end]?, Reverse(end)))).collect();
        openings.sort_unstable();
        let mut openings = openings.into_iter().peekable();
        for (position, &member) in members.iter().enumerate() {
            while let Some((_, Reverse(end))) = openings.next_if(|&(start, _)| start == position) {
                tasks.push(Task::Open(members[end], scope_of(end)));
            }
            tasks.push(if opened_from[position].is_some() {
                Task::Close
            } else {
                Task::Build(member, scope_of(position))
            });
        }
        // First link the cells, and only then run the user code in them again, so that it sees the whole cycle.
        for (&member, needs) in members.iter().zip(&needs) {
            if needs.links_later {
                tasks.push(Task::Refill(member, Scope::PROVISIONAL.when(needs.inspects_in_cell)));
            }
        }
        for (&member, needs) in members.iter().zip(&needs) {
            if needs.inspects_in_cell {
                tasks.push(Task::Refill(member, Scope::empty()));
            }
        }
        tasks.extend(members.iter().copied().map(Task::Finish));
    }

    /// What the forward edges of `member` ask for. Its cycle begins at the position `first`.
    fn needs(&mut self, member: u32, positions: &[u32], first: u32) -> Needs {
        let mut needs = Needs::default();
        for edge in self.edges_from(member) {
            let Edge { to, is_strong, scope, .. } = self.edges[edge];
            let Some(target) = positions[to as usize].checked_sub(first) else { continue };
            needs.inspects |= scope.contains(Scope::INSPECTED);
            needs.inspects_in_cell |= scope.contains(Scope::INSPECTED | Scope::CELL);
            if positions[to as usize] < positions[member as usize] || self.can(to, Ability::Reserve) {
                continue;
            }
            // The cells of a hand-written type can be filled again only if it has a `relink`.
            let would_rather_open = !scope.contains(Scope::CELL) || scope.contains(Scope::OPAQUE);
            if !is_strong && would_rather_open && self.can(to, Ability::NewCyclic) {
                needs.opens.push(target as usize);
            } else {
                needs.links_later |= scope.contains(Scope::CELL);
            }
        }
        needs
    }
}

#[derive(Default)]
struct Needs {
    /// The later members that it needs a `Weak` to.
    opens: Vec<usize>,
    /// One of its cells points to a later member.
    links_later: bool,
    /// User code looks through one of its pointers into the cycle.
    inspects: bool,
    /// That code is inside one of its cells, so it can be run again.
    inspects_in_cell: bool,
}

/// For each member, the position before which its `new_cyclic` opens, if it has to. Calls of `new_cyclic` nest, so a
/// range that would overlap another is widened to enclose it.
fn nested_openings(needs: &[Needs]) -> Vec<Option<usize>> {
    let mut opened_from = vec![None; needs.len()];
    for (position, needs) in needs.iter().enumerate() {
        for &target in &needs.opens {
            opened_from[target].get_or_insert(position);
        }
    }
    let mut outermost: Vec<(usize, usize)> = Vec::new();
    for (end, start) in opened_from.iter_mut().enumerate() {
        let Some(start) = start else { continue };
        while let Some((inner_start, _)) = outermost.pop_if(|(_, inner_end)| *inner_end >= *start) {
            *start = inner_start.min(*start);
        }
        outermost.push((*start, end));
    }
    opened_from
}

/// One simple loop through members of `cycle`, for the error message.
fn one_loop(edges: &Adjacency, cycle: &[u32]) -> Vec<u32> {
    let mut is_member = vec![false; edges.len()];
    for &member in cycle {
        is_member[member as usize] = true;
    }
    let mut way = Vec::new();
    let mut step_of = vec![None; edges.len()];
    let mut next = cycle.iter().copied().max();
    while let Some(object) = next {
        if let Some(step) = step_of[object as usize].replace(way.len()) {
            return way.split_off(step);
        }
        way.push(object);
        next = edges.targets_of(object).iter().copied().find(|&target| is_member[target as usize]);
    }
    way
}

fn openings_are_balanced(tasks: &[Task]) -> bool {
    let depth = tasks.iter().try_fold(0_usize, |depth, task| match task {
        Task::Open(..) => Some(depth + 1),
        Task::Close => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}
