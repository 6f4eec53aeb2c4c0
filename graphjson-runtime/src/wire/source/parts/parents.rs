//! Finds the target of a `parent` field that the text leaves out.
//!
//! In `{"name":"root","children":[{"name":"leaf"}]}`, the leaf's parent is the enclosing object, which has no id. So
//! the reader has to track the objects around the cursor, and give each of them a key. That costs time, so nothing is
//! tracked until a `parent` field turns out to be missing. The read then starts again, with tracking.
//!
//! A reference may lead to an object before the reader has come to the text around it. Its parent is unknown then, and
//! the read is repeated once more, when the positions of all objects are known.

use super::pointer_stack::PointerIdentity;
use super::pointer_stack::{PointerStack, Site};
use crate::describe::{Description, Registry};
use crate::graph::Key;
use crate::hash::HashMap;
use crate::wire::ancestors::{Ancestor, Ancestors, Level};

#[derive(Default)]
pub(crate) struct Parents {
    tracked: Option<Box<Tracked>>,
    /// The next value is a reference to this object, whatever stands at the cursor.
    implied: Option<Key>,
}

#[derive(Default)]
struct Tracked {
    /// An ancestor has its key once it has been entered. Its `start` is an offset.
    ancestors: Ancestors<Option<Key>>,
    /// The handle of each object in `ancestors`.
    levels: HashMap<PointerIdentity, Level>,
    /// The keys that were given to objects without an id.
    keys: HashMap<PointerIdentity, Key>,
    sites: HashMap<Key, Site>,
    /// This pass needed the parent of an object whose position was unknown.
    has_missed_parent: bool,
    knows_all_positions: bool,
}

/// The outcome of [`Parents::imply`].
#[derive(Debug, PartialEq)]
pub(crate) enum Parent {
    /// The next value is a reference to the parent.
    Implied,
    /// The struct has no parent. Or its parent is not known yet, and the read is going to be repeated.
    Absent,
    /// The text does not show where the struct belongs, for example because it is in the table.
    Unknowable,
    /// Tracking has only just begun, so the read has to start again.
    NeedsRestart,
}

impl Tracked {
    /// The level inside the object at `site`. If the object is new, it is added inside `outer`.
    fn level(&mut self, site: Site, outer: Level) -> Level {
        let new = Ancestor { object: None, path: None, start: site.content_offset(), outer };
        *self.levels.entry(site.pointer_identity()).or_insert_with(|| self.ancestors.add(new))
    }

    fn enter(&mut self, site: Site, key: Option<Key>, target: &'static Description) -> Level {
        let level = self.level(site, Level::UNKNOWN);
        if let Some(ancestor) = self.ancestors.at(level) {
            ancestor.object = key;
            ancestor.path = if key.is_some() { target.core_path() } else { None };
            ancestor.start = site.content_offset();
        }
        level
    }
}

impl Parents {
    #[inline]
    pub(crate) fn is_tracking(&self) -> bool {
        self.tracked.is_some()
    }

    #[inline]
    pub(crate) fn has_missed_parent(&self) -> bool {
        self.tracked.as_ref().is_some_and(|tracked| tracked.has_missed_parent)
    }

    /// Notes that a pass has come to every object that it could. A parent that is still unknown is an error.
    pub(crate) fn settle(&mut self) {
        if let Some(tracked) = &mut self.tracked {
            tracked.knows_all_positions = true;
        }
    }

    /// Begins another pass, and keeps the positions of the objects.
    pub(crate) fn restart(&mut self) {
        self.implied = None;
        if let Some(tracked) = &mut self.tracked {
            tracked.has_missed_parent = false;
            tracked.ancestors.forget_answers();
        }
    }

    /// Notes which object encloses the definition at `site`.
    pub(crate) fn note_position(&mut self, site: Site, pointer_stack: &PointerStack) {
        let Some(tracked) = &mut self.tracked else { return };
        let level = tracked.level(site, pointer_stack.enclosing());
        // A reference may have added the object first, with no position. A copy of the text around it is not its
        // position either.
        if !pointer_stack.is_in_copy()
            && let Some(ancestor) = tracked.ancestors.at(level)
        {
            ancestor.outer = pointer_stack.enclosing();
        }
    }

