//! The writer, which joins the traversal context to the sink. Its methods for everything but pointers are in
//! `marshal/value/`.
//!
//! The settings have two dialects. `rules` is the one that is being spelled, and `target` is the one that the graph
//! ends up in. They differ only in a capture.
//!
//! | File | Job |
//! | --- | --- |
//! | `state.rs` | the `Writer` and its parts |
//! | `handle.rs` | what the writer asks of an `Rc`, an `Arc` or a node of a `Document` |
//! | `pointers.rs` | identifies the object of a typed pointer, and tells the context |
//! | `definitions.rs`, `references.rs`, `deferred.rs` | carry out the context's decision: write the object here, refer to it, or write it later |
//! | `links.rs` | `id` and `parent` fields |
//! | `view.rs` | members that path rules may hide |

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
