//! Decides when each object is built. It knows objects only by number, and nothing of JSON.

mod machine;
mod plan;
mod scope;
mod table;
#[cfg(test)]
mod tests;

pub(super) use machine::{Answer, Checkpoint, Frame, Method, Name, Request, ResolveError, Resolver, WorkItem};
pub(super) use scope::Scope;
pub use table::Stored;
pub(super) use table::{Ability, Found, Pools};
