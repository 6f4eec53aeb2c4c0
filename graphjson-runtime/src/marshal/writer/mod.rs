//! The writer, which joins the traversal context to the sink: each pointer is put to the context, and
//! each decision is spelled out.
//!
//! Under a lock, or deep in a chain, a pointer's target is not written at once. The pointer leaves a
//! gap, the enclosing object is finished and unlocked, and the gaps are then filled in order. So no
//! lock is ever awaited while another object's is held, and depth costs no stack.

mod deferred;
mod definitions;
mod handle;
mod links;
mod pointers;
mod references;
mod state;
mod view;

pub(crate) use handle::Handle;
pub(super) use pointers::RUN;
pub use state::Writer;
pub(crate) use state::{KnownObjects, ListedPointer};
pub(super) use state::{Write, cannot_flatten};
