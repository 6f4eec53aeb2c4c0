//! Structs and variants in serde's forms.

use super::fields::Slots;
use crate::describe::{
    CONTENT_KEY, Content, ContentPlacement, Description, Enumeration, Representation, Shape, Style, Tagging,
};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::unmarshal::reader::{Read, Reader, with_output};
use crate::wire::source::{TaggedForm, missing_tag};

impl<'a> Reader<'a> {
    /// Like [`Self::variant`], where some variant has a tagging.
    pub(super) fn serde_variant(&mut self, description: &'static Description) -> Result<usize> {
        let Some(index) = self.untagged_variant(description)? else { return self.tagged_variant(description) };
        if description.variants().enumeration.variants[index].shape.style == Style::Unit {
            self.unit()?;
        }
        Ok(index)
    }

    pub(super) fn unit(&mut self) -> Result<()> {
        if self.source().is_flattening() { Ok(()) } else { self.source().null() }
    }

    /// Like [`Self::variant`], among those that are not untagged.
    pub(super) fn tagged_variant(&mut self, description: &'static Description) -> Result<usize> {
        let enumeration = description.variants().enumeration;
        let serde_forms = self.source().settings().serde_forms;
        let Some(tagging) = enumeration.tagging_with(serde_forms) else {
            return self.named_variant(description);
        };
        let is_tagged = |shape: &Shape| matches!(shape.representation(serde_forms), Representation::Tagged(..));
        let find = |test: &dyn Fn(&Shape) -> bool| {
            enumeration.variants.iter().position(|variant| is_tagged(&variant.shape) && test(&variant.shape))
        };
        let named = |name: &str| find(&|shape| shape.names.contains(&name));
        let start = self.source().offset();
        let is_flattening = self.source().is_flattening();
        let tag = if is_flattening {
            self.source().leftover_tag(tagging, |name| named(name).is_some())?
        } else {
            self.source().tag(tagging)?
        };
        let index = match tag {
            Some((name, at)) => named(&name).or(enumeration.other).ok_or_else(|| unknown(enumeration, &name, at))?,
            None if is_flattening => {
                let error = missing_tag(enumeration.tag.path(), tagging, start);
                return Err(Error::at(ErrorKind::MissingField, start, error.message()));
            }
            None => {
                find(&|shape| shape.is_default).ok_or_else(|| missing_tag(enumeration.tag.path(), tagging, start))?
            }
        };
        let shape = &enumeration.variants[index].shape;
        if shape.style == Style::Unit {
            let is_other = enumeration.other == Some(index);
            self.tagged_content(shape, tagging, ContentPlacement::Nothing, &mut |reader| {
                if is_other { reader.skip() } else { reader.unit() }
            })?;
        }
        Ok(index)
    }

    pub(super) fn untagged_shape(&mut self, shape: &Shape, content: Content, slots: Slots<'_, '_>) -> Result<()> {
        let source = self.source();
        match content {
            Content::Unit if !source.is_flattening() && source.eat_null()? => Ok(()),
            Content::Unit | Content::Fields => self.fields(shape, slots),
            Content::Newtype | Content::Array => {
                let outer = source.keep_classes(shape.keeps_unknown);
                let outcome = self.level(|reader| reader.content(shape, content, slots));
                self.source().keep_classes(outer);
                outcome
            }
        }
    }

    pub(super) fn tagged_shape(
        &mut self,
        shape: &Shape,
        tagging: Tagging,
        content: Content,
        slots: Slots<'_, '_>,
    ) -> Result<()> {
        let start = self.source().offset();
        let serde_forms = self.source().settings().serde_forms;
        let placement = match (content, tagging) {
            (Content::Fields, _) => ContentPlacement::Merged,
            (Content::Newtype, Tagging::Internal(_)) => slots[0].description().beside_tag(false, serde_forms),
            _ => ContentPlacement::Nothing,
        };
        let has_content =
            self.tagged_content(shape, tagging, placement, &mut |reader| reader.content(shape, content, slots))?;
        let is_read = has_content || (content == Content::Newtype && slots[0].fill_absent(self.placeholders()));
        if is_read { Ok(()) } else { Err(no_content(shape, start)) }
    }

