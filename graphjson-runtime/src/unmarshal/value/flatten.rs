//! Gives the members that a struct has no field for to its flattened fields. `describe/flattening.rs` decides which
//! field gets which.

use super::fields::{FieldSlot, Slots, field_index};
use crate::describe::{Enumeration, Field, KeyOwners, Rest, Shape, Style};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::unmarshal::reader::Reader;
use crate::wire::source::{Leftover, Source};

impl<'a> Reader<'a> {
    /// `leftovers` are those of the object at `start`.
    pub(super) fn read_flattened(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        start: usize,
        leftovers: &mut Vec<Leftover<'a>>,
    ) -> Result<()> {
        let read = |reader: &mut Self| reader.level(|reader| reader.flattened_fields(shape, slots));
        Source::with_leftovers(self, Self::source, (start, leftovers), read)
    }

    fn flattened_fields(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        if shape.flattens {
            let source = &*self.source();
            let serde_forms = source.settings().serde_forms;
            let owners = KeyOwners::new(
                shape,
                &|field| slots[field].description(),
                &|key| source.leftover_text(key),
                serde_forms,
            );
            if owners.in_reading_order().iter().any(|claim| claim.rest != Rest::Leaves) {
                self.source().leftovers().note_open();
            }
            for (turn, claim) in owners.in_reading_order().iter().enumerate() {
                let reserved = self.source().leftovers().reserve(&|key| owners.is_reserved(key, turn));
                let outcome = self.flattened_field(&shape.fields[claim.field], &mut *slots[claim.field]);
                self.source().leftovers().release(reserved);
                outcome?;
            }
        }
        self.source().end_flattened();
        Ok(())
    }

    fn flattened_field(&mut self, field: &Field, slot: &mut dyn FieldSlot) -> Result<()> {
        let serde_forms = self.source().settings().serde_forms;
        if !slot.description().core().is_read_by_serde(serde_forms) {
            return self.flattened_value(field, slot);
        }
        // serde shows such a field every member that no field names, whoever else has read it.
        let were_used = self.source().leftovers().offer_rest();
        let outcome = self.flattened_value(field, slot);
        self.source().leftovers().withdraw_rest(were_used, !field.has_deserializer);
        outcome
    }

    fn flattened_value(&mut self, field: &Field, slot: &mut dyn FieldSlot) -> Result<()> {
        self.source().begin_flattened(field.name);
        let used = self.source().leftovers().taken_count();
        match slot.read(self) {
            Err(error) if field.has_default && self.is_absence(&error, used) => Ok(()),
            outcome => outcome,
        }
    }

    /// Whether `error` only says that none of a flattened value's members are there.
    fn is_absence(&mut self, error: &Error, used_before: usize) -> bool {
        error.kind() == ErrorKind::MissingField && self.source().leftovers().taken_count() == used_before
    }

    pub(super) fn flattened_record(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        for index in 0..self.source().leftovers().members().len() {
            let member = &self.source().leftovers().members()[index];
            if !member.is_used()
                && let Some(field) = field_index(shape, &member.key)
            {
                self.source().take_leftover(index);
                slots[field].read(self)?;
            }
        }
        self.flattened_fields(shape, slots)?;
        if slots.iter().all(|slot| slot.is_filled()) {
            return Ok(());
        }
        let leftovers = self.source().leftovers().detached();
        // A key that is like a missing field's is no mistake if a map is going to take it.
        let unknown = if leftovers.is_open() { &[] } else { leftovers.members() };
        self.fill_missing(shape, slots, leftovers.start(), unknown)
    }

    #[cold]
    pub(super) fn flattened_optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let used = self.source().leftovers().taken_count();
        match read(self) {
            Err(error) if self.is_absence(&error, used) => Ok(None),
            outcome => outcome.map(|value| (self.source().leftovers().taken_count() > used).then_some(value)),
        }
    }

    /// Finds the member that names a flattened enum's variant. Returns the variant if its fields are among the
    /// leftovers. Otherwise the member's value is the whole enum, and the cursor is now at that value.
    pub(super) fn flattened_variant(&mut self, enumeration: &Enumeration) -> Result<Option<usize>> {
        let source = self.source();
        let field = source.leftovers().field();
        let Some(index) = source.leftovers().find(|key| key == field) else {
            let message =
                format_args!("missing field {}, which names a variant of {}", quoted(field), enumeration.tag.path());
            return Err(Error::at(ErrorKind::MissingField, source.leftovers().start(), message));
        };
        source.take_leftover(index);
        let mut variants = enumeration.variants.iter();
        let variant = source.text_if(|name| {
            variants.position(|variant| variant.shape.style == Style::Record && variant.shape.names.contains(&name))
        })?;
        if variant.is_some() {
            source.begin_flattened(field);
        }
        Ok(variant)
    }
}
