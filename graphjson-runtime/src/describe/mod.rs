//! What is known of a type before any value of it is read or written.
//!
//! Every type has a static [`Description`] for each direction, with its JSON [`Form`] and its [`Structure`]. A derived
//! type also has a [`Shape`] or an [`Enumeration`], with its names. The [`Registry`] lists the types behind trait
//! objects. The other files answer questions from that data, so that the writer, the reader and the schema agree.

mod ambiguity;
mod contents;
mod description;
mod docs;
mod flattening;
mod form;
mod json_kind;
mod reach;
mod registry;
mod representation;
mod shape;
mod tagging;
mod untagged;

pub(crate) use ambiguity::{Ambiguity, Intended, Location};
pub(crate) use contents::ContentsCache;
pub use description::{Description, Link, Own, Structure, Variants};
pub(crate) use description::{Detail, LONGEST_CHAIN};
pub use docs::{AddDocs, Docs};
pub(crate) use flattening::{Claim, KeyOwners, Rest};
pub use form::Form;
pub(crate) use json_kind::JsonKind;
pub(crate) use registry::{Implementor, nameless};
pub use registry::{Registration, Registry};
pub(crate) use representation::{Content, Representation, TraitRepresentation};
pub use shape::*;
pub(crate) use tagging::{CONTENT_KEY, ContentPlacement};
