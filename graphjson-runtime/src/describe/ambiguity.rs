//! A value that the reader recognises only by its looks, and so may take for another variant or type.
//!
//! The writer notes each such value. The reader is then asked what it makes of them in the finished text.

use std::any::TypeId;

use super::description::Description;

pub(crate) struct Ambiguity {
    pub(crate) intended: Intended,
    pub(crate) location: Location,
}

/// What the value is.
#[derive(Clone, Copy)]
pub(crate) enum Intended {
    /// The variant at `index` of `written`. `read` is the same enum as it is read, which may have other variants.
    Untagged { written: &'static Description, read: &'static Description, index: usize },
    /// The variant at `index` of `written`.
    Transparent { written: &'static Description, index: usize },
    /// A trait object that has no tag, or whose type does not always write its name.
    Implementor { trait_object: TypeId, trait_name: &'static str, concrete: TypeId },
}

/// Where the value stands.
pub(crate) enum Location {
    /// It is a JSON value of its own, behind so many pointers and inside so many `Some`s.
    /// `target` is what the innermost of those pointers leads to.
    Value { pointers: u32, somes: u32, target: &'static Description },
    /// It is the key of an object's member.
    Key,
    /// It is these members of the enclosing object, as the flattened `field`.
    Flattened { field: &'static str, keys: Vec<String> },
    /// It is these members of the enclosing object, beside an internal tag.
    BesideTag { keys: Vec<String> },
    /// It is the value of this member of the enclosing object.
    Under(&'static str),
}
