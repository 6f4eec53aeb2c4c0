//! The place of one object in the text.

/// Where an object's text stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) start: usize,
    /// How far after the start the target stands, if it is inside a wrapper.
    pub(crate) content: u32,
    /// The wrapper has a registered name, so it may be the target's own instead.
    pub(crate) is_named: bool,
    /// It may have been written as a trait object.
    pub(crate) may_be_erased: bool,
    /// The pointers around it.
    pub(crate) pointer_depth: u32,
    /// How many of those begin at the same offset.
    pub(crate) stacked: u8,
    /// The copy that it is part of, unless it has an id and so is the same in every copy.
    pub(crate) copy: Option<u32>,
}

impl Site {
    pub(crate) fn offset(self) -> usize {
        self.start
    }

    pub(crate) fn may_be_erased(self) -> bool {
        self.may_be_erased
    }

    pub(crate) fn target_at(self) -> usize {
        self.start + self.content as usize
    }

    /// What tells it from every other, however it was reached.
    pub(crate) fn identity(self) -> (usize, u32) {
        (self.start, self.copy.unwrap_or(0))
    }

    /// Like [`Self::identity`], and it also tells apart the pointers that begin at one offset.
    pub(crate) fn place(self) -> (usize, u32, u8) {
        (self.start, self.copy.unwrap_or(0), self.stacked)
    }
}
