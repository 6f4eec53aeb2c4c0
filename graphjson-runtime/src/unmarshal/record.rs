//! Structs and tuples: the calls that derived code makes.

use std::borrow::Cow;

use super::collection::misplaced_marker;
use super::flatten::Leftover;
use super::head::{Head, Sampling};
use super::indirect::Read;
use super::reader::{Reader, yielding};
use super::{Placeholders, Unmarshal};
use crate::describe::{Field, Form, Shape};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::json::Cursor;
use crate::wire::dialect::{Marker, ejson, is_foreign_reference, json_io};
use crate::wire::{Id, Settings, repeated_marker};

/// Where a field's value goes. Derived code passes these as a slice, so the loop over an object's
/// members is compiled once.
#[doc(hidden)]
pub trait FieldSlot {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()>;
    fn is_filled(&self) -> bool;
    /// Fills it with the value of a missing field, if its type has one.
    fn fill_absent(&mut self, placeholders: &mut Placeholders<'_>) -> bool;
    fn form(&self) -> Form;
}

impl<T: Unmarshal> FieldSlot for Option<T> {
    #[inline]
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if self.is_some() {
            return Err(reader.repeated_field());
        }
        *self = Some(T::unmarshal(reader)?);
        Ok(())
    }

    fn is_filled(&self) -> bool {
        self.is_some()
    }

    fn fill_absent(&mut self, placeholders: &mut Placeholders<'_>) -> bool {
        *self = T::absent(placeholders);
        self.is_some()
    }

    fn form(&self) -> Form {
        T::READ_AS.form
    }
}

/// The slot of a field that a function reads.
#[doc(hidden)]
pub struct With<T> {
    pub value: Option<T>,
    pub read: fn(&mut Reader<'_>) -> Result<T>,
    pub absent: Option<T>,
    pub is_cell: bool,
}

impl<T> FieldSlot for With<T> {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if self.value.is_some() {
            return Err(reader.repeated_field());
        }
        let at = reader.offset();
        let value = reader.cell(self.is_cell, |reader| reader.inspect(self.read));
        self.value = Some(value.map_err(|error| error.or_at(at))?);
        Ok(())
    }

    fn is_filled(&self) -> bool {
        self.value.is_some()
    }

    fn fill_absent(&mut self, _: &mut Placeholders<'_>) -> bool {
        self.value = self.absent.take();
        self.value.is_some()
    }

    fn form(&self) -> Form {
        Form::Unknown
    }
}

/// The value in a slot that the reader has filled.
#[inline]
pub fn filled<T>(slot: Option<T>) -> T {
    slot.expect("a read that succeeds has filled its slots")
}

pub(super) type Slots<'s, 'v> = &'s mut [&'v mut dyn FieldSlot];

/// One struct in the middle of being read.
pub(super) struct Progress<'a> {
    pub(super) start: usize,
    /// The field that most likely comes next.
    next: usize,
    filled: usize,
    has_type: bool,
    /// Unknown members that matter later: all of them if the struct flattens, and otherwise those
    /// that differ from a field only in case.
    pub(super) unknown: Vec<Leftover<'a>>,
}

impl Progress<'_> {
    pub(super) fn new(start: usize) -> Self {
        Self { start, next: 0, filled: 0, has_type: false, unknown: Vec::new() }
    }
}

impl<'a> Reader<'a> {
    /// Reads a struct or variant with named fields. Afterwards every slot without a default is filled.
    #[doc(hidden)]
    pub fn record(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        if self.cursor.peek() != b'{' || self.leftovers.active {
            return self.record_elsewhere(shape, slots);
        }
        let mut progress = Progress::new(self.cursor.at);
        self.level(|reader| reader.members(shape, slots, &mut progress))?;
        match progress.next {
            usize::MAX => self.wrapped_record(progress.start, shape, slots),
            _ if progress.filled == slots.len() && progress.unknown.is_empty() => Ok(()),
            _ => self.finish_record(shape, slots, progress),
        }
    }

    /// Sets `progress.next` to the maximum, and reads nothing, if the object is only a wrapper.
    #[inline]
    fn members(&mut self, shape: &Shape, slots: Slots<'_, '_>, progress: &mut Progress<'a>) -> Result<()> {
        self.cursor.at += 1;
        progress.has_type = self.standard && self.cursor.eat_exactly(shape.tag.member());
        let mut first = !progress.has_type;
        if self.cursor.at == self.claim.member.0 {
            (self.cursor.at, first) = (self.claim.member.1, false);
        }
        while self.cursor.next_member(std::mem::take(&mut first))? {
            // Fields usually come in the order they were declared, spelled as we write them.
            let (next, cursor) = (progress.next, &mut self.cursor);
            let mut is_at = |field: &Field| self.standard && !field.flatten && cursor.eat_key(&field.key);
            let index = if shape.fields.get(next).is_some_and(&mut is_at) {
                Some(next)
            } else {
                shape.fields.iter().position(is_at)
            };
            if let Some(index) = index {
                slots[index].read(self)?;
                (progress.next, progress.filled) = (index + 1, progress.filled + 1);
            } else if !self.other_member(shape, slots, progress)? {
                break;
            }
        }
        Ok(())
    }

