//! Frees the objects that nothing outside the graph owns, without recursion.
//!
//! # The problem
//!
//! Dropping the root of a graph leaks its cycles, and overflows the stack on a long chain. Emptying every cell would be
//! the obvious cure, but the user may still hold part of the graph, and that part has to stay whole.
//!
//! So the collector takes a pointer of its own to each object, and compares counts. An object whose count is 1 has no
//! other owner, and is dropped. Its targets are still held, so that drop does not recurse. A cycle is garbage if each
//! member's count is exactly our pointer plus the pointers from inside the cycle. Only then is it *cut*, by emptying
//! its cells.
//!
//! # An example
//!
//! The root has been dropped. A and B point to each other, and B also points to C, which the user holds.
//!
//! | Object | Count | Explained | Outcome |
//! | --- | --- | --- | --- |
//! | A | 2 | ours and B's | cut and dropped |
//! | B | 2 | ours and A's | cut and dropped |
//! | C | 2, once B is gone | only ours | left alone |
//!
//! # Threads
//!
//! The counts of a cycle cannot be read all at one instant. Where a thread can go round a cycle without passing a lock,
//! by upgrading a `Weak` for example, it could stay ahead of the readings. The collector then reads the counts many
//! times over. That makes a wrong cut very unlikely, but it is no proof.
//!
//! # Orphans
//!
//! A read may build objects that only `Weak`s lead to. [`Orphans`] holds those for `load`, and frees them with the
//! collector when it is dropped. Their pointers are cleared first, so that their `Drop` code cannot reach the objects
//! that stay.
//!
//! # Invariants
//!
//! - Components are visited from the owners down, so a garbage owner is gone before its targets are judged.
//! - A cycle with locks is counted again while all those locks are held, so no thread can take one of its pointers out
//!   of a lock meanwhile. The collector never waits for a lock: a cycle with a busy lock is in use.
//! - When [`Collector::free`] returns, the collector holds no pointer.

use std::mem;
use std::sync::atomic::{self, Ordering};

use super::tracer::{Held, Job, Tracer};
use crate::depth::DEFAULT_NESTING;
use crate::describe::Registry;
use crate::graph::{Adjacency, Components};

/// How often the counts are read where a thread could go round a cycle without passing a lock. A thread would have to
/// evade every reading, and more readings only cost time.
const REPEATED_READINGS: usize = 64;

pub(crate) struct Collector<'a> {
    tracer: Tracer<'a>,
    /// `Cut`, or `ClearPointers` if no `Drop` code may see the pointers that its value had.
    severing: Job,
    edges: Adjacency,
    /// The edges may be wrong. `Drop` code or another thread may have changed them, or user code has reported some of
    /// them.
    is_stale: bool,
}

impl<'a> Collector<'a> {
    pub(crate) fn new(registry: &'a Registry, severing: Job) -> Self {
        Self { tracer: Tracer::new(registry, DEFAULT_NESTING), severing, edges: Adjacency::default(), is_stale: false }
    }

    pub(crate) fn hold(&mut self, objects: impl IntoIterator<Item = Box<dyn Held>>) {
        for object in objects {
            self.tracer.held_objects().number(object.address(), || object);
        }
    }

