//! Shares out the members that a struct did not know among its flattened fields.

use super::fields::{Slots, field_index};
use crate::describe::{Enumeration, Form, Shape, Style};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::unmarshal::reader::Reader;
use crate::wire::source::{Leftover, Source};

impl<'a> Reader<'a> {
    /// `leftovers` are those of the object at `start`.
    pub(super) fn share_out(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        start: usize,
        leftovers: &mut Vec<Leftover<'a>>,
    ) -> Result<()> {
        let read = |reader: &mut Self| reader.level(|reader| reader.flattened_fields(shape, slots));
        Source::sharing_out(self, Self::source, (start, leftovers), read)
    }

    fn flattened_fields(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        // A map takes whatever is left, so it goes last.
        for maps in [false, true] {
            for (field, slot) in shape.fields.iter().zip(&mut *slots) {
                if field.flatten && (slot.description().form == Form::Map) == maps {
                    self.source().flatten(Some(field.name));
                    let used = self.source().flattened().used();
                    match slot.read(self) {
                        Err(error) if field.has_default && self.is_absence(&error, used) => {}
                        outcome => outcome?,
                    }
                }
            }
        }
        self.source().flatten(None);
        Ok(())
    }

    /// Whether `error` only says that none of a flattened value's members are there.
    fn is_absence(&mut self, error: &Error, used_before: usize) -> bool {
        error.kind() == ErrorKind::MissingField && self.source().flattened().used() == used_before
    }

    pub(super) fn flattened_record(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        for index in 0..self.source().flattened().members().len() {
            let member = &self.source().flattened().members()[index];
            if let Some(field) = field_index(shape, &member.key).filter(|_| !member.is_used) {
                self.source().take_leftover(index);
                slots[field].read(self)?;
            }
        }
        self.flattened_fields(shape, slots)?;
        if slots.iter().all(|slot| slot.is_filled()) {
            return Ok(());
        }
        let leftovers = self.source().flattened().detached();
        self.fill_missing(shape, slots, leftovers.start(), leftovers.members())
    }

    #[cold]
    pub(super) fn flattened_optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let used = self.source().flattened().used();
        match read(self) {
            Err(error) if self.is_absence(&error, used) => Ok(None),
            outcome => outcome.map(|value| (self.source().flattened().used() > used).then_some(value)),
        }
    }

    /// Finds the member that names a flattened enum's variant. Returns the variant if its fields are
    /// among the leftovers; otherwise the member's value, now at the cursor, is the whole enum.
    pub(super) fn flattened_variant(&mut self, enumeration: &Enumeration) -> Result<Option<usize>> {
        let source = self.source();
        let (field, members) = (source.flattened().field(), source.flattened().members());
        let Some(index) = members.iter().position(|member| !member.is_used && member.key == field) else {
            let message =
                format_args!("missing field {}, which names a variant of {}", quoted(field), enumeration.tag.path());
            return Err(Error::at(ErrorKind::MissingField, source.flattened().start(), message));
        };
        source.take_leftover(index);
        let mut variants = enumeration.variants.iter();
        let variant = source.text_if(|name| {
            variants.position(|variant| variant.shape.style == Style::Record && variant.shape.names.contains(&name))
        })?;
        Ok(variant.inspect(|_| source.flatten(Some(field))))
    }
}
