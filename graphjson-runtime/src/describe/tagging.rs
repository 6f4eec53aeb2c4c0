//! Where the content goes when a variant or a trait object has an internal tag.
//!
//! An internal tag is a member of the value's own object. That works for a struct, but a number has no members, and a
//! pointer needs an object of its own for its `@id`. [`Description::beside_tag`] decides from the type of the content.
//! For a newtype variant `V` of an enum with `tag = "t"`:
//!
//! | Content | Placement | Text |
//! | --- | --- | --- |
//! | `()` | `Nothing` | `{"t":"V"}` |
//! | a struct or a map | `Merged` | `{"t":"V","x":1}` |
//! | a pointer to a struct, or a hand-written impl | `MergedIfPossible` | merged, or under `@content` |
//! | a number or a list | `Under("@content")` | `{"t":"V","@content":1}` |
//!
//! Behind a trait, the first and last rows go under typetag's key, `value`. In serde's dialect, an enum's last row is
//! `Impossible`.
//!
//! # Invariants
//!
//! - The answer depends on the type and the dialect, never on a value, so the writer, the reader and the schema agree.
//! - serde's dialect never gets `@content`, which serde could not read.

use super::description::{Description, LONGEST_CHAIN, Structure, Variants};
use super::form::Form;
use super::shape::{Shape, Style, Tagging};

/// Beside an internal tag, the member that holds what cannot share the tag's object, such as a pointer.
pub(crate) const CONTENT_KEY: &str = "@content";
/// typetag's key for a value that is not an object.
const VALUE_KEY: &str = "value";

/// Where the content goes, relative to an internal tag.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ContentPlacement {
    /// The content is `()` or the like, and is left out.
    Nothing,
    /// The content's members go in the same object as the tag.
    Merged,
    /// `Merged` for some values, and under [`CONTENT_KEY`] for others.
    ///
    /// `inner_tag` is the content's own tag, if the content is an internally tagged enum. If the object has that member
    /// too, the content was merged, and any `CONTENT_KEY` belongs to the inner enum.
    MergedIfPossible { inner_tag: Option<&'static str> },
    /// The content is the value of the member with this key.
    Under(&'static str),
    /// serde cannot write such content beside a tag.
    Impossible,
}

impl Description {
    /// The type that this one is always written as, with nothing added: `T` for `Box<T>` or `RefCell<T>`.
    pub(crate) fn delegates_to(&'static self) -> Option<&'static Self> {
        match self.structure {
            Structure::Owner(content) | Structure::Cell(content) | Structure::Validated(content) => Some(content),
            Structure::Transparent(content) | Structure::Converted { other: content, .. } => Some(content()),
            _ => None,
        }
    }

    /// Like [`Self::delegates_to`], but beside an internal tag, where newtypes and EJSON custom types add nothing
    /// either.
    pub(crate) fn merges_to(&'static self) -> Option<&'static Self> {
        match self.structure {
            Structure::Struct(shape, &[only]) if shape.is_newtype => Some(only()),
            Structure::Custom(_, content) => Some(content),
            _ => self.delegates_to(),
        }
    }

    /// Where a value of this type goes. `is_implementor` says that the tag is a trait's, not an enum's.
    pub(crate) fn beside_tag(&'static self, is_implementor: bool, serde_forms: bool) -> ContentPlacement {
        let mut may_point = false;
        let mut core = self;
        for _ in 1..LONGEST_CHAIN {
            core = match core.structure {
                Structure::Strong(target) => {
                    may_point = true;
                    target
                }
                _ if let Some(content) = core.merges_to() => content,
                _ => break,
            };
        }
        let mut inner_tag = None;
        let is_known_object = match core.structure {
            Structure::Scalar if core.form == Form::Null && !may_point && !is_implementor => {
                return ContentPlacement::Nothing;
            }
            _ if core.has_serde_form && serde_forms => true,
            Structure::Struct(shape, _) if shape.style != Style::Tuple => true,
            Structure::Map(..) => true,
            Structure::Enum(Variants { enumeration, .. }) => {
                if !may_point && let Some(Tagging::Internal(tag)) = enumeration.tagging {
                    inner_tag = Some(tag);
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
        if serde_forms || (is_known_object && !may_point) {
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
