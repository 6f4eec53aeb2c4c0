//! A graph in a field of an ordinary serde type.
//!
//! ```
//! use std::rc::Rc;
//!
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Message {
//!     #[serde(with = "graphjson::embedded")]
//!     names: Vec<Rc<str>>,
//! }
//!
//! let name: Rc<str> = "Ann".into();
//! let text = serde_json::to_string(&Message { names: vec![name.clone(), name] })?;
//! assert_eq!(text, r#"{"names":[{"@id":1,"@value":"Ann"},{"@ref":1}]}"#);
//!
//! let message: Message = serde_json::from_str(&text)?;
//! assert!(Rc::ptr_eq(&message.names[0], &message.names[1]));
//! # Ok::<(), serde_json::Error>(())
//! ```
//!
//! Each field is a document of its own, with its own ids. It is depth-first, or breadth-first if
//! that would nest too deep for serde_json. The serde format has to be self-describing.

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde_core::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};
use serde_core::ser::{self, Serialize, Serializer};

use crate::impls::serde_field::Tree;
use crate::json::Emitter;
use crate::json::number::Decimal;
use crate::wire::dialect::ejson;
use crate::{Layout, Marshal, Options, Unmarshal};

/// A graph that nests deeper than this is written breadth-first.
const MAX_DEPTH_FIRST_NESTING: usize = 64;
/// serde_json's recursion limit is 128, and the types around the field need some of those levels.
const MAX_NESTING: usize = 120;
/// With `arbitrary_precision`, serde_json hands over a number as a map from this key to its text.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// Gives a graph serde's traits, for where a `with` attribute does not fit.
///
/// ```
/// use graphjson::Embedded;
/// use std::rc::Rc;
///
/// let Embedded(pair): Embedded<[Rc<u8>; 2]> = serde_json::from_str(r#"[{"@id":1,"@value":7},{"@ref":1}]"#)?;
/// assert!(Rc::ptr_eq(&pair[0], &pair[1]));
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Embedded<T>(pub T);

impl<T> Deref for Embedded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Embedded<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Marshal> Serialize for Embedded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(&self.0, serializer)
    }
}

impl<'de, T: Unmarshal> Deserialize<'de> for Embedded<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize(deserializer).map(Self)
    }
}

/// Writes a graph to a serde format.
///
/// # Errors
///
/// As for [`crate::to_string`], and passes on the serializer's.
pub fn serialize<T: Marshal + ?Sized, S: Serializer>(graph: &T, serializer: S) -> Result<S::Ok, S::Error> {
    let text = Options::new().max_pointer_depth(MAX_DEPTH_FIRST_NESTING).to_string(graph);
    if let Some(tree) = text.as_ref().ok().and_then(|text| Tree::parse(text, MAX_DEPTH_FIRST_NESTING).ok()) {
        return Transcoded(&tree).serialize(serializer);
    }
    let text = Options::new().layout(Layout::BreadthFirst).to_string(graph).map_err(ser::Error::custom)?;
    Transcoded(&Tree::parse(&text, MAX_NESTING).map_err(ser::Error::custom)?).serialize(serializer)
}

/// Reads a graph from a serde format.
///
/// # Errors
///
/// As for [`crate::from_str`], and passes on the deserializer's.
pub fn deserialize<'de, T: Unmarshal, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let mut out = Emitter::new(false);
    AsText { out: &mut out, is_element: false }.deserialize(deserializer)?;
    // The error's line and column refer to our copy of the text and not to the user's input, so remove them.
    crate::from_str(out.text()).map_err(|error| de::Error::custom(error.with_position((0, 0))))
}

/// Passes parsed JSON on to any serde serializer.
struct Transcoded<'t>(&'t Tree<'t>);

