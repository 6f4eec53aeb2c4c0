//! References, and the wrappers that the pointers around a marker need.

use std::mem;

use super::state::Writer;
use crate::wire::Hints;

impl Writer<'_> {
    /// A marker belongs to the outermost pointer, so each pointer around one that needs a marker
    /// gets an object of its own. Returns how many were opened.
    #[inline]
    pub(super) fn open_wrappers(&mut self) -> u32 {
        let position = mem::take(&mut self.walk.next);
        let count = u32::from(position.id() != 0) + position.pointers();
        for level in 0..count {
            self.sink.open_wrapper(if level == 0 { position.id() } else { 0 }, None, Hints::NONE);
        }
        count
    }

    #[inline]
    pub(super) fn close_wrappers(&mut self, count: u32) {
        (0..count).for_each(|_| self.sink.close_object());
    }

    pub(super) fn reference(&mut self, id: u32) {
        let wrappers = self.open_wrappers();
        self.spell_reference(id);
        self.close_wrappers(wrappers);
    }

    #[inline(always)]
    pub(in crate::marshal) fn spell_reference(&mut self, id: u32) {
        match self.walk.natural_keys.as_ref().and_then(|keys| keys.of(id)) {
            Some(key) => self.sink.literal(key),
            None => self.sink.reference(id),
        }
    }
}
