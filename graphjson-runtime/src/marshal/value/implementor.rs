//! Trait objects.

use std::any::TypeId;

use super::field::FieldValue;

use super::tagged::TaggedContent;
use crate::describe::{Form, Implementor, Meant, Tagging, nameless};
use crate::error::Result;
use crate::marshal::position::Position;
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
        let (position, serde_forms) = (*self.next(), self.settings().serde_forms);
        if position.has(Position::MERGE) && !serde_forms {
            let write = &mut |writer: &mut Self| {
                writer.implementor((trait_object, trait_name), (concrete, concrete_name), value)
            };
            return self.flattened_member(write);
        }
        if position.has(Position::FLATTEN) && !position.has(Position::MERGE) {
            return Err(cannot_flatten());
        }
        let meant = Meant::Implementor { trait_object, trait_name, concrete };
        let (registry, type_names) = (self.settings().registry(), self.settings().type_names);
        let implementors = registry.implementors(trait_object);

        // A position that has to name its type is read by that name.
        let may_be_tagged = serde_forms || !position.has(Position::TYPED) && !self.settings().is_for_comparing;
        if let Some(all) = implementors.filter(|_| may_be_tagged)
            && let (Some(tagging), Some(implementor)) = (all.tagging_with(serde_forms), all.of_type(concrete))
        {
            all.tagged(implementor.tags[0]).transpose()?;
            self.reveal(implementor.description, false);
            return self.tagged_implementor(meant, tagging, implementor, value);
        }
        if type_names == TypeNames::Never {
            self.reveal(value.description(), false);
            return value.write(self);
        }
        let found = implementors.and_then(|all| Some((all, all.of_type(concrete)?)));
        let named = found.filter(|(_, found)| found.given_name.is_some() || !found.own_paths.is_empty());
        let (implementors, implementor) = named.ok_or_else(|| nameless(concrete_name, trait_name))?;
        implementors.check_unrivalled(implementor)?;
        self.reveal(implementor.description, implementor.wrapped);
        match implementor.given_name {
            _ if implementor.is_default
                && type_names == TypeNames::WhenNeeded
                && implementor.description.is_struct()
                && implementor.description.form == Form::Record
                && !self.next().has(Position::TYPED)
                && registry.is_default_everywhere(concrete) =>
            {
                value.write(self)
            }
            None if !implementor.is_always_named && self.checks_choices() => {
                self.checked(meant, &mut |writer| writer.with_flags(Position::TYPED, |writer| value.write(writer)))
            }
            None => self.with_flags(Position::TYPED, |writer| value.write(writer)),
            Some(name) if implementor.wrapped => {
                let name = self.settings().outgoing(name, None);
                self.nested(|writer| writer.boxed(Some(&name), Hints::RECORD, &mut |writer| value.write(writer)))
            }
            Some(name) => {
                *self.next_name() = name;
                self.with_flags(Position::TYPED | Position::RENAMED, |writer| value.write(writer))
            }
        }
    }

    fn tagged_implementor(
        &mut self,
        meant: Meant,
        tagging: Tagging,
        implementor: &Implementor,
        value: &dyn FieldValue,
    ) -> Result<()> {
        let write = &mut |writer: &mut Self| writer.with_flags(Position::UNTYPED, |writer| value.write(writer));
        if tagging == Tagging::Untagged {
            return if self.checks_untagged() { self.checked(meant, write) } else { write(self) };
        }
        let beside = implementor.description.beside_tag(true, self.settings().serde_forms);
        self.tagged(tagging, implementor.tags[0], None, Some(TaggedContent { write, beside, is_checked: false }))
    }
}
