//! Carries out the decisions of the context, and writes the target of a pointer with its id.

use std::mem;

use super::state::{Write, Writer, cannot_flatten};
use crate::describe::Form;
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::context::{Decision, PointerContext};
use crate::marshal::copies::PendingRefusal;
use crate::marshal::position::{Flags, Position};
use crate::wire::{Hints, Level, dialect};

impl<'a> Writer<'a> {
    /// Asks the context what a pointer to `object` becomes, and writes that.
    pub(super) fn write_object_at(&mut self, object: u32, at: PointerContext) -> Result<()> {
        let decision = self.context.decide(object, at);
        if self.context.is_discarding() {
            self.sink.discard_text();
        }
        match decision {
            Decision::Refer(id) => self.reference(id),
            Decision::Copy => self.copy(object)?,
            Decision::Define(id) => {
                if at.is_root {
                    self.walk.next.take_id();
                }
                self.define(object, id)?;
            }
            Decision::Defer => {
                let pointer = self.suspend(object);
                self.walk.deferred.defer(&self.sink, pointer);
                self.write_deferred()?;
            }
        }
        Ok(())
    }

    #[cold]
    fn copy(&mut self, object: u32) -> Result<()> {
        let settings = self.settings();
        let (identity, form) = (self.keep_alive.of_type(object).identify)(self, object);
        if let Some(error) = self.walk.copies.refusal(object, form, settings) {
            let refusal = error();
            self.pending_refusal = (!settings.peer.allow_copies).then_some(PendingRefusal { object: identity, error });
            return Err(refusal);
        }
        let before = self.walk.copies.bytes();
        let start = self.sink.total();
        self.define(object, 0)?;
        self.walk.copies.charge(before, self.sink.total().saturating_sub(start), settings)
    }

    pub(in crate::marshal) fn table_entry(&mut self, object: u32, id: u32) -> Result<()> {
        self.walk.next = Position::default();
        self.parents.go_to(Level::UNKNOWN);
        self.define(object, id)
    }

    /// Writes the definition of `object`, with `id` unless that is 0.
    fn define(&mut self, object: u32, id: u32) -> Result<()> {
        if self.context.needs_type_name(object) {
            self.walk.next.set(Flags::NEEDS_TYPE_NAME);
        }
        // The context tracks this object, so its content is written only once, unless the object is copied.
        let may_be_copied = id == 0 && self.settings().peer.allow_copies;
        let write = self.keep_alive.of_type(object).write;
        let is_aliased = mem::replace(&mut self.walk.is_aliased, may_be_copied);
        let outer = if self.settings().target.native { None } else { Some(self.walk.copies.enter(object, id != 0)) };
        if id != 0 {
            self.walk.id_owner = object;
            // An object without an id has one path, which is the current one.
            if let Some(viewer) = &mut self.viewer {
                viewer.enter_shared(object);
            }
        }
        if self.write_target(id, &mut |writer| write(writer, object))? {
            self.context.mark_as_scalar(object);
        }
        self.walk.is_aliased = is_aliased;
        if let Some(outer) = outer {
            self.walk.copies.leave(outer);
        }
        Ok(())
    }

    /// Calls `write` for the target of a pointer, with `id` unless that is 0. Returns whether the target was a scalar
    /// with an id.
    pub(super) fn write_target(&mut self, id: u32, write: Write<'_, 'a>) -> Result<bool> {
        let merged =
            if self.walk.next.has(Flags::BESIDE_TAG) { Flags::BESIDE_TAG | Flags::FLATTEN } else { Flags::empty() };
        let flags =
            self.walk.next.only(Flags::NEEDS_TYPE_NAME | Flags::ROOT | Flags::KEY) | Flags::POINTER_TARGET | merged;
        let wrappers = if id == 0 { 0 } else { self.open_wrappers() };
        self.walk.next = if id == 0 { self.walk.next.behind_pointer(flags) } else { Position::new(id, flags) };
        let start = self.sink.len();
        let depth = self.walk.depth;
        let inlined = mem::take(&mut self.walk.inlined);
        self.enter_pointer()?;
        if self.walk.depth.enter_pointer(self.settings().limits.nesting) {
            write(self)?;
        } else {
            self.with_room(write)?;
        }
        self.walk.pointer_depth -= 1;
        self.walk.depth = depth;
        self.walk.inlined = inlined;
        // An array or an object takes the position. Whatever is left shows that the target was a scalar.
        let untaken = mem::take(&mut self.walk.next);
        if untaken.has(Flags::FLATTEN) {
            return Err(cannot_flatten());
        } else if untaken.id() != 0 && !self.settings().rules.native {
            self.revoke_id();
        } else if untaken.id() != 0 {
            // A scalar cannot carry an id, so it is put inside something that can.
            let scalar = self.sink.take_from(start);
            self.sink.open_wrapper(untaken.id(), None, self.hints_to_write(untaken, Hints::NONE));
            self.sink.literal(&scalar);
            self.sink.close_object();
        }
        self.close_wrappers(wrappers);
        Ok(untaken.id() != 0)
    }

    #[inline]
    fn enter_pointer(&mut self) -> Result<()> {
        let limits = &self.settings().limits;
        self.walk.pointer_depth += 1;
        // A diagnosis recurses in any layout. It only improves a message, so it gives up at the stack budget.
        let is_within = if self.waits_for_locks() {
            self.walk.pointer_depth <= limits.pointer_depth
        } else {
            !self.walk.depth.is_over_budget()
        };
        if is_within { Ok(()) } else { Err(limits.pointer_depth_error()) }
    }

    /// Writes the target of an `inline` pointer.
    pub(super) fn by_value(&mut self, address: usize, write: Write<'_, 'a>) -> Result<()> {
        if self.walk.next.has(Flags::FLATTEN) {
            return Err(cannot_flatten());
        }
        if self.walk.inlined.contains(&address) {
            return Err(endless_inline());
        }
        self.walk.inlined.push(address);
        self.enter_pointer()?;
        let flags = self.walk.next.only(!(Flags::INLINE | Flags::ROOT_POINTER | Flags::ELEMENT));
        self.walk.next = self.walk.next.behind_pointer(flags);
        self.through_reference(|writer| writer.nested(&mut *write))?;
        self.walk.next = Position::new(self.walk.next.id(), self.walk.next.only(Flags::all()));
        self.walk.pointer_depth -= 1;
        self.walk.inlined.pop();
        Ok(())
    }

    /// The id to write on a value of `form` at `position`, or 0. A peer may want an id on every object, or allow none
    /// on this form.
    #[inline]
    pub(in crate::marshal) fn carried_id(&mut self, position: Position, form: Form) -> u32 {
        match (self.settings().rules.identity.of(form), position.id()) {
            (dialect::IdPolicy::Always, 0) if self.settings().purpose.makes_document() => self.context.unused_id(),
            // A root before its table has to have one.
            (dialect::IdPolicy::Never, 1..) if !position.has(Flags::ROOT) || form == Form::Sequence => {
                // If no pointer leads to the root, the id belongs to no object.
                if !position.has(Flags::ROOT_POINTER) {
                    self.revoke_id();
                }
                0
            }
            (_, id) => id,
        }
    }

    /// Notes that the current object has turned out unable to carry its id.
    #[cold]
    pub(in crate::marshal) fn revoke_id(&mut self) {
        self.context.revoke_id(self.walk.id_owner);
    }
}

#[cold]
pub(super) fn endless_inline() -> Error {
    let message =
        "an `inline` pointer leads back to itself, so it has no end; remove `inline` from one field of the cycle";
    Error::new(ErrorKind::ImpossibleCycle, message)
}
