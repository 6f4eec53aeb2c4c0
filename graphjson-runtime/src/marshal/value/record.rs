//! Structs and enums: the calls that derived code makes.

use std::any::TypeId;
use std::borrow::Cow;
use std::collections::HashSet;
use std::mem;

use super::traits::{Marshal, write};
use crate::describe::{Enumeration, Field, Shape, Style};
use crate::error::{Error, ErrorKind, Result, Segment, quoted};
use crate::marshal::position::Position;
use crate::marshal::writer::{Writer, cannot_flatten};
use crate::wire::Hints;
use crate::wire::dialect::{TypeNames, ejson};

/// A field's value. Derived code passes these as a slice, so the loop over them is compiled once.
#[doc(hidden)]
pub trait FieldValue {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()>;
}

impl<T: Marshal> FieldValue for T {
    #[inline]
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        write(self, writer)
    }
}

/// A field that a function writes.
pub struct Using<'v, T>(pub &'v T, pub fn(&T, &mut Writer<'_>) -> Result<()>);

impl<T> Marshal for Using<'_, T> {
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        self.1(self.0, writer)
    }
}

/// A value for each field of a shape, or `None` where `skip_if` leaves it out.
type Values<'v> = &'v [Option<&'v dyn FieldValue>];

#[doc(hidden)]
impl Writer<'_> {
    /// Writes a struct or variant with named fields.
    pub fn record(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        self.nested(|writer| writer.record_body(shape, values))
    }

    #[inline]
    fn record_body(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        let position = mem::take(self.next());
        if !self.sink().takes_literals() || shape.flattens || position.has(Position::FLATTEN | Position::RENAMED) {
            return self.unusual_record(position, shape, values);
        }
        if self.sink().is_void() {
            return shape.fields.iter().zip(values).try_for_each(|(field, value)| match value {
                Some(value) => self.field_value(field, *value),
                None => Ok(()),
            });
        }
        self.spill_if_full()?;
        let named = self.names_type(position, shape).then_some(shape);
        self.sink().open_record(position.id(), named);
        for (field, value) in shape.fields.iter().zip(values) {
            if let Some(value) = value {
                self.sink().field(field);
                self.field_value(field, *value)?;
            }
        }
        self.sink().close_object();
        Ok(())
    }

    #[inline]
    fn field_value(&mut self, field: &Field, value: &dyn FieldValue) -> Result<()> {
        value.write(self).map_err(|error| error.below(Segment::key(field.name)))
    }

    #[inline]
    fn names_type(&self, position: Position, shape: &Shape) -> bool {
        let needed = shape.variant.is_some() || position.has(Position::TYPED);
        match self.settings().type_names {
            TypeNames::Always => needed || !position.has(Position::UNTYPED),
            TypeNames::WhenNeeded => needed,
            TypeNames::Never => false,
        }
    }

    fn type_name(&mut self, position: Position, shape: &Shape) -> Option<Cow<'static, str>> {
        let name = if position.has(Position::RENAMED) { *self.next_name() } else { shape.tag.path() };
        self.names_type(position, shape).then(|| self.settings().renames.outgoing(name))
    }

    #[inline(never)]
    fn unusual_record(&mut self, position: Position, shape: &Shape, values: Values<'_>) -> Result<()> {
        if position.has(Position::FLATTEN) {
            if let Some(variant) = shape.variant {
                self.flattened_member(&mut |writer| writer.text(variant))?;
            }
            return self.general_fields(shape, values);
        }
        self.spill_if_full()?;
        let type_name = self.type_name(position, shape);
        self.open_object(position, type_name.as_deref(), hints_of(shape));
        let enclosing = mem::replace(self.flattened_keys(), shape.flattens.then(HashSet::new));
        self.general_fields(shape, values)?;
        *self.flattened_keys() = enclosing;
        self.sink().close_object();
        Ok(())
    }

    fn general_fields(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        // Skipped fields and aliases claim their keys too: the reader would hand those to them.
        for name in shape.fields.iter().filter(|field| !field.flatten).flat_map(Field::names) {
            self.claim_key(name)?;
        }
        for (field, value) in shape.fields.iter().zip(values) {
            let Some(value) = value else { continue };
            if field.flatten {
                self.next().reset(Position::FLATTEN);
                *self.next_name() = field.name;
                self.field_value(field, *value)?;
                self.take_position().map_err(|error| error.below(Segment::key(field.name)))?;
            } else {
                self.sink().key(field.name);
                self.field_value(field, *value)?;
            }
        }
        Ok(())
    }

    /// Writes a flattened variant that has no fields to share out as an ordinary member.
    fn flattened_member(&mut self, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let name = *self.next_name();
        *self.next() = Position::default();
        self.claim_key(name)?;
        self.sink().key(name);
        write(self)
    }

    /// Writes a struct of the standard library, whose path would mean nothing to a reader.
    pub(crate) fn untyped_record(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        self.next().unset(Position::TYPED);
        self.next().set(Position::UNTYPED);
        self.record(shape, values)
    }

    /// Writes a tuple struct or tuple variant. Without a `@type` it is just its content.
    pub fn tuple(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        if self.next().has(Position::FLATTEN) && shape.variant.is_some() {
            return self.flattened_member(&mut |writer| writer.tuple(shape, values));
        }
        let content = &mut |writer: &mut Self| match values {
            [Some(only)] => only.write(writer),
            _ => writer.array(None, Hints::NONE, &mut |elements| {
                values.iter().flatten().try_for_each(|value| elements.push(|writer| value.write(writer)))
            }),
        };
        let mut position = *self.next();
        if position.has(Position::FLATTEN) || self.settings().capture.is_some_and(|capture| !capture.typed_tuples) {
            position.set(Position::UNTYPED);
        }
        self.nested(|writer| match writer.type_name(position, shape) {
            Some(name) => writer.boxed(Some(&name), hints_of(shape), content),
            None => {
                writer.next().unset(Position::RENAMED | Position::UNTYPED);
                content(writer)
            }
        })
    }

    /// Writes a unit variant.
    pub fn constant(&mut self, enumeration: &Enumeration, index: usize) -> Result<()> {
        let variant = &enumeration.variants[index];
        if self.next().has(Position::FLATTEN) {
            return self.flattened_member(&mut |writer| writer.constant(enumeration, index));
        }
        if self.next().has(Position::TYPED) && self.settings().type_names != TypeNames::Never {
            return self.record(&variant.shape, &[]);
        }
        let hints = Hints::CONSTANT.pack(variant.discriminant);
        self.hinted_text(variant.names[0], Some(enumeration.tag.path()), hints)
    }

    /// Writes a variant that takes the form and `@type` of its content.
    pub fn transparent_variant(&mut self, enumeration: &Enumeration, content: &dyn FieldValue) -> Result<()> {
        if self.next().has(Position::FLATTEN) {
            return self.flattened_member(&mut |writer| writer.transparent_variant(enumeration, content));
        }
        let start = self.sink().len();
        self.nested(|writer| writer.with_flags(Position::TYPED, |writer| content.write(writer)))?;
        let written = self.sink().text_from(start).and_then(|text| text.strip_prefix('"')?.strip_suffix('"'));
        let mut constants = enumeration.variants.iter().filter(|variant| variant.style == Style::Unit);
        match written {
            Some(text) if constants.any(|variant| variant.names.contains(&text)) => {
                let message = format!(
                    "the text {} would read back as the unit variant of that name; remove `transparent` from its variant",
                    quoted(text)
                );
                Err(Error::new(ErrorKind::Inexpressible, message))
            }
            _ => Ok(()),
        }
    }

    /// Writes a field marked `inline`.
    pub(crate) fn inline(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.with_flags(Position::INLINE, write)
    }

    /// Writes an EJSON custom type.
    pub fn custom(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.next().has(Position::FLATTEN) {
            return write(self);
        }
        self.custom_as(&self.settings().renames.outgoing(name), write)
    }

    pub(crate) fn custom_as(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        // A dialect without custom types falls back on the content's own `@type`.
        let flags =
            if self.settings().capture.is_some() { self.next().only(Position::TYPED) } else { Position::UNTYPED };
        let mut content = |writer: &mut Self| writer.with_flags(flags, &mut *write);
        let mut special = |writer: &mut Self| {
            *writer.next() = Position::default();
            writer.sink().open_object(0, None, Hints::NONE);
            writer.sink().key(ejson::TYPE);
            writer.sink().text(name);
            writer.sink().key(ejson::VALUE);
            content(writer)?;
            writer.sink().close_object();
            Ok(())
        };
        if self.settings().capture.is_some() {
            self.nested(|writer| writer.boxed(Some(name), Hints::CUSTOM, &mut content))
        } else if self.next().id() == 0 {
            self.nested(special)
        } else {
            self.nested(|writer| writer.boxed(None, Hints::NONE, &mut special))
        }
    }

    /// Writes the value behind a trait object, under a name that the reader will know.
    pub(crate) fn implementor(
        &mut self,
        (trait_object, trait_name): (TypeId, &str),
        (concrete, concrete_name): (TypeId, &str),
        value: &dyn FieldValue,
    ) -> Result<()> {
        if self.next().has(Position::FLATTEN) {
            return Err(cannot_flatten());
        }
        if self.settings().type_names == TypeNames::Never {
            return value.write(self);
        }
        let implementors = self.settings().registry().implementors(trait_object);
        let found = implementors.and_then(|all| Some((all, all.of_type(concrete)?)));
        let named = found.filter(|(_, found)| found.given_name.is_some() || !found.own_paths.is_empty());
        let Some((implementors, implementor)) = named else {
            let message = format!(
                "`{concrete_name}` has no name as a `{trait_name}`, so it could not be read back; give it one with \
                 graphjson::register!, Options::register_as or #[graphjson::polymorphic(name = \"…\")]"
            );
            return Err(Error::new(ErrorKind::Unregistered, message));
        };
        implementors.check_unrivalled(implementor)?;
        match implementor.given_name {
            None => self.with_flags(Position::TYPED, |writer| value.write(writer)),
            Some(name) if implementor.wrapped => {
                let name = self.settings().renames.outgoing(name);
                self.nested(|writer| writer.boxed(Some(&name), Hints::RECORD, &mut |writer| value.write(writer)))
            }
            Some(name) => {
                *self.next_name() = name;
                self.with_flags(Position::TYPED | Position::RENAMED, |writer| value.write(writer))
            }
        }
    }
}

fn hints_of(shape: &Shape) -> Hints {
    Hints::RECORD | Hints::VARIANT.when(shape.variant.is_some())
}
