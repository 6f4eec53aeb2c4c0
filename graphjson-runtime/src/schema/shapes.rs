//! The schemas of structs, variants and trait objects.

use std::any::TypeId;

use serde_json::Value;

use super::keywords::{any_of, described, text};
use super::object::ObjectSchema;
use super::position::{Presence, SchemaPosition};
use super::state::Generator;
use crate::describe::{
    Content, Description, Form, Implementor, Link, Representation, Shape, Tagging, TraitRepresentation, Variants,
};
use crate::wire::dialect::{Marker, TypeNames};

impl Generator<'_> {
    pub(super) fn variants(&mut self, rust_name: &str, variants: Variants, position: SchemaPosition) -> Value {
        let mut forms = Vec::new();
        for (variant, fields) in variants.enumeration.variants.iter().zip(variants.fields) {
            let form = self.shaped(rust_name, &variant.shape, fields, position);
            forms.push(described(form, self.docs.of(rust_name, variant.shape.names[0], "")));
        }
        any_of(forms)
    }

    /// A struct or a variant of the type `rust_name`.
    pub(super) fn shaped(
        &mut self,
        rust_name: &str,
        shape: &Shape,
        fields: &[Link],
        position: SchemaPosition,
    ) -> Value {
        let path = position.name.unwrap_or(shape.tag.path());
        let type_presence = self.type_presence(shape, position);
        let as_text = self.or_wrapped(text(shape.names[0]), Marker::Value, position);
        match shape.representation(self.settings.serde_forms) {
            _ if shape.keeps_unknown => self.opaque(),
            Representation::Tagged(Tagging::External, Content::Unit) => as_text,
            Representation::Untagged(content) => self.content(rust_name, shape, content, fields, position),
            Representation::Tagged(tagging, content) => {
                let forms = self.tagged(rust_name, (tagging, content), shape, fields, position.member());
                let name =
                    (!shape.is_variant && type_presence != Presence::Never).then_some((path, position.needs_type_name));
                self.object(forms, name, position.has_identity)
            }
            Representation::Transparent => self.value(fields[0](), position.needing_type_name(Presence::Always)),
            Representation::Constant => {
                let needs_type_name =
                    if type_presence == Presence::Never { Presence::Never } else { position.needs_type_name };
                let object =
                    self.object(vec![ObjectSchema::default()], Some((path, type_presence)), position.has_identity);
                either(needs_type_name, object, as_text)
            }
            Representation::Record => {
                let forms = self.fields(rust_name, shape, fields);
                self.object(forms, Some((path, type_presence)), position.has_identity)
            }
            Representation::Tuple => {
                let content = if fields.len() == 1 { Content::Newtype } else { Content::Array };
                let mut forms = Vec::new();
                if type_presence != Presence::Never {
                    let value = self.content(rust_name, shape, content, fields, SchemaPosition::default());
                    forms.push(self.named_wrapper(path, value, position));
                }
                if type_presence != Presence::Always {
                    let needs_type_name = if self.settings.type_names == TypeNames::Never {
                        position.needs_type_name
                    } else {
                        Presence::Never
                    };
                    let inside = SchemaPosition { is_named: false, name: None, needs_type_name, ..position };
                    forms.push(self.content(rust_name, shape, content, fields, inside));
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
        position: SchemaPosition,
    ) -> Value {
        match (content, fields) {
            (Content::Unit, _) => self.null(position),
            (Content::Fields, _) => {
                let forms = self.fields(rust_name, shape, fields);
                self.object(forms, None, position.has_identity)
            }
            (Content::Newtype, [only]) => self.value(only(), position),
            (Content::Newtype | Content::Array, _) => self.tuple(fields, position),
        }
    }

    /// Whether a value of `shape` is written with its `@type` in this position.
    fn type_presence(&self, shape: &Shape, position: SchemaPosition) -> Presence {
        let needed = Presence::always_if(shape.is_variant && !shape.is_default).or(position.needs_type_name);
        match self.settings.type_names {
            TypeNames::Always => needed.or(Presence::always_if(!position.is_named)),
            TypeNames::WhenNeeded => needed,
            TypeNames::Never => Presence::Never,
        }
    }

    /// `{"@type": name, "@value": content}`, with an `@id` if the position allows one.
    fn named_wrapper(&self, name: &str, content: Value, position: SchemaPosition) -> Value {
        self.object(
            vec![ObjectSchema::with_member(self.marker(Marker::Value), content)],
            Some((name, Presence::Always)),
            position.has_identity,
        )
    }

    /// Any of the types that are registered for a trait object.
    pub(super) fn implementors(&mut self, trait_object: TypeId, position: SchemaPosition) -> Value {
        let registry = self.settings.registry();
        let Some(all) = registry.implementors(trait_object) else { return Value::Bool(false) };
        let mut registrations = Vec::from_iter(all.all());
        if position.has_identity {
            // A shared object may have been met first through another of its traits, and have that trait's form.
            registrations.extend(all.all().flat_map(|implementor| registry.taggings_of(implementor.type_id)));
        }
        self.registered(registrations, position)
    }

    /// The target of a pointer. If the same object is a trait object elsewhere, it may have that form here too.
    pub(super) fn target(&mut self, target: &'static Description, position: SchemaPosition) -> Value {
        let identity = |description: &'static Description| (description.core().rust_name(), description.core().form);
        let is_another_form = |implementor: &&Implementor| {
            (implementor.tagging.is_some() || implementor.given_name.is_some())
                && identity(implementor.written.0) == identity(target)
        };
        let registrations = self.settings.registry().registrations().filter(is_another_form).collect();
        any_of(vec![self.value(target, position), self.registered(registrations, position)])
    }

    fn registered(&mut self, mut registrations: Vec<&Implementor>, position: SchemaPosition) -> Value {
        // The registry's order is arbitrary, and the schema must not depend on it.
        registrations.sort_by_cached_key(|each| format!("{} {:?} {:?}", each.rust_name, each.tags, each.tagging));
        let mut forms = Vec::new();
        for implementor in registrations {
            let (_, add_docs) = implementor.written;
            add_docs(&mut self.docs);
            let asked = implementor.representation(self.settings.serde_forms);
            let named = implementor.named_representation();
            // The writer uses a `@type` instead of the tag if a reader could reach the object without knowing its
            // trait.
            let may_need_name = position.needs_type_name != Presence::Never || position.has_identity;
            if self.settings.serde_forms || asked == named || position.needs_type_name != Presence::Always {
                forms.push(self.implementor(asked, implementor, position));
            }
            if !self.settings.serde_forms
                && asked != named
                && (may_need_name || self.settings.type_names == TypeNames::Never)
            {
                forms.push(self.implementor(named, implementor, position));
            }
        }
        any_of(forms)
    }

    fn implementor(
        &mut self,
        representation: TraitRepresentation,
        implementor: &Implementor,
        position: SchemaPosition,
    ) -> Value {
        let (description, _) = implementor.written;
        let type_names = self.settings.type_names;
        let may_go_unnamed =
            implementor.is_default && type_names == TypeNames::WhenNeeded && description.form == Form::Record;
        let typed = position.needing_type_name(if may_go_unnamed { Presence::Sometimes } else { Presence::Always });
        match representation {
            TraitRepresentation::Tagged(tagging) => {
                let inside = SchemaPosition { is_named: true, ..position.member() };
                let forms = self.tagged_value(tagging, implementor.tags[0], description, inside);
                self.object(forms, None, position.has_identity)
            }
            TraitRepresentation::Untagged => self.value(description, SchemaPosition { is_named: true, ..position }),
            _ if type_names == TypeNames::Never => self.value(description, position),
            TraitRepresentation::Nameless => Value::Bool(false),
            TraitRepresentation::Wrapped(name) => {
                let content = self.value(description, SchemaPosition::default());
                self.named_wrapper(name, content, position)
            }
            TraitRepresentation::Renamed(name) => self.value(description, SchemaPosition { name: Some(name), ..typed }),
            TraitRepresentation::OwnName => self.value(description, SchemaPosition { name: None, ..typed }),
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