    /// Reads a member whose key is at the cursor. Returns false if it shows the object to be a wrapper.
    #[inline(never)]
    fn other_member(&mut self, shape: &Shape, slots: Slots<'_, '_>, progress: &mut Progress<'a>) -> Result<bool> {
        let key_at = self.cursor.at;
        let key = self.cursor.key()?;
        let untouched = progress.filled == 0 && progress.unknown.is_empty();
        match self.settings.markers.classify(&key) {
            Some(_) if shape.fields.iter().any(|field| field.name == key) => {
                return Err(field_like_marker(&key, key_at));
            }
            Some(Marker::Type) if progress.has_type => return Err(repeated_marker(&key, key_at)),
            Some(Marker::Type) => return self.type_member(shape, progress),
            Some(Marker::Id) => self.pass_id(self.cursor)?,
            Some(_) if untouched => progress.next = usize::MAX,
            Some(_) => return Err(misplaced_marker(key_at)),
            None if untouched
                && matches!(&*key, ejson::TYPE | ejson::VALUE)
                && self.is_custom(shape, progress.start)? =>
            {
                progress.next = usize::MAX;
            }
            None => self.data_member(shape, slots, progress, key, key_at)?,
        }
        Ok(progress.next != usize::MAX)
    }

    fn is_custom(&mut self, shape: &Shape, start: usize) -> Result<bool> {
        Ok(!shape.fields.iter().any(|field| field.name == ejson::TYPE) && self.head(start)?.is_custom)
    }

    fn type_member(&mut self, shape: &Shape, progress: &mut Progress<'a>) -> Result<bool> {
        if self.cursor.peek() != b'"' {
            return Err(self.mismatch("a type name"));
        }
        let (at, name) = (self.cursor.at, self.settings.renames.incoming(self.cursor.string()?));
        progress.has_type = true;
        if self.is_name_of(shape, &name) {
            return Ok(true);
        }
        if progress.filled == 0 && self.is_wrapper_name(&name) {
            progress.next = usize::MAX;
            return Ok(false);
        }
        Err(wrong_type(shape, &name, at))
    }

    fn is_name_of(&self, shape: &Shape, name: &str) -> bool {
        let registered = || self.settings.registry().given(name).filter(|implementor| !implementor.wrapped);
        shape.paths().any(|path| path == name)
            || registered().is_some_and(|implementor| implementor.own_paths.contains(&shape.tag.path()))
    }

    /// Passes over the value of an `@id`, which is at `value`.
    pub(super) fn pass_id(&mut self, mut value: Cursor<'a>) -> Result<()> {
        if value.token_start() != self.claim.id_at {
            self.index()?;
        }
        Id::read(&mut value)?;
        self.cursor = value;
        Ok(())
    }

    fn data_member(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        progress: &mut Progress<'a>,
        key: Cow<'a, str>,
        key_at: usize,
    ) -> Result<()> {
        if let Some(index) = field_index(shape, &key) {
            (progress.next, progress.filled) = (index + 1, progress.filled + 1);
            return slots[index].read(self);
        }
        if let Some(marker) = self.settings.markers.miscased(&key).filter(|&marker| marker != key) {
            return Err(wrong_case(&key, marker, key_at));
        }
        if is_foreign_reference(&key) && !shape.flattens {
            let message = format_args!("{} belongs to another dialect; set Options::dialect", quoted(&key));
            return Err(Error::at(ErrorKind::WrongDialect, key_at, message));
        }
        let value_at = self.offset();
        self.cursor = self.skipped(self.cursor, shape.flattens)?;
        if shape.flattens || shape.denies_unknown_fields || shape.fields.iter().any(|field| is_miscased(field, &key)) {
            progress.unknown.push(Leftover { key, key_at, value_at, used: false });
        }
        Ok(())
    }

    #[cold]
    fn record_elsewhere(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        if self.leftovers.active {
            return self.level(|reader| reader.flattened_record(shape, slots));
        }
        if self.copy_by_bare_id(&mut |reader| reader.record(shape, slots))? {
            return Ok(());
        }
        Err(self.mismatch(&format!("an object of the type {}", quoted(shape.tag.path()))))
    }

    #[cold]
    fn wrapped_record(&mut self, start: usize, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        self.cursor.at = start;
        let head = self.head(start)?;
        if let Some(name) =
            head.type_name.as_deref().filter(|name| !self.is_name_of(shape, name) && !self.is_wrapper_name(name))
        {
            return Err(wrong_type(shape, name, head.type_at));
        }
        if head.keys_at.is_some() {
            let mut progress = Progress::new(start);
            self.keyed(&mut |reader, key, key_at| reader.data_member(shape, slots, &mut progress, key, key_at))?;
            return self.finish_record(shape, slots, progress);
        }
        if head.reference.is_none() && head.value_at.is_none() {
            return Err(self.mismatch(&format!("an object of the type {}", quoted(shape.tag.path()))));
        }
        self.through(&head, &mut |reader| reader.record(shape, slots))
    }

