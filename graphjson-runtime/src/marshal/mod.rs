//! From Rust values to text.
//!
//! The [`value`]s tell the sink what to spell. At a pointer, the [`writer`] asks the [`context`]
//! whether that is an object or a reference. [`run`] drives the passes.

// Imports run down this list.

mod run;

mod value;

mod writer;

mod ambiguities;
mod caches;
mod claimed_keys;
mod context;
mod copies;
mod id_fields;
mod keep_alive;
mod parents;
mod position;
mod view;

pub(crate) use context::Sharing;
pub(crate) use run::{
    Outcome, ReservedIds, Root, ViewRequest, WriteRequest, capture, document, fingerprint, owned_by, plain_document,
    pointers_in,
};
pub(crate) use value::{Elements, Pairs, write_slice};
pub use value::{FieldValue, MapKey, Marshal, MarshalAs, Members, unless, using, write, written_as};
pub(crate) use view::{Role, View};
pub use writer::Writer;
pub(crate) use writer::{Handle, KnownObjects, ListedPointer};
