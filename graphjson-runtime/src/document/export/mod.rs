//! Writes a `Document`, by making the same calls to the `Writer` that a typed value would make.
//!
//! `state` works out which nodes are shared. `values` and `containers` then walk the nodes from the root. A node that
//! is shared, or that has the `POINTER` hint, is handed to the writer as a pointer, so the writer assigns the ids and
//! decides where each definition goes. `falcor` builds a table of paths instead. `view` uses a write to find out which
//! members a view hides.

mod containers;
mod falcor;
mod state;
mod values;
mod view;

pub(crate) use state::Export;
