//! Values that exist already: walking them, standing in for them, and freeing them.

mod collector;
mod placeholders;
mod tracer;

pub(crate) use collector::{Graph, Orphans};
pub use placeholders::Placeholders;
pub use tracer::Tracer;
pub(crate) use tracer::{Held, Job};
