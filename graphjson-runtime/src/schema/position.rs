//! What the pointers, options and variants around a value may ask of it.

/// More `Some`s than this around a `null` are not told apart, so that a type inside itself has few places.
pub(super) const MAX_SOMES: u8 = 3;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct SchemaPosition {
    /// It is the target of a pointer, or the root before a table, and so may have an id.
    pub(super) has_identity: bool,
    /// Whether the position leaves its type unsaid.
    pub(super) needs_type_name: Presence,
    /// Something around it has named its type.
    pub(super) is_named: bool,
    /// The name that it was registered under.
    pub(super) name: Option<&'static str>,
    pub(super) somes: u8,
    pub(super) role: TableRole,
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Presence {
    #[default]
    Never,
    Sometimes,
    Always,
}

/// Where the target of a pointer stands in a breadth-first document.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum TableRole {
    /// In the table, unless it is a scalar.
    #[default]
    Ordinary,
    /// The root stays in place, and so may its elements, which the table may follow.
    Root,
    Element,
    /// In place, in every list and map of an `inline` field.
    Inline,
}

impl Presence {
    pub(super) fn always_if(condition: bool) -> Self {
        if condition { Self::Always } else { Self::Never }
    }

    pub(super) fn or(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

impl SchemaPosition {
    pub(super) fn needing_type_name(self, needs_type_name: Presence) -> Self {
        Self { needs_type_name: self.needs_type_name.or(needs_type_name), ..self }
    }

    /// The place of the members of a map that stands here.
    pub(super) fn member(self) -> Self {
        Self {
            role: if self.role == TableRole::Inline { TableRole::Inline } else { TableRole::Ordinary },
            ..Self::default()
        }
    }

    pub(super) fn element(self) -> Self {
        if self.role == TableRole::Root { Self { role: TableRole::Element, ..Self::default() } } else { self.member() }
    }
}
