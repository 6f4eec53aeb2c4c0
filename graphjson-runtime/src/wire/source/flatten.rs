//! Moves among the [`Leftovers`] of a struct that has flattened fields.

use std::borrow::Cow;
use std::mem;

use super::parts::{Leftover, Leftovers};
use super::state::Source;
use crate::describe::Tagging;
use crate::error::{Error, ErrorKind, Result};

impl<'a> Source<'a> {
    pub(crate) fn leftovers(&mut self) -> &mut Leftovers<'a> {
        &mut self.leftovers
    }

    /// Whether the next value is made of leftover members, not of the text at the cursor.
    #[inline]
    pub(crate) fn is_flattening(&self) -> bool {
        self.leftovers.is_active()
    }

    #[inline]
    pub(crate) fn refuse_flattening(&self) -> Result<()> {
        if self.is_flattening() { Err(cannot_flatten(self.scanner.position())) } else { Ok(()) }
    }

    /// Runs `read` with `members` as the leftovers of the object at `start`, and then returns to the current offset.
    /// `source` leads from the caller's `state` to the source inside it.
    pub(crate) fn with_leftovers<S, T>(
        state: &mut S,
        source: fn(&mut S) -> &mut Self,
        (start, members): (usize, &mut Vec<Leftover<'a>>),
        read: impl FnOnce(&mut S) -> T,
    ) -> T {
        let resume = source(state).scanner.position();
        let enclosing = mem::replace(&mut source(state).leftovers, Leftovers::new(start, mem::take(members)));
        let outcome = read(state);
        *members = mem::replace(&mut source(state).leftovers, enclosing).into_members();
        source(state).scanner.seek(resume);
        outcome
    }

    /// Makes the leftovers the next value, for the flattened field called `field`.
    pub(crate) fn begin_flattened(&mut self, field: &'static str) {
        self.leftovers.activate(field);
        self.scanner.seek(self.leftovers.start());
    }

    pub(crate) fn end_flattened(&mut self) {
        self.leftovers.deactivate();
        self.scanner.seek(self.leftovers.start());
    }

    /// Moves to the key of the leftover at `index`, to read that key as a value.
    pub(crate) fn move_to_leftover_key(&mut self, index: usize) {
        let key_at = self.leftovers.members()[index].key_at;
        self.scanner.set_key_offset(key_at);
        self.scanner.seek(key_at);
    }

    /// Moves to the value of the leftover at `index`, and counts it as used.
    pub(crate) fn take_leftover(&mut self, index: usize) {
        self.scanner.seek(self.leftovers.take(index));
    }

    /// Takes the first unused leftover that has one of these `keys`. Returns whether there is one.
    pub(crate) fn take_leftover_named(&mut self, keys: &[&str]) -> bool {
        let Some(index) = self.leftovers.find(|key| keys.contains(&key)) else { return false };
        self.take_leftover(index);
        true
    }

    /// The value of the unused leftover `key` if that is a string, and an empty string for any other value.
    pub(crate) fn leftover_text(&self, key: &str) -> Option<Cow<'a, str>> {
        let index = self.leftovers.find(|other| other == key)?;
        let mut value = self.scanner.cursor_at(self.leftovers.members()[index].value_at());
        Some(if value.byte() == b'"' { value.string().unwrap_or_default() } else { Cow::default() })
    }

    /// Like [`Self::tag`], among the leftovers. An external tag is the first key that `is_variant`.
    pub(crate) fn leftover_tag(
        &mut self,
        tagging: Tagging,
        is_variant: impl Fn(&str) -> bool,
    ) -> Result<Option<(Cow<'a, str>, usize)>> {
        let members = self.leftovers.members();
        let name_at = match tagging {
            Tagging::Internal(tag) | Tagging::Adjacent(tag, _) => {
                self.leftovers.find(|key| key == tag).map(|index| members[index].value_at())
            }
            Tagging::External | Tagging::Untagged => self.leftovers.find(is_variant).map(|index| members[index].key_at),
        };
        let Some(at) = name_at else { return Ok(None) };
        let mut name = self.scanner.cursor_at(at);
        if name.byte() == b'"' { Ok(Some((name.string()?, at))) } else { Ok(None) }
    }
}

#[cold]
fn cannot_flatten(at: usize) -> Error {
    let message = "a pointer or trait object cannot be flattened; remove `flatten` from its field";
    Error::at(ErrorKind::TypeMismatch, at, message)
}
