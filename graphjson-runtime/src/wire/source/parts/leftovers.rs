//! The members that a struct has no field for, which its flattened fields then read.
//!
//! For `struct A { x: u8, #[flatten] b: B }` and `{"y":1,"x":2}`, the reader skips `y`, notes its offsets, and reads
//! `x`. Then it *activates* the leftovers: the next value is made of them, not of the text at the cursor. So `B` reads
//! as usual, and jumps to the value of `y`. No value is buffered, so nothing is rounded and errors keep their position.

use std::borrow::Cow;

pub(crate) struct Leftover<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) key_at: usize,
    value_at: usize,
    /// The member has been read, or is reserved for a later field.
    is_used: bool,
    /// No field names the member, and a map or serde has read it.
    is_rest: bool,
}

impl<'a> Leftover<'a> {
    pub(crate) fn new(key: Cow<'a, str>, key_at: usize, value_at: usize) -> Self {
        Self { key, key_at, value_at, is_used: false, is_rest: false }
    }

    pub(crate) fn value_at(&self) -> usize {
        self.value_at
    }

    pub(crate) fn is_used(&self) -> bool {
        self.is_used
    }

    /// Whether no field has read the member or looked at it.
    pub(crate) fn is_unknown(&self) -> bool {
        !self.is_used && !self.is_rest
    }
}

#[derive(Default)]
pub(crate) struct Leftovers<'a> {
    is_active: bool,
    members: Vec<Leftover<'a>>,
    taken_count: usize,
    /// The offset of the object that has these members.
    start: usize,
    /// The name of the flattened field that is being read. An enum without a tag names its variant under this key.
    field: &'static str,
    /// Some flattened field may take the members that no field names.
    is_open: bool,
}

impl<'a> Leftovers<'a> {
    pub(crate) fn new(start: usize, members: Vec<Leftover<'a>>) -> Self {
        Self { start, members, ..Self::default() }
    }

    /// A copy that does not borrow from the text.
    pub(crate) fn detached(&self) -> Leftovers<'static> {
        let members = self.members.iter().map(|member| Leftover { key: member.key.to_string().into(), ..*member });
        Leftovers { members: members.collect(), ..*self }
    }

    pub(crate) fn into_members(self) -> Vec<Leftover<'a>> {
        self.members
    }

    pub(crate) fn members(&self) -> &[Leftover<'a>] {
        &self.members
    }

    pub(crate) fn start(&self) -> usize {
        self.start
    }

    pub(crate) fn field(&self) -> &'static str {
        self.field
    }

    /// Whether the next value is made of the leftovers.
    #[inline]
    pub(crate) fn is_active(&self) -> bool {
        self.is_active
    }

    pub(crate) fn activate(&mut self, field: &'static str) {
        self.is_active = true;
        self.field = field;
    }

    pub(crate) fn deactivate(&mut self) {
        self.is_active = false;
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn note_open(&mut self) {
        self.is_open = true;
    }

    /// The position of the first unused member whose key `is_wanted`.
    pub(crate) fn find(&self, is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
        self.members.iter().position(|member| !member.is_used && is_wanted(&member.key))
    }

    /// Counts the member at `index` as read, and returns the offset of its value. That value is ordinary text, so the
    /// leftovers are no longer active.
    pub(crate) fn take(&mut self, index: usize) -> usize {
        debug_assert!(!self.members[index].is_used, "each member goes to one field");
        self.members[index].is_used = true;
        self.taken_count += 1;
        self.is_active = false;
        self.members[index].value_at
    }

    pub(crate) fn taken_count(&self) -> usize {
        self.taken_count
    }

    /// Notes that the member at `index` has gone to a map, or to serde.
    pub(crate) fn mark_as_rest(&mut self, index: usize) {
        self.members[index].is_rest = true;
    }

    /// Hides the unused members whose keys are `is_reserved`. Returns what [`Self::release`] needs.
    pub(crate) fn reserve(&mut self, is_reserved: &dyn Fn(&str) -> bool) -> Vec<usize> {
        let mut reserved = Vec::new();
        for (index, member) in self.members.iter_mut().enumerate() {
            if !member.is_used && is_reserved(&member.key) {
                member.is_used = true;
                reserved.push(index);
            }
        }
        reserved
    }

    pub(crate) fn release(&mut self, reserved: Vec<usize>) {
        for index in reserved {
            self.members[index].is_used = false;
        }
    }

    /// Offers again every member that no field names, as serde does. Returns what [`Self::withdraw_rest`] needs.
    pub(crate) fn offer_rest(&mut self) -> Vec<bool> {
        let were_used = self.members.iter().map(|member| member.is_used).collect();
        for member in self.members.iter_mut().filter(|member| member.is_rest) {
            member.is_used = false;
        }
        were_used
    }

    /// With `consumes`, the members that were read since [`Self::offer_rest`] stay used.
    pub(crate) fn withdraw_rest(&mut self, were_used: Vec<bool>, consumes: bool) {
        for (member, was_used) in self.members.iter_mut().zip(were_used) {
            member.is_used = was_used || (member.is_used && consumes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_members() -> Leftovers<'static> {
        Leftovers::new(0, vec![Leftover::new("a".into(), 1, 5), Leftover::new("b".into(), 7, 11)])
    }

    #[test]
    fn a_member_is_taken_once_and_read_as_ordinary_text() {
        let mut leftovers = two_members();
        leftovers.activate("field");
        assert_eq!(leftovers.take(0), 5);
        assert!(!leftovers.is_active());
        assert_eq!(leftovers.find(|_| true), Some(1));
    }

    #[test]
    fn a_reserved_member_is_hidden_until_it_is_released() {
        let mut leftovers = two_members();
        let reserved = leftovers.reserve(&|key| key == "a");
        assert_eq!(leftovers.find(|key| key == "a"), None);
        leftovers.release(reserved);
        assert_eq!(leftovers.find(|key| key == "a"), Some(0));
    }

    #[test]
    fn only_what_a_map_took_is_offered_again() {
        let mut leftovers = two_members();
        leftovers.take(0);
        leftovers.take(1);
        leftovers.mark_as_rest(1);
        let were_used = leftovers.offer_rest();
        assert_eq!(leftovers.find(|_| true), Some(1));
        leftovers.withdraw_rest(were_used, false);
        assert_eq!(leftovers.find(|_| true), None);
    }
}
