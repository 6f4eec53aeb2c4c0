//! Structs and variants, each in its [`Representation`].

use std::mem;

use super::field::Values;
use super::record::{Label, hints_of};
use super::tagged::TaggedContent;
use crate::describe::{Content, ContentPlacement, Description, Enumeration, Representation, Shape, Style, Tagging};
use crate::error::Result;
use crate::marshal::position::Flags;
use crate::marshal::writer::Writer;
use crate::wire::dialect::TypeNames;
use crate::wire::{Hints, Purpose};

#[doc(hidden)]
impl Writer<'_> {
    /// Writes the variant at `index` of the enum that `description` is of.
    pub fn variant(&mut self, description: &'static Description, index: usize, values: Values<'_>) -> Result<()> {
        let enumeration = description.variants().enumeration;
        let shape = &enumeration.variants[index].shape;
        match (shape.representation(self.settings().serde_forms), values) {
            (Representation::Constant, _) => self.constant(enumeration, index),
            (Representation::Transparent, &[Some(content)]) => self.transparent_variant(description, index, content),
            // The derive does not know that the dialect makes a transparent variant an untagged one.
            (Representation::Untagged(_), &[Some(content)]) if shape.style == Style::Transparent => {
                self.untagged(description, Some(|| Description::OPAQUE), index, &mut |writer| content.write(writer))
            }
            _ => self.shaped(shape, values),
        }
    }

    /// Writes a struct, or a variant that needs to know nothing of the other variants.
    #[inline(never)]
    pub fn shaped(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        match shape.representation(self.settings().serde_forms) {
            Representation::Record => self.fields(shape, values, Label::TypeName),
            _ => self.any_shape(shape, values),
        }
    }

    /// This is apart from [`Self::shaped`], so that a record does not pay for the stack frame of the other cases.
    #[inline(never)]
    fn any_shape(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        match shape.representation(self.settings().serde_forms) {
            Representation::Record => self.fields(shape, values, Label::TypeName),
            Representation::Tuple => self.tuple(shape, values),
            Representation::Untagged(Content::Unit) if shape.is_variant => self.explicit_null(),
            Representation::Untagged(content) => {
                let was_verbatim = mem::replace(self.is_verbatim(), shape.keeps_unknown);
                self.nested(|writer| writer.content(shape, content, values))?;
                *self.is_verbatim() = was_verbatim;
                Ok(())
            }
            Representation::Tagged(tagging, Content::Unit) => self.tagged(tagging, shape.names[0], None, None),
            Representation::Tagged(tagging, content) => {
                self.nested(|writer| writer.tagged_shape(shape, tagging, content, values))
            }
            Representation::Constant | Representation::Transparent => unreachable!("`variant` writes these"),
        }
    }

    fn tagged_shape(&mut self, shape: &Shape, tagging: Tagging, content: Content, values: Values<'_>) -> Result<()> {
        let position = *self.next();
        let serde_forms = self.settings().serde_forms;
        // A struct with a tag of its own may still have to name its type.
        let is_named = !shape.is_variant && position.has(Flags::NEEDS_TYPE_NAME) && !serde_forms;
        let type_name = if is_named { self.type_name(position, shape) } else { None };
        let placement = match (content, values) {
            (Content::Fields, _) => ContentPlacement::Merged,
            (Content::Newtype, [Some(only)]) if matches!(tagging, Tagging::Internal(_)) => {
                only.description().beside_tag(false, serde_forms)
            }
            _ => ContentPlacement::Impossible,
        };
        let is_checked = content == Content::Fields && !shape.flattens;
        let write = &mut |writer: &mut Self| writer.content(shape, content, values);
        self.tagged(
            tagging,
            shape.names[0],
            type_name.as_deref(),
            Some(TaggedContent { write, placement, is_checked, is_shareable: false }),
        )
    }

    fn content(&mut self, shape: &Shape, content: Content, values: Values<'_>) -> Result<()> {
        match (content, values) {
            (Content::Unit, _) => self.null(),
            (Content::Fields, _) => self.fields(shape, values, Label::Elsewhere),
            (Content::Newtype, [Some(only)]) => only.write(self),
            (Content::Newtype | Content::Array, _) => self.all_in_array(values),
        }
    }

    /// Writes a tuple struct or tuple variant. Without a `@type` it is just its content.
    fn tuple(&mut self, shape: &Shape, values: Values<'_>) -> Result<()> {
        if self.next().has(Flags::FLATTEN) && shape.is_variant {
            return self.flattened_member(&mut |writer| writer.tuple(shape, values));
        }
        let content = &mut |writer: &mut Self| match values {
            [Some(only)] => only.write(writer),
            _ => writer.all_in_array(values),
        };
        let mut position = *self.next();
        let settings = self.settings();
        let names_tuples = match settings.purpose {
            Purpose::Capture { names_tuples, .. } => names_tuples,
            _ => settings.rules.native,
        };
        if position.has(Flags::FLATTEN) || !names_tuples {
            position.set(Flags::OMIT_TYPE_NAME);
        }
        self.nested(|writer| match writer.type_name(position, shape) {
            Some(name) => writer.boxed(Some(&name), hints_of(shape), content),
            None => {
                writer.next().unset(Flags::RENAMED | Flags::OMIT_TYPE_NAME);
                content(writer)
            }
        })
    }

    fn all_in_array(&mut self, values: Values<'_>) -> Result<()> {
        self.array(None, Hints::NONE, &mut |elements| {
            for value in values.iter().flatten() {
                elements.push(|writer| value.write(writer))?;
            }
            Ok(())
        })
    }

    fn constant(&mut self, enumeration: &Enumeration, index: usize) -> Result<()> {
        let variant = &enumeration.variants[index];
        if self.next().has(Flags::FLATTEN) {
            return self.flattened_member(&mut |writer| writer.constant(enumeration, index));
        }
        if self.next().has(Flags::NEEDS_TYPE_NAME) && self.settings().type_names != TypeNames::Never {
            return self.fields(&variant.shape, &[], Label::TypeName);
        }
        if enumeration.has(Style::Transparent) {
            // Any other spelling might be taken for a transparent variant's.
            return self.text(variant.shape.names[0]);
        }
        self.hinted_text(variant.shape.names[0], Some(enumeration.tag.path()), Hints::CONSTANT, variant.discriminant)
    }
}
