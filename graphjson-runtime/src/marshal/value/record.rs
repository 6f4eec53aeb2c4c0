//! Writes structs and variants with named fields. Derived code calls [`Writer::record`].

use std::borrow::Cow;
use std::mem;

use super::field::{FieldValue, Values};
use super::pairs::scalar_key;
use crate::describe::{Field, Form, Shape};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::position::{Flags, Position};
use crate::marshal::view::Role;
use crate::marshal::writer::Writer;
use crate::speed::unrolled;
use crate::wire::dialect::{ReferenceStyle, TypeNames};
use crate::wire::{Hints, Layout, Settings};

/// What tells the reader which type or variant an object is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    /// The object itself, by its `@type`.
    TypeName,
    /// A tag that the caller writes, or nothing.
    Elsewhere,
}

#[doc(hidden)]
impl Writer<'_> {
    /// Writes a struct or variant with named fields.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record<const N: usize>(&mut self, shape: &Shape, values: [Option<&dyn FieldValue>; N]) -> Result<()> {
        // Without prefetching, each field would wait for its heap memory in turn.
        unrolled::<N>(
            #[inline(always)]
            |index| {
                if let Some(value) = values[index] {
                    value.prefetch();
                }
                Ok(())
            },
        )?;
        if !self.open_plain_record(shape)? {
            return self.shaped(shape, &{ values });
        }
        let written = unrolled::<N>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |index| {
                let Some(value) = values[index] else { return Ok(()) };
                let field = &shape.fields[index];
                self.sink().field(field);
                self.field_value(field, value)
            },
        );
        self.close_plain_object(written)
    }

    /// Opens the object and writes its markers, if the keys can be copied as they are. Returns whether it has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_plain_record(&mut self, shape: &Shape) -> Result<bool> {
        let is_plain = self.sink().takes_literals()
            && !self.has_view()
            && !shape.skips_fast_path
            && !self.next().has(Flags::FLATTEN | Flags::RENAMED);
        if !is_plain {
            return Ok(false);
        }
        self.flush_if_full()?;
        if !self.enter() {
            return Ok(false);
        }
        let position = if self.next().is_blank() { Position::default() } else { mem::take(self.next()) };
        let named = self.names_type(position, shape).then_some(shape);
        self.sink().open_record(position.id(), named);
        Ok(true)
    }

    /// Writes an object with the fields of `shape`, or puts them among the members of the enclosing object.
    pub(super) fn fields(&mut self, shape: &Shape, values: Values<'_>, label: Label) -> Result<()> {
        self.nested(|writer| {
            let position = mem::take(writer.next());
            writer.fields_at(position, shape, values, label)
        })
    }

    fn plain_fields(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        for (field, value) in shape.fields.iter().zip(values) {
            if let Some(value) = value {
                self.keyed_field(field, *value, false)?;
            }
        }
        Ok(())
    }

    /// Writes one field with its key. This is not the only way for a field: the fast path, flattened fields, and a
    /// peer's struct with an awkward key bypass it. Only the field's adapter is on every path.
    ///
    /// The reader restores no `parent` of a struct that `is_flattened`, so such a field is always written.
    #[inline]
    pub(super) fn keyed_field(&mut self, field: &Field, value: &dyn FieldValue, is_flattened: bool) -> Result<()> {
        let write = |writer: &mut Self| {
            writer.sink().field(field);
            writer.field_value(field, value)
        };
        if !self.has_view() && !field.is_parent {
            return write(self);
        }
        self.member_if_shown(field.name, Role::Field, field.is_parent, |writer| {
            if field.is_parent && !is_flattened { writer.parent_field(write) } else { write(writer) }
        })
    }

    /// Notes the value of an `id` field that no reference uses. The reader may still find the object by it, so no id
    /// may equal it.
    fn note_unused_id_value(&mut self, value: Option<&dyn FieldValue>) {
        if self.settings().rules.references.style == ReferenceStyle::BareId
            && let Some(key) = value.and_then(|value| scalar_key(self.settings(), &mut |writer| value.write(writer)))
        {
            self.note_unused_id_field(&key);
        }
    }

    /// In Jackson, replaces the id in `position` by the value of the `id` field.
    fn use_id_field(
        &mut self,
        position: &mut Position,
        shape: &Shape,
        name: &str,
        value: Option<&dyn FieldValue>,
    ) -> Result<()> {
        let settings = self.settings();
        let is_bare = settings.rules.references.style == ReferenceStyle::BareId;
        let is_breadth_first = is_bare && position.id() != 0 && settings.layout == Some(Layout::BreadthFirst);
        // A root has an id only before a table, and a first pass merely guesses that there is one.
        if is_breadth_first && position.has(Flags::ROOT_POINTER) && self.context().leave_to_final_pass() {
            self.note_unused_id_value(value);
            return Ok(());
        }
        let is_sorted_afterwards =
            settings.purpose.is_capture() && settings.target.references.style == ReferenceStyle::BareId;
        if is_breadth_first || is_sorted_afterwards && position.is_behind_pointer() {
            let message = "an `id` field can stand for its object only in depth-first text that is written as it comes; \
                           do without Layout::BreadthFirst, and without canonical if a set or map has keys that are not text or integers";
            return Err(Error::new(ErrorKind::Inexpressible, message));
        }
        if !is_bare || position.id() == 0 {
            self.note_unused_id_value(value);
            return Ok(());
        }
        let text = match value {
            Some(value) if self.shows(name) => {
                let written = self.scratch(Position::default(), &mut |writer| value.write(writer));
                Some(written.map_err(|error| error.below_key(name))?.0)
            }
            _ => None,
        };
        let id = position.take_id();
        match text {
            Some(text) if text.starts_with('"') || text.parse::<i128>().is_ok() => {
                self.note_id_field(id, shape.tag.path(), text)
            }
            // An object whose `id` field is empty or hidden cannot be referred to.
            _ => {
                self.revoke_id();
                Ok(())
            }
        }
    }

    #[inline(always)]
    pub(super) fn field_value(&mut self, field: &Field, value: &dyn FieldValue) -> Result<()> {
        value.write(self).map_err(|error| error.below_key(field.name))
    }

    #[inline]
    fn names_type(&self, position: Position, shape: &Shape) -> bool {
        let needed = (shape.is_variant && !shape.is_default) || position.has(Flags::NEEDS_TYPE_NAME);
        match self.settings().type_names {
            TypeNames::Always => needed || !position.has(Flags::OMIT_TYPE_NAME),
            TypeNames::WhenNeeded => needed,
            TypeNames::Never => false,
        }
    }

    pub(super) fn type_name(&mut self, position: Position, shape: &Shape) -> Option<Cow<'static, str>> {
        let name = if position.has(Flags::RENAMED) { *self.next_name() } else { shape.tag.path() };
        self.names_type(position, shape).then(|| self.settings().outgoing(name, None))
    }

    /// The general path for a struct's fields: any dialect, views, flattening, and `id` and `parent` fields.
    fn fields_at(&mut self, mut position: Position, shape: &Shape, values: Values<'_>, label: Label) -> Result<()> {
        self.begin_record();
        if !position.has(Flags::FLATTEN) && self.caches().is_plain(shape) {
            self.flush_if_full()?;
            let type_name = if label == Label::TypeName { self.type_name(position, shape) } else { None };
            return self.braced((position, Form::Record), type_name.as_deref(), hints_of(shape), |writer| {
                writer.plain_fields(shape, values)
            });
        }
        if !shape.flattens
            && !shape.has_parent
            && shape.id.is_none()
            && shape.fields.iter().all(|field| self.is_plain_key(field.name))
        {
            self.caches().note_plain(shape);
        }
        if position.has(Flags::FLATTEN) {
            if shape.is_variant && label == Label::TypeName {
                *self.next() = position;
                if position.has(Flags::BESIDE_TAG) {
                    return self.flattened_member(&mut |writer| writer.fields(shape, values, label));
                }
                let key = *self.next_name();
                self.flattened_member(&mut |writer| writer.text(shape.names[0]))?;
                self.note_tag(key, shape.names[0]);
            }
            self.note_unused_id_value(shape.id.and_then(|field| values[field]));
            return self.shared_fields(shape, values, true);
        }
        if let Some(field) = shape.id {
            self.use_id_field(&mut position, shape, shape.fields[field].name, values[field])?;
        }
        let markers = &self.settings().markers;
        let has_type_field = !markers.standard && shape.fields.iter().any(|field| markers.is_type_word(field.name));
        if has_type_field {
            position.set(Flags::OMIT_TYPE_NAME);
        }
        self.flush_if_full()?;
        let type_name = if label == Label::TypeName { self.type_name(position, shape) } else { None };
        let type_name = type_name.as_deref();
        let hints = hints_of(shape);

        let is_plain =
            |field: &Field| self.is_plain_key(field.name) || type_name.is_none() && markers.is_type_word(field.name);
        if !shape.flattens && shape.fields.iter().all(is_plain) {
            return self
                .braced((position, Form::Record), type_name, hints, |writer| writer.plain_fields(shape, values));
        }
        if !shape.flattens && !self.settings().rules.native {
            let present = shape.fields.iter().zip(values).enumerate().filter(|(_, (_, value))| value.is_some());
            let keys = present.map(|(number, (field, _))| (field.name.into(), number)).collect();
            *self.next() = position;
            return self.keyed(type_name, hints, keys, &|writer, number| {
                values[number].map_or(Ok(()), |value| value.write(writer))
            });
        }
        let enclosing = mem::replace(self.flattened_keys(), shape.flattens.then(Box::default));
        self.braced((position, Form::Record), type_name, hints, |writer| writer.shared_fields(shape, values, false))?;
        *self.flattened_keys() = enclosing;
        Ok(())
    }

    /// Whether `key` surely needs no check or escape in this dialect.
    #[inline]
    fn is_plain_key(&self, key: &str) -> bool {
        let Settings { markers, rules, .. } = self.settings();
        !matches!(key.as_bytes(), [b'$' | b'0'..=b'9', ..])
            && markers.classify(key).is_none()
            && !(rules.keys.reserved)(key)
    }

    /// Writes a struct of the standard library, whose path would mean nothing to a reader.
    pub(crate) fn untyped_record<const N: usize>(
        &mut self,
        shape: &Shape,
        values: [Option<&dyn FieldValue>; N],
    ) -> Result<()> {
        self.next().unset(Flags::NEEDS_TYPE_NAME);
        self.next().set(Flags::OMIT_TYPE_NAME);
        self.record(shape, values)
    }

    /// Writes a field marked `inline`.
    pub(crate) fn inline(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.with_flags(if self.settings().purpose.is_comparison() { Flags::empty() } else { Flags::INLINE }, write)
    }

    /// Calls `write`. In a text for comparison, the value goes inside a wrapper named `annotation`.
    #[inline]
    pub(crate) fn annotated(&mut self, annotation: &str, mut write: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.settings().purpose.is_comparison() && !self.next().has(Flags::FLATTEN) {
            self.boxed(Some(annotation), Hints::RECORD, &mut write)
        } else {
            write(self)
        }
    }

    /// Writes an EJSON custom type.
    pub fn custom(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        // A dialect without custom types falls back on the content's own `@type`.
        if self.next().has(Flags::FLATTEN) || !self.settings().rules.values.special_objects {
            return write(self);
        }
        self.custom_as(&self.settings().renames.outgoing(name), write)
    }

    pub(crate) fn custom_as(&mut self, name: &str, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let flags = if self.settings().purpose.is_capture() {
            self.next().only(Flags::NEEDS_TYPE_NAME)
        } else {
            Flags::OMIT_TYPE_NAME
        };
        let mut content = |writer: &mut Self| writer.with_flags(flags, &mut *write);
        let mut special = |writer: &mut Self| {
            *writer.next() = Position::default();
            writer.sink().open_custom(name);
            content(writer)?;
            writer.sink().close_object();
            Ok(())
        };
        if self.settings().purpose.is_capture() {
            self.nested(|writer| writer.boxed(Some(name), Hints::CUSTOM, &mut content))
        } else if !self.settings().rules.native {
            self.nested(|writer| writer.boxed(Some(name), Hints::NONE, &mut content))
        } else if self.next().id() == 0 {
            self.nested(special)
        } else if self.next().has(Flags::POINTER_TARGET) {
            self.nested(|writer| writer.boxed(None, Hints::NONE, &mut special))
        } else {
            // A wrapper that is no pointer's is a level of its own.
            self.nested(|writer| writer.boxed(None, Hints::NONE, &mut |writer| writer.nested(&mut special)))
        }
    }
}

pub(super) fn hints_of(shape: &Shape) -> Hints {
    Hints::RECORD | Hints::VARIANT.when(shape.is_variant)
}
