//! What derived code calls to read its fields, its conversions and its validated values.

use std::fmt::Display;
use std::marker::PhantomData;

use super::fields::{FieldSlot, repeated_field};
use super::traits::{Unmarshal, UnmarshalAs, read};
use crate::describe::{Description, Own};
use crate::error::{Error, ErrorKind, Result};
use crate::trace::Placeholders;
use crate::unmarshal::reader::Reader;
use crate::unmarshal::resolver::Scope;

/// The slot of a field that the adapter `A` reads.
pub struct Slot<A, T>(pub Option<T>, PhantomData<A>);

impl<A, T> Slot<A, T> {
    #[doc(hidden)]
    pub const EMPTY: Self = Self(None, PhantomData);
}

impl<A: UnmarshalAs<T>, T: 'static> FieldSlot for Slot<A, T> {
    #[inline]
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if self.0.is_some() {
            return Err(repeated_field(reader));
        }
        self.0 = Some(read::<A, T>(reader)?);
        Ok(())
    }

    fn is_filled(&self) -> bool {
        self.0.is_some()
    }

    fn fill_absent(&mut self, placeholders: &mut Placeholders<'_>) -> bool {
        self.0 = A::absent(placeholders);
        self.0.is_some()
    }

    fn description(&self) -> &'static Description {
        A::READ_AS
    }
}

/// The value in a slot that the reader has filled.
#[inline]
pub fn filled<T>(slot: Option<T>) -> T {
    slot.expect("a read that succeeds has filled its slots")
}

#[doc(hidden)]
impl Reader<'_> {
    /// Reads a type that is made from another, for `from` and `try_from`.
    pub fn converted<S: Unmarshal, A: UnmarshalAs<T>, T: 'static, E: Display>(
        &mut self,
        convert: impl FnOnce(S) -> Result<T, E>,
    ) -> Result<T> {
        let at = self.source().offset();
        let checkpoint = self.resolver().checkpoint();
        let converted_pointers = self.resolver().converted_pointer_count();
        let cells = if self.has_pointer_in_cell(A::READ_AS) { Scope::CELL | Scope::CONVERTED } else { Scope::SEALED };
        let mut is_traced = false;
        let source = self.within(Scope::INSPECTED | Scope::HIDDEN | cells, |reader| {
            is_traced = reader.resolver().is_tracing();
            reader.nested(read::<Own, S>)
        })?;
        // Only the outermost conversion shows where the pointers end up.
        let is_traced = is_traced && !self.resolver().is_tracing();
        let saw_provisional_value = self.saw_provisional_value(checkpoint);
        // This value is going to be read again, and nothing looks at it before that. So the user's code need not see
        // the placeholders.
        if saw_provisional_value
            && !self.resolver().needs_provisional_values()
            && !is_traced
            && !self.resolver().is_tracing()
            && let Some(placeholder) = A::placeholder(self.placeholders())
        {
            return Ok(placeholder);
        }
        let value = convert(source).map_err(|error| Error::at(ErrorKind::InvalidValue, at, error));
        match &value {
            Ok(value) if is_traced => {
                self.note_converted_pointers(converted_pointers, &|tracer| A::trace(value, tracer))
            }
            Err(_) if is_traced => self.resolver().note_converted_pointers(converted_pointers, |_, _| true),
            _ => {}
        }
        match value {
            // The conversion is going to run again, on the real objects.
            Err(error) if saw_provisional_value => A::placeholder(self.placeholders()).ok_or(error),
            value => value,
        }
    }

    /// Reads a `remote` type that user code builds from the fields. Its getters lead to its cells afterwards.
    pub fn remade<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.within(Scope::INSPECTED | Scope::HIDDEN, read)
    }

    /// Reads a value of a type that has a `validate` function.
    pub fn validated<A: UnmarshalAs<T>, T: 'static, E: Display>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
        validate: impl FnOnce(&T) -> Result<(), E>,
    ) -> Result<T> {
        let validate = |value: &T| validate(value).map_err(|error| error.to_string());
        self.checked(read, validate, |reader| {
            let reread = A::unmarshal(reader)?;
            reader.discard(reread, A::sever);
            Ok(())
        })
    }
}
