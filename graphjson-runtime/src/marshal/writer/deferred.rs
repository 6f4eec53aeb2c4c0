//! Writes the targets of pointers that could not be written where they were met.
//!
//! Under a lock, or deep in a chain, a pointer is deferred. The enclosing object is finished and unlocked, and then the
//! deferred targets are written in order. So no lock is awaited while another object's is held, and depth costs no
//! stack. [`DeferredWrites`](crate::wire::sink::DeferredWrites) explains how the text gets to the right place.

use std::mem;

use super::definitions::endless_inline;
use super::state::{DeferredPointer, Walk, Writer};
use crate::error::Result;
use crate::marshal::context::PointerContext;

impl Writer<'_> {
    /// Runs `write`, which takes a lock and gives it back, and then writes the targets that were deferred meanwhile.
    pub(crate) fn locked(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.walk.locks += 1;
        write(self)?;
        self.walk.locks -= 1;
        self.write_deferred()
    }

    /// Like [`Self::locked`], for the `Cell` at `address`, which holds a placeholder meanwhile.
    pub(crate) fn lent(&mut self, address: usize, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.walk.lent.contains(&address) {
            return Err(endless_inline());
        }
        self.locked(|writer| {
            writer.walk.lent.push(address);
            write(writer)?;
            writer.walk.lent.pop();
            Ok(())
        })
    }

    #[inline]
    pub(super) fn write_deferred(&mut self) -> Result<()> {
        let Walk { locks, ref deferred, .. } = self.walk;
        if locks > 0 || deferred.is_draining() || !deferred.has_new() { Ok(()) } else { self.write_all_deferred() }
    }

    fn write_all_deferred(&mut self) -> Result<()> {
        debug_assert_eq!(self.walk.locks, 0, "no lock is awaited while another is held");
        let resume = self.suspend(0);
        let flattened_keys = self.walk.flattened_keys.take();
        loop {
            match self.walk.deferred.advance(&mut self.sink) {
                Some(pointer) => {
                    self.resume_at(&pointer);
                    self.write_object_at(
                        pointer.object,
                        PointerContext { must_defer: false, ..self.pointer_context() },
                    )?;
                }
                None if self.walk.deferred.is_draining() => self.flush_if_full()?,
                None => break,
            }
        }
        self.resume_at(&resume);
        self.walk.flattened_keys = flattened_keys;
        Ok(())
    }

    /// Takes all that the writer knows about the current place, for [`Self::resume_at`].
    #[inline]
    pub(super) fn suspend(&mut self, object: u32) -> DeferredPointer {
        DeferredPointer {
            object,
            position: mem::take(&mut self.walk.next),
            pointer_depth: self.walk.pointer_depth,
            enclosing: self.parents.enclosing(),
            view: self.view_position(),
            descent: self.walk.copies.descent(),
        }
    }

    #[inline]
    fn resume_at(&mut self, pointer: &DeferredPointer) {
        self.walk.next = pointer.position;
        self.walk.pointer_depth = pointer.pointer_depth;
        self.parents.go_to(pointer.enclosing);
        self.walk.copies.resume(pointer.descent);
        self.go_to_view(pointer.view);
    }
}
