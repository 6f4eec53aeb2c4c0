//! Reading: from text to Rust values.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`run`] | drives the passes of one read |
//! | [`value`] | the traits, and one file for each kind of value. They ask the source what stands in the text |
//! | [`reader`] | the `Reader`, which holds the parts and handles pointers |
//! | [`resolver`] | decides when and how each object is built |
//! | [`objects`] | holds the pointers that have been made, and frees them after an error |

// Imports run down this list.

mod ambiguities;
mod run;

mod value;

mod reader;

mod adapters;
mod objects;

mod resolver;

pub(crate) use ambiguities::check_ambiguities;
pub use reader::{ExpectedPointer, Reader};
pub(crate) use run::{Root, read_document};
pub use value::{
    Builders, FieldSlot, Holding, PartVisitor, Plain, SKIPPED, Slot, Target, TargetAs, TraitPointer, Unmarshal,
    UnmarshalAs, Whole, filled, read_as,
};
pub(crate) use value::{
    FromBox, Refills, TargetOps, read, refill, refill_from_reread_copy, target_items, wrong_length,
};
