//! Generates the JSON Schema of what the writer produces for a type, from the type's description alone.
//!
//! The generator walks descriptions as the writer walks values, so each change to the format needs a change here. The
//! same type is written differently in different positions: a `u8` is just a number, but behind a shared pointer it may
//! be `{"@id":1,"@value":7}`. So each step takes a [`position::SchemaPosition`], and returns the schema of every form
//! that a value can take there.
//!
//! A named type becomes a `$ref` to a definition, which ends the recursion for a recursive type. A breadth-first
//! document has a *table*: the objects that follow the root in the top-level array.

// Imports run down this list.
mod document;

mod flattened;
mod shapes;
mod values;

mod leaves;
mod state;

mod definitions;
mod object;
mod position;

mod keywords;

pub(crate) use document::of_document;
