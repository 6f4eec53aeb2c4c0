//! Reads the members of a struct, and tells its fields from its markers.
//!
//! There are three paths, each slower and more general than the one before:
//!
//! 1. [`Source::eat_field`] compares the next bytes with the key of the next declared field.
//! 2. [`Source::next_field`] allows white space and any order, and skips plain unknown members.
//! 3. [`Source::other_member`] parses the key, and handles markers, aliases, escapes and wrappers.

use std::borrow::Cow;
use std::mem;

use super::indirection::Indirection;
use super::parts::Leftover;
use super::state::Source;
use crate::describe::{Field, Shape};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::wire::dialect::{Builtin, Marker, ejson, is_foreign_reference};
use crate::wire::id::{Id, misplaced_marker, repeated_marker};

/// A struct that is being read, and what has been seen of it.
pub(crate) struct OpenRecord {
    start: usize,
    /// The field that most likely comes next.
    next: usize,
    is_first: bool,
    has_type: bool,
    has_id: bool,
    has_data: bool,
}

pub(crate) enum NextField {
    /// The value of this field is at the cursor.
    Field(usize),
    /// The key at the cursor takes [`Source::other_member`].
    Other,
    End,
}

pub(crate) enum Member<'a> {
    /// A marker, which has been read.
    Marker,
    /// A key and its offset. The value is at the cursor.
    Data(Cow<'a, str>, usize),
    /// The object is a reference or a wrapper, not the struct itself. Go on with [`Source::unwrap_record`].
    Wrapper,
}

impl OpenRecord {
    #[inline(always)]
    fn at_field(&mut self, index: usize) -> NextField {
        self.next = index + 1;
        self.has_data = true;
        NextField::Field(index)
    }

    #[inline]
    pub(crate) fn start(&self) -> usize {
        self.start
    }
}

impl<'a> Source<'a> {
    /// Moves into the object at the cursor.
    #[inline(always)]
    pub(crate) fn open_record(&mut self, shape: &Shape) -> OpenRecord {
        let start = self.scanner.position();
        let (has_type, has_id) = self.scanner.read(|cursor| self.envelopes.enter_record(cursor, shape));
        OpenRecord { start, next: 0, is_first: !has_type && !has_id, has_type, has_id, has_data: false }
    }

    /// Moves to the value of the field at `index`, if its key is next, with no white space before it.
    #[inline(always)]
    pub(crate) fn eat_field(&mut self, shape: &Shape, index: usize, record: &mut OpenRecord) -> bool {
        let field = &shape.fields[index];
        let mut ahead = self.scanner.cursor();
        let is_next = (record.is_first || ahead.eat_exactly(","))
            && ahead.eat_exactly(field.key.text())
            && self.matches_by_key(field);
        if is_next {
            self.scanner.seek(ahead.at);
            record.is_first = false;
            record.at_field(index);
        }
        is_next
    }

    #[inline(always)]
    pub(crate) fn eat_end(&mut self) -> bool {
        self.scanner.eat_exactly("}")
    }

    #[inline(always)]
    pub(crate) fn next_field(&mut self, shape: &Shape, record: &mut OpenRecord) -> Result<NextField> {
        if !self.scanner.next_member(mem::take(&mut record.is_first))? {
            return Ok(NextField::End);
        }
        // Fields usually come in the order they were declared, spelled as we write them.
        let index = record.next;
        if shape
            .fields
            .get(index)
            .is_some_and(|field| self.matches_by_key(field) && self.scanner.read(|cursor| cursor.eat_key(&field.key)))
        {
            return Ok(record.at_field(index));
        }
        self.seek_field(shape, record)
    }

    /// Whether a key that equals the field's name is surely that field, and no marker.
    #[inline(always)]
    fn matches_by_key(&self, field: &Field) -> bool {
        (self.envelopes.is_standard() || !self.settings.markers.may_be(field.name)) && !field.flatten
    }

