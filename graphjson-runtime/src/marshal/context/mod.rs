//! The traversal context: decides whether each pointer becomes a definition or a reference, and which objects go to a
//! breadth-first table. It gives each object a number by its address, and knows nothing of JSON or of what an object
//! holds.
//!
//! # The problem
//!
//! An object needs an `@id` only if something refers to it, and the id comes before the object's fields. But the
//! reference may be met much later. The obvious way is two passes, one to count and one to write, which doubles the
//! time of every write.
//!
//! Instead, the first pass *guesses* from the pointer counts: an object with more than one pointer is probably shared.
//! The pass also notes what is really shared. If every guess was right, its text is the document. Otherwise a *final*
//! pass writes the document with what the first has learned.
//!
//! # An example
//!
//! `a` points to `b`, and `b` points back to `a`. The caller holds `a`.
//!
//! | Pointer | Count | Decision |
//! | --- | --- | --- |
//! | the root, to `a` | 2 | likely shared: `Define(1)` |
//! | `a` to `b` | 1 | unique: written in place, and not even tracked |
//! | `b` to `a` | 2 | known: `Refer(1)` |
//!
//! One pass is enough. If the caller also held `b`, it would get an id that nothing uses. The result would be
//! `PassResult::Wrong`, and the final pass would leave that id out.
//!
//! # Other cases
//!
//! - `Decision::Defer`: the stack is deep or a lock is held, so the object is written a little later.
//! - `Decision::Copy`: the dialect cannot refer to the object, so it is written again or refused.
//! - `PassResult::Changed`: another thread has changed the graph between two passes.
//! - A *diagnosis* is a pass after an error, which only looks for that error's path.
//!
//! # Invariants
//!
//! - Objects are numbered from 0 in the order of discovery. The writer keeps each alive, so no address is used twice.
//! - Ids count from 1, and 0 means none. An object gets at most one id in a pass.
//! - A pass runs to its end even after a wrong guess, so one final pass always suffices for a graph that does not
//!   change.
//! - Only a breadth-first document has a table.

mod addresses;
mod machine;
mod objects;
#[cfg(test)]
mod tests;

pub(super) use addresses::Address;
pub(super) use machine::{Context, Decision, PassResult, PointerContext, RootShape};
pub(super) use objects::Identity;
pub(crate) use objects::{IdNeed, Sharing};
