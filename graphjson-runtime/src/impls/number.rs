//! Numbers and booleans, plain, non-zero, atomic or wrapped.

use std::cmp::Reverse;
use std::num::{NonZero, Saturating, Wrapping};
use std::sync::atomic::{self, Ordering};

use crate::describe::{Description, Detail, Docs, Own, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::{MapKey, MarshalAs, write, written_as};
use crate::unmarshal::{PartVisitor, UnmarshalAs, read};
use crate::{Marshal, Number, Placeholders, Plain, Reader, Unmarshal, Writer};

leaf!(bool, Boolean, placeholder: false,
    write: |value, writer| if *value { writer.literal("true") } else { writer.literal("false") },
    read: |reader| reader.source().boolean());
leaf!(f32, Float, placeholder: 0.0,
    write: |value, writer| writer.float(*value),
    read: |reader| reader.source().float(|number| number.to_f32()));
leaf!(f64, Float, placeholder: 0.0,
    write: |value, writer| writer.float(*value),
    read: |reader| reader.source().float(|number| number.to_f64()));

leaf!(Number, mostly Float, placeholder: 0.into(),
    write: |number, writer| match number.decimal() {
        Some(_) => writer.sink().number(number.as_str()),
        None => writer.float(number.to_f64()),
    },
    read: |reader| reader.source().number_text("a number")?.parse());

macro_rules! non_zero {
    ($type:ty, $key:ident) => {
        leaf!(NonZero<$type>, Integer, placeholder: Self::MAX,
            write: |value, writer| writer.integer(value.get()),
            read: |reader| {
                let at = reader.source().offset();
                Self::new(reader.source().integer()?).ok_or_else(|| zero(at))
            },
            key: MapKey::$key(value.get() as _),
            detail: Detail::integer::<$type>(<$type>::MIN as i128, false));
    };
}

#[cold]
fn zero(at: usize) -> Error {
    Error::at(ErrorKind::InvalidValue, at, "expected a number other than 0; use a plain integer type if 0 can occur")
}

/// Implements the traits for integer types and their `NonZero` forms. `$key` is their variant of `MapKey`.
macro_rules! integers {
    ($key:ident: $($type:ty),*) => {$(
        leaf!($type, Integer, placeholder: 0,
            write: |value, writer| writer.integer(*value),
            read: |reader| reader.source().integer(),
            key: MapKey::$key(*value as _),
            detail: Detail::integer::<$type>(<$type>::MIN as i128, true));
        non_zero!($type, $key);
    )*};
}

integers!(Byte: i8);
integers!(Short: i16);
integers!(Narrow: i32, u16);
integers!(Signed: i64, i128, isize);
integers!(Unsigned: u32, u64, u128, usize);
non_zero!(u8, Narrow);

// `u8` does not use `leaf!`, because a slice of bytes is written as binary data and not as an array.
impl Marshal for u8 {
    const WRITTEN_AS: &'static Description = Self::READ_AS;
    const WRITES_SLICE_AS_BINARY: bool = true;

    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.integer(*self)
    }

    fn map_key(&self) -> Option<MapKey<'_>> {
        Some(MapKey::Narrow((*self).into()))
    }

    fn marshal_slice(bytes: &[u8], writer: &mut Writer<'_>) -> Result<()> {
        writer.binary(bytes)
    }
}

impl Unmarshal for u8 {
    const READ_AS: &'static Description = leaf_description!(Integer, by Own, Self, Detail::integer::<u8>(0, true));
    const READS_SLICE_AS_BINARY: bool = true;

    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        reader.source().byte()
    }

    fn unmarshal_vec(reader: &mut Reader<'_>) -> Result<Vec<u8>> {
        reader.source().bytes()
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
        Some(0)
    }
}

impl Plain for u8 {}

macro_rules! atomics {
    ($width:literal: $($atomic:ident $form:ident $plain:ty),*) => {$(
        #[cfg(target_has_atomic = $width)]
        leaf!(atomic::$atomic, $form, placeholder: Self::default(),
            write: |value, writer| value.load(Ordering::SeqCst).marshal(writer),
            read: |reader| Unmarshal::unmarshal(reader).map(Self::new),
            detail: Detail::Like(written_as::<Own, $plain>, std::any::type_name::<$plain>));
    )*};
}

atomics!("8": AtomicBool Boolean bool, AtomicI8 Integer i8, AtomicU8 Integer u8);
atomics!("16": AtomicI16 Integer i16, AtomicU16 Integer u16);
atomics!("32": AtomicI32 Integer i32, AtomicU32 Integer u32);
atomics!("64": AtomicI64 Integer i64, AtomicU64 Integer u64);
atomics!("ptr": AtomicIsize Integer isize, AtomicUsize Integer usize);

macro_rules! wrappers {
    ($($wrapper:ident),*) => {$(
        impl<A: MarshalAs<T>, T> MarshalAs<$wrapper<T>> for $wrapper<A> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Owner(A::WRITTEN_AS));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            fn marshal(value: &$wrapper<T>, writer: &mut Writer<'_>) -> Result<()> {
                write::<A, T>(&value.0, writer)
            }

            fn map_key(value: &$wrapper<T>) -> Option<MapKey<'_>> {
                A::map_key(&value.0)
            }
        }

        impl<A: UnmarshalAs<T>, T: 'static> UnmarshalAs<$wrapper<T>> for $wrapper<A> {
            const READ_AS: &'static Description = &Description::around(Structure::Owner(A::READ_AS));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$wrapper<T>> {
                read::<A, T>(reader).map($wrapper)
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<$wrapper<T>> {
                A::placeholder(placeholders).map($wrapper)
            }

            fn visit_graph_parts<'v>(value: &'v $wrapper<T>, visitor: &mut impl PartVisitor<'v>) {
                visitor.part::<A, T>(0, &value.0);
            }

            fn visit_graph_parts_mut<'v>(value: &'v mut $wrapper<T>, visitor: &mut impl PartVisitor<'v>) {
                visitor.part_mut::<A, T>(0, &mut value.0);
            }
        }

        own_impls!($wrapper);
    )*};
}

wrappers!(Wrapping, Saturating, Reverse);