    #[inline(never)]
    fn finish_record(&mut self, shape: &Shape, slots: Slots<'_, '_>, mut progress: Progress<'a>) -> Result<()> {
        if shape.flattens {
            self.share_out(shape, slots, &mut progress)?;
        }
        if let Some(unknown) = progress.unknown.iter().find(|unknown| shape.denies_unknown_fields && !unknown.used) {
            if let Some(field) = shape.fields.iter().find(|field| is_miscased(field, &unknown.key)) {
                return Err(wrong_case(&unknown.key, field.name, unknown.key_at));
            }
            let known = nearest(&unknown.key, shape.fields.iter().map(|field| field.name));
            let message = format_args!("unknown field {}; the nearest known are {known}", quoted(&unknown.key));
            return Err(Error::at(ErrorKind::UnknownField, unknown.key_at, message));
        }
        fill_missing(self.settings, shape, slots, progress.start, &progress.unknown)
    }

    #[cold]
    fn repeated_field(&mut self) -> Error {
        Error::at(
            ErrorKind::DuplicateField,
            self.offset(),
            "this field was given before, and one value would be lost; remove one",
        )
    }

    /// Reads a tuple struct or tuple variant, with its `@type` or without.
    #[doc(hidden)]
    pub fn tuple(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        self.named_content(&|reader, name| reader.is_name_of(shape, name), &mut |reader| match slots {
            [only] => only.read(reader),
            _ => reader.fixed_sequence(slots),
        })
    }

    /// Reads an EJSON custom type, in its wrapper or without.
    #[doc(hidden)]
    pub fn custom<T>(&mut self, name: &str, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        yielding(|value| {
            self.named_content(&|_, found| found == name, &mut |reader| read(reader).map(|read| *value = Some(read)))
        })
    }

    /// Calls `read` inside the wrapper at the cursor if its type name `is_own`, or else right there.
    pub(super) fn named_content(&mut self, is_own: &dyn Fn(&Self, &str) -> bool, read: Read<'_, 'a>) -> Result<()> {
        let is_wrapped = !self.leftovers.active
            && self.cursor.peek() == b'{'
            && self.sample(Sampling::default())?.type_name.is_some_and(|name| is_own(self, &name));
        if is_wrapped { self.unwrap_named(read) } else { self.level(read) }
    }

    pub(super) fn unwrap_named(&mut self, read: Read<'_, 'a>) -> Result<()> {
        if self.copy_by_bare_id(&mut |reader| reader.unwrap_named(read))? {
            return Ok(());
        }
        let at = self.offset();
        match self.head(at)? {
            head @ Head { type_name: None, .. } => self.through(&head, &mut |reader| reader.unwrap_named(read)),
            head if head.value_at.or(head.items_at).is_some() => self.through(&head, read),
            _ => self.value_member(read),
        }
    }

    /// Dialects without `@value` keep a tuple's content in a member named `value`.
    fn value_member(&mut self, read: Read<'_, 'a>) -> Result<()> {
        let (at, mut found) = (self.offset(), false);
        self.object(|reader, key| match key {
            json_io::BOXED_VALUE if std::mem::replace(&mut found, true) => Err(reader.repeated_field()),
            json_io::BOXED_VALUE => read(reader),
            _ => reader.skip(),
        })?;
        let message = "this object names a type but lacks its value; add it as \"@value\"";
        if found { Ok(()) } else { Err(Error::at(ErrorKind::MissingField, at, message)) }
    }
}

pub(super) fn field_index(shape: &Shape, key: &str) -> Option<usize> {
    shape.fields.iter().position(|field| (field.name == key || field.aliases.contains(&key)) && !field.flatten)
}

fn is_miscased(field: &Field, key: &str) -> bool {
    field.names().any(|name| name.chars().flat_map(char::to_lowercase).eq(key.chars().flat_map(char::to_lowercase)))
}

pub(super) fn fill_missing(
    settings: &Settings,
    shape: &Shape,
    slots: Slots<'_, '_>,
    start: usize,
    unknown: &[Leftover<'_>],
) -> Result<()> {
    for (field, slot) in shape.fields.iter().zip(slots).filter(|(_, slot)| !slot.is_filled()) {
        // Even an optional field is refused here: its value would be dropped without a word.
        if let Some(member) = unknown.iter().find(|member| !member.used && is_miscased(field, &member.key)) {
            return Err(wrong_case(&member.key, field.name, member.key_at));
        }
        if !field.has_default && !slot.fill_absent(&mut Placeholders::new(settings.registry())) {
            let message = format_args!(
                "missing field {} of {}; add it, or mark the field #[graphjson(default)]",
                quoted(field.name),
                shape.tag.path()
            );
            return Err(Error::at(ErrorKind::MissingField, start, message));
        }
    }
    Ok(())
}

#[cold]
fn wrong_case(key: &str, wanted: &str, at: usize) -> Error {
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
