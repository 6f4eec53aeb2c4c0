//! What derived code reads its fields, conversions and validated values with.

use std::fmt::Display;
use std::marker::PhantomData;

use super::fields::{FieldSlot, repeated_field};
use super::traits::{Unmarshal, UnmarshalAs, read};
use super::user_code::Placeholder;
use crate::describe::{Description, Link, Own};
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

/// The slot of a field that a function reads.
#[doc(hidden)]
pub struct With<T> {
    pub value: Option<T>,
    pub read: fn(&mut Reader<'_>) -> Result<T>,
    pub absent: Option<T>,
    /// For a `with` module: the field's own type, and its placeholder.
    pub module: Option<(Option<Link>, Placeholder<T>)>,
}

impl<T> FieldSlot for With<T> {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if self.value.is_some() {
            return Err(repeated_field(reader));
        }
        self.value = Some(match self.module {
            Some((own_type, placeholder)) => reader.opaque(module_scope(own_type), self.read, placeholder)?,
            None => {
                let at = reader.source().offset();
                (self.read)(reader).map_err(|error| error.or_at(at))?
            }
        });
        Ok(())
    }

    fn is_filled(&self) -> bool {
        self.value.is_some()
    }

    fn fill_absent(&mut self, _: &mut Placeholders<'_>) -> bool {
        self.value = self.absent.take();
        self.value.is_some()
    }

    fn description(&self) -> &'static Description {
        Description::OPAQUE
    }
}

/// The cells of a foreign type cannot be filled later.
fn module_scope(own_type: Option<Link>) -> Scope {
    Scope::INSPECTED | own_type.map_or(Scope::SEALED, |own_type| Scope::CELL.when(own_type().is_cell()))
}

/// The value in a slot that the reader has filled.
#[inline]
pub fn filled<T>(slot: Option<T>) -> T {
    slot.expect("a read that succeeds has filled its slots")
}

#[doc(hidden)]
impl Reader<'_> {
    /// Reads a type that is made from another, for `from` and `try_from`.
    pub fn converted<S: Unmarshal, T: Unmarshal, E: Display>(
        &mut self,
        convert: impl FnOnce(S) -> Result<T, E>,
    ) -> Result<T> {
        let (at, mark, rearranged) =
            (self.source().offset(), self.resolver().mark(), self.resolver().rearranged_count());
        let cells = if self.holds_links(T::READ_AS) { Scope::CELL | Scope::REARRANGED } else { Scope::SEALED };
        let mut is_traced = false;
        let source = self.within(Scope::INSPECTED | Scope::HIDDEN | cells, |reader| {
            is_traced = reader.resolver().is_tracing();
            reader.nested(read::<Own, S>)
        })?;
        // Only the outermost conversion shows where the pointers end up.
        let is_traced = is_traced && !self.resolver().is_tracing();
        let is_fooled = self.was_fooled(mark);
        // If nothing is going to look at the result, the user's code is spared the stand-ins.
        if is_fooled
            && !self.resolver().needs_drafts()
            && !is_traced
            && !self.resolver().is_tracing()
            && let Some(stand_in) = T::placeholder(self.placeholders())
        {
            return Ok(stand_in);
        }
        let value = convert(source).map_err(|error| Error::at(ErrorKind::InvalidValue, at, error));
        match &value {
            Ok(value) if is_traced => self.note_rearranged(rearranged, &|tracer| value.trace(tracer)),
            Err(_) if is_traced => self.resolver().note_rearranged(rearranged, |_| true),
            _ => {}
        }
        value.or_else(|error| is_fooled.then(|| T::placeholder(self.placeholders())).flatten().ok_or(error))
    }

    /// Reads a value of a type that has a `validate` function.
    pub fn validated<T: Unmarshal, E: Display>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
        validate: impl FnOnce(&T) -> Result<(), E>,
    ) -> Result<T> {
        let validate = |value: &T| validate(value).map_err(|error| error.to_string());
        self.checked(read, validate, |reader| T::unmarshal(reader).map(|twin| reader.discard(twin, T::sever)))
    }
}
