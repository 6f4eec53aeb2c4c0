//! From text to Rust values.
//!
//! The [`value`]s ask the source what stands in the text. At a pointer, the [`reader`] asks the
//! [`resolver`] what to do, and keeps what is made in [`objects`]. [`run`] drives the passes.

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