    fn content(&mut self, shape: &Shape, content: Content, slots: Slots<'_, '_>) -> Result<()> {
        match content {
            Content::Unit => self.unit(),
            Content::Fields => self.fields(shape, slots),
            Content::Newtype => slots[0].read(self),
            Content::Array => self.fixed_sequence(slots),
        }
    }

    /// Reads a tagged value, calling `read` at its content. Returns whether it has any.
    fn tagged_content(
        &mut self,
        shape: &Shape,
        tagging: Tagging,
        placement: ContentPlacement,
        read: Read<'_, 'a>,
    ) -> Result<bool> {
        let may_be_read_later = shape.is_newtype
            && (matches!(placement, ContentPlacement::MergedIfPossible { .. }) || self.source().settings().serde_forms);
        if self.source().is_flattening() {
            return self.leftover_content(shape, tagging, placement, read);
        }
        if let Some(indirection) = self.source().towards_tagged()? {
            return with_output(|has_content| {
                self.read_behind(indirection, &mut |reader| {
                    *has_content = Some(reader.tagged_content(shape, tagging, placement, read)?);
                    Ok(())
                })
            });
        }
        let is_probing = self.probing().is_active;
        let source = self.source();
        if tagging == Tagging::External && source.text_if(|_| Some(()))?.is_some() {
            return if shape.style == Style::Unit { Ok(false) } else { Err(no_content(shape, source.offset() - 1)) };
        }
        let (indirection, has_content) = source.open_tagged(TaggedForm {
            tagging,
            placement,
            denies_unknown_members: shape.denies_unknown_fields,
        })?;

        let indirection =
            if may_be_read_later && !is_probing { source.keep_tag_hidden(indirection) } else { Some(indirection) };
        match indirection {
            Some(indirection) if has_content => self.read_behind(indirection, read)?,
            Some(indirection) => source.leave_indirection(indirection, Ok(()))?,
            None => self.level(read)?,
        }
        Ok(has_content)
    }

    fn leftover_content(
        &mut self,
        shape: &Shape,
        tagging: Tagging,
        placement: ContentPlacement,
        read: Read<'_, 'a>,
    ) -> Result<bool> {
        let source = self.source();
        let field = source.leftovers().field();
        if let Tagging::Internal(tag) | Tagging::Adjacent(tag, _) = tagging {
            source.take_leftover_named(&[tag]);
        }
        let has_content = match (tagging, placement) {
            (Tagging::External | Tagging::Untagged, _) => source.take_leftover_named(shape.names),
            (Tagging::Adjacent(_, key), _) | (_, ContentPlacement::Under(key)) => source.take_leftover_named(&[key]),
            (_, ContentPlacement::Nothing) => false,
            (_, ContentPlacement::MergedIfPossible { inner_tag })
                if inner_tag.is_none_or(|tag| source.leftover_text(tag).is_none())
                    && source.take_leftover_named(&[CONTENT_KEY]) =>
            {
                true
            }
            _ => {
                source.begin_flattened(field);
                true
            }
        };
        if has_content {
            self.level(read)?;
        }
        Ok(has_content)
    }
}

#[cold]
fn no_content(shape: &Shape, at: usize) -> Error {
    let message = format_args!("the variant {} has data, but this value has none; add it", quoted(shape.names[0]));
    Error::at(ErrorKind::MissingField, at, message)
}

#[cold]
fn unknown(enumeration: &Enumeration, name: &str, at: usize) -> Error {
    let known = nearest(name, enumeration.variants.iter().map(|variant| variant.shape.names[0]));
    let message =
        format_args!("unknown variant {} of {}; the nearest known are {known}", quoted(name), enumeration.tag.path());
    Error::at(ErrorKind::UnknownType, at, message)
}
