//! Structs, variants and the implementors of traits.

use std::any::TypeId;

use serde_json::Value;

use super::members::Members;
use super::place::{Place, Presence};
use super::state::Schemas;
use super::words::{any_of, described, text};
use crate::describe::{
    Content, Description, Form, Implementor, Link, Representation, Shape, Tagging, TraitRepresentation, Variants,
};
use crate::wire::dialect::{Marker, TypeNames};

impl Schemas<'_> {
    pub(super) fn variants(&mut self, rust_name: &str, variants: Variants, place: Place) -> Value {
        let mut forms = Vec::new();
        for (variant, fields) in variants.enumeration.variants.iter().zip(variants.fields) {
            let form = self.shaped(rust_name, &variant.shape, fields, place);
            forms.push(described(form, self.docs.of(rust_name, variant.shape.names[0], "")));
        }
        any_of(forms)
    }

    /// A struct or a variant of the type `rust_name`.
    pub(super) fn shaped(&mut self, rust_name: &str, shape: &Shape, fields: &[Link], place: Place) -> Value {
        let name = (place.name.unwrap_or(shape.tag.path()), self.naming(shape, place));
        let as_text = self.or_wrapped(text(shape.names[0]), Marker::Value, place);
        match shape.representation(self.settings.serde_forms) {
            _ if shape.keeps_unknown => self.opaque(),
            Representation::Tagged(Tagging::External, Content::Unit) => as_text,
            Representation::Untagged(content) => self.content(rust_name, shape, content, fields, place),
            Representation::Tagged(tagging, content) => {
                let forms = self.tagged(rust_name, (tagging, content), shape, fields, place.member());
                let name = (!shape.is_variant && name.1 != Presence::Never).then_some((name.0, place.is_typed));
                self.object(forms, name, place.has_identity)
            }

            Representation::Transparent => self.value(fields[0](), place.typed(Presence::Always)),
            Representation::Constant => {
                let is_typed = if name.1 == Presence::Never { Presence::Never } else { place.is_typed };
                let object = self.object(vec![Members::default()], Some(name), place.has_identity);
                either(is_typed, object, as_text)
            }
            Representation::Record => {
                let forms = self.fields(rust_name, shape, fields);
                self.object(forms, Some(name), place.has_identity)
            }
            Representation::Tuple => {
                let content = if fields.len() == 1 { Content::Newtype } else { Content::Array };
                let mut forms = Vec::new();
                if name.1 != Presence::Never {
                    let value = self.content(rust_name, shape, content, fields, Place::default());
                    forms.push(self.boxed(name.0, value, place));
                }
                if name.1 != Presence::Always {
                    let is_typed =
                        if self.settings.type_names == TypeNames::Never { place.is_typed } else { Presence::Never };
                    forms.push(self.content(
                        rust_name,
                        shape,
                        content,
                        fields,
                        Place { is_named: false, name: None, is_typed, ..place },
                    ));
                }
                any_of(forms)
            }
        }
    }

    /// What a struct or a variant holds, with neither a type nor a tag.
    pub(super) fn content(
        &mut self,
        rust_name: &str,
        shape: &Shape,
        content: Content,
        fields: &[Link],
        place: Place,
    ) -> Value {
        match (content, fields) {
            (Content::Unit, _) => self.null(place),
            (Content::Fields, _) => {
                let forms = self.fields(rust_name, shape, fields);
                self.object(forms, None, place.has_identity)
            }
            (Content::Newtype, [only]) => self.value(only(), place),
            (Content::Newtype | Content::Array, _) => self.tuple(fields, place),
        }
    }

    fn naming(&self, shape: &Shape, place: Place) -> Presence {
        let needed = Presence::always_if(shape.is_variant && !shape.is_default).or(place.is_typed);
        match self.settings.type_names {
            TypeNames::Always => needed.or(Presence::always_if(!place.is_named)),
            TypeNames::WhenNeeded => needed,
            TypeNames::Never => Presence::Never,
        }
    }

    fn boxed(&self, name: &str, content: Value, place: Place) -> Value {
        self.object(
            vec![Members::of(self.marker(Marker::Value), content)],
            Some((name, Presence::Always)),
            place.has_identity,
        )
    }

    pub(super) fn implementors(&mut self, trait_object: TypeId, place: Place) -> Value {
        let registry = self.settings.registry();
        let Some(all) = registry.implementors(trait_object) else { return Value::Bool(false) };
        let mut registrations = Vec::from_iter(all.all());
        if place.has_identity {
            // The object may have been met as another trait's first.
            registrations.extend(all.all().flat_map(|it| registry.taggings_of(it.type_id)));
        }
        self.registered(registrations, place)
    }

    /// What a pointer leads to, which takes the form that it has as a trait object if it is one somewhere.
    pub(super) fn target(&mut self, target: &'static Description, place: Place) -> Value {
        let identity = |description: &'static Description| (description.core().rust_name(), description.core().form);
        let is_another_form = |implementor: &&Implementor| {
            (implementor.tagging.is_some() || implementor.given_name.is_some())
                && identity(implementor.written.0) == identity(target)
        };
        let registrations = self.settings.registry().registrations().filter(is_another_form).collect();
        any_of(vec![self.value(target, place), self.registered(registrations, place)])
    }

    fn registered(&mut self, mut registrations: Vec<&Implementor>, place: Place) -> Value {
        registrations.sort_by_cached_key(|it| format!("{} {:?} {:?}", it.rust_name, it.tags, it.tagging));
        let mut forms = Vec::new();
        for implementor in registrations {
            (implementor.written.1)(&mut self.docs);
            let (asked, named) =
                (implementor.representation(self.settings.serde_forms), implementor.named_representation());
            // The writer names a tagged object too, where a reader could come to it without knowing its trait.
            let may_need_name = place.is_typed != Presence::Never || place.has_identity;
            if self.settings.serde_forms || asked == named || place.is_typed != Presence::Always {
                forms.push(self.implementor(asked, implementor, place));
            }
            if !self.settings.serde_forms
                && asked != named
                && (may_need_name || self.settings.type_names == TypeNames::Never)
            {
                forms.push(self.implementor(named, implementor, place));
            }
        }
        any_of(forms)
    }

    fn implementor(&mut self, representation: TraitRepresentation, implementor: &Implementor, place: Place) -> Value {
        let (description, type_names) = (implementor.written.0, self.settings.type_names);
        let may_go_unnamed =
            implementor.is_default && type_names == TypeNames::WhenNeeded && description.form == Form::Record;
        let typed = place.typed(if may_go_unnamed { Presence::Sometimes } else { Presence::Always });
        match representation {
            TraitRepresentation::Tagged(tagging) => {
                let inside = Place { is_named: true, ..place.member() };
                let forms = self.tagged_value(tagging, implementor.tags[0], description, inside);
                self.object(forms, None, place.has_identity)
            }
            TraitRepresentation::Untagged => self.value(description, Place { is_named: true, ..place }),
            _ if type_names == TypeNames::Never => self.value(description, place),
            TraitRepresentation::Nameless => Value::Bool(false),
            TraitRepresentation::Wrapped(name) => {
                let content = self.value(description, Place::default());
                self.boxed(name, content, place)
            }
            TraitRepresentation::Renamed(name) => self.value(description, Place { name: Some(name), ..typed }),
            TraitRepresentation::OwnName => self.value(description, Place { name: None, ..typed }),
        }
    }
}

fn either(presence: Presence, present: Value, absent: Value) -> Value {
    match presence {
        Presence::Never => absent,
        Presence::Sometimes => any_of(vec![absent, present]),
        Presence::Always => present,
    }
}
