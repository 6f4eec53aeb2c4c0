//! Finds what serde_json would silently lose from a value: NaN, the infinities, and the identity of pointers.

use std::any::type_name;
use std::cell::Cell;

use serde_core::ser::{self, Error as _, Serialize, Serializer};

type Outcome<T = ()> = Result<T, serde_json::Error>;

/// A serializer that writes nothing, and fails on a float that JSON has no number for.
#[derive(Clone, Copy)]
pub(super) struct Audit<'a> {
    /// If this is given, it is set to `true` when the value seems to hold an `Rc`, an `Arc` or a `Weak`.
    pub(super) has_pointers: Option<&'a Cell<bool>>,
}

impl Audit<'_> {
    pub(super) fn check<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        if let Some(has_pointers) = self.has_pointers {
            has_pointers.set(has_pointers.get() || names_pointer(type_name::<T>()));
        }
        value.serialize(self)
    }
}

/// Whether the type called `name` seems to hold a shared pointer. serde hides pointers, so the type's name is the only
/// evidence. Tuples, arrays, options and collections do not count, because each of their items is checked by itself.
fn names_pointer(name: &str) -> bool {
    let outer = name.trim_start_matches('&').split('<').next().unwrap_or_default();
    let is_transparent = outer.starts_with(['(', '['])
        || ["::option::", "::vec::", "::collections::"].iter().any(|module| outer.contains(module));
    !is_transparent && ["alloc::rc::", "alloc::sync::"].iter().any(|module| name.contains(module))
}

/// Defines serializer methods that ignore their arguments and return `$value(self)`.
macro_rules! accept {
    ($result:ty = $value:expr => $($method:ident($($argument:ty),*))*) => {$(
        fn $method(self, $(_: $argument),*) -> Outcome<$result> {
            Ok($value(self))
        }
    )*};
}

/// Defines serializer methods that check the value in their last argument.
macro_rules! descend {
    ($receiver:ty => $($method:ident($($argument:ty),*))*) => {$(
        fn $method<T: Serialize + ?Sized>(self: $receiver, $(_: $argument,)* value: &T) -> Outcome {
            self.check(value)
        }
    )*};
}

impl Serializer for Audit<'_> {
    type Ok = ();
    type Error = serde_json::Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    fn serialize_f32(self, value: f32) -> Outcome {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Outcome {
        if value.is_finite() {
            Ok(())
        } else {
            Err(serde_json::Error::custom(format_args!("it would turn {value} into null")))
        }
    }

    accept!(() = |_| () =>
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_none() serialize_unit() serialize_unit_struct(&'static str)
        serialize_unit_variant(&'static str, u32, &'static str));
    accept!(Self = std::convert::identity =>
        serialize_seq(Option<usize>) serialize_tuple(usize) serialize_map(Option<usize>)
        serialize_struct(&'static str, usize) serialize_tuple_struct(&'static str, usize)
        serialize_struct_variant(&'static str, u32, &'static str, usize)
        serialize_tuple_variant(&'static str, u32, &'static str, usize));
    descend!(Self =>
        serialize_some() serialize_newtype_struct(&'static str)
        serialize_newtype_variant(&'static str, u32, &'static str));
}

macro_rules! compound {
    ($($trait:ident { $($methods:tt)* })*) => {$(
        impl ser::$trait for Audit<'_> {
            type Ok = ();
            type Error = serde_json::Error;

            descend!(&mut Self => $($methods)*);
            accept!(() = |_| () => end());
        }
    )*};
}

compound! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(&'static str) }
    SerializeStructVariant { serialize_field(&'static str) }
}
