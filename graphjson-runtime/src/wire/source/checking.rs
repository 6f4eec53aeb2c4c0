//! Puts the source in the state that a read would have reached, for one value in the middle of the text.
//!
//! Only `unmarshal/ambiguities.rs` uses this, when the writer asks how one of its values reads back.

use std::mem;

use super::parts::Leftover;
use super::state::Source;
use crate::error::Result;
use crate::hash::HashSet;

impl<'a> Source<'a> {
    /// Makes the string at the cursor the key of a member.
    pub(crate) fn treat_as_key(&mut self) {
        let offset = self.offset();
        self.scanner.set_key_offset(offset);
    }

    /// Moves to the value of the member `key` of the object at the cursor.
    pub(crate) fn move_to_member(&mut self, key: &str) -> Result<()> {
        if let Some(member) = self.all_members()?.iter().find(|member| member.key == key) {
            self.scanner.seek(member.value_at());
        }
        Ok(())
    }

    /// Hides the data members of the object at the cursor, as if they were tags, except those with one of these `keys`.
    pub(crate) fn hide_members_but(&mut self, keys: &[String]) -> Result<()> {
        let shown: HashSet<&str> = keys.iter().map(String::as_str).collect();
        for member in self.all_members()? {
            if !shown.contains(&*member.key) && self.settings.markers.of_key(&member.key).is_none() {
                self.envelopes.hide_tag(member.key_at);
            }
        }
        Ok(())
    }

    /// The members of the object at the cursor that have one of these `keys`.
    pub(crate) fn members_among(&mut self, keys: &[String]) -> Result<Vec<Leftover<'a>>> {
        let wanted: HashSet<&str> = keys.iter().map(String::as_str).collect();
        let mut members = self.all_members()?;
        members.retain(|member| wanted.contains(&*member.key));
        Ok(members)
    }

    pub(crate) fn at_object_with_id(&mut self) -> Result<bool> {
        Ok(self.at_object() && self.head(self.scanner.position())?.id.is_some())
    }

    fn all_members(&mut self) -> Result<Vec<Leftover<'a>>> {
        let start = self.offset();
        let mut cursor = self.scanner.cursor_at(start + 1);
        let mut is_first = true;
        let mut members = Vec::new();
        while cursor.next_member(mem::take(&mut is_first))? {
            let key_at = cursor.at;
            let key = cursor.key()?;
            members.push(Leftover::new(key, key_at, cursor.token_start()));
            cursor = self.skipped(cursor)?;
        }
        Ok(members)
    }
}
