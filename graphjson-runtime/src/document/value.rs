//! The values of a document, and the ids by which they name each other.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, quoted};
use crate::json::number::{Decimal, non_finite};

/// Names one value of a [`Document`](super::Document). Two places share a value exactly when their ids are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(super) u32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One value of a [`Document`](super::Document).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `null`.
    #[default]
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A number, with every digit it was written with.
    Number(Number),
    /// Text.
    String(String),
    /// An instant, in nanoseconds since 1970-01-01T00:00:00Z.
    Date(i128),
    /// Binary data.
    Bytes(Vec<u8>),
    /// A sequence.
    List(Vec<NodeId>),
    /// A struct, or a map with text for keys. Any key is data here, even `"@ref"`.
    Object(Vec<(Arc<str>, NodeId)>),
    /// A map with any values for keys.
    Map(Vec<(NodeId, NodeId)>),
    /// One value inside another, as in `{"@type":…,"@value":…}`.
    Boxed(NodeId),
}

impl Value {
    /// The values that this one holds, in order. A map gives each key and then its value.
    pub fn children(&self) -> impl Iterator<Item = NodeId> {
        // At most one of these slices is filled. Chaining all three gives every variant the same iterator type.
        let mut items: &[NodeId] = &[];
        let mut members: &[(Arc<str>, NodeId)] = &[];
        let mut pairs: &[(NodeId, NodeId)] = &[];
        match self {
            Self::List(list) => items = list,
            Self::Boxed(content) => items = std::slice::from_ref(content),
            Self::Object(object) => members = object,
            Self::Map(map) => pairs = map,
            _ => {}
        }
        let members = members.iter().map(|(_, member)| *member);
        items.iter().copied().chain(members).chain(pairs.iter().flat_map(|&(key, value)| [key, value]))
    }

    /// Whether it is of a kind that holds no other values.
    pub fn is_scalar(&self) -> bool {
        !matches!(self, Self::List(_) | Self::Object(_) | Self::Map(_) | Self::Boxed(_))
    }

    /// The text, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The number, if it is one.
    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The value as an object's key, if it is a string, a number or a boolean.
    pub(super) fn as_key(&self) -> Option<&str> {
        match self {
            Self::Boolean(value) => Some(if *value { "true" } else { "false" }),
            Self::Number(number) => Some(number.as_str()),
            other => other.as_str(),
        }
    }
}

/// A number, kept as its text so that no digit is lost.
///
/// ```
/// use graphjson::Number;
///
/// let number: Number = "1e3".parse()?;
/// assert_eq!((number.as_str(), number.as_i128(), number.to_f64()), ("1e3", Some(1000), 1000.0));
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(pub(super) Box<str>);

impl Number {
    /// JSON's text for it, or `NaN`, `Infinity` or `-Infinity`.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The value, if it is whole and in range.
    pub fn as_i128(&self) -> Option<i128> {
        self.decimal()?.to_integer().ok()
    }

    /// The value, if it is whole and in range.
    pub fn as_u128(&self) -> Option<u128> {
        self.decimal()?.to_integer().ok()
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.decimal().map(Decimal::to_f64).or_else(|| non_finite(&self.0)).unwrap_or(f64::NAN)
    }

    /// The parsed number, or `None` for NaN and the infinities.
    pub(crate) fn decimal(&self) -> Option<Decimal<'_>> {
        Decimal::parse(&self.0)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if Decimal::parse(text).is_none() && non_finite(text).is_none() {
            return Err(Error::new(ErrorKind::InvalidValue, format_args!("{} is not a JSON number", quoted(text))));
        }
        Ok(Self(text.into()))
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        let mut buffer = zmij::Buffer::new();
        let text = match value {
            f64::INFINITY => "Infinity",
            f64::NEG_INFINITY => "-Infinity",
            _ => buffer.format(value),
        };
        Self(text.into())
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Self(itoa::Buffer::new().format(value).into())
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl<T: Into<Number>> From<T> for Value {
    fn from(number: T) -> Self {
        Self::Number(number.into())
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Boolean(value)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::String(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}
