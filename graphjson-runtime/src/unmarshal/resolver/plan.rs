//! Orders the objects of a graph that cannot be built in the order of its text.
//!
//! An object comes after all that it leads to, as far as cycles allow. On a cycle the edges give way
//! in the order of their [`Priority`]. A `Weak` to a later object is had by opening that object's
//! `new_cyclic` early, and a cell that points to a later object is filled once the cycle exists.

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
    /// It saves work.
    Loose,
    /// User code would otherwise run on a placeholder, and again later. It looks through a `Weak`, which is likely to
    /// lead back to an owner.
    WeakInCell,
    /// The same through a strong pointer.
    StrongInCell,
    /// User code would otherwise never see the target of a `Weak`.
    WeakSeenOnce,
    /// User code would otherwise never see an object that it owns, or a `Weak` could not be had.
    Needed,
    /// Rust cannot do otherwise.
    Owned,
}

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

/// The objects and edges that a rehearsal has met. The objects are numbered as they are first named.
pub(super) struct DependencyGraph<S> {
    objects: Vec<Node<S>>,
    /// From 1.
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
        planner.first_edges = (0..=self.objects.len() as u32)
            .scan(0, |first, object| {
                *first += planner.edges[*first..].iter().take_while(|edge| edge.from < object).count();
                Some(*first)
            })
            .collect();
        planner.tasks()
    }
}

struct Planner<'p, S> {
    objects: &'p [Node<S>],
    /// In the order of the objects that they start from.
    edges: Vec<Edge>,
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
        match scope.contains(Scope::CELL) {
            false if is_strong => Priority::Owned,
            false if !self.can(to, Ability::NewCyclic) => Priority::Needed,
            _ if scope.contains(Scope::INSPECTED_ONCE) && is_strong => Priority::Needed,
            _ if scope.contains(Scope::INSPECTED_ONCE) => Priority::WeakSeenOnce,
            _ if scope.contains(Scope::INSPECTED) && is_strong => Priority::StrongInCell,
            _ if scope.contains(Scope::INSPECTED) => Priority::WeakInCell,
            _ => Priority::Loose,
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
        (0..).zip(&order).for_each(|(position, &object)| positions[object as usize] = position);
        let (mut tasks, mut start) = (Vec::with_capacity(order.len()), 0);
        for component in cycles.iter() {
            let members = &order[start..start + component.len()];
            if all.is_cycle(component) {
                self.cycle(members, &positions, &mut tasks);
            } else {
                tasks.push(Task::Build(members[0], Scope::empty()));
            }
            start += members.len();
        }
        Ok(tasks)
    }

    /// Reorders each cycle by fewer and firmer edges. That moves no object out of its cycle.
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
            if let Some(cycle) =
                components.iter().find(|members| least == Priority::Owned && strong_enough.is_cycle(members))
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
            let Needs { waits, looks, .. } = needs[member];
            (Scope::PROVISIONAL | Scope::UNOBSERVED.when(!is_inspected)).when(waits || looks)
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
        let all = || members.iter().copied().zip(&needs);
        let linking = all().filter(|(_, needs)| needs.waits);
        tasks.extend(linking.map(|(member, needs)| Task::Refill(member, Scope::PROVISIONAL.when(needs.looks))));
        tasks.extend(all().filter(|(_, needs)| needs.looks).map(|(member, _)| Task::Refill(member, Scope::empty())));
        tasks.extend(members.iter().copied().map(Task::Finish));
    }

    /// What the edges of `member` ask for, within its cycle, which begins at position `first`.
    fn needs(&mut self, member: u32, positions: &[u32], first: u32) -> Needs {
        let mut needs = Needs::default();
        for edge in self.edges_from(member) {
            let Edge { to, is_strong, scope, .. } = self.edges[edge];
            let Some(target) = positions[to as usize].checked_sub(first) else { continue };
            needs.inspects |= scope.contains(Scope::INSPECTED);
            needs.looks |= scope.contains(Scope::INSPECTED | Scope::CELL);
            if positions[to as usize] < positions[member as usize] || self.can(to, Ability::Reserve) {
                continue;
            }
            // The cells of a hand-written type can be filled again only if it has a `relink`.
            let would_rather_open = !scope.contains(Scope::CELL) || scope.contains(Scope::OPAQUE);
            if !is_strong && would_rather_open && self.can(to, Ability::NewCyclic) {
                needs.opens.push(target as usize);
            } else {
                needs.waits |= scope.contains(Scope::CELL);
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
    waits: bool,
    /// User code looks at a member, and some of that code stands in one of its cells.
    inspects: bool,
    looks: bool,
}

/// For each member, the position at which it is opened, such that the stretches nest.
fn nested_openings(needs: &[Needs]) -> Vec<Option<usize>> {
    let mut opened_from = vec![None; needs.len()];
    for (position, needs) in needs.iter().enumerate() {
        needs.opens.iter().for_each(|&target| _ = opened_from[target].get_or_insert(position));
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

/// A way round some of the members of a cycle.
fn one_loop(edges: &Adjacency, cycle: &[u32]) -> Vec<u32> {
    let (mut is_member, mut way) = (vec![false; edges.len()], Vec::new());
    cycle.iter().for_each(|&member| is_member[member as usize] = true);
    let (mut step_of, mut next) = (vec![None; edges.len()], cycle.iter().copied().max());
    while let Some(object) = next {
        if let Some(step) = step_of[object as usize].replace(way.len()) {
            return way.split_off(step);
        }
        way.push(object);
        next = edges.from(object).iter().copied().find(|&target| is_member[target as usize]);
    }
    way
}
