//! Values that stand somewhere else: inside a wrapper, or at the end of a reference.

use super::head::Head;
use super::reader::{NOWHERE, Pass, Reader, yielding};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::wire::Id;

pub(super) type Read<'r, 'a> = &'r mut dyn FnMut(&mut Reader<'a>) -> Result<()>;

impl<'a> Reader<'a> {
    /// Calls `again` on the value that the reference or wrapper at the cursor stands for. Anything
    /// else there is not what was `expected`.
    #[cold]
    pub(crate) fn indirectly<T>(&mut self, expected: &str, mut again: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        yielding(|value| self.indirect(expected, &mut |reader| again(reader).map(|read| *value = Some(read))))
    }

    pub(super) fn indirect(&mut self, expected: &str, again: Read<'_, 'a>) -> Result<()> {
        if self.cursor.peek() != b'{' {
            return Err(self.mismatch(expected));
        }
        let head = self.head(self.cursor.at)?;
        if head.reference.is_none() && (head.keys_at.is_some() || head.value_at.or(head.items_at).is_none()) {
            return Err(self.mismatch(expected));
        }
        let names_collection = head.items_at.is_some() && self.lenient().typed_collections;
        if let Some(name) = head.type_name.as_deref().filter(|name| !names_collection && !self.is_wrapper_name(name)) {
            let message = format_args!("expected {expected}, found a value of the type {}", quoted(name));
            return Err(Error::at(ErrorKind::TypeMismatch, head.type_at, message));
        }
        self.through(&head, again)
    }

    /// Calls `read` on what `head`, a reference or a wrapper, stands for.
    pub(super) fn through(&mut self, head: &Head<'a>, read: Read<'_, 'a>) -> Result<()> {
        if let (Some(id), Some(end)) = (&head.reference, head.end) {
            return self.copy(id, head.start, end, read);
        }
        self.admit_id(head)?;
        match (head.value_at, head.items_at) {
            (Some(at), None) => {
                self.cursor.at = at;
                self.level(&mut *read)?;
            }
            (None, Some(at)) if self.cursor.moved_to(at).byte() == b'[' => {
                self.cursor.at = at;
                read(self)?;
            }
            _ => {
                let message = "a wrapper holds either one value or an array of items; correct this one";
                return Err(Error::at(ErrorKind::MalformedMarker, head.start, message));
            }
        }
        match head.end {
            Some(end) if head.is_custom => self.cursor.at = end,
            _ => self.leave_wrapper(head.start)?,
        }
        Ok(())
    }

    /// Without an index, only a pointer can make note of an id.
    pub(super) fn admit_id(&mut self, head: &Head<'a>) -> Result<()> {
        match head.id {
            Some((_, at)) if at != self.claim.id_at => self.index().map(drop),
            _ => Ok(()),
        }
    }

    /// Moves past the end of the wrapper at `start`, whose content has just been read.
    pub(super) fn leave_wrapper(&mut self, start: usize) -> Result<()> {
        match self.index.and_then(|index| index.at(start)).filter(|(_, entry)| entry.markers != Default::default()) {
            Some((_, entry)) if !entry.has_data => self.cursor.at = entry.end,
            None if !self.cursor.next_member(false)? => {}
            _ => {
                let message = "a wrapper has other members beside its content, which would be lost; remove them";
                return Err(Error::at(ErrorKind::MalformedMarker, start, message));
            }
        }
        Ok(())
    }

    /// Reads the object that a bare id names, if the dialect has those and one is next.
    pub(super) fn copy_by_bare_id(&mut self, read: Read<'_, 'a>) -> Result<bool> {
        if !self.has_bare_references() || !(self.cursor.at_number() || self.cursor.byte() == b'"') {
            return Ok(false);
        }
        let start = self.cursor.at;
        let id = Id::read(&mut self.cursor)?;
        self.copy(&id, start, self.cursor.at, read).map(|()| true)
    }

    /// Reads a referred object once more, for a position that owns its value.
    fn copy(&mut self, id: &Id<'a>, start: usize, end: usize, read: Read<'_, 'a>) -> Result<()> {
        let index = self.index()?;
        let entry = index.entries[index.find(id, start)? as usize];
        // A planned pass repeats what the rehearsal has already paid for.
        if !matches!(self.pass, Pass::Planned(_)) {
            self.copied_bytes += entry.end - entry.start;
            if self.copied_bytes.saturating_sub(self.cursor.text.len()) > self.settings.limits.copied_bytes {
                return Err(self.settings.limits.copies_error().or_at(start));
            }
        }
        // Looking only now and then finds every loop, and keeps deep copies linear.
        let open = &self.copies[self.scope.first_copy as usize..];
        if open.len().is_power_of_two() && open.contains(&entry.start) {
            let message = format_args!(
                "the object {id} contains itself, but its Rust type owns its parts; hold them through Rc, Arc or Weak"
            );
            return Err(Error::at(ErrorKind::ImpossibleCycle, start, message));
        }
        self.copies.push(entry.start);
        (self.cursor.at, self.claim.object_at) = (entry.start, NOWHERE);
        read(self).map_err(|error| self.blame_reference(error, start, entry.start))?;
        self.copies.pop();
        self.cursor.at = end;
        Ok(())
    }

    /// If `error` says that the object at `target` is of the wrong type, the fault is the reference's.
    #[cold]
    pub(super) fn blame_reference(&mut self, error: Error, at: usize, target: usize) -> Error {
        if !matches!(error.kind(), ErrorKind::TypeMismatch | ErrorKind::UnknownType) || error.offset() < Some(target) {
            return error;
        }
        let Ok(head) = self.head(target) else { return error };
        if ![Some(target), Some(head.type_at), head.value_at, head.items_at].contains(&error.offset()) {
            return error;
        }
        let message = format_args!("this reference leads to an object of the wrong type: {}", error.message());
        Error::at(ErrorKind::WrongReferenceType, at, message)
    }

    /// Reads an `Option`, or anything else whose absence is `null`.
    #[inline]
    pub(crate) fn optional<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match self.cursor.peek() {
            _ if self.leftovers.active => self.flattened_optional(read),
            b'n' if self.cursor.eat_null() => Ok(None),
            b'{' if self.may_be_wrapper() && self.at_wrapped_null(self.cursor) => {
                let head = self.head(self.cursor.at)?;
                yielding(|value| self.through(&head, &mut |reader| read(reader).map(|read| *value = Some(Some(read)))))
            }
            _ => read(self).map(Some),
        }
    }

    /// Rules out most objects by the first letters of their first key.
    #[inline]
    fn may_be_wrapper(&self) -> bool {
        match self.cursor.rest() {
            [_, b'"', b'@', second, ..] if self.standard => matches!(second, b'v' | b'\\'),
            [_, b'"', first, ..] if self.standard => *first == b'\\',
            _ => true,
        }
    }
}
