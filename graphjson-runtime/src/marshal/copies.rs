//! Copies of shared objects, for dialects that cannot refer to them: when a copy is refused, and how much text copies
//! add.

use super::context::Identity;
use crate::describe::Form;
use crate::error::{Error, Result};
use crate::wire::Settings;

/// What even an empty copy counts for.
const LEAST_COST: usize = 8;

/// The depth at which [`Descent`] starts to look for a cycle. A view may cut a cycle before that depth, because a copy
/// follows the rules of its own path.
const FIRST_LANDMARK: u32 = 256;

/// Finds a cycle of copies through deferred objects, whose ancestors are no longer on the stack.
///
/// This is Brent's algorithm. It remembers one ancestor, the *landmark*, and replaces that ancestor whenever the depth
/// is a power of two. A path that goes round a cycle meets the landmark again.
#[derive(Clone, Copy, Default)]
pub(super) struct Descent {
    /// How many objects without an id lead here, one inside another.
    depth: u32,
    landmark: Option<u32>,
}

impl Descent {
    fn below(self, object: u32) -> Self {
        let depth = self.depth.saturating_add(1);
        let is_landmark = depth >= FIRST_LANDMARK && depth.is_power_of_two();
        Self { depth, landmark: if is_landmark { Some(object) } else { self.landmark } }
    }
}

/// What [`Copies::leave`] restores.
pub(super) struct Outer {
    outside: usize,
    descent: Descent,
}

#[derive(Default)]
pub(super) struct Copies {
    /// The objects that are being written, outermost first.
    open: Vec<u32>,
    /// How many of `open` lie at or outside the innermost object with an id. A cycle through that object ends in a
    /// reference, so it is harmless.
    outside: usize,
    descent: Descent,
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
    #[inline]
    pub(super) fn enter(&mut self, object: u32, has_id: bool) -> Outer {
        let outer = Outer { outside: self.outside, descent: self.descent };
        self.open.push(object);
        if has_id {
            self.outside = self.open.len();
            self.descent = Descent::default();
        } else {
            self.descent = self.descent.below(object);
        }
        outer
    }

    #[inline]
    pub(super) fn leave(&mut self, outer: Outer) {
        self.open.pop();
        self.outside = outer.outside;
        self.descent = outer.descent;
    }

    pub(super) fn descent(&self) -> Descent {
        self.descent
    }

    pub(super) fn resume(&mut self, descent: Descent) {
        self.descent = descent;
    }

    /// Why `object` cannot be copied, or `None` if it can.
    pub(super) fn refusal(&self, object: u32, form: Form, settings: &Settings) -> Option<Box<dyn Fn() -> Error>> {
        let rules = settings.target;
        let what = match form {
            Form::Sequence | Form::PointerToSequence => "list",
            Form::Record | Form::Choice | Form::Map | Form::Unknown => "object",
            _ => "value",
        };
        // Without `allow_copies`, the first copy is refused as shared, so the landmark is not needed.
        let is_cycle = self.open[self.outside..].contains(&object)
            || (settings.peer.allow_copies && self.descent.landmark == Some(object));
        let (fault, remedy) = if is_cycle {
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
