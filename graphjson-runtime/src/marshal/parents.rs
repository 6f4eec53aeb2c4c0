//! The objects around the place that is being written, which a `parent` field may leave unsaid.
//!
//! A shared object stands where it is first met, so whatever reorders a document may move it into another object.
//! A parent that was left out would then be read as the wrong object. So native text leaves a parent out only if no
//! shared object lies between the field and that parent.
//!
//! The first pass does not yet know what is shared. It leaves out all that it can, and [`Ancestry::find_movable`] says
//! afterwards whether that was right.

use crate::describe::{Description, Registry};
use crate::hash::HashSet;
use crate::wire::{Ancestor, Ancestors, Level};

#[derive(Default)]
pub(super) struct Ancestry {
    /// The `start` of each is the number of brackets that are open before its value.
    ancestors: Ancestors<Written>,
    /// The level of each field that has been left out, and that of its parent.
    left_out: Vec<(Level, Level)>,
    /// The addresses of the shared objects that hold a field with a parent outside them.
    movable: HashSet<usize>,
}

struct Written {
    address: usize,
    /// Its number in the context, if it could be shared and is not the root.
    object: Option<u32>,
    /// It is the target of an `inline` pointer, which reads back as another object.
    is_copy: bool,
    /// It is a trait object whose concrete type has yet to be told.
    is_trait_object: bool,
    /// The innermost movable object at or around it.
    last_movable: Option<usize>,
}

impl Ancestry {
    /// Forgets the pass, and keeps what is known to be movable.
    pub(super) fn restart(&mut self) {
        self.ancestors = Ancestors::default();
        self.left_out.clear();
    }

    pub(super) fn enter(
        &mut self,
        outer: Level,
        start: usize,
        address: usize,
        (object, is_copy): (Option<u32>, bool),
        target: &'static Description,
    ) -> Level {
        let last_movable =
            if self.movable.contains(&address) { Some(self.ancestors.all().len()) } else { self.last_movable(outer) };
        let object = Written { address, object, is_copy, is_trait_object: target.is_trait_object(), last_movable };
        self.ancestors.add(Ancestor { object, path: target.core_path(), start, outer })
    }

    fn last_movable(&mut self, level: Level) -> Option<usize> {
        self.ancestors.at(level)?.object.last_movable
    }

    /// Tells the concrete type of the trait object that has just been entered, if one has. With `is_wrapped`, the value
    /// stands inside a wrapper with its name, which the reader counts as part of the pointer.
    pub(super) fn set_concrete_type(&mut self, level: Level, concrete: &'static Description, is_wrapped: bool) {
        if let Some(ancestor) = self.ancestors.at(level).filter(|ancestor| ancestor.object.is_trait_object) {
            ancestor.object.is_trait_object = false;
            ancestor.path = concrete.core_path();
            ancestor.start += usize::from(is_wrapped);
        }
    }

    /// Whether a `parent` field of the struct that begins at `start`, inside `level`, can be left out.
    /// `parent` is the address and the type of the field's target, if it has one.
    pub(super) fn implies(
        &mut self,
        level: Level,
        start: usize,
        parent: Option<(usize, &'static Description)>,
        registry: &Registry,
    ) -> bool {
        let implied = match parent {
            Some((address, target)) => {
                let found = self.ancestors.parent(level, start, target, registry);
                self.ancestors.at(found).is_some_and(|ancestor| ancestor.object.address == address).then_some(found)
            }
            // The field's type is not known here, so there must be no object around at all.
            None => {
                let around = self.ancestors.at(level).filter(|own| own.start == start).map_or(level, |own| own.outer);
                (around == Level::TOP).then_some(Level::TOP)
            }
        };
        // Objects are numbered from the outside in.
        let Some(implied) = implied.filter(|implied| self.last_movable(level) <= implied.number()) else {
            return false;
        };
        self.left_out.push((level, implied));
        true
    }

    /// After a first pass, finds the shared objects across which a parent was left out. Returns whether there are any.
    ///
    /// With `only_copies`, a parent counts only if it is an `inline` copy, which must not take the original's children.
    pub(super) fn find_movable(&mut self, only_copies: bool, is_shared: impl Fn(u32) -> bool) -> bool {
        if !self.movable.is_empty() || self.left_out.is_empty() {
            return false;
        }
        let all = self.ancestors.all();
        // For each object, the parents outside it that the fields inside it have left out.
        let mut needed = vec![Vec::new(); all.len()];
        let need = |needed: &mut [Vec<Level>], level: Level, parent: Level| {
            if let Some(number) = level.number().filter(|&number| level != parent && !needed[number].contains(&parent))
            {
                needed[number].push(parent);
            }
        };
        for &(level, parent) in &self.left_out {
            if !only_copies || parent.number().is_some_and(|parent| all[parent].object.is_copy) {
                need(&mut needed, level, parent);
            }
        }
        // Writing a parent out makes that parent shared too, so this goes from the inside out.
        let mut is_referred = vec![false; all.len()];
        for (number, ancestor) in all.iter().enumerate().rev() {
            let is_movable = ancestor.object.object.is_some_and(|object| is_referred[number] || is_shared(object));
            for parent in std::mem::take(&mut needed[number]) {
                if !is_movable {
                    need(&mut needed, ancestor.outer, parent);
                    continue;
                }
                self.movable.insert(ancestor.object.address);
                if let Some(parent) = parent.number() {
                    is_referred[parent] = true;
                }
            }
        }
        !self.movable.is_empty()
    }
}
