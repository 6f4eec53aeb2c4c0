//! Graphs whose nodes are numbers. This module knows nothing of JSON or of Rust types.

mod components;
mod key;

pub(crate) use components::{Adjacency, Components};
pub(crate) use key::{ByKey, Key, Series};