    /// The key of the object at `site`, which has no id. `new_key` is called the first time.
    pub(crate) fn key_of(&mut self, site: Site, new_key: impl FnOnce() -> Key) -> Option<Key> {
        let tracked = self.tracked.as_mut()?;
        let key = *tracked.keys.entry(site.pointer_identity()).or_insert_with(new_key);
        tracked.sites.insert(key, site);
        Some(key)
    }

    /// The site of an object whose key came from [`Self::key_of`].
    pub(crate) fn site_of(&self, key: Key) -> Option<Site> {
        self.tracked.as_ref()?.sites.get(&key).copied()
    }

    /// The level inside the object at `site`. `object` gives its key and its type, or `None` during a probe.
    #[inline]
    pub(crate) fn level_inside(
        &mut self,
        site: Site,
        object: impl FnOnce() -> Option<(Option<Key>, &'static Description)>,
    ) -> Level {
        let Some(tracked) = &mut self.tracked else { return Level::TOP };
        match object() {
            Some((key, target)) => tracked.enter(site, key, target),
            None => Level::UNKNOWN,
        }
    }

    /// Looks for a parent of the type `target`, for the struct at `start` inside the object `enclosing`. The first call
    /// only switches tracking on.
    pub(crate) fn imply(
        &mut self,
        enclosing: Level,
        start: usize,
        target: &'static Description,
        registry: &Registry,
    ) -> Parent {
        let Some(tracked) = &mut self.tracked else {
            self.tracked = Some(Box::default());
            return Parent::NeedsRestart;
        };
        let level = tracked.ancestors.parent(enclosing, start, target, registry);
        if level == Level::UNKNOWN {
            if tracked.knows_all_positions {
                return Parent::Unknowable;
            }
            tracked.has_missed_parent = true;
        }
        self.implied = tracked.ancestors.at(level).and_then(|ancestor| ancestor.object);
        if self.implied.is_some() { Parent::Implied } else { Parent::Absent }
    }

    #[inline]
    pub(crate) fn has_implied(&self) -> bool {
        self.implied.is_some()
    }

    #[inline]
    pub(crate) fn take_implied(&mut self) -> Option<Key> {
        self.implied.take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::describe::{Form, Shape, Structure, Style};
    use crate::graph::Series;
    use crate::wire::source::parts::pointer_stack::Content;

    static SHAPE: Shape = Shape::new(crate::__tag!("Node"), &["Node"], Style::Record, &[]);
    static NODE: Description = Description::new(Form::Record, Structure::Struct(&SHAPE, &[]));

    fn imply(parents: &mut Parents, enclosing: Level, start: usize) -> Parent {
        parents.imply(enclosing, start, &NODE, &Registry::default())
    }

    fn tracking() -> Parents {
        let mut parents = Parents::default();
        assert_eq!(imply(&mut parents, Level::TOP, 0), Parent::NeedsRestart);
        parents
    }

    #[test]
    fn the_enclosing_object_is_the_parent_of_others_and_not_of_itself() {
        let mut parents = tracking();
        let pointer_stack = PointerStack::new();
        let site = pointer_stack.site(0, Content::unwrapped(0), false, false).unwrap();
        parents.note_position(site, &pointer_stack);
        let key = parents.key_of(site, || Key::new(Series::Named, 0));
        let level = parents.level_inside(site, || Some((key, &NODE)));

        assert_eq!(imply(&mut parents, level, 0), Parent::Absent);
        assert_eq!(imply(&mut parents, level, 9), Parent::Implied);
        assert_eq!(parents.take_implied(), key);
    }

    #[test]
    fn an_unknown_position_is_an_error_only_after_a_whole_pass() {
        let mut parents = tracking();
        assert_eq!(imply(&mut parents, Level::UNKNOWN, 9), Parent::Absent);
        assert!(parents.has_missed_parent());
        parents.settle();
        parents.restart();
        assert_eq!(imply(&mut parents, Level::UNKNOWN, 9), Parent::Unknowable);
    }
}
