//! What the enclosing pointers, options and attributes ask of the next value.
//!
//! A pointer cannot write `"@id":1` itself, because the id goes inside the braces that its target has yet to open. So
//! the pointer puts the id into the writer's [`Position`], and the target takes it from there. Type names and
//! flattening work in the same way.

/// Writing an array or an object resets the position. Writing a scalar does not, so the caller must clear the flags
/// that it set.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    id: u32,
    /// How many pointers without an id directly enclose the value. The reader gives a marker to the outermost pointer,
    /// so an inner pointer's marker needs a wrapper for each of them.
    pointers: u32,
    /// How many `Some`s directly enclose the value. A `null` needs a wrapper for each of them.
    somes: u32,
    flags: Flags,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq)]
    pub(super) struct Flags: u32 {
        /// Write `@type`, because the Rust type does not decide it.
        const NEEDS_TYPE_NAME = 1;
        /// Leave `@type` out, because a wrapper or a tag has named the type already.
        const OMIT_TYPE_NAME = 1 << 1;
        /// Write the name that the type was registered under, which `Writer::next_name` holds.
        const RENAMED = 1 << 2;
        /// Write the value's members into the enclosing object.
        const FLATTEN = 1 << 3;
        /// The value is the root of a breadth-first document.
        const ROOT = 1 << 4;
        /// With `ROOT`: no pointer has been passed yet, so the next pointer is the root pointer.
        const ROOT_POINTER = 1 << 5;
        /// The value is an element of the root array of a breadth-first document.
        const ELEMENT = 1 << 6;
        /// Write the pointers in the value as copies of their targets, for an `inline` field.
        const INLINE = 1 << 7;
        /// The value is the target of a pointer.
        const POINTER_TARGET = 1 << 8;
        /// The value is a map's key, in a dialect whose keys are all text.
        const KEY = 1 << 9;
        /// The value is a `parent` field, which is left out if the nesting implies it.
        const PARENT = 1 << 10;
        /// With `FLATTEN`: the value is the content of an internal tag. If it is no object, it goes under `@content`.
        const BESIDE_TAG = 1 << 11;
    }
}

impl Position {
    #[inline]
    pub(super) fn new(id: u32, flags: Flags) -> Self {
        Self { id, flags, ..Self::default() }
    }

    /// Whether it asks nothing, so that the fast paths apply.
    #[inline]
    pub(super) fn is_blank(self) -> bool {
        self.id | self.flags.bits() | self.pointers | self.somes == 0
    }

    /// The id that the value has to carry, or 0.
    #[inline]
    pub(super) fn id(self) -> u32 {
        self.id
    }

    #[inline]
    pub(super) fn pointers(self) -> u32 {
        self.pointers
    }

    #[inline]
    pub(super) fn is_behind_pointer(self) -> bool {
        self.has(Flags::POINTER_TARGET) || self.pointers > 0
    }

    #[inline]
    pub(super) fn somes(self) -> u32 {
        self.somes
    }

    #[inline]
    pub(super) fn has(self, any: Flags) -> bool {
        self.flags.intersects(any)
    }

    /// Those of `flags` that are set.
    #[inline]
    pub(super) fn only(self, flags: Flags) -> Flags {
        self.flags & flags
    }

    #[inline]
    pub(super) fn set(&mut self, flags: Flags) {
        self.flags |= flags;
    }

    #[inline]
    pub(super) fn unset(&mut self, flags: Flags) {
        self.flags -= flags;
    }

    /// Sets the flags for the next item of a container. The container has cleared the rest of the position.
    #[inline]
    pub(super) fn reset(&mut self, flags: Flags) {
        // The next value loads the whole position at once, and a needless store to a part would stall that load.
        if self.flags != flags {
            self.flags = flags;
        }
    }

    pub(super) fn take_id(&mut self) -> u32 {
        std::mem::take(&mut self.id)
    }

    #[inline]
    pub(super) fn enter_some(&mut self) {
        self.somes += 1;
    }

    #[inline]
    pub(super) fn leave_somes(&mut self) {
        self.somes = 0;
    }

    /// Behind a pointer without an id, with these flags.
    #[inline]
    pub(super) fn behind_pointer(self, flags: Flags) -> Self {
        Self { pointers: self.pointers + 1, flags, ..self }
    }
}
