//! Graphs as numbers, which know nothing of JSON or of Rust types.

mod components;
mod key;
mod nesting;

pub(crate) use components::{Adjacency, Components};
pub(crate) use key::{ByKey, Key, Series};
pub(crate) use nesting::{Level, Nesting};
