//! Decides when each object is built. It knows objects only by number, and nothing of JSON.

mod machine;
mod messages;
mod plan;
mod scope;
mod table;
#[cfg(test)]
mod tests;

pub(super) use machine::{Checkpoint, Frame, Resolver, WorkItem};
pub(super) use messages::{Answer, Method, Name, Request, ResolveError};
pub(super) use scope::Scope;
pub use table::Stored;
pub(super) use table::{Ability, Found, Pools};
