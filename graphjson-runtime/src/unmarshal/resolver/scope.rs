//! What lies between an object and a pointer inside it.

use std::ops::BitOr;

/// It begins anew behind each pointer.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Scope(u16);

impl Scope {
    pub(crate) const NONE: Self = Self(0);
    /// A cell, whose content can be replaced once the object exists.
    pub(crate) const CELL: Self = Self(1);
    /// A value whose cells cannot be reached afterwards, and so count as none.
    pub(crate) const SEALED: Self = Self(1 << 1);
    /// User code that is going to look through the pointers.
    pub(crate) const INSPECTED: Self = Self(1 << 2);
    /// A hand-written impl or a `with` module, whose value cannot be taken apart.
    pub(crate) const OPAQUE: Self = Self(1 << 3);
    /// Something that the values inside it cannot be found in afterwards.
    pub(crate) const HIDDEN: Self = Self(1 << 4);
    /// A conversion, of which only the result tells whether a pointer ends up in a cell.
    pub(crate) const CONVERTED: Self = Self(1 << 5);
    /// A key in which a dead `Weak` has to differ from all others.
    pub(crate) const DISTINCT_DEAD_WEAKS: Self = Self(1 << 6);

    /// The code that inspects stands outside any cell, so it runs only once.
    pub(super) const INSPECTED_ONCE: Self = Self(1 << 7);
    /// The object's cells are going to be filled again.
    pub(super) const PROVISIONAL: Self = Self(1 << 8);
    /// And nothing looks at them before that.
    pub(super) const UNOBSERVED: Self = Self(1 << 9);
    /// The object is an understudy, which must own nothing of the graph.
    pub(super) const SHALLOW_COPY: Self = Self(1 << 10);

    #[inline]
    pub(crate) fn has(self, any: Self) -> bool {
        self.0 & any.0 != 0
    }

    pub(super) fn has_all(self, all: Self) -> bool {
        self.0 & all.0 == all.0
    }

    #[inline]
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub(super) fn without(self, parts: Self) -> Self {
        Self(self.0 & !parts.0)
    }

    /// The scope inside `more`.
    #[inline]
    pub(super) fn entering(self, more: Self) -> Self {
        // In a cell all is replaced together, and nothing sealed can be.
        let futile = Self::CELL | Self::CONVERTED;
        if self.has(Self::CELL | Self::SEALED) {
            self | more.without(futile) | Self::INSPECTED_ONCE.when(more.has(Self::INSPECTED) && !self.has(Self::CELL))
        } else {
            self | more | Self::INSPECTED_ONCE.when(more.has(Self::INSPECTED))
        }
    }
}

impl BitOr for Scope {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
