//! Refuses a cycle through a `OnceCell` inside a hand-written type that has no `relink`.
//!
//! Any other cell gets a placeholder, and a placeholder that was never replaced is noticed at the end. A `OnceCell` has
//! to be left empty instead, and nothing would notice that it stayed so.

use std::any::TypeId;
use std::cell::Cell;

use crate::error::Result;
use crate::trace::Placeholders;
use crate::unmarshal::objects::hidden_cell;
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::Scope;

thread_local! {
    /// The type whose default `relink` has run last. `relink` is public, and has no parameter through which to report
    /// that.
    static LACKING: Cell<Option<TypeId>> = const { Cell::new(None) };
}

/// The offset of a `OnceCell` that was left empty inside the opaque value that is being read.
#[derive(Default)]
struct EmptyCell(Option<usize>);

pub(super) fn note_default_relink<T: 'static>() {
    LACKING.set(Some(TypeId::of::<T>()));
}

impl Reader<'_> {
    pub(super) fn note_empty_once_cell(&mut self, at: usize) {
        if self.resolver().needs_provisional_values() && self.resolver().is_within(Scope::OPAQUE) {
            self.pass_state::<EmptyCell>().0 = Some(at);
        }
    }

    /// Follows the reading of an opaque `T`. Fails if a `OnceCell` in it would stay empty.
    #[inline]
    pub(super) fn check_relink<T: 'static>(
        &mut self,
        placeholder: fn(&mut Placeholders<'_>) -> Option<T>,
        relink: fn(&T, &mut T),
    ) -> Result<()> {
        if !self.resolver().needs_provisional_values() {
            return Ok(());
        }
        let Some(at) = self.pass_state::<EmptyCell>().0 else { return Ok(()) };
        if !self.resolver().is_within(Scope::OPAQUE) {
            self.pass_state::<EmptyCell>().0 = None;
        }
        LACKING.set(None);
        if let (Some(old), Some(mut fresh)) = (placeholder(self.placeholders()), placeholder(self.placeholders())) {
            relink(&old, &mut fresh);
        }
        if LACKING.get() == Some(TypeId::of::<T>()) { Err(hidden_cell(at)) } else { Ok(()) }
    }
}
