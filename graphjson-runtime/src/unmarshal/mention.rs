//! Reads the markers at a pointer's position, and turns ids into the keys of slots.

use super::collection::misplaced_marker;
use super::objects::Slot;
use super::reader::{Pass, Reader};
use crate::describe::Form;
use crate::error::Result;
use crate::wire::dialect::Marker;
use crate::wire::{Id, compact_reference, is_dense};

/// What stands at a pointer's position.
pub(super) enum Mention {
    Reference(u32),
    /// `content_at` is where the target stands, if that is inside a wrapper.
    Definition {
        key: Option<u32>,
        content_at: Option<usize>,
    },
}

impl<'a> Reader<'a> {
    /// Reads a reference, or looks at the markers of a definition.
    #[inline]
    pub(super) fn mention(&mut self, form: Form) -> Result<Mention> {
        let at = self.cursor.at;
        if let Some((id, length)) = compact_reference(self.cursor.rest()).filter(|_| self.standard) {
            self.cursor.at += length;
            return self.key_of(&Id::Number(id), at).map(Mention::Reference);
        }
        self.other_mention(form)
    }

    #[inline(never)]
    fn other_mention(&mut self, form: Form) -> Result<Mention> {
        const ANONYMOUS: Mention = Mention::Definition { key: None, content_at: None };
        let start = self.cursor.at;
        if self.cursor.byte() != b'{' || start == self.claim.object_at {
            let is_id = match self.cursor.byte() {
                b'"' => form == Form::Record,
                _ => matches!(form, Form::Record | Form::Choice) && self.cursor.at_number(),
            };
            if is_id && self.has_bare_references() {
                let id = Id::read(&mut self.cursor)?;
                return self.key_of(&id, start).map(Mention::Reference);
            }
            return Ok(ANONYMOUS);
        }
        if let Some((key, entry)) = self.index.and_then(|index| index.at(start)) {
            let has_id = entry.markers.has(Marker::Id);
            return Ok(Mention::Definition {
                key: has_id.then_some(key),
                content_at: self.wrapped_content(start, has_id)?,
            });
        }
        if self.standard
            && let Some(id) = self.compact_markers()
        {
            let key = id.map(|id| self.key_of(&Id::Number(id), start)).transpose()?;
            return Ok(Mention::Definition { key, content_at: None });
        }
        let head = self.head(start)?;
        if let (Some(id), Some(end)) = (&head.reference, head.end) {
            self.cursor.at = end;
            return self.key_of(id, start).map(Mention::Reference);
        }
        let content_at = if head.value_at.is_some() { self.wrapped_content(start, head.id.is_some())? } else { None };
        let Some((id, id_at)) = head.id else { return Ok(Mention::Definition { key: None, content_at }) };
        self.claim.id_at = id_at;
        Ok(Mention::Definition { key: Some(self.key_of(&id, start)?), content_at })
    }

    /// The id, if any, of an object that begins as we write a struct: type, id, and then data.
    fn compact_markers(&mut self) -> Option<Option<u64>> {
        let mut ahead = self.cursor.moved_to(self.cursor.at + 1);
        let has_type = ahead.eat_exactly("\"@type\":") && ahead.byte() == b'"' && ahead.plain_string().is_some();
        let before_id = ahead.at;
        let mut id = None;
        if (!has_type || ahead.eat_exactly(",")) && ahead.eat_exactly("\"@id\":") {
            let id_at = ahead.at;
            id = Some(ahead.plain_unsigned()?);
            (self.claim.id_at, self.claim.member) = (id_at, (before_id, ahead.at));
            ahead.eat_exactly(",");
        }
        let at_data = matches!(ahead.rest(), [b'"', letter, ..] if !matches!(letter, b'@' | b'\\'));
        at_data.then_some(id)
    }

    /// Where the content of the wrapper at `start` is, if the wrapper is a pointer's own.
    pub(super) fn wrapped_content(&mut self, start: usize, has_id: bool) -> Result<Option<usize>> {
        if self.index.and_then(|index| index.at(start)).is_some_and(|(_, entry)| !entry.markers.has(Marker::Value)) {
            return Ok(None);
        }
        let head = self.head(start)?;
        let is_own = match &head.type_name {
            Some(name) => !head.is_custom && self.is_wrapper_name(name),
            // Around `null` and without an id, it is an `Option`'s.
            None => has_id || !self.at_wrapped_null(self.cursor.moved_to(start)),
        };
        if head.value_at.is_some() && head.items_at.or(head.keys_at).is_some() {
            return Err(misplaced_marker(start));
        }
        Ok(head.value_at.filter(|_| is_own))
    }

    /// The slot of the object that `id`, met in the object at offset `at`, names.
    #[inline]
    fn key_of(&mut self, id: &Id<'a>, at: usize) -> Result<u32> {
        match (self.index, id) {
            (Some(index), _) => index.find(id, at),
            (None, &Id::Number(id))
                if id < self.objects.slots.len() as u64 && self.root.unclaimed.is_none_or(|root| root.0 != id) =>
            {
                Ok(id as u32)
            }
            (None, _) => self.new_streamed_key(id, at),
        }
    }

    fn new_streamed_key(&mut self, id: &Id<'a>, at: usize) -> Result<u32> {
        let id = match *id {
            Id::Number(id) if is_dense(id, self.objects.count() + self.scope.pointer_depth as usize) => id,
            _ => return Err(self.retry_in(Pass::Indexed)),
        };
        if let Some((_, root_at)) = self.root.unclaimed.take_if(|root| root.0 == id)
            && root_at != at
        {
            return Err(self.retry_in(Pass::Indexed));
        }
        self.objects.slots.resize(self.objects.slots.len().max(id as usize + 1), Slot::default());
        Ok(id as u32)
    }
}
