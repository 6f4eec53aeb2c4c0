//! The objects that a dialect cannot keep shared, and how much text their copies have added.

use super::context::Identity;
use crate::describe::Form;
use crate::error::{Error, Result};
use crate::wire::Settings;

/// What even an empty copy counts for.
const LEAST_COST: usize = 8;

#[derive(Default)]
pub(super) struct Copies {
    /// The objects without an id that are being written, and how many of them lie outside the innermost with one.
    open: Vec<u32>,
    outside: usize,
    bytes: usize,
    /// The objects that have been written beside one of serde's internal tags, where they can have no id.
    beside_tags: Vec<Identity>,
}

/// A refusal that belongs at the place where its object is first met.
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

    /// Why there can be no copy of `object`, if there cannot.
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

    /// Counts a copy of `length` bytes, which began when the count was `before`.
    pub(super) fn charge(&mut self, before: usize, length: usize, settings: &Settings) -> Result<()> {
        self.bytes = (self.bytes + LEAST_COST).max(before + length);
        if self.bytes > settings.limits.copied_bytes { Err(settings.limits.copies_error()) } else { Ok(()) }
    }
}
