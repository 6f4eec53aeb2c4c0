//! What the pointers and options around the next value ask of it.

/// A container takes it all. A scalar takes nothing, and whoever set a part clears it afterwards.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    id: u32,
    /// The pointers without an id around it, each of which would claim an inner pointer's marker.
    pointers: u32,
    /// The `Some`s around it, each of which would claim a `null`.
    somes: u32,
    flags: u32,
}

impl Position {
    /// It does not tell the value's type.
    pub(super) const NEEDS_TYPE_NAME: u32 = 1;
    /// A wrapper has named the type already.
    pub(super) const OMIT_TYPE_NAME: u32 = 1 << 1;
    /// The value goes by the name it was registered under.
    pub(super) const RENAMED: u32 = 1 << 2;
    /// Its members join the enclosing object.
    pub(super) const FLATTEN: u32 = 1 << 3;
    /// It is the root of a breadth-first document.
    pub(super) const ROOT: u32 = 1 << 4;
    /// It is that root, and no pointer has claimed to be so yet.
    pub(super) const ROOT_POINTER: u32 = 1 << 5;
    /// It is an element of that root.
    pub(super) const ELEMENT: u32 = 1 << 6;
    /// Pointers in it are written by value.
    pub(super) const INLINE: u32 = 1 << 7;
    /// It is the target of a pointer.
    pub(super) const POINTER_TARGET: u32 = 1 << 8;
    /// It is a map's key, in a dialect that has only text for those.
    pub(super) const KEY: u32 = 1 << 9;

    /// It is a `parent` field, and need not be written if the nesting implies it.
    pub(super) const PARENT: u32 = 1 << 10;

    /// It is flattened beside an internal tag, and may take a member of its own there if it has to.
    pub(super) const BESIDE_TAG: u32 = 1 << 11;

    #[inline]
    pub(super) fn new(id: u32, flags: u32) -> Self {
        Self { id, flags, ..Self::default() }
    }

    /// Whether it asks nothing of an array.
    #[inline]
    pub(super) fn is_blank(self) -> bool {
        self.id | self.flags | self.pointers | self.somes == 0
    }

    /// The id to carry, from 1.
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
        self.has(Self::POINTER_TARGET) || self.pointers > 0
    }

    #[inline]
    pub(super) fn somes(self) -> u32 {
        self.somes
    }

    #[inline]
    pub(super) fn has(self, any: u32) -> bool {
        self.flags & any != 0
    }

    #[inline]
    pub(super) fn only(self, flags: u32) -> u32 {
        self.flags & flags
    }

    #[inline]
    pub(super) fn set(&mut self, flags: u32) {
        self.flags |= flags;
    }

    #[inline]
    pub(super) fn unset(&mut self, flags: u32) {
        self.flags &= !flags;
    }

    /// For the next item of a container, which has taken all else.
    #[inline]
    pub(super) fn reset(&mut self, flags: u32) {
        // A store to one part would stall the load of the whole, which comes next.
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
    pub(super) fn behind_pointer(self, flags: u32) -> Self {
        Self { pointers: self.pointers + 1, flags, ..self }
    }
}
