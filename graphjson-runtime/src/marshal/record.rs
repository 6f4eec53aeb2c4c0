//! Structs and enums: the calls that derived code makes.

use std::any::TypeId;
use std::borrow::Cow;
use std::collections::HashSet;
use std::mem;

use super::writer::{Pending, cannot_flatten};
use super::{Marshal, Writer};
use crate::describe::{Enumeration, Field, Shape, Style};
use crate::error::{Error, ErrorKind, Result, Segment, quoted};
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
        self.marshal(writer)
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
        let pending = mem::take(&mut self.next);
        if !self.standard || shape.flattens || pending.has(Pending::FLATTEN | Pending::RENAMED) {
            return self.unusual_record(pending, shape, values);
        }
        if self.is_dry() {
            return shape.fields.iter().zip(values).try_for_each(|(field, value)| match value {
                Some(value) => self.field_value(field, *value),
                None => Ok(()),
            });
        }
        self.spill_if_full()?;
        self.out.open('{');
        if self.names_type(pending, shape) {
            self.out.literal_member(shape.tag.member());
        }
        self.id_member(pending.id);
        for (field, value) in shape.fields.iter().zip(values) {
            if let Some(value) = value {
                self.out.literal_key(&field.key);
                self.field_value(field, *value)?;
            }
        }
        self.out.close('}');
        Ok(())
    }

    #[inline]
    fn field_value(&mut self, field: &Field, value: &dyn FieldValue) -> Result<()> {
        value.write(self).map_err(|error| error.below(Segment::key(field.name)))
    }

    #[inline]
    fn names_type(&self, pending: Pending, shape: &Shape) -> bool {
        let needed = shape.variant.is_some() || pending.has(Pending::TYPED);
        match self.settings.type_names {
            TypeNames::Always => needed || !pending.has(Pending::UNTYPED),
            TypeNames::WhenNeeded => needed,
            TypeNames::Never => false,
        }
    }

    fn type_name(&self, pending: Pending, shape: &Shape) -> Option<Cow<'static, str>> {
        let name = if pending.has(Pending::RENAMED) { self.next_name } else { shape.tag.path() };
        self.names_type(pending, shape).then(|| self.settings.renames.outgoing(name))
    }

    #[inline(never)]
    fn unusual_record(&mut self, pending: Pending, shape: &Shape, values: Values<'_>) -> Result<()> {
        if pending.has(Pending::FLATTEN) {
            if let Some(variant) = shape.variant {
                self.flattened_member(self.next_name, &mut |writer| writer.text(variant))?;
            }
            return self.general_fields(shape, values);
        }
        self.spill_if_full()?;
        self.open_object(pending, self.type_name(pending, shape).as_deref(), hints_of(shape));
        let enclosing = mem::replace(&mut self.flattened_keys, shape.flattens.then(HashSet::new));
        self.general_fields(shape, values)?;
        self.flattened_keys = enclosing;
        self.out.close('}');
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
                (self.next.flags, self.next_name) = (Pending::FLATTEN, field.name);
                self.field_value(field, *value)?;
                self.take_pending().map_err(|error| error.below(Segment::key(field.name)))?;
            } else {
                self.out.key(field.name);
                self.field_value(field, *value)?;
            }
        }
        Ok(())
    }

    pub(super) fn claim_key(&mut self, key: &str) -> Result<()> {
        self.check_not_marker(key)?;
        if self.flattened_keys.as_mut().is_none_or(|keys| keys.insert(key.to_owned())) {
            return Ok(());
        }
        let message = format!("flattening gives this object the key {} twice; rename one of them", quoted(key));
        Err(Error::new(ErrorKind::DuplicateField, message))
    }

    /// Writes a flattened variant that has no fields to share out as an ordinary member.
    fn flattened_member(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.next = Pending::default();
        self.claim_key(name)?;
        self.out.key(name);
        write(self)
    }

    /// Writes a struct of the standard library, whose path would mean nothing to a reader.
    pub(crate) fn untyped_record(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        self.next.flags = self.next.flags & !Pending::TYPED | Pending::UNTYPED;
        self.record(shape, values)
    }

    /// Writes a tuple struct or tuple variant. Without a `@type` it is just its content.
    pub fn tuple(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        if self.next.has(Pending::FLATTEN) && shape.variant.is_some() {
            return self.flattened_member(self.next_name, &mut |writer| writer.tuple(shape, values));
        }
        let content = &mut |writer: &mut Self| match values {
            [Some(only)] => only.write(writer),
            _ => writer.array(None, Hints::NONE, &mut |elements| {
                values.iter().flatten().try_for_each(|value| elements.push(|writer| value.write(writer)))
            }),
        };
        let mut pending = self.next;
        if pending.has(Pending::FLATTEN) || self.settings.capture.is_some_and(|capture| !capture.typed_tuples) {
            pending.flags |= Pending::UNTYPED;
        }
        self.nested(|writer| match writer.type_name(pending, shape) {
            Some(name) => writer.boxed(Some(&name), hints_of(shape), content),
            None => {
                writer.next.flags &= !(Pending::RENAMED | Pending::UNTYPED);
                content(writer)
            }
        })
    }

    /// Writes a unit variant.
    pub fn constant(&mut self, enumeration: &Enumeration, index: usize) -> Result<()> {
        let variant = &enumeration.variants[index];
        if self.next.has(Pending::FLATTEN) {
            return self.flattened_member(self.next_name, &mut |writer| writer.constant(enumeration, index));
        }
        if self.next.has(Pending::TYPED) && self.settings.type_names != TypeNames::Never {
            return self.record(&variant.shape, &[]);
        }
        let hints = Hints::CONSTANT.pack(variant.discriminant);
        self.hinted_text(variant.names[0], Some(enumeration.tag.path()), hints)
    }

    /// Writes a variant that takes the form and `@type` of its content.
    pub fn transparent_variant(&mut self, enumeration: &Enumeration, content: &dyn FieldValue) -> Result<()> {
        if self.next.has(Pending::FLATTEN) {
            return self
                .flattened_member(self.next_name, &mut |writer| writer.transparent_variant(enumeration, content));
        }
        let start = self.out.len();
        self.nested(|writer| writer.with_flags(Pending::TYPED, |writer| content.write(writer)))?;
        let written = self.out.text().get(start..).and_then(|text| text.strip_prefix('"')?.strip_suffix('"'));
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

    /// Writes an EJSON custom type.
    pub fn custom(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.next.has(Pending::FLATTEN) {
            return write(self);
        }
        self.custom_as(&self.settings.renames.outgoing(name), write)
    }

    pub(crate) fn custom_as(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        // A dialect without custom types falls back on the content's own `@type`.
        let flags = if self.settings.capture.is_some() { self.next.flags & Pending::TYPED } else { Pending::UNTYPED };
        let mut content = |writer: &mut Self| writer.with_flags(flags, &mut *write);
        let mut special = |writer: &mut Self| {
            writer.next = Pending::default();
            writer.out.open('{');
            writer.out.key(ejson::TYPE);
            writer.out.string(name);
            writer.out.key(ejson::VALUE);
            content(writer)?;
            writer.out.close('}');
            Ok(())
        };
        if self.settings.capture.is_some() {
            self.nested(|writer| writer.boxed(Some(name), Hints::CUSTOM, &mut content))
        } else if self.next.id == 0 {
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
        if self.next.has(Pending::FLATTEN) {
            return Err(cannot_flatten());
        }
        if self.settings.type_names == TypeNames::Never {
            return value.write(self);
        }
        let implementors = self.settings.registry().implementors(trait_object);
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
            None => self.with_flags(Pending::TYPED, |writer| value.write(writer)),
            Some(name) if implementor.wrapped => {
                let name = self.settings.renames.outgoing(name);
                self.nested(|writer| writer.boxed(Some(&name), Hints::RECORD, &mut |writer| value.write(writer)))
            }
            Some(name) => {
                self.next_name = name;
                self.with_flags(Pending::TYPED | Pending::RENAMED, |writer| value.write(writer))
            }
        }
    }
}

fn hints_of(shape: &Shape) -> Hints {
    Hints::RECORD | Hints::VARIANT.when(shape.variant.is_some())
}
