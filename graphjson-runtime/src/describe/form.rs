//! The JSON form of a type: what its values are written as, as far as that is known at compile time.

/// The JSON form that a type takes, as far as a reader must know it in advance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Form {
    Null,
    Boolean,
    Integer,
    Float,
    Text,
    Bytes,
    Instant,
    Sequence,
    /// A sequence that the objects inside it may refer back to.
    PointerToSequence,
    Map,
    /// A struct, a trait object, or an enum whose variants all hold data.
    Record,
    /// An enum with both unit variants and others.
    Choice,
    Unknown,
}

impl Form {
    pub(crate) const fn behind_pointer(self) -> Self {
        if matches!(self, Self::Sequence) { Self::PointerToSequence } else { self }
    }

    /// Whether `shallow` leaves a field of this form out.
    pub(crate) fn is_collection(self) -> bool {
        matches!(self, Self::Sequence | Self::PointerToSequence | Self::Map | Self::Bytes)
    }

    /// Whether `flatten` can work. `Text` is let through for enums of unit variants.
    pub const fn may_flatten(self) -> bool {
        matches!(self, Self::Map | Self::Record | Self::Choice | Self::Text | Self::Unknown)
    }

    /// Whether two transparent variants of these forms would be written alike.
    pub const fn clashes_with(self, other: Self) -> bool {
        self.behind_pointer() as u8 == other.behind_pointer() as u8
            && !matches!(self, Self::Record | Self::Choice | Self::Unknown)
    }
}
