//! Shares out the members that a struct did not know among its flattened fields.

use std::borrow::Cow;
use std::mem;

use super::collection::{Half, ReadHalf};
use super::reader::Reader;
use super::record::{Progress, Slots, field_index, fill_missing};
use crate::describe::{Enumeration, Form, Shape, Style};
use crate::error::{Error, ErrorKind, Result, quoted};

/// A member that was skipped for now. Its value is read in place later, so nothing is rounded.
pub(super) struct Leftover<'a> {
    pub(super) key: Cow<'a, str>,
    pub(super) key_at: usize,
    pub(super) value_at: usize,
    pub(super) used: bool,
}

#[derive(Default)]
pub(super) struct Leftovers<'a> {
    /// The next value is to be made of these members, not of the text at the cursor.
    pub(super) active: bool,
    members: Vec<Leftover<'a>>,
    used: usize,
    /// The offset of the object that they belong to.
    start: usize,
    /// The name of the flattened field, under which an enum names its variant.
    field: &'static str,
}

impl<'a> Reader<'a> {
    pub(super) fn share_out(&mut self, shape: &Shape, slots: Slots<'_, '_>, progress: &mut Progress<'a>) -> Result<()> {
        let own =
            Leftovers { members: mem::take(&mut progress.unknown), start: progress.start, ..Leftovers::default() };
        let (enclosing, end) = (mem::replace(&mut self.leftovers, own), self.cursor);
        let outcome = self.level(|reader| reader.flattened_fields(shape, slots));
        progress.unknown = mem::replace(&mut self.leftovers, enclosing).members;
        outcome.map(|()| self.cursor = end)
    }

    fn flattened_fields(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        // A map takes whatever is left, so it goes last.
        for maps in [false, true] {
            for (field, slot) in shape.fields.iter().zip(&mut *slots) {
                if field.flatten && (slot.form() == Form::Map) == maps {
                    (self.leftovers.active, self.leftovers.field) = (true, field.name);
                    self.cursor.at = self.leftovers.start;
                    let used = self.leftovers.used;
                    match slot.read(self) {
                        Err(error) if field.has_default && self.is_absence(&error, used) => {}
                        outcome => outcome?,
                    }
                }
            }
        }
        self.leftovers.active = false;
        Ok(())
    }

    /// Whether `error` only says that none of a flattened value's members are there.
    fn is_absence(&self, error: &Error, used_before: usize) -> bool {
        error.kind() == ErrorKind::MissingField && self.leftovers.used == used_before
    }

    /// Moves to the value of a leftover member, and counts it as used.
    fn take_leftover(&mut self, index: usize) {
        self.leftovers.members[index].used = true;
        self.leftovers.used += 1;
        self.leftovers.active = false;
        self.cursor.at = self.leftovers.members[index].value_at;
    }

    pub(super) fn flattened_record(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        for index in 0..self.leftovers.members.len() {
            let member = &self.leftovers.members[index];
            if let Some(field) = field_index(shape, &member.key).filter(|_| !member.used) {
                self.take_leftover(index);
                slots[field].read(self)?;
            }
        }
        self.flattened_fields(shape, slots)?;
        fill_missing(self.settings, shape, slots, self.leftovers.start, &self.leftovers.members)
    }

    pub(super) fn flattened_entries(&mut self, read: ReadHalf<'_, 'a>) -> Result<()> {
        self.leftovers.active = false;
        for index in 0..self.leftovers.members.len() {
            if !self.leftovers.members[index].used {
                self.key_at = self.leftovers.members[index].key_at;
                self.cursor.at = self.key_at;
                read(self, Half::Key)?;
                self.take_leftover(index);
                read(self, Half::Value)?;
            }
        }
        Ok(())
    }

    #[cold]
    pub(super) fn flattened_optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let used = self.leftovers.used;
        match read(self) {
            Err(error) if self.is_absence(&error, used) => Ok(None),
            outcome => outcome.map(|value| (self.leftovers.used > used).then_some(value)),
        }
    }

    /// Finds the member that names a flattened enum's variant. Returns the variant if its fields are
    /// among the leftovers; otherwise the member's value, now at the cursor, is the whole enum.
    pub(super) fn flattened_variant(&mut self, enumeration: &Enumeration) -> Result<Option<usize>> {
        let field = self.leftovers.field;
        let Some(index) = self.leftovers.members.iter().position(|member| !member.used && member.key == field) else {
            let message =
                format_args!("missing field {}, which names a variant of {}", quoted(field), enumeration.tag.path());
            return Err(Error::at(ErrorKind::MissingField, self.leftovers.start, message));
        };
        self.take_leftover(index);
        if self.cursor.byte() != b'"' {
            return Ok(None);
        }
        let name = self.cursor.moved_to(self.cursor.at).string()?;
        let mut variants = enumeration.variants.iter();
        let variant = variants.position(|variant| variant.style == Style::Record && variant.names.contains(&&*name));
        self.leftovers.active = variant.is_some();
        Ok(variant)
    }
}
