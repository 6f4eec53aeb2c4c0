//! Gets a value out of a `Deserialize` impl without any input, to serve as a placeholder or for a missing field.

use serde_core::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde_core::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde_core::forward_to_deserialize_any;

/// Always choosing an enum's first variant may never end if the type is recursive, so this many variants are tried.
const VARIANTS_TRIED: usize = 4;
const MAX_DEPTH: usize = 12;

pub(super) fn placeholder<T: DeserializeOwned>() -> Option<T> {
    (0..VARIANTS_TRIED).find_map(|variant| T::deserialize(Blank { variant, depth: 0 }).ok())
}

pub(super) fn absent<T: DeserializeOwned>() -> Option<T> {
    T::deserialize(Missing).ok()
}

/// A deserializer that gives `None` for an option, and fails for any other type.
struct Missing;

impl<'de> Deserializer<'de> for Missing {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::custom(""))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_none()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// A deserializer that gives the simplest value of any type: `false`, `""`, `None`, an empty list. Numbers are 1, so
/// that `NonZero` accepts them.
#[derive(Clone, Copy)]
struct Blank {
    /// The index of the variant to choose in every enum. An enum with too few variants gets its first.
    variant: usize,
    depth: usize,
}

impl Blank {
    fn deeper(self) -> Result<Self, Error> {
        if self.depth < MAX_DEPTH { Ok(Self { depth: self.depth + 1, ..self }) } else { Err(Error::custom("")) }
    }

    fn items<'de, V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(SeqDeserializer::new(std::iter::repeat_n(self.deeper()?, count)))
    }
}

impl IntoDeserializer<'_> for Blank {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Defines deserializer methods from a table of `method(arguments) | … => body;`.
macro_rules! answers {
    (|$blank:ident, $visitor:ident| $($($method:ident($($argument:tt: $type:ty),*))|+ => $answer:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>($blank, $($argument: $type,)* $visitor: V) -> Result<V::Value, Error> {
            $answer
        }
    )+)*};
}

type Names = &'static [&'static str];

impl<'de> Deserializer<'de> for Blank {
    type Error = Error;

    answers! { |self, visitor|
        deserialize_any() => visitor.visit_unit();
        deserialize_bool() => visitor.visit_bool(false);
        deserialize_i8() | deserialize_i16() | deserialize_i32() | deserialize_i64() | deserialize_i128()
        | deserialize_u8() | deserialize_u16() | deserialize_u32() | deserialize_u64() | deserialize_u128()
        | deserialize_f32() | deserialize_f64() => visitor.visit_u8(1);
        deserialize_char() => visitor.visit_char('a');
        deserialize_str() | deserialize_string() => visitor.visit_str("");
        deserialize_bytes() | deserialize_byte_buf() => visitor.visit_bytes(&[]);
        deserialize_option() => visitor.visit_none();
        deserialize_seq() => self.items(0, visitor);
        deserialize_map() => visitor.visit_map(MapDeserializer::new(std::iter::empty::<(Self, Self)>()));
        deserialize_newtype_struct(_: &'static str) => visitor.visit_newtype_struct(self.deeper()?);
        deserialize_tuple(count: usize) | deserialize_tuple_struct(_: &'static str, count: usize)
            => self.items(count, visitor);
        deserialize_struct(_: &'static str, fields: Names) => self.items(fields.len(), visitor);
        deserialize_enum(_: &'static str, variants: Names) => {
            let name = variants.get(self.variant).or(variants.first()).ok_or_else(|| Error::custom(""))?;
            visitor.visit_enum(Variant(name, self.deeper()?))
        };
    }

    forward_to_deserialize_any!(unit unit_struct identifier ignored_any);
}

struct Variant(&'static str, Blank);

impl<'de> de::EnumAccess<'de> for Variant {
    type Error = Error;
    type Variant = Blank;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Blank), Error> {
        Ok((seed.deserialize(self.0.into_deserializer())?, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Blank {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }

    answers! { |self, visitor|
        tuple_variant(count: usize) => self.items(count, visitor);
        struct_variant(fields: Names) => self.items(fields.len(), visitor);
    }
}
