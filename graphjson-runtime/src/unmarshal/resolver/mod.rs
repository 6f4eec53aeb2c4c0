//! Decides when each object is built. It knows objects only by number, and nothing of JSON.

mod machine;
mod plan;
mod scope;
mod table;
#[cfg(test)]
mod tests;

pub(super) use machine::{Answer, Assignment, Frame, Mark, Mention, Method, Name, Refusal, Resolver};
pub(super) use scope::Scope;
pub use table::Place;
pub(super) use table::{Ability, Found, Pools};
