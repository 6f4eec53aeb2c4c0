//! What generated code needs. Nothing here is part of the API.

use std::marker::PhantomData;

pub use inventory;
#[cfg(feature = "parking_lot")]
pub use parking_lot;
pub use serde_core::Serialize;
pub use serde_core::de::DeserializeOwned;

pub use crate::describe::*;
pub use crate::impls::binary::Binary;
pub use crate::impls::serde_field::{read as read_serde, write as write_serde};
pub use crate::impls::trait_object::{Dyn, Erased, Registrar, SkipRegistration, Upcast, upcast};
use crate::marshal::written_as;
pub use crate::marshal::{FieldValue, MapKey, Using};
pub use crate::pointer::{ArcFamily, Family, RcFamily};
use crate::unmarshal::read_as;
pub use crate::unmarshal::{FieldSlot, Holding, Target, View, Want, With, filled};
use crate::{Marshal, Placeholders, Result, Tracer, Unmarshal, Writer};

// The links of the fields that an attribute reads and writes.
pub const BYTES: Link = || const { &Description::new(Form::Bytes, Structure::Data) };
pub const SERDE: Link = || const { &Description::new(Form::Unknown, Structure::Data) };
pub const MODULE: Link = || const { &Description::new(Form::Unknown, Structure::Module) };

// These four exist so that an unsupported type is reported against the public trait.

#[inline]
pub fn field<T: Marshal>(value: &T) -> Option<&dyn FieldValue> {
    Some(value)
}

#[inline]
pub fn slot<T: Unmarshal>(slot: &mut Option<T>) -> &mut dyn FieldSlot {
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
    pub const WRITTEN: Link = written_as::<T>;
}

impl<T: Unmarshal> Probe<T> {
    pub const READ: Link = read_as::<T>;

    pub fn placeholder(self, placeholders: &mut Placeholders<'_>) -> Option<T> {
        T::placeholder(placeholders)
    }

    pub fn holds_as_cell(self) -> bool {
        T::READ_AS.is_cell()
    }

    pub fn trace(self, value: &T, tracer: &mut Tracer<'_>) {
        value.trace(tracer);
    }

    /// Returns whether it knew how.
    pub fn sever(self, value: &mut T, tracer: &mut Tracer<'_>) -> bool {
        value.sever(tracer);
        true
    }

    pub fn relink(self, value: &T, fresh: &mut T) {
        value.relink(fresh);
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

    fn placeholder(self, _: &mut Placeholders<'_>) -> Option<T> {
        None
    }

    fn by_default(self) -> Option<T> {
        None
    }

    fn holds_as_cell(self) -> bool {
        false
    }

    fn trace(self, _: &T, _: &mut Tracer<'_>) {}

    fn sever(self, _: &mut T, _: &mut Tracer<'_>) -> bool {
        false
    }

    fn relink(self, _: &T, _: &mut T) {}
}

impl<T> Opaque<T> for Probe<T> {}
