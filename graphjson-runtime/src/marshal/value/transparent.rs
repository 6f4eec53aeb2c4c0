//! Variants that take the form and `@type` of their content, and so could be mistaken for one another.

use super::field::FieldValue;
use super::glimpse::judge_sight;
use crate::describe::{Description, Form, Sight, Variants};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::marshal::position::Position;
use crate::marshal::writer::Writer;
use crate::wire::dialect::{ReferenceStyle, TypeNames};
use crate::wire::{Hints, Settings};

impl Writer<'_> {
    /// Writes the variant at `index` of the enum that `description` is of.
    pub(super) fn transparent_variant(
        &mut self,
        description: &'static Description,
        index: usize,
        content: &dyn FieldValue,
    ) -> Result<()> {
        if self.next().has(Position::FLATTEN) {
            return self.flattened_member(&mut |writer| writer.transparent_variant(description, index, content));
        }
        let variants = description.variants();
        if self.settings().is_for_comparing {
            let name = variants.enumeration.variants[index].shape.tag.path();
            return self.nested(|writer| writer.boxed(Some(name), Hints::RECORD, &mut |writer| content.write(writer)));
        }
        let (settings, (numbers, strings)) = (self.settings(), variants.bare_references());
        let has_bare_ids = settings.rules.references.style == ReferenceStyle::BareId;
        let is_pointee = self.next().is_behind_pointer();
        if self.is_for_document() && !self.is_unmistakable(variants, index) {
            judge_sight(settings, content, |sight, text| {
                let is_like_id = match sight {
                    Sight::WholeNumber => numbers || is_pointee,
                    Sight::OtherNumber => is_pointee,
                    Sight::Text => strings,
                    _ => false,
                };
                if has_bare_ids && is_like_id {
                    return Err(settings.rules.cannot(
                        "this value, which would be read as a reference",
                        "remove `transparent` from its variant",
                    ));
                }
                check_choice(settings, variants, index, sight, text)
            })?;
        }
        let takes = if numbers { 0 } else { Position::TAKES_NUMBERS } | if strings { 0 } else { Position::TAKES_TEXT };
        let flags = Position::TYPED | if has_bare_ids { takes } else { 0 };
        self.nested(|writer| writer.with_flags(flags, |writer| content.write(writer)))
    }

    fn is_unmistakable(&mut self, variants: Variants, index: usize) -> bool {
        let (registry, key) = (self.settings().registry(), (variants.fields.as_ptr().addr(), index));
        // Peers spell scalars in their own ways.
        let is_as_described = self.settings().rules.native || variants.fields[index][0]().form == Form::Record;
        is_as_described
            && self.settings().externals.is_none()
            && *self.verdicts().entry(key).or_insert_with(|| variants.is_unmistakable(index, registry))
    }
}

/// Lets the reader's own rule choose a variant for what it would see, and refuses any other than `index`.
fn check_choice(
    settings: &Settings,
    variants: Variants,
    index: usize,
    sight: Sight<'_>,
    text: Option<&str>,
) -> Result<()> {
    let name = |index: usize| variants.enumeration.variants[index].shape.names[0];
    let fate = match variants.choose(sight, settings.registry()) {
        _ if let Some(text) = text.filter(|text| variants.enumeration.constant(text).is_some()) => {
            format!("the text {} would read back as the unit variant of that name", quoted(text))
        }
        // Without type names the user has given up reading variants back.
        chosen if chosen == Some(index) || settings.type_names == TypeNames::Never => return Ok(()),
        Some(chosen) => format!("this value would read back as the variant `{}`", name(chosen)),
        None => "this value would not be recognised when read back".to_owned(),
    };
    let message = format_args!("{fate}; remove `transparent` from the variant `{}`", name(index));
    Err(Error::new(ErrorKind::Inexpressible, message))
}
