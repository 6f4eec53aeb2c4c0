//! The state of each object, and what the resolver needs to know of its type.

/// Where an object's pointer is kept. A *pool* holds all the pointers of one Rust type.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stored {
    pub(crate) index: u32,
    pub(crate) pool: u16,
}

/// What the reader makes a pointer from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Found {
    Built(Stored),
    /// The object is inside its `new_cyclic`, so only a `Weak` exists.
    WeakOnly(Stored),
    /// A dead `Weak` of this pool, which serves as a placeholder.
    DeadWeak(u16),
    /// The external of this number, which the resolver never hears of.
    External(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ability {
    /// The type has a placeholder.
    Placeholder,
    /// The type is a cell with a placeholder, so it can be allocated first and filled later.
    Reserve,
    /// The type can be built inside `new_cyclic`. That takes a placeholder too, because the closure cannot return an
    /// error.
    NewCyclic,
    /// The type holds no cells and no pointers, so nothing can change it through a pointer.
    PlainData,
}

pub(crate) trait Pools {
    /// Whether the objects of `pool` have the `ability`.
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
    /// Being built inside `new_cyclic`. Its index is that of its `Weak`.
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
