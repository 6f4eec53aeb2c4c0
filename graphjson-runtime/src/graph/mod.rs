//! Graphs as numbers, which know nothing of JSON or of Rust types.

mod components;

pub(crate) use components::{Adjacency, Components};
