//! What a `Document` knows about a value beyond its JSON form.

use std::ops::BitOr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Hints(pub(crate) u32);

impl Hints {
    pub(crate) const NONE: Self = Self(0);
    /// It stands behind a pointer, so breadth-first output lists it in the table.
    pub(crate) const POINTER: Self = Self(1);
    /// It is a struct or variant, whose members keep their order.
    pub(crate) const RECORD: Self = Self(1 << 1);
    pub(crate) const VARIANT: Self = Self(1 << 2);
    pub(crate) const MAP: Self = Self(1 << 3);
    pub(crate) const SET: Self = Self(1 << 4);
    /// The order of its items means nothing, so canonical output sorts them.
    pub(crate) const UNORDERED: Self = Self(1 << 5);
    pub(crate) const INTEGER_KEYS: Self = Self(1 << 6);
    /// Its integer keys fit 32 bits, signed.
    pub(crate) const NARROW_KEYS: Self = Self(1 << 7);
    /// It is a unit variant, and comes with a discriminant.
    pub(crate) const CONSTANT: Self = Self(1 << 8);
    pub(crate) const DURATION: Self = Self(1 << 9);
    /// It is an EJSON custom type.
    pub(crate) const CUSTOM: Self = Self(1 << 10);
    /// It is an EJSON regular expression.
    pub(crate) const PATTERN: Self = Self(1 << 11);
    /// It is a Falcor error.
    pub(crate) const FAILURE: Self = Self(1 << 12);
    /// It is text that ends in a time of day, whose precision a peer may not keep.
    pub(crate) const CLOCK: Self = Self(1 << 13);
    /// Its integer keys are `i16`s, or `i8`s.
    pub(crate) const SHORT_KEYS: Self = Self(1 << 14);
    pub(crate) const BYTE_KEYS: Self = Self(1 << 15);

    /// The dialect that it is going to be written in cannot give it an id, because of its Rust type.
    pub(crate) const NO_ID: Self = Self(1 << 16);

    /// A string with exactly these is the name of an external. No other value has both.
    pub(crate) const EXTERNAL: Self = Self(Self::PATTERN.0 | Self::CLOCK.0);

    pub(crate) fn has(self, any: Self) -> bool {
        self.0 & any.0 != 0
    }

    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The hints that hold whatever the value is changed to.
    pub(crate) fn after_editing(self) -> Self {
        let keys = Self::INTEGER_KEYS | Self::NARROW_KEYS | Self::SHORT_KEYS | Self::BYTE_KEYS;
        Self(self.0 & !(keys | Self::CONSTANT | Self::DURATION | Self::CLOCK).0)
    }

    /// The hints and a discriminant as the one number that the `Hints` marker holds.
    pub(crate) fn pack(self, discriminant: i128) -> i128 {
        discriminant.wrapping_shl(u32::BITS) | i128::from(self.0)
    }

    pub(crate) fn unpack(packed: i128) -> (Self, i128) {
        (Self(packed as u32), packed >> u32::BITS)
    }
}

impl BitOr for Hints {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
