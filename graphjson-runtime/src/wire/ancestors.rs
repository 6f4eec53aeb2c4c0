//! Which object is the parent of a struct whose `parent` field is left out.
//!
//! The writer leaves the field out only if [`Ancestors::parent`] gives the field's own target, and the reader fills it
//! in with what the same function gives.

use crate::describe::{Description, Registry};
use crate::hash::HashMap;

/// The handle of an ancestor. It also names the places directly inside that object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Level(u32);

impl Level {
    /// Inside no object.
    pub(crate) const TOP: Self = Self(u32::MAX);
    /// The enclosing object is not known, as for an entry of the table.
    pub(crate) const UNKNOWN: Self = Self(u32::MAX - 1);

    /// The number of the object, in the order in which the objects were added.
    pub(crate) fn number(self) -> Option<usize> {
        (self.0 < Self::UNKNOWN.0).then_some(self.0 as usize)
    }
}

/// An object that a pointer leads to.
pub(crate) struct Ancestor<T> {
    pub(crate) object: T,
    /// The path of its struct or enum. An object of any other type is never a parent.
    pub(crate) path: Option<&'static str>,
    /// Where its value begins. A struct that begins at the same place is this object itself, not its child.
    pub(crate) start: usize,
    pub(crate) outer: Level,
}

pub(crate) struct Ancestors<T> {
    all: Vec<Ancestor<T>>,
    /// Earlier answers of [`Self::nearest`], which keep a deep chain linear.
    answers: HashMap<(Level, usize), Level>,
}

impl<T> Default for Ancestors<T> {
    fn default() -> Self {
        Self { all: Vec::new(), answers: HashMap::default() }
    }
}

impl<T> Ancestors<T> {
    /// Returns the level inside the new object.
    pub(crate) fn add(&mut self, ancestor: Ancestor<T>) -> Level {
        self.all.push(ancestor);
        Level(self.all.len() as u32 - 1)
    }

    pub(crate) fn all(&self) -> &[Ancestor<T>] {
        &self.all
    }

    /// The object that `level` is directly inside.
    pub(crate) fn at(&mut self, level: Level) -> Option<&mut Ancestor<T>> {
        self.all.get_mut(level.0 as usize)
    }

    /// Call this after changing some object's `outer`.
    pub(crate) fn forget_answers(&mut self) {
        self.answers.clear();
    }

    /// The parent of the struct that begins at `start` inside `level`: the nearest enclosing object that a pointer to
    /// `target` can lead to. If there is none, the result is `TOP` or `UNKNOWN`.
    pub(crate) fn parent(
        &mut self,
        level: Level,
        start: usize,
        target: &'static Description,
        registry: &Registry,
    ) -> Level {
        let innermost = self.nearest(level, 0, |_| true);
        let from = self.at(innermost).filter(|own| own.start == start).map_or(innermost, |own| own.outer);
        self.nearest(from, std::ptr::from_ref(target).addr(), |path| target.admits(path, registry))
    }

    /// The first level from `from` outwards whose path `is_wanted`. Answers are cached under `query`, which has to
    /// identify `is_wanted`.
    fn nearest(&mut self, from: Level, query: usize, is_wanted: impl Fn(&str) -> bool) -> Level {
        let mut level = from;
        let mut passed = Vec::new();
        while let Some(ancestor) =
            self.all.get(level.0 as usize).filter(|ancestor| !ancestor.path.is_some_and(&is_wanted))
        {
            passed.push(level);
            level = self.answers.get(&(level, query)).copied().unwrap_or(ancestor.outer);
        }
        for passed in passed {
            self.answers.insert((passed, query), level);
        }
        level
    }
}
