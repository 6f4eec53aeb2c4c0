//! The members that a struct did not know, which its flattened fields share out.

use std::borrow::Cow;

/// A member that was passed over for now. Its value is read in place later, so nothing is rounded.
pub(crate) struct Leftover<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) key_at: usize,
    pub(super) value_at: usize,
    pub(crate) is_used: bool,
}

#[derive(Default)]
pub(crate) struct Flattened<'a> {
    /// The next value is to be made of these members, not of the text at the cursor.
    pub(super) is_active: bool,
    pub(super) members: Vec<Leftover<'a>>,
    pub(super) used: usize,
    /// The offset of the object that they belong to.
    pub(super) start: usize,
    /// The name of the flattened field, under which an enum names its variant.
    pub(super) field: &'static str,
}

impl<'a> Flattened<'a> {
    pub(crate) fn detached(&self) -> Flattened<'static> {
        let members = self.members.iter().map(|member| Leftover { key: member.key.to_string().into(), ..*member });
        Flattened { members: members.collect(), ..*self }
    }

    pub(crate) fn members(&self) -> &[Leftover<'a>] {
        &self.members
    }

    pub(crate) fn used(&self) -> usize {
        self.used
    }

    pub(crate) fn start(&self) -> usize {
        self.start
    }

    pub(crate) fn field(&self) -> &'static str {
        self.field
    }
}
