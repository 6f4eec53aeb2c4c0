//! [`Document`]: a graph of JSON values that needs no Rust types.
//!
//! **Import.** `import` parses text in any dialect straight into nodes, without the typed reader. It resolves
//! references, and turns each peer's spelling of dates, bytes and collections into a plain [`Value`].
//!
//! **Storage.** The nodes live in an `arena` and name each other by [`NodeId`], so a shared object is one id that is
//! held in two places. A `Document` is an `Arc` of its arena and the id of its root. Clones share the arena until one
//! of them is edited. Beside its value, a node keeps a type name and hints, such as "this list is a set".
//!
//! **Export.** `export` walks the nodes and calls the same `Writer` that typed values call. Ids, layouts, views and
//! most of a dialect's spelling are therefore the writer's work. Only Falcor's table of paths is built here.
//!
//! Typed values and documents are converted into each other through native text. `options` does that:
//!
//! | Direction | Steps | Used for |
//! | --- | --- | --- |
//! | typed value to `Document` | write with hints, import | `to_document`, writing Falcor, some canonical orders |
//! | `Document` to typed value | export, run the typed reader | `from_document`, reading Falcor |
//!
//! A `Document` can also be a field of a typed value. `traits` has the impls for that.

mod arena;
mod canonical;
mod dotnet;
mod export;
mod falcor;
mod graph;
mod import;
mod loss;
mod node_set;
mod partition;
mod query;
mod sharing;
mod traits;
mod value;

pub(crate) use export::Export;
pub use graph::Document;
pub(crate) use import::Import;
pub use loss::Loss;
pub use value::{NodeId, Number, Value};
