//! Goes to a value that stands somewhere else, and comes back.
//!
//! When the reader expects an array and finds `{"@id":1,"@items":[…]}`, or expects a struct and finds `{"@ref":1}`, the
//! source moves to the real value and returns an [`Indirection`]. The reader reads the value as usual. Then
//! [`Source::leave_indirection`] moves past the wrapper's end, or back to just after the reference.

use super::parts::{Head, MarkerSet, Surroundings};
use super::state::Source;

use crate::describe::Shape;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::graph::Key;
use crate::json::Cursor;
use crate::wire::arrangement::Arrangement;
use crate::wire::dialect::jackson::TypeWrapper;
use crate::wire::id::Id;

/// How the source has come to the cursor, which tells it how to go back.
#[must_use]
pub(crate) struct Indirection(pub(super) Route);

pub(super) enum Route {
    /// By a reference, at a position that owns its value and so reads a copy. The reference spans `reference..end`, and
    /// the definition is at `target`.
    Copy { reference: usize, end: usize, target: usize, outer: Surroundings },
    /// Into the wrapper at `start`. `end` is given if the content is not the wrapper's last member.
    Wrapper { start: usize, end: Option<usize>, holds_items: bool },
    /// Into one of Jackson's type wrappers.
    TypeWrapper { start: usize },
    /// Into the member that holds the content of a tagged value.
    Tagged(OpenTagged),
    /// The cursor has not moved. The content shares its object with the hidden tag whose key is at this offset.
    BesideTag(usize),
}

/// An object that holds a tag and its content, and how far it has been read.
#[derive(Clone, Copy)]
pub(super) struct OpenTagged {
    pub(super) tag_key: Option<&'static str>,
    /// With no `tag_key`, the tag is external, and any key is the content's.
    pub(super) content_key: Option<&'static str>,
    pub(super) denies_unknown_members: bool,
    pub(super) is_first: bool,
    pub(super) has_tag: bool,
    pub(super) has_content: bool,
    pub(super) has_other: bool,
    pub(super) is_closed: bool,
}

impl Indirection {
    /// Whether it counts against the nesting limit. It does if another indirection can follow with no array or struct
    /// in between.
    pub(crate) fn counts_as_nesting(&self) -> bool {
        matches!(
            self.0,
            Route::Wrapper { holds_items: false, .. }
                | Route::TypeWrapper { .. }
                | Route::Tagged(_)
                | Route::BesideTag(_)
        )
    }
}

impl<'a> Source<'a> {
    /// Moves to what the reference or wrapper at the cursor stands for. Any other value is a mismatch with `expected`.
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
        self.enter_indirection(&head)
    }

    /// Takes one step towards the content of a value that has a type name. The `bool` tells whether the step has
    /// reached the content. Returns `None` at a named object that is no wrapper.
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
        Ok(Some((self.enter_indirection(&head)?, is_named)))
    }

    /// Moves to what the reference or wrapper with this `head` stands for.
    pub(super) fn enter_indirection(&mut self, head: &Head<'a>) -> Result<Indirection> {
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

    /// Notes the id of an object that is read as an owned value. References may still make copies of it.
    pub(super) fn define_unclaimed_id(&mut self, head: &Head<'a>) -> Result<()> {
        match &head.id {
            Some(id) if !self.pointer_stack.is_claimed(head.start) => {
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
        self.pointer_stack
            .count_copy(original, text_length, &self.settings.limits)
            .map_err(|error| error.or_at(reference))?;
        let outer = self.pointer_stack.enter_copy(id, original.start, reference)?;
        self.scanner.seek(original.start);
        Ok(Indirection(Route::Copy { reference, end, target: original.start, outer }))
    }

    /// Goes back, after the value behind the indirection has been read with this `outcome`.
    pub(crate) fn leave_indirection<T>(&mut self, Indirection(route): Indirection, outcome: Result<T>) -> Result<T> {
        match outcome {
            Ok(value) => {
                self.go_back_along(route)?;
                Ok(value)
            }
            Err(error) => Err(self.fail_along(route, error)),
        }
    }

    fn go_back_along(&mut self, route: Route) -> Result<()> {
        match route {
            Route::Copy { end, outer, .. } => {
                self.pointer_stack.leave_copy(outer);
                self.scanner.seek(end);
            }
            Route::Wrapper { end: Some(end), .. } => self.scanner.seek(end),
            Route::Wrapper { start, end: None, .. } => self.leave_wrapper(start)?,
            Route::TypeWrapper { start } => {
                let closing = if self.scanner.cursor_at(start).byte() == b'{' { b'}' } else { b']' };
                self.scanner.read(|cursor| cursor.expect(closing, "the end of the wrapper that names the type"))?;
            }
            Route::Tagged(tagged) => self.leave_tagged(tagged)?,
            Route::BesideTag(key_at) => self.envelopes.show_tag(key_at),
        }
        Ok(())
    }

    #[cold]
    fn fail_along(&mut self, route: Route, error: Error) -> Error {
        match route {
            Route::Copy { reference, target, .. } => self.blame_reference(error, reference, target),
            // A probe goes on after an error, and may read this object again.
            Route::BesideTag(key_at) => {
                self.envelopes.show_tag(key_at);
                error
            }
            Route::Wrapper { .. } | Route::TypeWrapper { .. } | Route::Tagged(_) => error,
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
                // The other member may be a late marker, or belong to a peer's box.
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

    /// If `error` says that the object at `target` has the wrong type, moves the error to the reference at `at`.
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

    /// The slow path of every scalar: follows the references and wrappers at the cursor, and calls `read` behind them.
    #[cold]
    pub(super) fn indirectly<T>(&mut self, expected: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut indirections = Vec::new();
        let mut outcome = self.follow_indirections(expected, &mut indirections).and_then(|()| read(self));
        while let Some(indirection) = indirections.pop() {
            outcome = self.leave_indirection(indirection, outcome);
        }
        outcome
    }

    fn follow_indirections(&mut self, expected: &str, indirections: &mut Vec<Indirection>) -> Result<()> {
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

    /// Moves into `{"@value":null}`, if that is next. It is how `Some(None)` is written.
    #[inline]
    pub(crate) fn enter_some_null(&mut self) -> Result<Option<Indirection>> {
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
        self.enter_indirection(&head).map(Some)
    }

    /// The offset of the next value, or of the object it names if it is a reference.
    pub(crate) fn referent_offset(&mut self) -> Result<usize> {
        self.refuse_flattening()?;
        let at = self.offset();
        let reference = if self.scanner.byte() == b'{' { self.head(at)?.reference } else { None };
        match reference {
            Some(id) => self.start_of(&id, at),
            None if self.root.is_root_array(at) && self.true_arrangement()? != Arrangement::Whole => {
                let message = "a Document inside a pointer or wrapper cannot be the root array of a breadth-first text; read it bare";
                Err(Error::at(ErrorKind::TypeMismatch, at, message))
            }
            None => Ok(at),
        }
    }
}
