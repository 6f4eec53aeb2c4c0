//! Decides which `parent` fields can be left out, because the nesting implies them.
//!
//! A shared object stands where it is first met, so whatever reorders a document may move it into another object. A
//! parent that was left out would then be read as the wrong object. So native text leaves a parent out only if no
//! shared object lies between the field and that parent. Such a shared object is called *movable* here.
//!
//! The first pass does not yet know what is shared. It leaves out all that it can, and [`Parents::find_movable`] says
//! afterwards whether that was right. If not, the pass is repeated.

use crate::describe::{Description, Registry};
use crate::hash::HashSet;
use crate::wire::{Ancestor, Ancestors, Level};

pub(super) struct Parents {
    /// The type of the root, until it has been searched for `parent` fields.
    unsearched_root: Option<&'static Description>,
    /// `None` if no parent is left out of this document.
    tracked: Option<Box<Tracked>>,
    /// The object that encloses the place that is being written.
    enclosing: Level,
    /// The `parent` field that is being written has turned out to be implied.
    is_implied: bool,
}

#[derive(Default)]
struct Tracked {
    /// The `start` of each is the number of brackets that are open before its value.
    ancestors: Ancestors<WrittenObject>,
    /// For each field that has been left out: its level, and the level of its parent.
    left_out: Vec<(Level, Level)>,
    /// The addresses of the movable objects.
    movable: HashSet<usize>,
}

/// The target of a pointer, as the writer enters it.
#[derive(Clone, Copy)]
pub(super) struct Entered {
    pub(super) address: usize,
    /// Its number in the context, if it could be shared and is not the root.
    pub(super) number: Option<u32>,
    /// The pointer is `inline`, so the target reads back as another object.
    pub(super) is_copy: bool,
}

struct WrittenObject {
    entered: Entered,
    /// It is a trait object whose concrete type is not known yet.
    awaits_type: bool,
    /// The number of the innermost movable object at or around it.
    last_movable: Option<usize>,
}

impl Parents {
    #[inline]
    pub(super) fn new() -> Self {
        Self { unsearched_root: None, tracked: None, enclosing: Level::TOP, is_implied: false }
    }

    /// Allows `parent` fields to be left out of a document whose root has this type.
    pub(super) fn allow_leaving_out(&mut self, root: &'static Description) {
        self.unsearched_root = Some(root);
    }

    /// Whether the document may have a `parent` field to leave out. Searching the root's type only now spares a
    /// document without pointers that search.
    #[inline]
    pub(super) fn is_tracking<'r>(&mut self, registry: impl FnOnce() -> &'r Registry) -> bool {
        if let Some(root) = self.unsearched_root.take()
            && registry().reach_of(root).may_have_parents
        {
            self.tracked = Some(Box::default());
        }
        self.tracked.is_some()
    }

    /// Forgets the pass, and keeps what is known to be movable.
    pub(super) fn restart(&mut self) {
        self.enclosing = Level::TOP;
        self.is_implied = false;
        if let Some(tracked) = &mut self.tracked {
            tracked.ancestors = Ancestors::default();
            tracked.left_out.clear();
        }
    }

    #[inline]
    pub(super) fn enclosing(&self) -> Level {
        self.enclosing
    }

    #[inline]
    pub(super) fn go_to(&mut self, level: Level) {
        self.enclosing = level;
    }

    /// Goes into an object of the type `target`, whose value begins inside `start` open brackets.
    pub(super) fn enter(&mut self, entered: Entered, start: usize, target: &'static Description) {
        let Some(tracked) = &mut self.tracked else { return };
        let last_movable = if tracked.movable.contains(&entered.address) {
            Some(tracked.ancestors.all().len())
        } else {
            tracked.last_movable(self.enclosing)
        };
        let object = WrittenObject { entered, awaits_type: target.is_trait_object(), last_movable };
        let outer = self.enclosing;
        self.enclosing = tracked.ancestors.add(Ancestor { object, path: target.core_path(), start, outer });
    }

    /// If a trait object has just been entered, notes its concrete type. With `is_wrapped`, the value stands inside a
    /// wrapper with its name, which the reader counts as part of the pointer.
    pub(super) fn set_concrete_type(&mut self, concrete: &'static Description, is_wrapped: bool) {
        if let Some(tracked) = &mut self.tracked
            && let Some(ancestor) = tracked.ancestors.at(self.enclosing)
            && ancestor.object.awaits_type
        {
            ancestor.object.awaits_type = false;
            ancestor.path = concrete.core_path();
            ancestor.start += usize::from(is_wrapped);
        }
    }

    /// Decides whether a `parent` field of the struct that begins at `start` is left out. `parent` is the address and
    /// the type of the field's target, if it has one.
    pub(super) fn imply(
        &mut self,
        start: usize,
        parent: Option<(usize, &'static Description)>,
        registry: &Registry,
    ) -> bool {
        let level = self.enclosing;
        self.is_implied = self.tracked.as_mut().is_some_and(|tracked| tracked.imply(level, start, parent, registry));
        self.is_implied
    }

    /// Whether the latest call of [`Self::imply`] said yes. It answers so only once.
    pub(super) fn take_implied(&mut self) -> bool {
        std::mem::take(&mut self.is_implied)
    }

    /// After a first pass, finds the shared objects across which a parent was left out. Returns whether there are any.
    ///
    /// With `only_copies`, a parent counts only if it is an `inline` copy, which must not take the original's children.
    pub(super) fn find_movable(&mut self, only_copies: bool, is_shared: impl Fn(u32) -> bool) -> bool {
        self.tracked.as_mut().is_some_and(|tracked| tracked.find_movable(only_copies, is_shared))
    }
}

