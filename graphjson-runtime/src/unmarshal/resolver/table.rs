//! What has become of each object.

/// Where an object's pointer is kept. A pool holds the pointers of one type.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stored {
    pub(crate) index: u32,
    pub(crate) pool: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Found {
    Built(Stored),
    /// Only a `Weak` exists so far.
    WeakOnly(Stored),
    /// A `Weak` of this pool that has to stay dead for now.
    DeadWeak(u16),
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
    NewCyclic,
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
    InNewCyclic,
    /// It exists, but it or something it reaches is unfinished.
    Unfinished,
    Finished,
}

/// A [`Stored`] and a [`State`] in eight bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct ObjectState {
    index: u32,
    pool: u16,
    pub(super) state: State,
}

impl ObjectState {
    #[inline]
    pub(super) fn new(Stored { index, pool }: Stored, state: State) -> Self {
        Self { index, pool, state }
    }

    /// For an object that has no pointer yet.
    pub(super) fn unallocated(pool: u16, state: State) -> Self {
        Self { index: 0, pool, state }
    }

    #[inline]
    pub(super) fn stored(self) -> Stored {
        Stored { index: self.index, pool: self.pool }
    }
}