    /// Finds the field for the key at the cursor. On the way it skips the members that are surely unknown and harmless.
    #[inline(never)]
    fn seek_field(&mut self, shape: &Shape, record: &mut OpenRecord) -> Result<NextField> {
        let may_skip = !shape.flattens
            && !shape.denies_unknown_fields
            && !self.envelopes.has_hidden_tags()
            && (record.has_data || !self.has_bare_references())
            && self.scanner.needs_validation();
        let markers = &self.settings.markers;
        let mut found = None;
        let is_unwanted = |key: &str, value_at| {
            if shape.may_have_field(key) {
                let index = shape.fields.iter().position(|field| field.name == key && self.matches_by_key(field));
                found = index.map(|index| (index, value_at));
                if found.is_some() || shape.fields.iter().any(|field| field.is_in_any_case(key)) {
                    return false;
                }
            }
            may_skip && !key.starts_with(['@', '$']) && !markers.may_be(key)
        };
        let skipped_to =
            self.scanner.cursor().end_of_unwanted_members(is_unwanted, |first| markers.may_begin_with(first));
        if let Some(end) = skipped_to {
            record.has_data = true;
            self.scanner.skip_validated(end);
        }
        if let Some((index, value_at)) = found {
            self.scanner.seek(value_at);
            return Ok(record.at_field(index));
        }
        Ok(if skipped_to.is_none() || self.scanner.next_member(false)? { NextField::Other } else { NextField::End })
    }

