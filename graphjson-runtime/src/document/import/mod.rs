//! Reads text in any dialect into a `Document`.
//!
//! # Problem
//!
//! No Rust type says what a value should be, so the text alone has to decide. But a value's meaning can depend on text
//! that comes later: a reference may come before its definition, `{"$date":…}` is a date only if no other key follows,
//! and a top-level array may be a list, or a root and its table. The text may also nest too deep for recursion.
//!
//! So `run` first builds the nodes as they are written, and then rewrites them in place:
//!
//! 1. `parser` and `containers` build the nodes in one loop, and resolve ids and references.
//! 2. A reference that is still undefined becomes the name of an external, or a fault.
//! 3. A breadth-first text is split into its root and its table.
//! 4. `meaning` replaces wrappers by the values that they stand for, with the help of `ejson` and `classes`.
//! 5. For Falcor, `falcor` follows the references, which are paths.
//!
//! # Example
//!
//! ```text
//! {"first":{"@ref":1},"second":{"@id":1,"@value":{"$date":0}}}
//! ```
//!
//! The reference reserves node 0 for id 1. The definition later fills node 0 with a wrapper around the object
//! `{"$date":0}`, so both members of the root hold node 0. Step 4 turns that object into a `Value::Date`, and then
//! replaces the wrapper in node 0 by the date.
//!
//! # Invariants
//!
//! - An id gets its node at its first mention, and keeps it. A reference never has to be patched.
//! - A node without an id is added when its value ends, so it comes after the nodes inside it.
//! - A dangling reference or a duplicate id is a *fault*: it is recorded, and the import goes on, so that `inspect` can
//!   list them all. Any other error ends the import.

mod classes;
mod containers;
mod ejson;
mod falcor;
mod meaning;
mod parser;
mod run;

pub(crate) use run::Import;
