//! What the pointers, options and variants around a value add to the way in which it is written.

/// The count of `Some`s stops here, so that a recursive type has a finite number of positions.
pub(super) const MAX_SOMES: u8 = 3;

/// The counterpart of the writer's position, for all the values that can occur in one spot.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct SchemaPosition {
    /// The value may have an `@id`, because it is the target of a pointer or the root before a table.
    pub(super) has_identity: bool,
    /// Whether the value needs a `@type`, because the Rust type of the position does not decide it.
    pub(super) needs_type_name: Presence,
    /// A tag or a wrapper around the value stands for its type, so `TypeNames::Always` adds no `@type`.
    pub(super) is_named: bool,
    /// The registered name that replaces the type's own path.
    pub(super) name: Option<&'static str>,
    /// How many `Some`s are directly around the value.
    pub(super) somes: u8,
    pub(super) role: TableRole,
}

/// In how many of the values something is written.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Presence {
    #[default]
    Never,
    Sometimes,
    Always,
}

/// Decides whether the target of a pointer is written in place or in the table of a breadth-first document.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum TableRole {
    /// The target goes in the table, unless it is a scalar.
    #[default]
    Ordinary,
    /// The root is written in place. If it is an array, the table's entries may follow its elements.
    Root,
    /// An element of the top-level array, which may be written in place.
    Element,
    /// An `inline` field, or an item at any depth of its lists and maps. The target is written in place.
    Inline,
}

impl Presence {
    pub(super) fn always_if(condition: bool) -> Self {
        if condition { Self::Always } else { Self::Never }
    }

    /// The more frequent of the two.
    pub(super) fn or(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

impl SchemaPosition {
    pub(super) fn needing_type_name(self, needs_type_name: Presence) -> Self {
        Self { needs_type_name: self.needs_type_name.or(needs_type_name), ..self }
    }

    /// The position of the keys and values of a map in this position.
    pub(super) fn member(self) -> Self {
        Self {
            role: if self.role == TableRole::Inline { TableRole::Inline } else { TableRole::Ordinary },
            ..Self::default()
        }
    }

    /// The position of the elements of an array in this position.
    pub(super) fn element(self) -> Self {
        if self.role == TableRole::Root { Self { role: TableRole::Element, ..Self::default() } } else { self.member() }
    }
}
