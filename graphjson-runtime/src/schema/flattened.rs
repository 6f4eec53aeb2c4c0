//! Gathers the members of an object: its fields, its tag, and whatever is flattened into it.
//!
//! The functions here return a list of alternative forms, because a flattened enum or `Option` gives the object
//! different members in different values. An empty list means that no value can be written.

use super::keywords::{described, of_type, text};
use super::object::ObjectSchema;
use super::position::{Presence, SchemaPosition};
use super::state::Generator;
use crate::describe::{
    CONTENT_KEY, Content, ContentPlacement, Description, Detail, Form, LONGEST_CHAIN, Link, Representation, Shape,
    Structure, Tagging, Variant,
};

impl Generator<'_> {
    /// Each form that the named fields of `shape` can give an object.
    pub(super) fn fields(&mut self, rust_name: &str, shape: &Shape, links: &[Link]) -> Vec<ObjectSchema> {
        let mut own = ObjectSchema::default();
        let mut forms = vec![ObjectSchema::default()];
        for (field, link) in shape.fields.iter().zip(links) {
            let may_be_missing = field.has_skip_if || field.is_parent;
            if field.flatten {
                let mut more = self.flattened(link(), field.name);
                if may_be_missing {
                    more.push(ObjectSchema::default());
                }
                forms = ObjectSchema::product(forms, more);
            } else {
                let comment = self.docs.of(rust_name, if shape.is_variant { shape.names[0] } else { "" }, field.name);
                let schema = described(self.value(link(), SchemaPosition::default()), comment);
                let presence = if may_be_missing { Presence::Sometimes } else { Presence::Always };
                own = own.with(field.name, schema, presence);
            }
        }
        ObjectSchema::product(vec![own], forms)
    }

    /// The members that a flattened value adds. `key` is the key of the flattened field, under which an enum without a
    /// tagging writes its variant.
    fn flattened(&mut self, description: &'static Description, key: &str) -> Vec<ObjectSchema> {
        let rust_name = description.rust_name().unwrap_or_default();
        if !rust_name.is_empty() && self.flattening.contains(&rust_name) {
            return vec![ObjectSchema::open(self.opaque())];
        }
        self.flattening.push(rust_name);
        let forms = self.flattened_structure(rust_name, description, key);
        self.flattening.pop();
        forms
    }

    fn flattened_structure(
        &mut self,
        rust_name: &str,
        description: &'static Description,
        key: &str,
    ) -> Vec<ObjectSchema> {
        match description.structure {
            _ if description.has_serde_form && self.settings.serde_forms => {
                vec![ObjectSchema::open(self.opaque())]
            }
            _ if let Detail::Like(other, _) = description.detail => self.flattened(other(), key),
            Structure::Optional(content) | Structure::OnceCell(content) | Structure::Weak(content) => {
                [self.flattened(content, key), vec![ObjectSchema::default()]].concat()
            }
            _ if let Some(content) = description.content() => self.flattened(content, key),
            _ if let Some(content) = description.delegates_to() => self.flattened(content, key),
            Structure::Scalar if description.form == Form::Null => vec![ObjectSchema::default()],
            Structure::Map(_, value) => vec![ObjectSchema::open(self.value(value(), SchemaPosition::default()))],
            Structure::Struct(shape, links) => self.flattened_shape(rust_name, shape, links, key),
            Structure::Enum(variants) => {
                let mut forms = Vec::new();
                let mut has_whole = false;
                for (Variant { shape, .. }, links) in variants.enumeration.variants.iter().zip(variants.fields) {
                    // A variant that has neither a tag nor named fields is written whole under `key`.
                    let representation = shape.representation(self.settings.serde_forms);
                    if matches!(
                        representation,
                        Representation::Constant | Representation::Tuple | Representation::Transparent
                    ) {
                        has_whole = true;
                    } else {
                        forms.extend(self.flattened_shape(rust_name, shape, links, key));
                    }
                }
                if has_whole {
                    forms.push(ObjectSchema::with_member(key, self.value(description, SchemaPosition::default())));
                }
                forms
            }
            Structure::Opaque | Structure::Module { .. } | Structure::Data | Structure::TraitObject(_) => {
                vec![ObjectSchema::open(self.opaque())]
            }
            _ => Vec::new(),
        }
    }

    fn flattened_shape(&mut self, rust_name: &str, shape: &Shape, links: &[Link], key: &str) -> Vec<ObjectSchema> {
        match shape.representation(self.settings.serde_forms) {
            _ if shape.keeps_unknown => vec![ObjectSchema::open(self.opaque())],
            Representation::Record if shape.is_variant => ObjectSchema::product(
                vec![ObjectSchema::with_member(key, text(shape.names[0]))],
                self.fields(rust_name, shape, links),
            ),
            Representation::Record | Representation::Untagged(Content::Unit | Content::Fields) => {
                self.fields(rust_name, shape, links)
            }
            Representation::Tagged(tagging, content) => {
                self.tagged(rust_name, (tagging, content), shape, links, SchemaPosition::default())
            }
            Representation::Constant
            | Representation::Tuple
            | Representation::Transparent
            | Representation::Untagged(Content::Newtype | Content::Array) => match links {
                [only] => self.flattened(only(), key),
                _ => Vec::new(),
            },
        }
    }

    /// The members of a struct or variant that has a tag. `inside` is the position of its content.
    pub(super) fn tagged(
        &mut self,
        rust_name: &str,
        (tagging, content): (Tagging, Content),
        shape: &Shape,
        links: &[Link],
        inside: SchemaPosition,
    ) -> Vec<ObjectSchema> {
        let name = shape.names[0];
        let members = match (tagging, content, links) {
            (Tagging::External, Content::Unit, _) => vec![ObjectSchema::with_member(name, of_type("null"))],
            (Tagging::External, ..) => {
                vec![ObjectSchema::with_member(name, self.content(rust_name, shape, content, links, inside))]
            }
            (Tagging::Adjacent(..), Content::Unit, _) => vec![ObjectSchema::default()],
            (Tagging::Adjacent(_, key), ..) => {
                vec![ObjectSchema::with_member(key, self.content(rust_name, shape, content, links, inside))]
            }
            (_, Content::Newtype, [only]) => self.beside_tag(only(), false, inside),
            _ => self.fields(rust_name, shape, links),
        };
        with_tag(tagging, name, members)
    }

    /// Like [`Self::tagged`], for the implementor of a trait.
    pub(super) fn tagged_value(
        &mut self,
        tagging: Tagging,
        name: &str,
        description: &'static Description,
        inside: SchemaPosition,
    ) -> Vec<ObjectSchema> {
        let content = match tagging {
            Tagging::Internal(_) => self.beside_tag(description, true, inside),
            Tagging::Adjacent(_, key) => vec![ObjectSchema::with_member(key, self.value(description, inside))],
            _ => vec![ObjectSchema::with_member(name, self.value(description, inside))],
        };
        with_tag(tagging, name, content)
    }

    fn beside_tag(
        &mut self,
        description: &'static Description,
        is_implementor: bool,
        inside: SchemaPosition,
    ) -> Vec<ObjectSchema> {
        match description.beside_tag(is_implementor, self.settings.serde_forms) {
            ContentPlacement::Nothing => vec![ObjectSchema::default()],
            ContentPlacement::Merged => self.flattened(description, ""),
            ContentPlacement::MergedIfPossible { .. } => {
                let mut core = description;
                for _ in 1..LONGEST_CHAIN {
                    match core.merges_to() {
                        Some(inner) if !matches!(core.detail, Detail::Inline) => core = inner,
                        _ => break,
                    }
                }
                let is_never_merged = match core.structure {
                    Structure::Enum(variants) => !variants.enumeration.has_tagged_variants,
                    _ => core.pointee().is_some() || core.is_trait_object(),
                };
                let mut forms = if is_never_merged { Vec::new() } else { self.flattened(core, CONTENT_KEY) };
                forms.push(ObjectSchema::with_member(
                    CONTENT_KEY,
                    self.value(core, SchemaPosition { is_named: false, ..inside }),
                ));
                forms
            }
            ContentPlacement::Under(key) => vec![ObjectSchema::with_member(key, self.value(description, inside))],
            ContentPlacement::Impossible => Vec::new(),
        }
    }
}

fn with_tag(tagging: Tagging, name: &str, content: Vec<ObjectSchema>) -> Vec<ObjectSchema> {
    match tagging {
        Tagging::Internal(key) | Tagging::Adjacent(key, _) => {
            ObjectSchema::product(vec![ObjectSchema::with_member(key, text(name))], content)
        }
        Tagging::External | Tagging::Untagged => content,
    }
}
