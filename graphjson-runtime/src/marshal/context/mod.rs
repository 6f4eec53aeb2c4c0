//! The traversal context: whether each pointer becomes its object or a reference, and which objects go
//! to a table. It knows objects only by number, and nothing of JSON.

mod addresses;
mod machine;
mod objects;
#[cfg(test)]
mod tests;

pub(super) use addresses::Address;
pub(super) use machine::{Context, Decision, PassResult, PointerContext, RootShape};
pub(super) use objects::Identity;
pub(crate) use objects::{IdNeed, Sharing};
