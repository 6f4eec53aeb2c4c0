//! From Rust values to text.
//!
//! The [`value`]s tell the sink what to spell. At a pointer, the [`writer`] asks the [`context`]
//! whether that is an object or a reference. [`run`] drives the passes.

// Imports run down this list.

mod run;

mod value;

mod writer;

mod choices;
mod context;
mod copies;
mod lineage;
mod natural_keys;
mod object_keys;
mod plain_shapes;
mod position;
mod shelves;
mod viewer;

pub(crate) use context::Owners;
pub(crate) use run::{Order, Outcome, Root, capture, document, outline, owned_by, plain_document, pointers_in};
pub(crate) use value::{Elements, write_slice};
pub use value::{FieldValue, MapKey, Marshal, MarshalAs, Members, unless, using, write, written_as};
pub use writer::Writer;
pub(crate) use writer::{Handle, KnownObjects, Listed};
