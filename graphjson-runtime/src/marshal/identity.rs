//! Pointers: whether each becomes its target or a reference.

use std::mem;

use super::objects::{Handle, Object};
use super::writer::{Pending, Stage, Writer, cannot_flatten};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::dialect::{Marker, ReferenceStyle};
use crate::wire::{Hints, Layout};

/// Pointers nested deeper than this are written from a list instead of by recursion.
const DEEPEST_RECURSION: usize = 64;
const WARMED_AT_ONCE: usize = 16;

impl Writer<'_> {
    #[inline]
    pub(crate) fn pointer<H: Handle>(&mut self, handle: &H) -> Result<()> {
        if self.stage == Stage::Direct || self.next.has(Pending::INLINE | Pending::FLATTEN) {
            return self.untracked(handle.address(), handle.is_unique(), &mut |writer| handle.write_target(writer));
        }
        let tells_nothing_new = !H::IS_SLICE && !H::IS_TRAIT_OBJECT && !self.next.has(Pending::TYPED);
        match self.objects.find(handle) {
            // Here ids follow the order of discovery, which saves a look at the object: a cache miss.
            Some(object) if self.stage == Stage::Hopeful && tells_nothing_new => {
                self.objects.mark_shared(object);
                self.reference(self.objects.last_id + 1 + object - self.objects.count())
            }
            Some(object) => {
                if H::IS_TRAIT_OBJECT && !self.objects[object].has(Object::ERASED) {
                    self.learn(object, Object::ERASED)?;
                    self.objects.replace_handle(object, handle);
                }
                self.mention_again(object)
            }
            None => {
                let unique = handle.is_unique() && !self.aliased;
                if unique && self.stage == Stage::Hopeful && self.next.has(Pending::ELEMENT) && !self.must_wait() {
                    return self.target(0, &mut |writer| handle.write_target(writer));
                }
                let object = self.objects.add(handle);
                self.mention_first(object, unique)
            }
        }
    }

    pub(crate) fn pointers<H: Handle>(&mut self, handles: &[H]) -> Result<()> {
        self.array(None, Hints::NONE, &mut |elements| {
            handles.chunks(WARMED_AT_ONCE).try_for_each(|chunk| {
                elements.writer.objects.warm(chunk, elements.writer.stage == Stage::Final);
                chunk.iter().try_for_each(|handle| elements.push(|writer| writer.pointer(handle)))
            })
        })
    }

    fn untracked(
        &mut self,
        address: usize,
        unique: bool,
        write: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.next.has(Pending::FLATTEN) {
            return Err(cannot_flatten());
        }
        if self.next.has(Pending::INLINE) {
            return self.by_value(address, write);
        }
        let needs_table = self.settings.layout == Some(Layout::BreadthFirst);
        if !unique || self.aliased || needs_table || self.must_wait() {
            return Err(self.ask_for_survey());
        }
        self.target(0, write)
    }

    /// Writes a field marked `inline`.
    pub(crate) fn inline(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.with_flags(Pending::INLINE, write)
    }

    fn by_value(&mut self, address: usize, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.inlined.contains(&address) {
            let message = "an `inline` pointer leads back to itself, so it has no end; remove `inline` from one field of the cycle";
            return Err(Error::new(ErrorKind::ImpossibleCycle, message));
        }
        self.inlined.push(address);
        self.next.flags &= !(Pending::INLINE | Pending::ROOT_POINTER | Pending::ELEMENT);
        self.next.pointers += 1;
        self.through_reference(|writer| writer.nested(&mut *write))?;
        self.next.pointers = 0;
        self.inlined.pop();
        Ok(())
    }

    /// Writes a value that may be reached again without any pointer having been cloned.
    #[inline]
    pub(crate) fn through_reference(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = mem::replace(&mut self.aliased, true);
        let written = write(self);
        self.aliased = outer;
        written
    }

    fn mention_first(&mut self, object: u32, unique: bool) -> Result<()> {
        let as_flag = |pending, flag| if self.next.has(pending) { flag } else { 0 };
        let place = as_flag(Pending::ROOT_POINTER, Object::ROOT) | as_flag(Pending::ELEMENT, Object::ELEMENT);
        self.objects[object].flags |= place | as_flag(Pending::TYPED, Object::TYPED);
        match self.stage {
            Stage::Survey => {
                self.next = Pending::default();
                Ok(())
            }
            Stage::Diagnosis => self.target(0, &mut |writer| writer.write_object(object)),
            Stage::Hopeful => self.place_or_wait(object),
            // The survey did not see it, so it is a temporary or new, and only its counts can tell.
            Stage::Direct | Stage::Final => {
                if !unique {
                    self.objects.mark_shared(object);
                }
                self.place_or_wait(object)
            }
        }
    }

    #[inline]
    fn mention_again(&mut self, object: u32) -> Result<()> {
        if self.next.has(Pending::TYPED) && !self.objects[object].has(Object::TYPED) {
            self.learn(object, Object::TYPED)?;
        }
        if self.stage != Stage::Final {
            self.objects.mark_shared(object);
        }
        if !self.is_dry() {
            return self.place_or_wait(object);
        }
        self.next = Pending::default();
        Ok(())
    }

    /// Notes something that changes how `object` is written.
    fn learn(&mut self, object: u32, flag: u8) -> Result<()> {
        self.objects[object].flags |= flag;
        let is_too_late = self.stage == Stage::Hopeful && self.objects[object].has(Object::WRITTEN);
        if is_too_late { Err(self.ask_for_survey()) } else { Ok(()) }
    }

    fn must_wait(&self) -> bool {
        self.holes.is_deferring() || self.pointer_depth >= DEEPEST_RECURSION
    }

    #[inline]
    fn place_or_wait(&mut self, object: u32) -> Result<()> {
        let entry = self.objects[object];
        if entry.id != 0 {
            return self.reference(entry.id);
        }
        // A table entry only needs a number, but numbers must not overtake an earlier hole's.
        let only_numbered = self.goes_to_table(object) && !self.holes.any_open();
        if self.must_wait() && !only_numbered { self.leave_hole(object) } else { self.place(object) }
    }

    fn goes_to_table(&self, object: u32) -> bool {
        let may_stay = self.objects[object].has(Object::SCALAR) || self.next.has(Pending::ELEMENT);
        self.objects.table.is_some()
            && (!may_stay || self.stage == Stage::Hopeful || self.objects.is_shared(object))
            && !self.next.has(Pending::ROOT_POINTER)
    }

    /// Writes a pointer here and now.
    pub(super) fn place(&mut self, object: u32) -> Result<()> {
        let entry = self.objects[object];
        if entry.id != 0 {
            return self.reference(entry.id);
        }
        if entry.has(Object::WRITTEN) {
            let message = "the graph changed while it was being written; keep other threads from changing it meanwhile";
            return Err(Error::new(ErrorKind::Changed, message));
        }
        if self.goes_to_table(object) {
            let id = self.assign_id(object);
            self.objects.table.get_or_insert_default().push(object);
            return self.reference(id);
        }
        let id = if self.next.has(Pending::ROOT_POINTER) {
            self.objects[object].id = self.next.id;
            mem::take(&mut self.next.id)
        } else if self.objects.is_shared(object) || self.settings.rules.references.unused_ids {
            self.assign_id(object)
        } else {
            0
        };
        self.define(object, id)
    }

    fn assign_id(&mut self, object: u32) -> u32 {
        self.objects.last_id += 1;
        self.objects[object].id = self.objects.last_id;
        self.objects.last_id
    }

    pub(super) fn define(&mut self, object: u32, id: u32) -> Result<()> {
        self.objects[object].flags |= Object::WRITTEN;
        if self.objects[object].has(Object::TYPED) {
            self.next.flags |= Pending::TYPED;
        }
        self.target(id, &mut |writer| {
            writer.write_object(object)?;
            // A scalar that nothing else refers to should have stayed in place.
            let is_misplaced =
                writer.stage == Stage::Hopeful && writer.next.id != 0 && !writer.objects.is_shared(object);
            if is_misplaced { Err(writer.ask_for_survey()) } else { Ok(()) }
        })
    }

    /// Writes what a pointer leads to, with `id` unless that is zero.
    pub(super) fn target(&mut self, id: u32, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let limits = &self.settings.limits;
        if self.pointer_depth >= limits.pointer_depth && !self.is_dry() {
            return Err(limits.pointer_depth_error());
        }
        let flags = self.next.flags & (Pending::TYPED | Pending::ROOT) | Pending::POINTEE;
        let wrappers = if id == 0 {
            self.next = Pending { pointers: self.next.pointers + 1, flags, ..self.next };
            0
        } else {
            let wrappers = self.open_wrappers();
            self.next = Pending { id, flags, ..Pending::default() };
            wrappers
        };
        let (start, depth, inlined) = (self.out.len(), self.depth, mem::take(&mut self.inlined));
        self.pointer_depth += 1;
        if self.depth.enter_pointer(limits.nesting) { write(self) } else { self.with_room(write) }?;
        self.pointer_depth -= 1;
        (self.depth, self.inlined) = (depth, inlined);
        let untaken = mem::take(&mut self.next);
        if untaken.id != 0 {
            self.wrap_scalar(start, untaken);
        }
        self.close_wrappers(wrappers);
        Ok(())
    }

    /// Gives an id to the scalar that was written from `start` on, since it could not carry one.
    fn wrap_scalar(&mut self, start: usize, pending: Pending) {
        let scalar = self.out.text().split_off(start);
        self.open_object(pending, None, Hints::NONE);
        self.marker(Marker::Value);
        self.out.raw(&scalar);
        self.out.close('}');
    }

    /// A marker belongs to the outermost pointer, so each pointer around one that needs a marker
    /// gets an object of its own. Returns how many were opened.
    #[inline]
    fn open_wrappers(&mut self) -> u32 {
        let Pending { id, pointers, .. } = mem::take(&mut self.next);
        let count = u32::from(id != 0) + pointers;
        for level in 0..count {
            self.open_object(Pending { id: if level == 0 { id } else { 0 }, ..Pending::default() }, None, Hints::NONE);
            self.marker(Marker::Value);
        }
        count
    }

    #[inline]
    fn close_wrappers(&mut self, count: u32) {
        for _ in 0..count {
            self.out.close('}');
        }
    }

    fn reference(&mut self, id: u32) -> Result<()> {
        let is_plain = self.standard && self.next.id == 0 && self.next.pointers == 0;
        if is_plain && self.out.short_object(b"{\"@ref\":", id) {
            self.next = Pending::default();
        } else {
            self.general_reference(id);
        }
        Ok(())
    }

    #[inline(never)]
    fn general_reference(&mut self, id: u32) {
        let wrappers = self.open_wrappers();
        if self.settings.rules.references.style == ReferenceStyle::BareId {
            self.id_value(id);
        } else {
            self.out.open_inline(self.settings.markers.key(Marker::Ref));
            self.id_value(id);
            self.out.raw("}");
        }
        self.close_wrappers(wrappers);
    }
}
