//! The members that a struct did not know, which its flattened fields share out.

use std::borrow::Cow;

/// A member that was passed over for now. Its value is read in place later, so nothing is rounded.
pub(crate) struct Leftover<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) key_at: usize,
    pub(crate) value_at: usize,
    /// It has been read, or is being kept for another field.
    pub(crate) is_used: bool,
    /// No field names it, and a map or serde has read it.
    pub(crate) is_rest: bool,
}

#[derive(Default)]
pub(crate) struct Flattened<'a> {
    /// The next value is to be made of these members, not of the text at the cursor.
    pub(crate) is_active: bool,
    pub(crate) members: Vec<Leftover<'a>>,
    pub(crate) used: usize,
    /// The offset of the object that they belong to.
    pub(crate) start: usize,
    /// The name of the flattened field, under which an enum names its variant.
    pub(crate) field: &'static str,
    /// Some flattened field may take the members that no field names.
    pub(crate) is_open: bool,
}

impl<'a> Flattened<'a> {
    pub(crate) fn detached(&self) -> Flattened<'static> {
        let members = self.members.iter().map(|member| Leftover { key: member.key.to_string().into(), ..*member });
        Flattened { members: members.collect(), ..*self }
    }

    pub(crate) fn members(&self) -> &[Leftover<'a>] {
        &self.members
    }

    pub(crate) fn members_mut(&mut self) -> &mut [Leftover<'a>] {
        &mut self.members
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn note_open(&mut self) {
        self.is_open = true;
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
