//! The keys of maps that are text or integers, and the canonical order of such keys.

use std::borrow::Cow;

use crate::marshal::writer::Writer;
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
        let mut digits = itoa::Buffer::new();
        let mut character = [0; 4];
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

impl Writer<'_> {
    /// Whether a collection with these `hints` has to be sorted before it is written.
    #[inline]
    pub(super) fn has_to_sort(&self, hints: Hints) -> bool {
        self.settings().canonical && hints.contains(Hints::UNORDERED)
    }

    /// Returns the positions of `keys` in canonical order, and the hints for the sorted collection. If some key is
    /// neither text nor an integer, only a `Document` can sort them.
    pub(super) fn sort(
        &mut self,
        hints: Hints,
        keys: &mut dyn Iterator<Item = Option<MapKey<'_>>>,
    ) -> (Vec<usize>, Hints) {
        let mut keys = Vec::from_iter(keys.zip(0..));
        if keys.len() > 1 && keys.iter().any(|(key, _)| key.is_none()) {
            self.leave_to_document();
        }
        keys.sort_unstable();
        let hints = if self.settings().purpose.is_capture() { hints } else { hints.difference(Hints::UNORDERED) };
        (keys.into_iter().map(|(_, position)| position).collect(), hints)
    }

    /// Call this as a container begins. If canonical output needs it sorted and it is not, the write goes by way of a
    /// `Document`. Only structs and sorted maps count as sorted objects.
    #[inline]
    pub(super) fn check_sorted(&mut self, hints: Hints, is_object: bool) {
        let is_unordered =
            || hints.contains(Hints::UNORDERED) || (is_object && !hints.intersects(Hints::RECORD | Hints::MAP));
        if self.settings().canonical && is_unordered() {
            self.leave_to_document();
        }
    }
}
