//! Writing: from Rust values to text.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`run`] | drives the passes of one write |
//! | [`value`] | the traits, and one file for each kind of value. They tell the sink what to spell |
//! | [`writer`] | the `Writer`, which holds the parts and handles pointers |
//! | [`context`] | decides whether a pointer becomes a definition or a reference |
//! | the others | one part of the writer's state each |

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
pub(crate) use value::{Elements, Pairs, write_root, write_slice};
pub use value::{FieldValue, MapKey, Marshal, MarshalAs, Members, unless, using, write, written_as};
pub(crate) use view::{Role, View};
pub use writer::Writer;
pub(crate) use writer::{Handle, KnownObjects, ListedPointer};
