//! What generated code needs. Nothing here is part of the API.

use std::marker::PhantomData;

pub use inventory;
#[cfg(feature = "parking_lot")]
pub use parking_lot;
pub use serde_core::Serialize;
pub use serde_core::de::DeserializeOwned;

pub use crate::describe::*;
pub use crate::impls::binary::Binary;
pub use crate::impls::foreign::trace_by_module;
pub use crate::impls::serde_field::{read as read_serde, write as write_serde};
pub use crate::impls::trait_object::{Dyn, Erased, Registrar, SkipRegistration, Upcast, upcast};
pub use crate::marshal::{FieldValue, MapKey, Using, written_as};
pub use crate::pointer::{ArcFamily, Family, RcFamily};
pub use crate::trace::{Guard, Walks};
pub use crate::unmarshal::{FieldSlot, Holding, PartVisitor, SKIPPED, Slot, Target, View, Want, With, filled, read_as};
use crate::{Marshal, Placeholders, Result, Unmarshal, Writer};

// The links of the fields that an attribute reads and writes.
pub const BYTES: Link = || const { &Description::new(Form::Bytes, Structure::Data) };
pub const SERDE: Link = || const { &Description::new(Form::Unknown, Structure::Data) };
// These four exist so that an unsupported type is reported against the public trait.

#[inline]
pub fn field<T: Marshal>(value: &T) -> Option<&dyn FieldValue> {
    Some(value)
}

#[inline]
pub fn slot<T: Unmarshal>(slot: &mut Slot<Own, T>) -> &mut dyn FieldSlot {
    slot
}

#[inline]
pub fn erase<T: Marshal + Unmarshal>(value: &T) -> &dyn Erased {
    value
}

#[inline]
pub fn erase_mut<T: Marshal + Unmarshal>(value: &mut T) -> &mut dyn Erased {
    value
}

pub fn write_inline<T: Marshal>(value: &T, writer: &mut Writer<'_>) -> Result<()> {
    writer.inline(|writer| value.marshal(writer))
}

/// Does what it can for a field whose type need not implement [`Unmarshal`]. Rust prefers an
/// inherent method where its bounds hold, and otherwise takes the trait's.
pub struct Probe<T>(PhantomData<T>);

impl<T> Probe<T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<T: Marshal> Probe<T> {
    pub const WRITTEN: Link = written_as::<Own, T>;
}

impl<T: Unmarshal> Probe<T> {
    pub const READ: Link = read_as::<Own, T>;
    pub const WALKS: Option<Walks<T>> = Some(Walks::OF_TARGET);
    pub const OWN_TYPE: Option<Link> = Some(read_as::<Own, T>);
    pub const MODULE: Link =
        || const { &Description::new(Form::Unknown, Structure::Module { is_foreign: T::READ_AS.is_leaf() }) };

    pub fn placeholder(self, placeholders: &mut Placeholders<'_>) -> Option<T> {
        T::placeholder(placeholders)
    }

    pub fn part<'v>(self, visitor: &mut impl PartVisitor<'v>, position: usize, part: &'v T) {
        visitor.part::<Own, T>(position, part);
    }

    pub fn part_mut<'v>(self, visitor: &mut impl PartVisitor<'v>, position: usize, part: &'v mut T) {
        visitor.part_mut::<Own, T>(position, part);
    }
}

impl<T: Default> Probe<T> {
    pub fn by_default(self) -> Option<T> {
        Some(T::default())
    }
}

pub trait Opaque<T>: Sized {
    const WRITTEN: Link = || Description::OPAQUE;
    const READ: Link = || Description::OPAQUE;
    const WALKS: Option<Walks<T>> = None;
    const OWN_TYPE: Option<Link> = None;
    const MODULE: Link = || const { &Description::new(Form::Unknown, Structure::Module { is_foreign: true }) };

    fn placeholder(self, _: &mut Placeholders<'_>) -> Option<T> {
        None
    }

    fn by_default(self) -> Option<T> {
        None
    }

    fn part<'v>(self, _: &mut impl PartVisitor<'v>, _: usize, _: &'v T) {}

    fn part_mut<'v>(self, _: &mut impl PartVisitor<'v>, _: usize, _: &'v mut T) {}
}

impl<T> Opaque<T> for Probe<T> {}
