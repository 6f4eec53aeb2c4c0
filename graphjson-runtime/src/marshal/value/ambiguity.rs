//! Writes untagged and transparent variants. They take the form of their content, so one could be read as another.

use super::field::FieldValue;
use crate::describe::{Ambiguity, CONTENT_KEY, Description, Form, Intended, Link, Location, Variants};
use crate::error::Result;
use crate::marshal::position::{Flags, Position};
use crate::marshal::writer::{Write, Writer};
use crate::wire::Hints;
use crate::wire::dialect::{ReferenceStyle, TypeNames};

impl<'a> Writer<'a> {
    /// Calls `write` for the untagged variant at `index` of `written`. `read` leads to the enum's description for
    /// reading, if the enum can be read.
    #[doc(hidden)]
    pub fn untagged(
        &mut self,
        written: &'static Description,
        read: Option<Link>,
        index: usize,
        write: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let variants = written.variants();
        let settings = self.settings();
        if settings.purpose.is_comparison() {
            return self.named_for_comparing(variants, index, write);
        }
        if self.next().has(Flags::BESIDE_TAG) && !settings.serde_forms && !variants.may_be_object(index) {
            return self.in_own_member(&mut |writer| writer.untagged(written, read, index, write));
        }
        match read {
            Some(read) if self.checks_untagged() && !self.is_surely_first_to_fit(variants, index) => {
                // A generic type may be readable only under bounds that writing lacks.
                let read = if read().is_opaque() { written } else { read() };
                self.checked(Intended::Untagged { written, read, index }, &mut |writer| writer.nested(&mut *write))
            }
            _ => self.nested(write),
        }
    }

    /// Writes the transparent variant at `index` of `written`.
    pub(super) fn transparent_variant(
        &mut self,
        written: &'static Description,
        index: usize,
        content: &dyn FieldValue,
    ) -> Result<()> {
        if self.next().has(Flags::FLATTEN) {
            return self.flattened_member(&mut |writer| writer.transparent_variant(written, index, content));
        }
        let variants = written.variants();
        if self.settings().purpose.is_comparison() {
            return self.named_for_comparing(variants, index, &mut |writer| content.write(writer));
        }
        let write = &mut |writer: &mut Self| {
            writer.nested(|writer| writer.with_flags(Flags::NEEDS_TYPE_NAME, |writer| content.write(writer)))
        };
        if self.checks_ambiguities() && !self.is_unmistakable(variants, index) {
            self.checked(Intended::Transparent { written, index }, write)
        } else {
            write(self)
        }
    }

    /// Text that is only compared names every variant.
    fn named_for_comparing(&mut self, variants: Variants, index: usize, write: Write<'_, 'a>) -> Result<()> {
        let name = variants.enumeration.variants[index].shape.tag.path();
        if self.next().has(Flags::FLATTEN) {
            self.sink().key(name);
            *self.next() = Position::default();
        }
        self.nested(|writer| writer.boxed(Some(name), Hints::RECORD, write))
    }

    /// Without type names, the user has given up reading variants and trait objects back.
    pub(super) fn checks_untagged(&self) -> bool {
        self.checks_ambiguities() && self.has_to_read_back() && self.settings().type_names != TypeNames::Never
    }

    /// Whether the descriptions alone show that no earlier variant can read this one's text.
    fn is_surely_first_to_fit(&mut self, variants: Variants, index: usize) -> bool {
        let settings = self.settings();
        // Peers spell scalars in their own ways, and so do keys.
        let is_as_described = (settings.rules.native || settings.serde_forms)
            && settings.externals.is_none()
            && !self.next().has(Flags::KEY | Flags::FLATTEN);
        is_as_described
            && self
                .caches()
                .is_unambiguous(variants, index, || variants.is_first_of_its_json_kinds(index, settings.serde_forms))
    }

    /// Whether the descriptions alone show that every value of this transparent variant is read as that variant.
    fn is_unmistakable(&mut self, variants: Variants, index: usize) -> bool {
        let settings = self.settings();
        let may_misread_id =
            settings.rules.references.style == ReferenceStyle::BareId && variants.bare_references() != (true, true);
        let is_as_described =
            settings.rules.native || variants.fields[index][0]().form == Form::Record && !may_misread_id;
        is_as_described
            && settings.externals.is_none()
            && self.caches().is_unambiguous(variants, index, || variants.is_unmistakable(index, settings.registry()))
    }

    /// Calls `write` for an ambiguous value. Once the text is finished, the reader checks that the value reads back as
    /// `intended`.
    pub(super) fn checked(&mut self, intended: Intended, write: Write<'_, 'a>) -> Result<()> {
        let position = *self.next();
        let pointers = position.pointers() + u32::from(position.id() != 0 && position.has(Flags::POINTER_TARGET));
        let location = Location::Value { pointers, somes: position.somes(), target: self.latest_target() };
        let (number, mark) = self.ambiguities().add(Ambiguity { intended, location });
        self.sink().hold_all();
        self.sink().literal(&mark);
        if !position.has(Flags::FLATTEN | Flags::BESIDE_TAG) {
            return write(self);
        }
        let field = *self.next_name();
        let start = self.key_counts();
        write(self)?;
        let is_beside_tag = position.has(Flags::BESIDE_TAG);
        if let Some(object) = self.flattened_keys() {
            let keys = object.keys(start.keys..object.progress().keys).to_vec();
            let location = if is_beside_tag && keys == [CONTENT_KEY] {
                Location::Under(CONTENT_KEY)
            } else if object.is_in_flattened_field() {
                Location::Flattened { field, keys }
            } else {
                Location::BesideTag { keys }
            };
            self.ambiguities().set_location(number, location);
        }
        Ok(())
    }
}
