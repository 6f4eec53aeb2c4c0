//! What can be done with a whole graph, besides writing and reading it.

mod release;

pub use release::release;
