//! What is known of a type before any value of it is read or written.

mod choice;
mod contents;
mod description;
mod docs;
mod flattening;
mod form;
mod own;
mod reach;
mod registry;
mod representation;
mod shape;
mod surface;
mod tagging;

pub(crate) use choice::{Choice, Meant, Standing};
pub(crate) use contents::ContentsCache;
pub(crate) use description::Detail;
pub use description::{Description, Link, Structure, Variants};
pub use docs::{AddDocs, Docs};
pub(crate) use flattening::{Claim, KeyOwners, Rest};
pub use form::Form;
pub use own::Own;
pub(crate) use registry::{Implementor, nameless};
pub use registry::{Registration, Registry};
pub(crate) use representation::{Content, Representation, TraitRepresentation};
pub use shape::*;
pub(crate) use surface::JsonKind;
pub(crate) use tagging::{Beside, CONTENT_KEY, LONGEST_CHAIN};
