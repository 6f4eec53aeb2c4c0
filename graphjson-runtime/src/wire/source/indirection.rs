//! Values that stand somewhere else: inside a wrapper, or at the end of a reference.

use super::parts::Head;
use super::parts::MarkerSet;
use super::parts::Surroundings;
use super::state::Source;
use super::tagged::OpenTagged;
use crate::describe::Shape;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::graph::Key;
use crate::json::Cursor;
use crate::wire::arrangement::Arrangement;
use crate::wire::dialect::jackson::TypeWrapper;
use crate::wire::id::Id;

/// The way to a value, which the source has taken and has to come back from.
#[must_use]
pub(crate) struct Indirection(pub(super) Route);

pub(super) enum Route {
    /// To another reading of a referred object, for a position that owns its value.
    Copy {
        reference: usize,
        end: usize,
        target: usize,
        outer: Surroundings,
    },
    /// `end` is known of a wrapper whose content is not its last member.
    Wrapper {
        start: usize,
        end: Option<usize>,
        holds_items: bool,
    },
    TypeWrapper {
        start: usize,
    },
    /// To the content of a tagged value, which is a member.
    OpenTagged(OpenTagged),
    /// Nowhere: the content shares its object with the tag whose key is at this offset.
    BesideTag(usize),
}

impl Indirection {
    /// Whether it could be taken again and again without any array or struct in between.
    pub(crate) fn nests(&self) -> bool {
        matches!(
            self.0,
            Route::Wrapper { holds_items: false, .. }
                | Route::TypeWrapper { .. }
                | Route::OpenTagged(_)
                | Route::BesideTag(_)
        )
    }
}

impl<'a> Source<'a> {
    /// Moves to what the reference or wrapper at the cursor stands for. Anything else there is not
    /// what was `expected`.
    pub(crate) fn indirection(&mut self, expected: &str) -> Result<Indirection> {
        if self.scanner.peek() != b'{' {
            return Err(self.mismatch(expected));
        }
        let head = self.head(self.scanner.position())?;
        if head.reference.is_none() && (head.keys_at.is_some() || head.value_at.or(head.items_at).is_none()) {
            return Err(self.mismatch(expected));
        }
        let names_collection = head.items_at.is_some() && self.lenient().typed_collections;
        if let Some(name) =
            head.type_name.as_deref().filter(|name| !names_collection && !self.settings.is_wrapper_name(name))
        {
            let message = format_args!("expected {expected}, found a value of the type {}", quoted(name));
            return Err(Error::at(ErrorKind::TypeMismatch, head.type_at, message));
        }
        self.through(&head)
    }

    /// One step towards the content of a value that has a type name. Gives `None` at an object that
    /// is no wrapper, and otherwise also whether the step has reached the content.
    pub(crate) fn towards_named_content(&mut self) -> Result<Option<(Indirection, bool)>> {
        if let Some(copy) = self.copy_by_bare_id(&[])? {
            return Ok(Some((copy, false)));
        }
        let start = self.offset();
        let head = self.head(start)?;
        let is_named = head.type_name.is_some();
        if is_named && head.value_at.or(head.items_at).is_none() {
            return Ok(None);
        }
        Ok(Some((self.through(&head)?, is_named)))
    }

    pub(super) fn through(&mut self, head: &Head<'a>) -> Result<Indirection> {
        if let (Some(id), Some(end)) = (&head.reference, head.end) {
            let key = self.objects.key_of(id);
            return self.copy(id, key, head.start, end);
        }
        self.define_unclaimed_id(head)?;
        let content_at = match (head.value_at, head.items_at) {
            (Some(at), None) => at,
            (None, Some(at)) if self.scanner.cursor_at(at).byte() == b'[' => at,
            _ => {
                let message = "a wrapper holds either one value or an array of items; correct this one";
                return Err(Error::at(ErrorKind::MalformedMarker, head.start, message));
            }
        };
        self.scanner.seek(content_at);
        let end = head.end.filter(|_| head.is_custom);
        Ok(Indirection(Route::Wrapper { start: head.start, end, holds_items: head.items_at.is_some() }))
    }

    pub(crate) fn unwrap_type(&mut self, TypeWrapper { start, content_at, .. }: TypeWrapper<'a>) -> Indirection {
        self.scanner.seek(content_at);
        Indirection(Route::TypeWrapper { start })
    }

    /// Notes the id of an object that no pointer has claimed.
    pub(super) fn define_unclaimed_id(&mut self, head: &Head<'a>) -> Result<()> {
        match &head.id {
            Some(id) if !self.nesting.is_claimed(head.start) => {
                let key = self.objects.key_of(id);
                self.define(key, head.start)
            }
            _ => Ok(()),
        }
    }

    /// Moves to the object that a bare id names, if the dialect has those and one is next.
    pub(crate) fn copy_by_bare_id(&mut self, scope: &[Shape]) -> Result<Option<Indirection>> {
        if !self.has_bare_references() || !(self.scanner.at_number() || self.scanner.byte() == b'"') {
            return Ok(None);
        }
        let start = self.scanner.position();
        let id = self.scanner.read(Id::read)?;
        let key = self.key_of_bare_id(&id, scope, start)?;
        self.copy(&id, key, start, self.scanner.position()).map(Some)
    }

