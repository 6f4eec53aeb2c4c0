//! Follows the path rules while the graph is written.
//!
//! A shared object is written as its first path sees it. That is right as long as no later path would
//! show more of it, which is checked at each.

use crate::wire::view::{Matcher, State, Verdict, View};

/// Rules that take more than this to follow are left to the search that has a budget.
const LARGEST_FOOTPRINT: usize = 1 << 16;

pub(super) struct Viewer<'a> {
    matcher: Matcher<'a>,
    state: State,
    /// The state in which each object was first met.
    of_objects: Vec<State>,
    /// Every path so far has had the state of the root.
    is_uniform: bool,
}

impl<'a> Viewer<'a> {
    pub(super) fn new(view: &'a View) -> Self {
        Self { matcher: Matcher::new(view), state: Matcher::START, of_objects: Vec::new(), is_uniform: true }
    }

    pub(super) fn restart(&mut self) {
        self.state = Matcher::START;
    }

    pub(super) fn shows(&mut self, key: &str) -> bool {
        self.matcher.step(self.state, key).1 != Verdict::Hidden
    }

    /// Goes into a member, unless it is hidden. Returns what [`Self::leave`] needs.
    pub(super) fn enter(&mut self, key: &str) -> Option<State> {
        let (below, verdict) = self.matcher.step(self.state, key);
        self.is_uniform &= verdict == Verdict::Hidden || below == Matcher::START;
        (verdict != Verdict::Hidden).then(|| std::mem::replace(&mut self.state, below))
    }

    pub(super) fn enter_object(&mut self, object: u32) -> State {
        std::mem::replace(&mut self.state, self.of_objects[object as usize])
    }

    pub(super) fn leave(&mut self, outer: State) {
        self.state = outer;
    }

    /// Notes that `object`, the next in number, is met for the first time.
    pub(super) fn meet(&mut self, object: u32) {
        self.of_objects.truncate(object as usize);
        self.of_objects.push(self.state);
    }

    /// Whether the first path to `object` shows all that this one does.
    #[inline]
    pub(super) fn is_covered(&self, object: u32) -> bool {
        self.is_uniform || self.matcher.covers(self.of_objects[object as usize], self.state)
    }

    pub(super) fn is_overworked(&self) -> bool {
        self.matcher.footprint() > LARGEST_FOOTPRINT
    }
}
