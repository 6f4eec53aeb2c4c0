//! Reads values that may stand inside a wrapper object: tuple structs, EJSON custom types, registered implementors and
//! `Some(None)`.

use super::fields::{Slots, repeated_field};
use crate::describe::{Description, Representation, Shape, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::unmarshal::reader::{Read, Reader, with_output};
use crate::wire::dialect::json_io;
use crate::wire::source::{LookaheadOptions, Source};

impl<'a> Reader<'a> {
    /// Reads a value that takes the form of another, and counts as one level of nesting.
    #[doc(hidden)]
    #[inline]
    pub fn nested<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        with_output(|value| {
            self.level(|reader| {
                *value = Some(read(reader)?);
                Ok(())
            })
        })
    }

    /// Reads a struct, or a variant that [`Self::variant`] has left at the cursor.
    #[doc(hidden)]
    #[inline(never)]
    pub fn shaped(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        match shape.representation(self.source().settings().serde_forms) {
            Representation::Record => self.fields(shape, slots),
            Representation::Tuple => self.tuple(shape, slots),
            Representation::Transparent => self.level(|reader| slots[0].read(reader)),
            Representation::Untagged(content) => self.untagged_shape(shape, content, slots),
            Representation::Tagged(tagging, content) => self.tagged_shape(shape, tagging, content, slots),
            Representation::Constant => unreachable!("`variant` reads a unit variant"),
        }
    }

    /// Reads a tuple struct or tuple variant, with its `@type` or without.
    fn tuple(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        let content: Read<'_, 'a> = &mut |reader| match slots {
            [only] => only.read(reader),
            _ => reader.fixed_sequence(slots),
        };
        if shape.is_variant
            && let Some(wrapper) = self.source().type_wrapper_of(shape)
        {
            let indirection = self.source().unwrap_type(wrapper);
            return self.read_behind(indirection, content);
        }
        self.named_content(&|source, name| source.settings().is_name_of(shape, name), content)
    }

    /// Reads an EJSON custom type, in its wrapper or without. `description` is that of the custom type or its content.
    #[doc(hidden)]
    pub fn custom<T>(
        &mut self,
        name: &str,
        description: &'static Description,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        with_output(|value| {
            self.custom_content(name, description, &mut |reader| {
                *value = Some(read(reader)?);
                Ok(())
            })
        })
    }

    fn custom_content(&mut self, name: &str, mut content: &'static Description, read: Read<'_, 'a>) -> Result<()> {
        while let Structure::Validated(inner) | Structure::Custom(_, inner) = content.structure {
            content = inner;
        }
        // A dialect without custom types writes the content alone, whose own type name may be the same.
        let source = self.source();
        let is_contents_name =
            content.any_name(source.settings().registry(), &mut |known| known == name) && !source.at_wrapper()?;
        self.named_content(&|_, found| found == name && !is_contents_name, read)
    }

    /// Calls `read` inside the wrapper at the cursor if its type name `is_own`, or else right there.
    fn named_content(&mut self, is_own: &dyn Fn(&Source<'a>, &str) -> bool, read: Read<'_, 'a>) -> Result<()> {
        let source = self.source();
        let is_wrapped = source.at_object()
            && source.look_ahead(LookaheadOptions::default())?.type_name.is_some_and(|name| is_own(source, &name));
        if is_wrapped { self.unwrap_named(read) } else { self.level(read) }
    }

    /// Calls `read` inside the wrapper with a type name that the next value is, or stands for.
    pub(crate) fn unwrap_named(&mut self, read: Read<'_, 'a>) -> Result<()> {
        match self.source().towards_named_content()? {
            Some((indirection, true)) => self.read_behind(indirection, read),
            Some((indirection, false)) => self.read_behind(indirection, &mut |reader| reader.unwrap_named(read)),
            None => self.value_member(read),
        }
    }

    /// Dialects without `@value` keep a tuple's content in a member named `value`.
    fn value_member(&mut self, read: Read<'_, 'a>) -> Result<()> {
        let at = self.source().offset();
        let mut found = false;
        self.object(|reader, key| match key {
            json_io::BOXED_VALUE if std::mem::replace(&mut found, true) => Err(repeated_field(reader)),
            json_io::BOXED_VALUE => read(reader),
            _ => reader.skip(),
        })?;
        let message = "this object names a type but lacks its value; add it as \"@value\"";
        if found { Ok(()) } else { Err(Error::at(ErrorKind::MissingField, at, message)) }
    }
}

impl Reader<'_> {
    #[inline]
    pub(crate) fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.source().is_flattening() {
            return self.flattened_optional(read);
        }
        if self.source().eat_null()? {
            return Ok(None);
        }
        let wrapper = self.source().enter_some_null()?;
        let value = read(self).map(Some);
        match wrapper {
            None => value,
            Some(wrapper) => self.source().leave_indirection(wrapper, value),
        }
    }
}