impl Serialize for Transcoded<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Tree::Null => serializer.serialize_unit(),
            Tree::Boolean(value) => serializer.serialize_bool(*value),
            Tree::Number(number) if let Some(key) = wrapper_key(*number) => {
                serializer.collect_map([(key, number.text)])
            }
            Tree::Number(number) => match (number.is_written_whole(), number.to_integer(), number.to_integer()) {
                (true, Ok(value), _) => serializer.serialize_u64(value),
                (true, _, Ok(value)) => serializer.serialize_i64(value),
                _ => serializer.serialize_f64(number.to_f64()),
            },
            Tree::String(text) => serializer.serialize_str(text),
            Tree::Array(items) => serializer.collect_seq(items.iter().map(Transcoded)),
            Tree::Object(members) => {
                serializer.collect_map(members.iter().map(|(key, value)| (key.as_ref(), Transcoded(value))))
            }
        }
    }
}

/// If `number` would not survive as a `u64`, `i64` or `f64`, the key of the object that wraps its text, as in
/// `{"$numberLong":"18446744073709551616"}`.
fn wrapper_key(number: Decimal<'_>) -> Option<&'static str> {
    let [long, _, double] = ejson::NUMBERS;
    if number.is_written_whole() {
        return (number.to_integer::<u64>().is_err() && number.to_integer::<i64>().is_err()).then_some(long);
    }
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        mantissa.trim_matches(['-', '0', '.']).replace('.', "")
    };
    let mut buffer = zmij::Buffer::new();
    let shortest = buffer.format(number.to_f64());
    (shortest != number.text && digits(shortest) != digits(number.text)).then_some(double)
}

/// Whether some crate in the build has switched on serde_json's `arbitrary_precision` feature.
fn numbers_come_as_maps() -> bool {
    "1e400".parse::<serde_json::Number>().is_ok()
}

/// Writes whatever a deserializer holds as JSON.
struct AsText<'o> {
    out: &'o mut Emitter,
    /// The value is an array element, so a comma may have to come before it.
    is_element: bool,
}

impl<'de> DeserializeSeed<'de> for AsText<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.is_element {
            self.out.item();
        }
        deserializer.deserialize_any(AsText { is_element: false, ..self })
    }
}

macro_rules! scalars {
    ($out:ident, $value:ident: $($method:ident($type:ty) $write:expr;)*) => {$(
        fn $method<E: de::Error>(self, $value: $type) -> Result<(), E> {
            let $out = self.out;
            $write;
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for AsText<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a GraphJson document")
    }

    scalars! { out, value:
        visit_bool(bool) out.raw(if value { "true" } else { "false" });
        visit_i64(i64) out.integer(value);
        visit_u64(u64) out.integer(value);
        visit_i128(i128) out.integer(value);
        visit_u128(u128) out.integer(value);
        visit_str(&str) out.string(value);
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.out.raw(&crate::to_string(&value).map_err(E::custom)?);
        Ok(())
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.out.raw("null");
        Ok(())
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.out.open('[');
        while items.next_element_seed(AsText { out: self.out, is_element: true })?.is_some() {}
        self.out.close(']');
        Ok(())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let mut next = members.next_key::<String>()?;
        // The first member, if it had to be read ahead and turned out to be data.
        let mut first = None;
        // With `arbitrary_precision`, two kinds of map stand for a number: serde_json's own, and the wrapper that
        // `wrapper_key` chose. Both are unwrapped, because a `serde_json::Value` would keep the wrapper as data.
        let may_wrap =
            |key: &mut String| (key == NUMBER_KEY || ejson::NUMBERS.contains(&&**key)) && numbers_come_as_maps();
        if let Some(key) = next.take_if(may_wrap) {
            let mut value = Emitter::new(false);
            members.next_value_seed(AsText { out: &mut value, is_element: false })?;
            next = members.next_key()?;
            let text = value.text().strip_prefix('"').and_then(|text| text.strip_suffix('"'));
            if let (Some(number), None) = (text.and_then(Decimal::parse), &next)
                && (key == NUMBER_KEY || wrapper_key(number) == Some(&key))
            {
                self.out.raw(number.text);
                return Ok(());
            }
            first = Some((key, value));
        }
        self.out.open('{');
        if let Some((key, mut value)) = first {
            self.out.key(&key);
            self.out.raw(value.text());
        }
        while let Some(key) = next {
            self.out.key(&key);
            members.next_value_seed(AsText { out: self.out, is_element: false })?;
            next = members.next_key()?;
        }
        self.out.close('}');
        Ok(())
    }
}
