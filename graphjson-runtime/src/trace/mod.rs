//! Values that exist already: walking them, standing in for them, and freeing them.

mod collector;
mod held_objects;
mod placeholders;
mod tracer;

pub(crate) use collector::{Collector, Orphans};
pub use placeholders::Placeholders;
pub use tracer::{Guard, Tracer, Walks};
pub(crate) use tracer::{Held, Job};
