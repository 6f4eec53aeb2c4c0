//! What can be done with a whole graph, besides writing and reading it.

mod copy;
mod release;

pub use copy::{deep_clone, same_graph};
pub use release::release;
