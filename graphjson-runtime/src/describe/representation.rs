//! How a struct, a variant or a trait object is laid out in a document.
//!
//! That depends on its declaration and on whether the dialect uses serde's forms. [`Shape::representation`] and
//! [`Implementor::representation`] decide it, and the writer, the reader and the schema each match on the answer.

use super::description::{Description, Structure};
use super::form::Form;
use super::registry::Implementor;
use super::shape::{Enumeration, Shape, Style, Tagging};
use super::tagging::ContentPlacement;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Representation {
    /// A unit variant, as its name: `"Name"`.
    Constant,
    /// An object with the fields, beside any `@type`.
    Record,
    /// The content under `@value` beside a `@type`, or alone if the type is not named.
    Tuple,
    /// A variant that takes the form and the `@type` of its content.
    Transparent,
    /// The content alone. Nothing names the type.
    Untagged(Content),
    /// The content and a tag, in one of serde's forms. The tagging is never [`Tagging::Untagged`].
    Tagged(Tagging, Content),
}

/// What a struct or a variant holds, apart from any type name or tag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    /// `null`, or nothing at all beside a tag.
    Unit,
    /// An object with the fields.
    Fields,
    /// The value of the only field.
    Newtype,
    /// An array of the fields.
    Array,
}

impl Shape {
    /// `serde_forms` is true in the dialect that writes what serde_json does.
    #[inline]
    pub(crate) fn representation(&self, serde_forms: bool) -> Representation {
        if self.style == Style::Record && self.tagging.is_none() && !serde_forms {
            return Representation::Record;
        }
        let content = match self.style {
            Style::Unit => Content::Unit,
            Style::Record => Content::Fields,
            Style::Transparent => Content::Newtype,
            Style::Tuple if self.is_newtype => Content::Newtype,
            Style::Tuple => Content::Array,
        };
        match (self.tagging, self.style) {
            (Some(Tagging::Untagged), _) => Representation::Untagged(content),
            // A struct with a tag is always an object, since the tag is one of its members.
            (Some(tagging), _) if !self.is_variant => Representation::Tagged(tagging, Content::Fields),
            (Some(tagging), _) => Representation::Tagged(tagging, content),
            (None, style) if serde_forms && self.is_variant && style != Style::Transparent => {
                Representation::Tagged(Tagging::External, content)
            }
            (None, _) if serde_forms => Representation::Untagged(content),
            (None, Style::Unit) if self.is_variant => Representation::Constant,
            (None, Style::Unit | Style::Record) => Representation::Record,
            (None, Style::Tuple) => Representation::Tuple,
            (None, Style::Transparent) => Representation::Transparent,
        }
    }

    /// Whether the reader finds this variant by trying whether the text fits it.
    pub(crate) fn is_untagged(&self, serde_forms: bool) -> bool {
        matches!(self.representation(serde_forms), Representation::Untagged(_)) && !self.keeps_unknown
    }
}

impl Enumeration {
    /// The tagging of the variants that have a tag, or `None` if they go by `@type`.
    pub(crate) fn tagging_with(&self, serde_forms: bool) -> Option<Tagging> {
        self.tagging.or(serde_forms.then_some(Tagging::External))
    }
}

impl Description {
    /// The form that the reader uses to tell a root that is an array from a breadth-first table, which is an array too.
    /// A tagged enum is never an array, so it counts as a record.
    #[inline]
    pub(crate) fn form_as_root(&'static self) -> Form {
        if self.form == Form::Unknown && self.is_tagged_enum() { Form::Record } else { self.form }
    }

    fn is_tagged_enum(&'static self) -> bool {
        let is_tagged = |shape: &Shape| matches!(shape.representation(false), Representation::Tagged(..));
        let Structure::Enum(variants) = self.innermost().structure else { return false };
        variants.enumeration.variants.iter().all(|variant| is_tagged(&variant.shape))
    }
}

/// How a value is written as an object of one trait. Each trait decides for itself, whatever other traits the type has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TraitRepresentation {
    /// The value with its own `@type`.
    OwnName,
    /// A struct, with the name that it was registered under as its `@type`.
    Renamed(&'static str),
    /// Any other value, inside a wrapper that has the registered name.
    Wrapped(&'static str),
    /// The type has no name, so it could not be read back.
    Nameless,
    /// The value alone.
    Untagged,
    /// The value and a tag. The tagging is never [`Tagging::Untagged`].
    Tagged(Tagging),
}

impl Implementor {
    /// The representation that the trait asks for.
    #[inline]
    pub(crate) fn representation(&self, serde_forms: bool) -> TraitRepresentation {
        match self.tagging {
            Some(Tagging::Untagged) => TraitRepresentation::Untagged,
            Some(tagging) => TraitRepresentation::Tagged(tagging),
            None if serde_forms => TraitRepresentation::Tagged(Tagging::External),
            None => self.named_representation(),
        }
    }

    /// The representation for a position where only a `@type` will do, whatever the trait's tagging.
    #[inline]
    pub(crate) fn named_representation(&self) -> TraitRepresentation {
        match self.given_name {
            Some(name) if self.wrapped => TraitRepresentation::Wrapped(name),
            Some(name) => TraitRepresentation::Renamed(name),
            None if self.own_paths.is_empty() => TraitRepresentation::Nameless,
            None => TraitRepresentation::OwnName,
        }
    }

    /// The key under which the trait puts the value, if the value does not share the object of the tag.
    pub(crate) fn content_key(&self) -> Option<&'static str> {
        match (self.tagging?, self.description.beside_tag(true, false)) {
            (Tagging::External, _) => Some(self.tags[0]),
            (Tagging::Adjacent(_, key), _) | (Tagging::Internal(_), ContentPlacement::Under(key)) => Some(key),
            (Tagging::Internal(_) | Tagging::Untagged, _) => None,
        }
    }
}
