//! What is known of a type before any value of it is read or written.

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
pub(crate) use description::Detail;
pub use description::{Description, Link, Own, Structure, Variants};
pub use docs::{AddDocs, Docs};
pub(crate) use flattening::{Claim, KeyOwners, Rest};
pub use form::Form;
pub(crate) use json_kind::JsonKind;
pub(crate) use registry::{Implementor, nameless};
pub use registry::{Registration, Registry};
pub(crate) use representation::{Content, Representation, TraitRepresentation};
pub use shape::*;
pub(crate) use tagging::{CONTENT_KEY, ContentPlacement, LONGEST_CHAIN};
