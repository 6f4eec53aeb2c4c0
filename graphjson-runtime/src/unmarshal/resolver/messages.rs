//! What the reader asks the resolver, and what the resolver answers.

use super::table::{Found, Stored};
use crate::graph::Key;

#[derive(Clone, Copy)]
pub(crate) enum Name {
    Id(Key),
    /// An object without an id is known by its offset and copy number.
    Anonymous((usize, u32)),
}

/// One pointer that the reader has met.
#[derive(Clone, Copy)]
pub(crate) struct Request<S> {
    pub(crate) name: Name,
    pub(crate) pool: u16,
    pub(crate) is_strong: bool,
    /// The object's own text stands here.
    pub(crate) is_definition: bool,
    /// `Some` if building the object now would exceed the stack budget. Inside is the object's site, if that is known.
    pub(crate) too_deep: Option<Option<S>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    Use(Found),
    /// Go on with `Resolver::begin`.
    BuildNow,
    /// Allocate the cell around a placeholder, and call `Resolver::reserve`.
    Later,
    /// Point to a placeholder. If it `is_traced`, its address has to be unique, so that it can be found after a
    /// conversion.
    Placeholder {
        is_traced: bool,
    },
    /// Point to a copy of the object that has its strings and numbers, but placeholders for its own pointers. User code
    /// that runs only once can then at least hash or compare it.
    ShallowCopy,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ResolveError {
    /// The next pass has to take over.
    GivenUp,
    NoPlaceholder,
    /// The discovery pass did not meet this object.
    NotDiscovered,
}

/// How to build one object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// Read the value, and then allocate it.
    Build,
    /// Allocate the cell around a placeholder, call `Resolver::allocated`, and fill the cell.
    Reserve,
    /// Build it inside `new_cyclic`, and call `Resolver::opened` there. With `nests`, build the next work items there
    /// too.
    NewCyclic { nests: bool },
    /// Read the value into a cell that was reserved earlier.
    Fill(Stored),
    /// Read the cells inside an existing object again.
    Refill(Stored),
}