impl Tracked {
    fn last_movable(&mut self, level: Level) -> Option<usize> {
        self.ancestors.at(level)?.object.last_movable
    }

    fn imply(
        &mut self,
        level: Level,
        start: usize,
        parent: Option<(usize, &'static Description)>,
        registry: &Registry,
    ) -> bool {
        let implied = match parent {
            Some((address, target)) => {
                let found = self.ancestors.parent(level, start, target, registry);
                let is_right = self.ancestors.at(found).is_some_and(|found| found.object.entered.address == address);
                is_right.then_some(found)
            }
            // The field's type is not known here, so there must be no object around at all.
            None => {
                let around = self.ancestors.at(level).filter(|own| own.start == start).map_or(level, |own| own.outer);
                (around == Level::TOP).then_some(Level::TOP)
            }
        };
        let Some(implied) = implied else { return false };
        // Objects are numbered from the outside in, so a greater number lies between the field and its parent.
        if self.last_movable(level) > implied.number() {
            return false;
        }
        self.left_out.push((level, implied));
        true
    }

    fn find_movable(&mut self, only_copies: bool, is_shared: impl Fn(u32) -> bool) -> bool {
        if !self.movable.is_empty() || self.left_out.is_empty() {
            return false;
        }
        let all = self.ancestors.all();

        // For each object, the parents outside it that the fields inside it have left out.
        let mut needed = vec![Vec::new(); all.len()];
        let need = |needed: &mut [Vec<Level>], level: Level, parent: Level| {
            if let Some(number) = level.number()
                && level != parent
                && !needed[number].contains(&parent)
            {
                needed[number].push(parent);
            }
        };
        for &(level, parent) in &self.left_out {
            if !only_copies || parent.number().is_some_and(|parent| all[parent].object.entered.is_copy) {
                need(&mut needed, level, parent);
            }
        }

        // Writing a parent out makes that parent shared too, so this goes from the inside out.
        let mut is_referred = vec![false; all.len()];
        for (number, ancestor) in all.iter().enumerate().rev() {
            let entered = ancestor.object.entered;
            let is_movable = entered.number.is_some_and(|object| is_referred[number] || is_shared(object));
            for parent in std::mem::take(&mut needed[number]) {
                if !is_movable {
                    need(&mut needed, ancestor.outer, parent);
                    continue;
                }
                self.movable.insert(entered.address);
                if let Some(parent) = parent.number() {
                    is_referred[parent] = true;
                }
            }
        }
        !self.movable.is_empty()
    }
}
