//! Work on values that already exist: walking their pointers, freeing them, and making placeholders.

mod collector;
mod held_objects;
mod placeholders;
mod tracer;

pub(crate) use collector::{Collector, Orphans};
pub use placeholders::Placeholders;
pub use tracer::{Guard, Tracer, Walks};
pub(crate) use tracer::{Held, Job};
