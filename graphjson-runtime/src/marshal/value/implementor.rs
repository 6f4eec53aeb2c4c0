//! Trait objects.

use std::any::TypeId;

use super::field::FieldValue;
use super::tagged::TaggedContent;
use crate::describe::{Form, Implementor, Intended, TraitRepresentation, nameless};
use crate::error::Result;
use crate::marshal::position::Flags;
use crate::marshal::writer::{Writer, cannot_flatten};
use crate::wire::Hints;
use crate::wire::dialect::TypeNames;

impl Writer<'_> {
    /// Writes the value behind a trait object, under a name that the reader will know.
    pub(crate) fn implementor(
        &mut self,
        (trait_object, trait_name): (TypeId, &'static str),
        (concrete, concrete_name): (TypeId, &str),
        value: &dyn FieldValue,
    ) -> Result<()> {
        let position = *self.next();
        let settings = self.settings();
        if position.has(Flags::BESIDE_TAG) && !settings.serde_forms {
            let write = &mut |writer: &mut Self| {
                writer.implementor((trait_object, trait_name), (concrete, concrete_name), value)
            };
            return self.flattened_member(write);
        }
        if position.has(Flags::FLATTEN) && !position.has(Flags::BESIDE_TAG) {
            return Err(cannot_flatten());
        }
        let has_names = settings.type_names != TypeNames::Never;
        let found = settings.registry().implementors(trait_object).and_then(|all| Some((all, all.of_type(concrete)?)));
        let Some((implementors, implementor)) = found else {
            return if has_names { Err(nameless(concrete_name, trait_name)) } else { value.write(self) };
        };
        let representation = self.representation_here(implementor);
        let is_wrapped = has_names && matches!(representation, TraitRepresentation::Wrapped(_));
        self.parents().set_concrete_type(implementor.description, is_wrapped);
        if matches!(representation, TraitRepresentation::Tagged(_) | TraitRepresentation::Untagged) {
            implementors.tagged(implementor.tags[0]).transpose()?;
        } else if has_names {
            implementors.check_no_conflict(implementor)?;
        }
        let is_shareable = position.has(Flags::POINTER_TARGET) && !settings.serde_forms;
        if self.has_view() && is_shareable {
            let is_tagged = matches!(representation, TraitRepresentation::Tagged(_));
            self.pass_content_keys(concrete, implementor.content_key().filter(|_| is_tagged));
        }
        let intended = Intended::Implementor { trait_object, trait_name, concrete };
        let with = |flags| move |writer: &mut Self| writer.with_flags(flags, |writer| value.write(writer));
        match representation {
            TraitRepresentation::Tagged(tagging) => {
                let placement = implementor.description.beside_tag(true, settings.serde_forms);
                let content = TaggedContent {
                    write: &mut with(Flags::OMIT_TYPE_NAME),
                    placement,
                    is_checked: false,
                    is_shareable,
                };
                self.tagged(tagging, implementor.tags[0], None, Some(content))
            }
            TraitRepresentation::Untagged if self.checks_untagged() => {
                self.checked(intended, &mut with(Flags::OMIT_TYPE_NAME))
            }
            TraitRepresentation::Untagged => with(Flags::OMIT_TYPE_NAME)(self),
            _ if !has_names || self.may_go_unnamed(implementor) => value.write(self),
            TraitRepresentation::Nameless => Err(nameless(concrete_name, trait_name)),
            TraitRepresentation::OwnName if !implementor.is_always_named && self.checks_ambiguities() => {
                self.checked(intended, &mut with(Flags::NEEDS_TYPE_NAME))
            }
            TraitRepresentation::OwnName => with(Flags::NEEDS_TYPE_NAME)(self),
            TraitRepresentation::Wrapped(name) => {
                let name = settings.outgoing(name, None);
                self.nested(|writer| writer.boxed(Some(&name), Hints::RECORD, &mut |writer| value.write(writer)))
            }
            TraitRepresentation::Renamed(name) => {
                *self.next_name() = name;
                with(Flags::NEEDS_TYPE_NAME | Flags::RENAMED)(self)
            }
        }
    }

    /// A value takes its trait's tag, unless a reader could come to it without knowing that trait.
    #[inline]
    fn representation_here(&mut self, implementor: &Implementor) -> TraitRepresentation {
        let position = *self.next();
        let settings = self.settings();
        let needs_name = implementor.tagging.is_some()
            && !settings.serde_forms
            && (position.has(Flags::NEEDS_TYPE_NAME)
                || settings.purpose.is_comparison()
                || position.id() != 0 && settings.registry().has_conflicting_taggings(implementor.type_id));
        if needs_name { implementor.named_representation() } else { implementor.representation(settings.serde_forms) }
    }

    /// Whether this is the type that an object without a name is read as.
    #[inline]
    fn may_go_unnamed(&mut self, implementor: &Implementor) -> bool {
        implementor.is_default
            && implementor.tagging.is_none()
            && self.settings().type_names == TypeNames::WhenNeeded
            && implementor.description.is_struct()
            && implementor.description.form == Form::Record
            && !self.next().has(Flags::NEEDS_TYPE_NAME)
            && self.settings().registry().is_default_everywhere(implementor.type_id)
    }
}
