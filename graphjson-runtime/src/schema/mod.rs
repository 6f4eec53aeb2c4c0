//! JSON Schema for what the writer makes of a type, from its description alone.
//!
//! It walks types as the writer walks values, with a [`place`] for the writer's position.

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