    /// Reads the key at the cursor.
    pub(crate) fn other_member(&mut self, shape: &Shape, record: &mut OpenRecord) -> Result<Member<'a>> {
        let key_at = self.scanner.position();
        let key = self.scanner.key()?;
        if self.envelopes.is_hidden_tag(key_at) {
            record.has_data = true;
            self.skip()?;
            return Ok(Member::Marker);
        }
        let is_late = record.has_data && self.settings.rules.keys.markers_lead;
        let may_be_late =
            |marker| (marker == Marker::Id && !record.has_id) || (marker == Marker::Type && !record.has_type);
        match self.settings.markers.of_key(&key).filter(|&marker| !is_late || may_be_late(marker)) {
            Some(Marker::Type) if self.is_type_word_as_data(shape, &key) => {
                record.has_data = true;
                Ok(Member::Data(key, key_at))
            }
            Some(_) if shape.fields.iter().any(|field| field.name == key) => Err(field_like_marker(&key, key_at)),
            Some(Marker::Type) if record.has_type => Err(repeated_marker(&key, key_at)),
            Some(Marker::Type) => self.type_member(shape, record),
            Some(Marker::Id) => {
                self.id_member(record)?;
                Ok(Member::Marker)
            }
            Some(_) if !record.has_data => Ok(Member::Wrapper),
            Some(_) => Err(misplaced_marker(key_at)),
            None if !record.has_data && self.is_wrapper_key(shape, record, &key)? => Ok(Member::Wrapper),
            None => {
                record.has_data = true;
                Ok(Member::Data(key, key_at))
            }
        }
    }

    /// Whether `key`, the first that is no marker, shows that the object is a peer's wrapper around the struct.
    fn is_wrapper_key(&mut self, shape: &Shape, record: &OpenRecord, key: &str) -> Result<bool> {
        let may_be_ejson = matches!(key, ejson::TYPE | ejson::VALUE | ejson::ESCAPE)
            && !(self.settings.rules.native && shape.fields.iter().any(|field| field.name == ejson::TYPE));
        if may_be_ejson && self.head(record.start)?.value_at.is_some() {
            return Ok(true);
        }
        Ok(self.has_bare_references()
            && self.settings.is_name_of(shape, &self.settings.incoming(key.into()).0)
            && self.scanner.peek() == b'{'
            && !shape.has_field(key)
            && !record.has_type
            && !record.has_id)
    }

    /// The user may have chosen a plain word such as `type` for the type marker. Such a key is data, unless it selects
    /// a variant or names this very struct.
    fn is_type_word_as_data(&self, shape: &Shape, key: &str) -> bool {
        let mut value = self.scanner.cursor_at(self.scanner.cursor().token_start());
        let mut is_own = || {
            self.envelopes
                .read_type_name(&mut value)
                .is_ok_and(|name| self.settings.is_name_of(shape, &name) || self.settings.is_wrapper_name(&name))
        };
        self.settings.markers.is_type_word(key) && (shape.has_field(key) || !shape.is_variant && !is_own())
    }

    fn type_member(&mut self, shape: &Shape, record: &mut OpenRecord) -> Result<Member<'a>> {
        let at = self.offset();
        if !self.envelopes.is_at_type_name(self.scanner.cursor()) {
            return Err(self.mismatch("a type name"));
        }
        let mut cursor = self.scanner.cursor();
        let name = self.envelopes.read_type_name(&mut cursor)?;
        self.scanner.seek(cursor.at);
        record.has_type = true;
        let class = || self.settings.class_of(&name);
        if self.settings.is_name_of(shape, &name) || class() == Some(Builtin::Map) {
            Ok(Member::Marker)
        } else if !record.has_data && (self.settings.is_wrapper_name(&name) || class().is_some()) {
            Ok(Member::Wrapper)
        } else {
            Err(wrong_type(shape, &name, at))
        }
    }

    fn id_member(&mut self, record: &mut OpenRecord) -> Result<()> {
        let id = self.scanner.read(Id::read)?;
        if mem::replace(&mut record.has_id, true) || record.has_data {
            // The id is late or repeated. Building the index restarts the read, or reports the repeat.
            self.index()?;
        } else if !self.pointer_stack.is_claimed(record.start) {
            let key = self.objects.key_of(&id);
            self.define(key, record.start)?;
        }
        Ok(())
    }

    /// Skips the value of a member that is no field. Fails if the key looks like a mistyped marker, or like another
    /// dialect's reference.
    pub(crate) fn skip_unknown_member(
        &mut self,
        shape: &Shape,
        key: Cow<'a, str>,
        key_at: usize,
    ) -> Result<Leftover<'a>> {
        // A flattened map may yet take it.
        if !shape.flattens {
            self.check_not_miscased_marker(&key, key_at)?;
        }
        if is_foreign_reference(&key)
            && !shape.flattens
            && !self.settings.serde_forms
            && self.settings.markers.classify(&key).is_none()
        {
            let message = format_args!("{} belongs to another dialect; set Options::dialect", quoted(&key));
            return Err(Error::at(ErrorKind::WrongDialect, key_at, message));
        }
        let value_at = self.offset();
        self.skip()?;
        Ok(Leftover::new(key, key_at, value_at))
    }

    /// Refuses to drop a member whose key is a marker but for the case of its letters.
    pub(crate) fn check_not_miscased_marker(&self, key: &str, key_at: usize) -> Result<()> {
        match self.settings.markers.miscased(key) {
            Some(marker) if marker != key => Err(wrong_case(key, marker, key_at)),
            _ => Ok(()),
        }
    }

    /// Moves to the struct that a [`Member::Wrapper`] stands for. Returns `None`, at the object's start, if the members
    /// are in `@keys` and `@items`.
    #[cold]
    pub(crate) fn unwrap_record(&mut self, shape: &Shape, record: &OpenRecord) -> Result<Option<Indirection>> {
        self.scanner.seek(record.start);
        if let Some(wrapper) = self.type_wrapper_of(shape) {
            return Ok(Some(self.unwrap_type(wrapper)));
        }
        let head = self.head(record.start)?;
        let is_known = |name: &str| self.settings.is_name_of(shape, name) || self.settings.is_wrapper_name(name);
        if let Some(name) = head.type_name.as_deref().filter(|name| !is_known(name)) {
            return Err(wrong_type(shape, name, head.type_at));
        }
        if head.keys_at.is_some() {
            Ok(None)
        } else if head.is_indirection() {
            self.enter_indirection(&head).map(Some)
        } else {
            Err(self.no_record(shape))
        }
    }

    #[cold]
    pub(crate) fn no_record(&mut self, shape: &Shape) -> Error {
        self.mismatch(&format!("an object of the type {}", quoted(shape.tag.path())))
    }
}

#[cold]
pub(crate) fn wrong_case(key: &str, wanted: &str, at: usize) -> Error {
    let message = format_args!(
        "the key {} differs from {} only in letter case; correct the key, or use `rename`, `rename_all` or `alias`",
        quoted(key),
        quoted(wanted)
    );
    Error::at(ErrorKind::UnknownField, at, message)
}

#[cold]
fn wrong_type(shape: &Shape, name: &str, at: usize) -> Error {
    let message = format_args!(
        "expected the type {}, found {}; if the type was renamed or moved, add its old path as an `alias`",
        nearest(name, shape.paths()),
        quoted(name)
    );
    Error::at(ErrorKind::UnknownType, at, message)
}

#[cold]
fn field_like_marker(key: &str, at: usize) -> Error {
    let message =
        format_args!("the field {} is spelled like a marker; rename it, or choose other markers", quoted(key));
    Error::at(ErrorKind::InvalidOptions, at, message)
}
