//! Where the fields of a struct go while it is read.

use crate::describe::{Description, Shape};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::trace::Placeholders;
use crate::unmarshal::reader::Reader;
use crate::wire::source::{Leftover, wrong_case};

/// Where a field's value goes. Derived code passes these as an array, so it has no loop of its own.
#[doc(hidden)]
pub trait FieldSlot {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()>;
    fn is_filled(&self) -> bool;
    /// Fills it with the value of a missing field, if its type has one.
    fn fill_absent(&mut self, placeholders: &mut Placeholders<'_>) -> bool;
    fn description(&self) -> &'static Description;
}

pub(super) type Slots<'s, 'v> = &'s mut [&'v mut dyn FieldSlot];

pub(super) fn field_index(shape: &Shape, key: &str) -> Option<usize> {
    shape.fields.iter().position(|field| (field.name == key || field.aliases.contains(&key)) && !field.flatten)
}

impl Reader<'_> {
    pub(super) fn fill_missing(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        start: usize,
        unknown: &[Leftover<'_>],
    ) -> Result<()> {
        // To serde, a key in another letter case is just unknown.
        let unknown = if self.source().settings().serde_forms { &[] } else { unknown };
        let is_probing = self.probing().is_active;
        for (field, slot) in shape.fields.iter().zip(slots).filter(|(_, slot)| !slot.is_filled()) {
            // This refuses even an optional field, whose value would otherwise be dropped in silence.
            if let Some(member) = unknown.iter().find(|member| !member.is_used() && field.is_in_any_case(&member.key)) {
                return Err(wrong_case(&member.key, field.name, member.key_at));
            }
            let may_be_missing = field.has_default || field.is_parent && is_probing;
            if !may_be_missing && !slot.fill_absent(self.placeholders()) {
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
}

#[cold]
pub(super) fn repeated_field(reader: &mut Reader<'_>) -> Error {
    let message = "this field was given before, and one value would be lost; remove one";
    Error::at(ErrorKind::DuplicateField, reader.source().offset(), message)
}