    /// Moves to the definition of the object `id`, to read a copy. The reference spans `reference..end`.
    fn copy(&mut self, id: &Id<'a>, key: Key, reference: usize, end: usize) -> Result<Indirection> {
        let original = self.referent(key, reference)?;
        let text_length = self.scanner.text().len();
        self.nesting
            .count_copy(original, text_length, &self.settings.limits)
            .map_err(|error| error.or_at(reference))?;
        let outer = self.nesting.enter_copy(id, original.start, reference)?;
        self.scanner.seek(original.start);
        Ok(Indirection(Route::Copy { reference, end, target: original.start, outer }))
    }

    /// Comes back from a detour, at the end of which a value was read with this `outcome`.
    pub(crate) fn leave_indirection<T>(&mut self, Indirection(route): Indirection, outcome: Result<T>) -> Result<T> {
        match route {
            Route::Copy { reference, end, target, outer } => {
                let value = outcome.map_err(|error| self.blame_reference(error, reference, target))?;
                self.nesting.leave_copy(outer);
                self.scanner.seek(end);
                Ok(value)
            }
            Route::TypeWrapper { start } => {
                let closing = if self.scanner.cursor_at(start).byte() == b'{' { b'}' } else { b']' };
                outcome.and_then(|value| {
                    self.scanner
                        .read(|cursor| cursor.expect(closing, "the end of the wrapper that names the type"))
                        .map(|()| value)
                })
            }
            Route::OpenTagged(tagged) => outcome.and_then(|value| self.leave_tagged(tagged).map(|()| value)),
            Route::BesideTag(key_at) => {
                self.envelopes.show_tag(key_at);
                outcome
            }
            Route::Wrapper { end: Some(end), .. } => outcome.inspect(|_| self.scanner.seek(end)),
            Route::Wrapper { start, .. } => outcome.and_then(|value| self.leave_wrapper(start).map(|()| value)),
        }
    }

    /// Moves past the end of the wrapper at `start`, whose content has just been read.
    pub(super) fn leave_wrapper(&mut self, start: usize) -> Result<()> {
        match self.objects.entry_at(start).filter(|entry| entry.markers != MarkerSet::NONE) {
            Some(entry) if !entry.has_data => self.scanner.seek(entry.end),
            None if !self.scanner.next_member(false)? => {}
            _ => {
                if let Head { is_custom: true, end: Some(end), .. } = self.head(start)? {
                    self.scanner.seek(end);
                    return Ok(());
                }
                // It may be a late marker.
                if let Some(entry) = self.index()?.at(start)
                    && self.head(start)?.is_boxed
                {
                    self.scanner.seek(entry.end);
                    return Ok(());
                }
                let message = "a wrapper has other members beside its content, which would be lost; remove them";
                return Err(Error::at(ErrorKind::MalformedMarker, start, message));
            }
        }
        Ok(())
    }

    /// If `error` says that the object at `target` is of the wrong type, the fault is the reference's.
    #[cold]
    pub(crate) fn blame_reference(&mut self, error: Error, at: usize, target: usize) -> Error {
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

    /// Reads a scalar with `read`, at the end of the references and wrappers that stand for it.
    #[cold]
    pub(super) fn indirectly<T>(&mut self, expected: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut indirections = Vec::new();
        let mut outcome = self.take_all(expected, &mut indirections).and_then(|()| read(self));
        while let Some(indirection) = indirections.pop() {
            outcome = self.leave_indirection(indirection, outcome);
        }
        outcome
    }

    fn take_all(&mut self, expected: &str, indirections: &mut Vec<Indirection>) -> Result<()> {
        while indirections.len() <= self.settings.limits.nesting.saturating_add(1) {
            indirections.push(self.indirection(expected)?);
            if self.scanner.peek() != b'{' || !self.head(self.scanner.position())?.is_indirection() {
                return Ok(());
            }
        }
        Err(self.settings.limits.nesting_error().or_at(self.scanner.position()))
    }

    /// Reads `null`, if that is next.
    #[inline]
    pub(crate) fn eat_null(&mut self) -> Result<bool> {
        Ok(self.scanner.read(Cursor::eat_null)
            || !self.parents.has_implied() && self.lenient().optional_objects && self.eat_absent()?)
    }

    /// Moves into the wrapper that makes a `Some` of a `null`, if one is next.
    #[inline]
    pub(crate) fn some_null(&mut self) -> Result<Option<Indirection>> {
        // The first letters of the first key rule out most objects.
        let may_be_wrapper = match self.scanner.rest() {
            [b'{', b'"', b'@', second, ..] if self.envelopes.is_standard() => matches!(second, b'v' | b'\\'),
            [b'{', b'"', first, ..] if self.envelopes.is_standard() => *first == b'\\',
            rest => self.settings.rules.native && rest.first() == Some(&b'{'),
        };
        if !may_be_wrapper || !self.envelopes.is_wrapped_null(self.scanner.cursor()) {
            return Ok(None);
        }
        let head = self.head(self.scanner.position())?;
        self.through(&head).map(Some)
    }

    /// The offset of the next value, or of the object it names if it is a reference.
    pub(crate) fn referent_offset(&mut self) -> Result<usize> {
        self.refuse_flattening()?;
        let at = self.offset();
        match if self.scanner.byte() == b'{' { self.head(at)?.reference } else { None } {
            Some(id) => self.start_of(&id, at),
            None if self.root.is_root_array(at) && self.true_arrangement()? != Arrangement::Whole => {
                let message = "a Document inside a pointer or wrapper cannot be the root array of a breadth-first text; read it bare";
                Err(Error::at(ErrorKind::TypeMismatch, at, message))
            }
            None => Ok(at),
        }
    }
}
