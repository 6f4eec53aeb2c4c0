//! Any graph, without Rust types.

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
