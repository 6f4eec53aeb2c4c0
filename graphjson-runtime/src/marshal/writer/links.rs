//! The `id` and `parent` fields, which stand in for ids and references.

use super::state::Writer;
use crate::describe::Description;
use crate::error::Result;
use crate::marshal::context::Identity;
use crate::marshal::id_fields::{IdFields, KeyHolder};
use crate::marshal::parents::Ancestry;
use crate::marshal::position::Flags;

impl Writer<'_> {
    /// The objects around the place that is being written, if the document may have a `parent` field to leave out.
    #[inline]
    pub(super) fn ancestry(&mut self) -> Option<&mut Ancestry> {
        // Asking only now spares a document without pointers the search.
        if let Some(root) = self.unsearched_root.take()
            && self.settings().registry().reach_of(root).may_have_parents
        {
            self.ancestry = Some(Box::default());
        }
        self.ancestry.as_deref_mut()
    }

    /// Lets `parent` fields be left out of a document whose root is of this type.
    pub(in crate::marshal) fn imply_parents(&mut self, root: &'static Description) {
        self.unsearched_root = Some(root);
    }

    /// Notes that the target of a pointer begins.
    #[cold]
    pub(super) fn enter_ancestor(&mut self, identity: Identity, address: usize, target: &'static Description) {
        let start = self.sink.depth();
        let is_root = start == 0 || self.walk.next.has(Flags::ROOT);
        let object = self.context.find(identity).filter(|_| !is_root);
        let is_copy = self.walk.inlined.last() == Some(&address);
        if let Some(ancestry) = &mut self.ancestry {
            self.walk.enclosing = ancestry.enter(self.walk.enclosing, start, address, (object, is_copy), target);
        }
    }

    pub(in crate::marshal) fn set_concrete_type(&mut self, concrete: &'static Description, is_wrapped: bool) {
        if let Some(ancestry) = &mut self.ancestry {
            ancestry.set_concrete_type(self.walk.enclosing, concrete, is_wrapped);
        }
    }

    /// Whether the pass has left out a parent that has to be written. Peers expect none, so they get as few as can be.
    pub(in crate::marshal) fn has_movable_children(&mut self) -> bool {
        let only_copies = !self.sink.settings().rules.native;
        let is_shared = |object| self.context.is_shared(object);
        self.ancestry.as_mut().is_some_and(|ancestry| ancestry.find_movable(only_copies, is_shared))
    }

    /// Calls `write` for a `parent` field, and takes the member back if the nesting implies it.
    pub(in crate::marshal) fn parent_field(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.ancestry().is_none() {
            return write(self);
        }
        let mark = self.sink.mark();
        self.with_flags(Flags::PARENT, write)?;
        if std::mem::take(&mut self.walk.is_parent_implied) {
            self.sink.go_back(mark);
        }
        Ok(())
    }

    /// Whether the `parent` that is being written is implied, given its address and type if it is there.
    pub(in crate::marshal) fn is_implied(&mut self, parent: Option<(usize, &'static Description)>) -> bool {
        self.walk.next.unset(Flags::PARENT);
        // The struct's own brace is open.
        let (level, start, registry) = (self.walk.enclosing, self.sink.depth() - 1, self.settings().registry());
        self.walk.is_parent_implied =
            self.ancestry.as_mut().is_some_and(|it| it.implies(level, start, parent, registry));
        self.walk.is_parent_implied
    }

    /// The `id` fields that no id may equal. Only behind a trait could the reader take one for the other.
    pub(in crate::marshal) fn confusable_id_fields(&self) -> Option<&IdFields> {
        self.walk.id_fields.as_deref().filter(|_| !self.settings().uuid_ids && self.context.has_trait_objects())
    }

    /// Notes the `id` field of an object that is not referred to by it.
    pub(in crate::marshal) fn note_unused_id_field(&mut self, key: &str) {
        self.walk.id_fields.get_or_insert_default().note_number(key);
    }

    /// Makes `text` what the object of `id`, whose struct or variant is at `path`, is referred to by.
    pub(in crate::marshal) fn note_id_field(&mut self, id: u32, path: &'static str, text: String) -> Result<()> {
        let (holder, registry) = (KeyHolder { path, target: self.walk.pointee }, self.settings().registry());
        self.walk.id_fields.get_or_insert_default().define(id, text, holder, registry)
    }
}
