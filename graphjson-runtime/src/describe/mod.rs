//! What is known of a type before any value of it is read or written.

mod registry;
mod shape;

pub(crate) use registry::Implementor;
pub use registry::{Registration, Registry};
pub use shape::*;
