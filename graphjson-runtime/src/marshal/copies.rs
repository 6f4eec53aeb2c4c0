//! Copies of shared objects, for dialects that cannot refer to them: when a copy is refused, and how much text copies
//! add.

use super::context::Identity;
use crate::describe::Form;
use crate::error::{Error, Result};
use crate::wire::Settings;

/// What even an empty copy counts for.
const LEAST_COST: usize = 8;

#[derive(Default)]
pub(super) struct Copies {
    /// The objects that are being written, outermost first.
    open: Vec<u32>,
    /// How many of `open` lie at or outside the innermost object with an id. A cycle through that object ends in a
    /// reference, so it is harmless.
    outside: usize,
    bytes: usize,
    /// The objects that have been written beside one of serde's internal tags, where they can have no id.
    beside_tags: Vec<Identity>,
}

/// The error for a shared object is raised at its second pointer. The diagnosis raises it again at the first, which
/// gives the path of the object itself.
pub(super) struct PendingRefusal {
    pub(super) object: Identity,
    pub(super) error: Box<dyn Fn() -> Error>,
}

impl Copies {
    /// Returns what [`Self::leave`] needs.
    #[inline]
    pub(super) fn enter(&mut self, object: u32, has_id: bool) -> usize {
        self.open.push(object);
        let outside = if has_id { self.open.len() } else { self.outside };
        std::mem::replace(&mut self.outside, outside)
    }

    #[inline]
    pub(super) fn leave(&mut self, outside: usize) {
        self.open.pop();
        self.outside = outside;
    }

    /// Why `object` cannot be copied, or `None` if it can.
    pub(super) fn refusal(&self, object: u32, form: Form, settings: &Settings) -> Option<Box<dyn Fn() -> Error>> {
        let rules = settings.target;
        let what = match form {
            Form::Sequence | Form::PointerToSequence => "list",
            Form::Record | Form::Choice | Form::Map | Form::Unknown => "object",
            _ => "value",
        };
        let (fault, remedy) = if self.open[self.outside..].contains(&object) {
            (format!("a cycle through this {what}"), "cut it with Options::exclude, or use a dialect with references")
        } else if !settings.peer.allow_copies {
            (format!("that this {what} is shared"), "accept copies with Options::allow_copies, or use another dialect")
        } else {
            return None;
        };
        Some(Box::new(move || rules.cannot(&fault, remedy)))
    }

    pub(super) fn note_beside_tag(&mut self, object: Identity) {
        self.beside_tags.push(object);
    }

    #[inline]
    pub(super) fn beside_tags(&self) -> &[Identity] {
        &self.beside_tags
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Counts a copy of `length` bytes against the limit. `before` is [`Self::bytes`] from when the copy began, so that
    /// copies inside it are not counted twice.
    pub(super) fn charge(&mut self, before: usize, length: usize, settings: &Settings) -> Result<()> {
        self.bytes = (self.bytes + LEAST_COST).max(before + length);
        if self.bytes > settings.limits.copied_bytes { Err(settings.limits.copies_error()) } else { Ok(()) }
    }
}
