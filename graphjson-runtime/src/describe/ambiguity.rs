//! The record of an ambiguity: a value that could read back as another variant or type, because no tag names it.
//!
//! The writer notes each such value. It then asks the reader what it makes of each one in the finished text.

use std::any::TypeId;

use super::description::Description;

pub(crate) struct Ambiguity {
    pub(crate) intended: Intended,
    pub(crate) location: Location,
}

/// What the value has to read back as.
#[derive(Clone, Copy)]
pub(crate) enum Intended {
    /// The variant at `index` of `written`. `read` is the same enum as it is read, which may have other variants.
    Untagged { written: &'static Description, read: &'static Description, index: usize },
    /// The variant at `index` of `written`.
    Transparent { written: &'static Description, index: usize },
    /// A trait object that has no tag, or whose type does not always write its name.
    Implementor { trait_object: TypeId, trait_name: &'static str, concrete: TypeId },
}

/// Where the value is in the text.
pub(crate) enum Location {
    /// A whole JSON value, behind `pointers` pointers and inside `somes` `Some`s. `target` describes the target of the
    /// innermost of those pointers.
    Value { pointers: u32, somes: u32, target: &'static Description },
    /// The key of an object's member.
    Key,
    /// The members `keys` of the enclosing object, which the flattened `field` wrote.
    Flattened { field: &'static str, keys: Vec<String> },
    /// The members `keys` of the enclosing object, which were written beside an internal tag.
    BesideTag { keys: Vec<String> },
    /// The value of the enclosing object's member with this key.
    Under(&'static str),
}
