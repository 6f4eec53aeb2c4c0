//! Sets of paths. A shared object is reached by several, and shows each member that any of them shows.

use std::cmp::Ordering;
use std::rc::Rc;

use super::matcher::{MatchState, Matcher, PathStep, Role, Visibility};
use crate::hash::HashMap;

/// The number of a set of paths.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Paths(pub(super) u32);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Set {
    /// In order, and not empty.
    states: Rc<[MatchState]>,
    /// How many `parent` fields the paths lead through.
    parents: u32,
}

/// The paths that go on into a member, or `None` if the member is hidden.
#[derive(Clone, Copy)]
pub(super) struct Below {
    pub(super) paths: Option<Paths>,
    /// Fewer go on if the member holds a collection and the view is shallow.
    pub(super) if_collection: Option<Paths>,
}

pub(super) struct PathSets {
    pub(super) matcher: Matcher,
    sets: Vec<Set>,
    numbers: HashMap<Set, Paths>,
    steps: HashMap<(Paths, PathStep), Below>,
    /// The latest set that a [`PathStep::OTHER_FIELD`] has left unchanged, which is usual when the rules begin with
    /// `*`.
    steady: Option<Paths>,
    /// Every path so far has had the state of the root, so all objects are seen alike.
    is_uniform: bool,
}

impl PathSets {
    pub(super) const ROOT: Paths = Paths(0);

    pub(super) fn new(matcher: Matcher) -> Self {
        let mut sets = Self {
            matcher,
            sets: Vec::new(),
            numbers: HashMap::default(),
            steps: HashMap::default(),
            steady: None,
            is_uniform: true,
        };
        sets.of_states(vec![Matcher::START], 0);
        sets
    }

    pub(super) fn of_states(&mut self, mut states: Vec<MatchState>, parents: u32) -> Option<Paths> {
        if states.is_empty() {
            return None;
        }
        states.sort_unstable();
        states.dedup();
        self.is_uniform &= states == [Matcher::START];
        let set = Set { states: states.into(), parents };
        Some(*self.numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            Paths(self.sets.len() as u32 - 1)
        }))
    }

    #[inline]
    pub(super) fn follow(&mut self, paths: Paths, step: PathStep) -> Below {
        let below = self.steps.get(&(paths, step)).copied().unwrap_or_else(|| self.follow_anew(paths, step));
        if step == PathStep::OTHER_FIELD && below.paths == Some(paths) && below.if_collection == Some(paths) {
            self.steady = Some(paths);
        }
        below
    }

    /// Whether it is known, without a lookup, that the member `key` is shown and leaves `paths` as they are.
    #[inline]
    pub(super) fn is_unaffected_by(&self, paths: Paths, key: &str, role: Role) -> bool {
        self.steady == Some(paths) && role == Role::Field && !self.matcher.may_name(key)
    }

    fn follow_anew(&mut self, paths: Paths, step: PathStep) -> Below {
        let Set { states, parents } = self.sets[paths.0 as usize].clone();
        let outcomes: Vec<_> = states.iter().map(|&state| self.matcher.follow(state, step)).collect();
        let mut paths_where = |shows: fn(Visibility) -> bool| {
            let states = outcomes.iter().filter(|(_, visibility)| shows(*visibility)).map(|&(state, _)| state);
            self.of_states(states.collect(), parents)
        };
        let below = Below {
            paths: paths_where(|visibility| visibility != Visibility::Hidden),
            if_collection: paths_where(|visibility| visibility == Visibility::Shown),
        };
        self.steps.insert((paths, step), below);
        below
    }

    pub(super) fn through_parent(&mut self, paths: Paths) -> Paths {
        let set = &self.sets[paths.0 as usize];
        self.of_states(set.states.to_vec(), set.parents + 1).unwrap_or(paths)
    }

    #[inline]
    pub(super) fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// Whether an object that is written as `first` sees it is also right for a `later` way to it.
    #[inline]
    pub(super) fn covers(&self, first: Paths, later: Paths) -> bool {
        if self.is_uniform || first == later {
            return true;
        }
        let first = &self.sets[first.0 as usize];
        let later = &self.sets[later.0 as usize];
        // Only the paths through the fewest `parent` fields count, so it makes no difference whether a parent is left
        // out.
        match later.parents.cmp(&first.parents) {
            Ordering::Greater => true,
            Ordering::Less => false,
            Ordering::Equal => {
                later.states.iter().all(|&narrow| first.states.iter().any(|&wide| self.matcher.covers(wide, narrow)))
            }
        }
    }
}
