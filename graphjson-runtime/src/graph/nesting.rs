//! Which objects enclose which in a text, for finding the nearest of some kind.

use crate::hash::HashMap;

/// A place among the objects.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Level(u32);

impl Level {
    /// Inside no object.
    pub(crate) const TOP: Self = Self(u32::MAX);
    /// Somewhere that has not been reached from the top, such as in a table.
    pub(crate) const ADRIFT: Self = Self(u32::MAX - 1);
}

pub(crate) struct Nesting<T> {
    objects: Vec<(T, Level)>,
    /// Earlier answers, which keep a deep chain linear.
    nearest: HashMap<(Level, usize), Level>,
}

impl<T> Default for Nesting<T> {
    fn default() -> Self {
        Self { objects: Vec::new(), nearest: HashMap::default() }
    }
}

impl<T> Nesting<T> {
    /// The level inside `object`.
    pub(crate) fn enter(&mut self, outer: Level, object: T) -> Level {
        self.objects.push((object, outer));
        Level(self.objects.len() as u32 - 1)
    }

    /// The object that a level is directly inside, and the level around that.
    pub(crate) fn at(&mut self, level: Level) -> Option<&mut (T, Level)> {
        self.objects.get_mut(level.0 as usize)
    }

    /// The level of the nearest object that `is_wanted`, or else the outermost. `kind` names that test.
    pub(crate) fn nearest(&mut self, from: Level, kind: usize, is_wanted: impl Fn(&T) -> bool) -> Level {
        let (mut level, mut passed) = (from, Vec::new());
        while let Some((_, outer)) = self.objects.get(level.0 as usize).filter(|(object, _)| !is_wanted(object)) {
            passed.push(level);
            level = self.nearest.get(&(level, kind)).copied().unwrap_or(*outer);
        }
        self.nearest.extend(passed.into_iter().map(|passed| ((passed, kind), level)));
        level
    }
}
