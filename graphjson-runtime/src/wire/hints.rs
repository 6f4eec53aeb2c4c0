//! What a `Document` knows about a value beyond its JSON form.
//!
//! JSON cannot tell a set from a list, or a struct from a map. When typed values are written into a `Document`, the
//! writer adds these hints to the text, so that the `Document` can later be sorted and written in any dialect.

bitflags::bitflags! {
    /// Canonical order hashes these bits, so renumbering them would change written text.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Hints: u32 {
        /// The value is behind a pointer, so breadth-first output lists it in the table.
        const POINTER = 1;
        /// A struct or variant, whose members keep their order.
        const RECORD = 1 << 1;
        const VARIANT = 1 << 2;
        const MAP = 1 << 3;
        const SET = 1 << 4;
        /// The order of the items means nothing, so canonical output sorts them.
        const UNORDERED = 1 << 5;
        const INTEGER_KEYS = 1 << 6;
        /// The map's key type fits an `i32`.
        const NARROW_KEYS = 1 << 7;
        /// A unit variant. Its discriminant is stored beside the hints.
        const CONSTANT = 1 << 8;
        const DURATION = 1 << 9;
        /// An EJSON custom type.
        const CUSTOM = 1 << 10;
        /// An EJSON regular expression.
        const PATTERN = 1 << 11;
        /// A Falcor error.
        const FAILURE = 1 << 12;
        /// Text that ends in a time of day, whose precision a peer may not keep.
        const CLOCK = 1 << 13;
        /// The map's keys are `i16`s.
        const SHORT_KEYS = 1 << 14;
        /// The map's keys are `i8`s.
        const BYTE_KEYS = 1 << 15;
        /// The target dialect cannot give the value an id, because of the value's Rust type.
        const NO_ID = 1 << 16;
    }
}

impl Hints {
    pub(crate) const NONE: Self = Self::empty();
    /// A string with exactly these two hints is the name of an external. No other value has both.
    pub(crate) const EXTERNAL: Self = Self::PATTERN.union(Self::CLOCK);

    /// These hints if `condition` holds, and otherwise none.
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// The hints that still hold after the user has changed the value.
    pub(crate) fn after_editing(self) -> Self {
        let keys = Self::INTEGER_KEYS | Self::NARROW_KEYS | Self::SHORT_KEYS | Self::BYTE_KEYS;
        self.difference(keys | Self::CONSTANT | Self::DURATION | Self::CLOCK)
    }

    /// Combines the hints and a discriminant into the one number that the `Hints` marker holds.
    pub(crate) fn pack(self, discriminant: i128) -> i128 {
        discriminant.wrapping_shl(u32::BITS) | i128::from(self.bits())
    }

    pub(crate) fn unpack(packed: i128) -> (Self, i128) {
        (Self::from_bits_retain(packed as u32), packed >> u32::BITS)
    }
}
