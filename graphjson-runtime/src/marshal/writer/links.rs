//! The `id` and `parent` fields, which take the place of ids and references.

use super::state::Writer;
use crate::describe::Description;
use crate::error::Result;
use crate::marshal::context::Identity;
use crate::marshal::id_fields::{IdFields, KeyHolder};
use crate::marshal::parents::Entered;
use crate::marshal::position::Flags;

impl Writer<'_> {
    #[inline]
    pub(super) fn tracks_parents(&mut self) -> bool {
        let settings = self.settings();
        self.parents.is_tracking(|| settings.registry())
    }

    /// Notes that the target of a pointer begins.
    #[cold]
    pub(super) fn enter_ancestor(&mut self, identity: Identity, address: usize, target: &'static Description) {
        let start = self.sink.depth();
        let is_root = start == 0 || self.walk.next.has(Flags::ROOT);
        let number = if is_root { None } else { self.context.find(identity) };
        let is_copy = self.walk.inlined.last() == Some(&address);
        self.parents.enter(Entered { address, number, is_copy }, start, target);
    }

    /// Whether the pass has left out a parent that has to be written. Peers expect no `parent` members, so they get as
    /// few as possible.
    pub(in crate::marshal) fn has_movable_children(&mut self) -> bool {
        let only_copies = !self.sink.settings().rules.native;
        self.parents.find_movable(only_copies, |object| self.context.is_shared(object))
    }

    /// Calls `write` for a `parent` field, and takes the member back if the nesting implies it.
    pub(in crate::marshal) fn parent_field(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if !self.tracks_parents() {
            return write(self);
        }
        let mark = self.sink.mark();
        self.with_flags(Flags::PARENT, write)?;
        if self.parents.take_implied() {
            self.sink.go_back(mark);
        }
        Ok(())
    }

    /// Whether the `parent` field that is being written is left out. `parent` is the address and the type of its
    /// target, if it has one.
    pub(in crate::marshal) fn is_implied(&mut self, parent: Option<(usize, &'static Description)>) -> bool {
        self.walk.next.unset(Flags::PARENT);
        // The struct's own brace is open.
        let start = self.sink.depth() - 1;
        self.parents.imply(start, parent, self.settings().registry())
    }

    /// The `id` fields whose values no id may equal. Only behind a trait could the reader take one for the other.
    pub(in crate::marshal) fn confusable_id_fields(&self) -> Option<&IdFields> {
        self.walk.id_fields.as_deref().filter(|_| !self.settings().uuid_ids && self.context.has_trait_objects())
    }

    /// Notes the `id` field of an object that is not referred to by it.
    pub(in crate::marshal) fn note_unused_id_field(&mut self, key: &str) {
        self.walk.id_fields.get_or_insert_default().note_number(key);
    }

    /// Makes references to the object `id` use `text`. `path` is that of the object's struct or variant.
    pub(in crate::marshal) fn note_id_field(&mut self, id: u32, path: &'static str, text: String) -> Result<()> {
        let holder = KeyHolder { path, target: self.walk.pointee };
        let registry = self.settings().registry();
        self.walk.id_fields.get_or_insert_default().define(id, text, holder, registry)
    }
}
