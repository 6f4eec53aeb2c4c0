//! The keys of maps, as far as they are text or integers.

use std::borrow::Cow;

use crate::wire::Hints;

/// A map's key that an object can hold.
#[doc(hidden)]
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum MapKey<'a> {
    Text(&'a str),
    Printed(String),
    Character(char),
    /// An integer whose type fits 32 bits, signed.
    Narrow(i32),
    Short(i16),
    Byte(i8),
    Signed(i128),
    Unsigned(u128),
}

impl<'a> MapKey<'a> {
    #[inline]
    pub(super) fn hints(&self) -> Hints {
        match self {
            Self::Text(_) | Self::Printed(_) | Self::Character(_) => Hints::NONE,
            Self::Narrow(_) => Hints::INTEGER_KEYS | Hints::NARROW_KEYS,
            Self::Short(_) => Hints::INTEGER_KEYS | Hints::SHORT_KEYS,
            Self::Byte(_) => Hints::INTEGER_KEYS | Hints::BYTE_KEYS,
            Self::Signed(_) | Self::Unsigned(_) => Hints::INTEGER_KEYS,
        }
    }

    #[inline]
    pub(super) fn integer(&self) -> Option<i64> {
        match *self {
            Self::Text(_) | Self::Printed(_) | Self::Character(_) => None,
            Self::Narrow(key) => Some(key.into()),
            Self::Short(key) => Some(key.into()),
            Self::Byte(key) => Some(key.into()),
            Self::Signed(key) => key.try_into().ok(),
            Self::Unsigned(key) => key.try_into().ok(),
        }
    }

    pub(super) fn text(self) -> Cow<'a, str> {
        if let Self::Text(text) = self { text.into() } else { self.with_text(str::to_owned).into() }
    }

    pub(super) fn with_text<T>(self, use_text: impl FnOnce(&str) -> T) -> T {
        let (mut digits, mut character) = (itoa::Buffer::new(), [0; 4]);
        use_text(match self {
            Self::Text(text) => text,
            Self::Printed(ref text) => text,
            Self::Character(key) => key.encode_utf8(&mut character),
            Self::Narrow(key) => digits.format(key),
            Self::Short(key) => digits.format(key),
            Self::Byte(key) => digits.format(key),
            Self::Signed(key) => digits.format(key),
            Self::Unsigned(key) => digits.format(key),
        })
    }
}
