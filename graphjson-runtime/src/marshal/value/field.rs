//! A struct's fields, as derived code passes them to the writer.

use std::marker::PhantomData;

use super::traits::{Marshal, MarshalAs, write};
use crate::describe::{Description, Own};
use crate::error::Result;
use crate::marshal::writer::Writer;

/// A debug build would compile the prefetching and gain nothing from it.
const PREFETCHES: bool = !cfg!(debug_assertions);

/// A field's value. Derived code passes these as an array, so it has no loop of its own.
#[doc(hidden)]
pub trait FieldValue {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()>;
    fn description(&self) -> &'static Description;
    fn prefetch(&self);
}

impl<T: Marshal> FieldValue for T {
    #[inline]
    fn prefetch(&self) {
        if PREFETCHES {
            self.prefetch_graph_part();
        }
    }

    #[inline]
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        write::<Own, T>(self, writer)
    }

    fn description(&self) -> &'static Description {
        T::WRITTEN_AS
    }
}

/// A field that the adapter `A` writes.
struct Using<'v, A, T>(&'v T, PhantomData<A>);

#[doc(hidden)]
#[inline]
pub fn using<'v, A: MarshalAs<T> + 'v, T>(value: &'v T) -> impl FieldValue + 'v {
    Using::<A, T>(value, PhantomData)
}

impl<A: MarshalAs<T>, T> FieldValue for Using<'_, A, T> {
    #[inline]
    fn prefetch(&self) {
        if PREFETCHES {
            A::prefetch_graph_part(self.0);
        }
    }

    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        write::<A, T>(self.0, writer)
    }

    fn description(&self) -> &'static Description {
        A::WRITTEN_AS
    }
}

/// A flattened field with `skip_if`.
struct Unless<'v> {
    is_skipped: bool,
    value: &'v dyn FieldValue,
}

#[doc(hidden)]
pub fn unless(is_skipped: bool, value: Option<&dyn FieldValue>) -> impl FieldValue {
    Unless { is_skipped, value: value.expect("derived code lends every field") }
}

impl FieldValue for Unless<'_> {
    fn prefetch(&self) {}

    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        if self.is_skipped { writer.null() } else { self.value.write(writer) }
    }

    fn description(&self) -> &'static Description {
        self.value.description()
    }
}

/// A value for each field of a shape, or `None` where `skip_if` leaves it out.
pub(super) type Values<'v> = &'v [Option<&'v dyn FieldValue>];