    /// Drops a value, after taking hold of the objects that it points to.
    pub(crate) fn drop_value<T>(
        &mut self,
        mut value: T,
        trace: fn(&T, &mut Tracer<'_>),
        sever: fn(&mut T, &mut Tracer<'_>),
    ) {
        self.tracer.run(Job::Count, |tracer| trace(&value, tracer));
        if self.tracer.found_deep() {
            self.tracer.run(self.severing, |tracer| sever(&mut value, tracer));
        }
    }

    pub(crate) fn free(mut self) {
        self.drop_unshared();
        self.find_edges();
        debug_assert_eq!(self.edges.len(), self.tracer.held_objects().len() as usize);
        let components = Components::of(&self.edges, 0..self.edges.len() as u32);
        let mut scratch = vec![0; self.edges.len()];
        for component in components.iter().rev() {
            if self.edges.is_cycle(component) && self.is_garbage(component, &mut scratch) {
                for &object in component {
                    self.cut(object);
                }
            }
            self.let_go(component, &mut scratch);
        }
        debug_assert!(scratch.iter().all(|&count| count == 0), "`let_go` clears the counts");
        debug_assert!(
            (0..self.edges.len() as u32).all(|object| self.strong_count(object) == 0),
            "nothing is held any more"
        );
    }

    /// Returns those of the held objects that nothing outside reaches.
    pub(crate) fn into_unowned(mut self) -> Vec<Box<dyn Held>> {
        let count = self.tracer.held_objects().len();
        self.find_edges();
        let mut known = vec![1; self.edges.len()];
        let all = 0..self.edges.len() as u32;
        for &target in all.clone().flat_map(|object| self.edges.targets_of(object)) {
            known[target as usize] += 1;
        }
        let mut reached: Vec<_> = all.filter(|&object| self.strong_count(object) > known[object as usize]).collect();
        let mut is_owned = vec![false; self.edges.len()];
        while let Some(object) = reached.pop() {
            if !mem::replace(&mut is_owned[object as usize], true) {
                reached.extend(self.edges.targets_of(object));
            }
        }
        let unowned = (0..count).filter(|&object| !is_owned[object as usize]);
        unowned.filter_map(|object| self.tracer.held_objects().slot(object).take()).collect()
    }

    fn strong_count(&mut self, object: u32) -> usize {
        self.tracer.held_objects().slot(object).as_ref().map_or(0, |held| held.strong_count())
    }

    /// Does `job` for one object, if it is still held, and passes its edges to `edges`. Returns whether those edges
    /// could be wrong.
    fn trace(&mut self, object: u32, job: Job, edges: impl FnOnce(&mut Adjacency, &[u32])) -> bool {
        let held = self.tracer.held_objects().slot(object).take();
        let findings = self.tracer.run(job, |tracer| {
            if let Some(held) = &held {
                held.trace(tracer);
            }
        });
        edges(&mut self.edges, &findings.edges);
        let is_unsure = findings.locks > 0 || findings.has_foreign;
        *self.tracer.held_objects().slot(object) = held;
        is_unsure
    }

    fn cut(&mut self, object: u32) {
        self.trace(object, self.severing, |_, _| {});
    }

    /// Drops each object that has no other owner, and then its targets that have none. This alone frees a tree or a
    /// chain.
    fn drop_unshared(&mut self) {
        let mut candidates: Vec<_> = (0..self.tracer.held_objects().len()).rev().collect();
        while let Some(object) = candidates.pop() {
            if self.strong_count(object) == 1 {
                self.trace(object, Job::Count, |_, targets| candidates.extend(targets.iter().rev()));
                self.drop_last(object);
            }
        }
    }

    /// Takes hold of everything that the held objects reach, and records the edges.
    fn find_edges(&mut self) {
        while self.edges.len() < self.tracer.held_objects().len() as usize {
            let is_unsure =
                self.trace(self.edges.len() as u32, Job::Count, |edges, targets| edges.push(targets.iter().copied()));
            self.is_stale |= is_unsure;
        }
    }

    /// Drops the last pointer to an object. A value that nests very deeply is taken apart first.
    fn drop_last(&mut self, object: u32) {
        let is_thorough = self.severing == Job::ClearPointers || self.tracer.found_deep();
        if is_thorough {
            self.cut(object);
        }
        let Some(held) = self.tracer.held_objects().slot(object).take() else { return };
        self.tracer.held_objects().forget(held.address());
        if is_thorough {
            self.tracer.run(self.severing, |tracer| held.dismantle(tracer));
        }
    }

    /// Gives up our pointers to a component. A member that only we hold is dropped first, while its targets are still
    /// held. `scratch` marks the members meanwhile, and is left with zeros.
    fn let_go(&mut self, component: &[u32], scratch: &mut [u32]) {
        for &member in component {
            scratch[member as usize] = 1;
        }
        let mut candidates = Vec::new();
        for &member in component.iter().rev() {
            let mut next = Some(member);
            while let Some(object) = next {
                if scratch[object as usize] != 0 && self.strong_count(object) == 1 {
                    self.drop_last(object);
                    self.is_stale = true;
                    candidates.extend(self.edges.targets_of(object));
                }
                next = candidates.pop();
            }
        }
        for &member in component {
            scratch[member as usize] = 0;
            *self.tracer.held_objects().slot(member) = None;
        }
    }

    /// Whether the only pointers to a cycle are ours and its own. `scratch` has a zero for each member.
    fn is_garbage(&mut self, cycle: &[u32], scratch: &mut [u32]) -> bool {
        debug_assert!(cycle.iter().all(|&member| scratch[member as usize] == 0));
        // Each member starts at 1, for our own pointer. Objects outside the cycle stay at 0.
        for &member in cycle {
            scratch[member as usize] = 1;
        }
        for &target in cycle.iter().flat_map(|&member| self.edges.targets_of(member)) {
            if scratch[target as usize] != 0 {
                scratch[target as usize] += 1;
            }
        }
        // Looking at the counts first spares other threads the wait for their locks. A count can be below the edges
        // only if the edges are stale, and then the second count decides.
        let counts_match = cycle.iter().all(|&member| self.strong_count(member) <= scratch[member as usize] as usize);
        counts_match && (!self.is_stale || self.is_garbage_under_lock(cycle))
    }

    /// Counts again while every lock on the cycle is held, so that no thread can move through one.
    fn is_garbage_under_lock(&mut self, cycle: &[u32]) -> bool {
        let mut sorted = cycle.to_vec();
        sorted.sort_unstable();
        let members: Vec<_> = sorted.iter().map(|&member| self.tracer.held_objects().slot(member).take()).collect();
        let is_garbage = self.counts_are_explained(&sorted, &members);
        for (&member, held) in sorted.iter().zip(members) {
            *self.tracer.held_objects().slot(member) = held;
        }
        is_garbage
    }

    /// Where the object at `address` is among the sorted `numbers`.
    fn position(&mut self, address: usize, numbers: &[u32]) -> Option<usize> {
        numbers.binary_search(&self.tracer.held_objects().find(address)?).ok()
    }

    /// `numbers` are the sorted numbers of the `members`.
    fn counts_are_explained(&mut self, numbers: &[u32], members: &[Option<Box<dyn Held>>]) -> bool {
        let mut guards = Vec::new();
        let mut known = vec![1; members.len()];
        // User code must not run under all the locks, so it is asked first.
        for held in members.iter().flatten() {
            let foreign = mem::take(&mut self.tracer.run(Job::LocateForeign, |tracer| held.trace(tracer)).located);
            for edge in foreign {
                if let Some(target) = self.position(edge.address, numbers) {
                    known[target] += 1;
                }
            }
        }
        // The edges that a thread can still follow.
        let mut unlocked = Adjacency::default();
        let mut has_locks = false;
        for held in members.iter().flatten() {
            let first = guards.len();
            held.take_locks(&mut guards);
            let outside = self.tracer.run(Job::Locate, |tracer| held.trace(tracer));
            if outside.blocked > guards.len() - first {
                return false;
            }
            has_locks |= outside.locks > 0;
            let mut located = mem::take(&mut outside.located);
            let unlocked_count = located.len();
            let inside = self.tracer.run(Job::Locate, |tracer| {
                for guard in &guards[first..] {
                    guard(tracer);
                }
            });
            located.append(&mut inside.located);
            let mut member = |address| self.position(address, numbers);
            for edge in located.iter().filter(|edge| edge.is_strong) {
                if let Some(target) = member(edge.address) {
                    known[target] += 1;
                }
            }
            unlocked.push(located[..unlocked_count].iter().filter_map(|edge| Some(member(edge.address)? as u32)));
        }
        // A thread that moves along an edge has its new pointer before it drops the old, so reading
        // the counts in the direction of the edges cannot miss it.
        let components = Components::of(&unlocked, 0..unlocked.len() as u32);
        components.iter().rev().all(|component| {
            let readings = if has_locks && unlocked.is_cycle(component) { REPEATED_READINGS } else { 1 };
            (0..readings).flat_map(|_| component).all(|&member| {
                let count = members[member as usize].as_ref().map(|held| held.strong_count());
                atomic::fence(Ordering::SeqCst);
                count == Some(known[member as usize])
            })
        })
    }
}

/// The objects that were read, and that the root does not own. Dropping this frees them, without
/// letting their `Drop` code reach what stays.
#[derive(Default)]
pub(crate) struct Orphans(Vec<Box<dyn Held>>);

impl Orphans {
    /// Keeps those of `candidates` that nothing else owns.
    pub(crate) fn among(candidates: Vec<Box<dyn Held>>) -> Self {
        if candidates.is_empty() {
            return Self::default();
        }
        let mut collector = Collector::new(Registry::linked(), Job::Cut);
        collector.hold(candidates);
        Self(collector.into_unowned())
    }
}

impl Drop for Orphans {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            let mut collector = Collector::new(Registry::linked(), Job::ClearPointers);
            collector.hold(mem::take(&mut self.0));
            collector.free();
        }
    }
}
