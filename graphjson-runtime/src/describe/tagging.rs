//! What descriptions tell of the values inside serde's forms.

use super::description::{Description, Structure, Variants};
use super::form::Form;
use super::shape::{Shape, Style, Tagging};

/// Beside an internal tag, the member that holds what cannot share the tag's object, such as a pointer.
pub(crate) const CONTENT_KEY: &str = "@content";
/// typetag's key for a value that is no object.
const VALUE_KEY: &str = "value";

/// A type may be its own content.
pub(crate) const LONGEST_CHAIN: usize = 16;

/// How a value stands beside an internal tag.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ContentPlacement {
    /// It is `()` or the like, and left out.
    Nothing,
    /// Its members share the object.
    Merged,
    /// Likewise, unless it turns out to need [`CONTENT_KEY`]. If the value is an enum whose own tag is in the object
    /// too, that key belongs to the inner tag.
    MergedIfPossible {
        inner_tag: Option<&'static str>,
    },
    Under(&'static str),
    /// serde cannot write it.
    Impossible,
}

impl Description {
    /// What stands in its place in a document, with nothing around it.
    pub(crate) fn delegates_to(&'static self) -> Option<&'static Self> {
        match self.structure {
            Structure::Owner(content) | Structure::Cell(content) | Structure::Validated(content) => Some(content),
            Structure::Transparent(content) | Structure::Converted { other: content, .. } => Some(content()),
            _ => None,
        }
    }

    /// Like [`Self::delegates_to`], beside an internal tag, where newtypes and custom types leave no trace either.
    pub(crate) fn merges_to(&'static self) -> Option<&'static Self> {
        match self.structure {
            Structure::Struct(shape, &[only]) if shape.is_newtype => Some(only()),
            Structure::Custom(_, content) => Some(content),
            _ => self.delegates_to(),
        }
    }

    pub(crate) fn beside_tag(&'static self, is_implementor: bool, serde_forms: bool) -> ContentPlacement {
        let mut may_point = false;
        let inner = |outer: &&'static Self| match outer.structure {
            Structure::Strong(target) => {
                may_point = true;
                Some(target)
            }
            _ => outer.merges_to(),
        };
        let core = std::iter::successors(Some(self), inner).take(LONGEST_CHAIN).last().unwrap_or(self);
        let mut inner_tag = None;
        let is_known_object = match core.structure {
            Structure::Scalar if core.form == Form::Null && !may_point && !is_implementor => {
                return ContentPlacement::Nothing;
            }
            _ if core.has_serde_form && serde_forms => true,
            Structure::Struct(shape, _) if shape.style != Style::Tuple => true,
            Structure::Map(..) => true,
            Structure::Enum(Variants { enumeration, .. }) => {
                if let Some(Tagging::Internal(tag)) = enumeration.tagging {
                    inner_tag = Some(tag).filter(|_| !may_point);
                }
                let has_tag = |shape: &Shape| shape.tagging.is_some_and(|tagging| tagging != Tagging::Untagged);
                enumeration.variants.iter().all(|variant| has_tag(&variant.shape))
            }
            Structure::Opaque | Structure::Module { .. } | Structure::TraitObject(_) => false,
            Structure::Data if matches!(core.form, Form::Unknown | Form::Map) => false,
            _ if is_implementor => return ContentPlacement::Under(VALUE_KEY),
            _ if serde_forms => return ContentPlacement::Impossible,
            _ => return ContentPlacement::Under(CONTENT_KEY),
        };
        if serde_forms || is_known_object && !may_point {
            ContentPlacement::Merged
        } else {
            ContentPlacement::MergedIfPossible { inner_tag }
        }
    }
}

impl Variants {
    /// Whether the untagged variant at `index` may have members to put beside a tag.
    pub(crate) fn may_be_object(self, index: usize) -> bool {
        match (self.enumeration.variants[index].shape, self.fields[index]) {
            (shape, &[only]) if shape.is_newtype => {
                matches!(
                    only().beside_tag(false, false),
                    ContentPlacement::Merged | ContentPlacement::MergedIfPossible { .. }
                )
            }
            (shape, _) => shape.style == Style::Record,
        }
    }
}
