//! What has become of each object.

/// Where an object's pointer is kept. A pool holds the pointers of one type.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub(crate) index: u32,
    pub(crate) pool: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Found {
    Built(Place),
    /// Only a `Weak` exists so far.
    Opening(Place),
    /// A `Weak` of this pool that has to stay dead for now.
    Nothing(u16),
    /// The external of this number, which the resolver never hears of.
    External(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ability {
    /// Its type has a placeholder.
    Placeholder,
    /// It is a cell, so it can be made around a placeholder and filled later.
    Reserve,
    /// A `Weak` to it can exist while it is being built.
    Open,
    /// It holds no cells and no pointers, so nothing can be done to it through a pointer.
    PlainData,
}

pub(crate) trait Pools {
    /// Whether the objects of `pool` are able to.
    fn can(&mut self, pool: u16, ability: Ability) -> bool;
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Unseen,
    /// Its pool is known, and it will be built later.
    Expected,
    /// A cell that holds a placeholder until its text is read.
    Reserved,
    /// Being built, with no allocation yet.
    Building,
    /// Being built inside `new_cyclic`; the slot leads to its `Weak`.
    Opened,
    /// It exists, but it or something it reaches is unfinished.
    Unfinished,
    Finished,
}

/// A [`Place`] and a [`State`] in eight bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    index: u32,
    pool: u16,
    pub(super) state: State,
}

impl Slot {
    #[inline]
    pub(super) fn new(Place { index, pool }: Place, state: State) -> Self {
        Self { index, pool, state }
    }

    /// For an object that has no pointer yet.
    pub(super) fn without_place(pool: u16, state: State) -> Self {
        Self { index: 0, pool, state }
    }

    #[inline]
    pub(super) fn place(self) -> Place {
        Place { index: self.index, pool: self.pool }
    }
}
