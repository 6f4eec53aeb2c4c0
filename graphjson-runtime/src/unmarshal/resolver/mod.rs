//! Decides when and how each object is built. It knows objects only by number, and nothing of JSON.
//!
//! # The problem
//!
//! Safe Rust cannot make a pointer to an object that does not exist yet, and cannot change an immutable object
//! afterwards. Reading depth-first, the obvious way, therefore fails at the first reference to an object that is still
//! being read. There are only three ways round that:
//!
//! | The cycle passes through | What the reader does | [`Method`] |
//! | --- | --- | --- |
//! | an `Rc<RefCell<T>>` or the like | allocates the cell around a placeholder, and fills it later | `Reserve`, `Fill` |
//! | a `Weak` | builds the target inside `Rc::new_cyclic`, which gives a `Weak` early | `NewCyclic` |
//! | a cell inside an immutable object | gives the cell a placeholder, and reads it again later | `Refill` |
//!
//! A *placeholder* is any value of the right type, from `Unmarshal::placeholder`. None is left in a finished graph. All
//! three ways need one: `new_cyclic` does because its closure has to return a value even after an error. Depending on
//! the root, any type on a cycle may be asked for one. If it has none, the read fails with `NoPlaceholder`.
//!
//! # Three passes
//!
//! Each pass builds the whole graph anew, and is more general than the one before.
//!
//! 1. The *direct* pass builds each object where it is first met. Most documents end here. It gives up as soon as a
//!    pointer cannot be had, or user code would see an unfinished object. Any other error but a limit ends it too,
//!    since the order of building may be the cause. So an error is normally reported by the discovery pass, and user
//!    code runs twice on bad input.
//! 2. The *discovery* pass starts again from the beginning. It uses placeholders in those cases, and records every
//!    pointer in a dependency graph. Its result stands unless something in it is *provisional*: a placeholder, a value
//!    that user code made from an unfinished object, or a value that has to be read again to be validated.
//! 3. The *planned* pass builds the objects one by one, in the order that [`plan`] works out from that graph. It jumps
//!    from definition to definition, and reads the root last.
//!
//! # An example
//!
//! Take `struct Node { parent: Weak<Node>, children: Vec<Rc<Node>> }`, which has no cells.
//!
//! If the text begins at the parent, the direct pass starts the parent inside `new_cyclic`. The child's reference gets
//! that `Weak`, and one pass is enough.
//!
//! If the text begins at the child, the parent is defined inside the child's `parent` field. The parent then needs a
//! strong pointer to the child, which is still being built. So the direct pass gives up. The discovery pass records
//! "the child has a `Weak` to the parent, and the parent owns the child". The planned pass opens the parent's
//! `new_cyclic`, builds the child inside it, and then reads the parent.
//!
//! # Invariants
//!
//! - An object moves only forwards through [`State`](table::State) in one pass, except that a refill can leave it
//!   unfinished.
//! - An object is `Finished` only if everything that it reaches is finished.
//! - The direct pass gives up rather than use a placeholder for a pointer. A provisional result of the discovery pass
//!   is never returned.
//! - The planned pass meets only objects that the discovery pass has met. If the read restarts for a reason of the
//!   source or the adapters, the plan is dropped and discovered again.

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
