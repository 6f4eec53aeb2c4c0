//! What the reader asks the resolver, and what the resolver answers.

use super::table::{Found, Stored};
use crate::graph::Key;

#[derive(Clone, Copy)]
pub(crate) enum Name {
    Id(Key),
    /// An object without an id goes by its place in the text.
    Anonymous((usize, u32)),
}

#[derive(Clone, Copy)]
pub(crate) struct Request<S> {
    pub(crate) name: Name,
    pub(crate) pool: u16,
    pub(crate) is_strong: bool,
    /// The object's own text stands here.
    pub(crate) is_definition: bool,
    /// Building it now would overspend the stack. It then comes with its site, if that is at hand.
    pub(crate) too_deep: Option<Option<S>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Answer {
    Use(Found),
    /// Go on with `Resolver::begin`.
    BuildNow,
    /// Make the cell empty, and tell `Resolver::reserve`.
    Later,
    /// Use a placeholder. It has to be a new one if it `is_traced`.
    Placeholder {
        is_traced: bool,
    },
    /// Use a stand-in that has the object's plain data. See `Resolver::begin_shallow_copy`.
    ShallowCopy,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ResolveError {
    /// The next pass has to take over.
    GivenUp,
    NoPlaceholder,
    /// The rehearsal did not meet this object.
    NotDiscovered,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Build,
    /// Make the cell empty, tell `Resolver::allocated`, and fill it.
    Reserve,
    /// Build it inside `new_cyclic`, and tell `Resolver::opened`. With `nests`, the next assignments are done there.
    NewCyclic {
        nests: bool,
    },
    Fill(Stored),
    Refill(Stored),
}
