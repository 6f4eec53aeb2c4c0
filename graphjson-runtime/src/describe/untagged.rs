//! Proves, where it can, that an untagged variant will read back as itself.
//!
//! The reader tries untagged variants in order. In `enum E { A(u8), B(String), C(char) }`, no `B` can be read as an
//! `A`, because a string is not a number. A `C` can be read as a `B`, so the writer has to check each `C` that it
//! writes. When in doubt, a type counts as every kind of JSON, which only costs such a check.

use super::description::{Description, LONGEST_CHAIN, Structure, Variants};
use super::form::Form;
use super::shape::Style;

bitflags::bitflags! {
    /// A set of the kinds of JSON value.
    #[derive(Clone, Copy)]
    struct JsonKinds: u8 {
        const NULL = 1;
        const BOOLEAN = 1 << 1;
        const WHOLE_NUMBER = 1 << 2;
        const FRACTION = 1 << 3;
        const TEXT = 1 << 4;
        const ARRAY = 1 << 5;
        const OBJECT = 1 << 6;
    }
}

impl Description {
    /// The kinds of JSON that this type can be read from if `is_read`, and otherwise those that it can be written as.
    /// `depth_left` limits the recursion.
    fn json_kinds(&'static self, is_read: bool, serde_forms: bool, depth_left: usize) -> JsonKinds {
        let inside = |content: &'static Self| {
            depth_left
                .checked_sub(1)
                .map_or(JsonKinds::all(), |depth_left| content.json_kinds(is_read, serde_forms, depth_left))
        };
        match (self.structure, self.form) {
            _ if let Some(content) = self.delegates_to() => inside(content),
            _ if self.has_serde_form && serde_forms => JsonKinds::all(),
            (Structure::Strong(target), _) => inside(target),
            (Structure::Optional(content) | Structure::OnceCell(content) | Structure::Weak(content), _) => {
                JsonKinds::NULL | inside(content)
            }
            (Structure::Scalar, Form::Null) => JsonKinds::NULL,
            (Structure::Scalar, Form::Boolean) => JsonKinds::BOOLEAN,
            (Structure::Scalar, Form::Integer) => JsonKinds::WHOLE_NUMBER,
            (Structure::Scalar, Form::Float) => {
                // A float also reads whole numbers. NaN and the infinities are written as objects.
                JsonKinds::FRACTION | if is_read { JsonKinds::WHOLE_NUMBER } else { JsonKinds::OBJECT }
            }
            (Structure::Scalar, Form::Text) => JsonKinds::TEXT,
            (Structure::Sequence(_) | Structure::Array(..) | Structure::Set(_) | Structure::Tuple(_), _) => {
                JsonKinds::ARRAY
            }
            (Structure::Map(..), _) => JsonKinds::OBJECT,
            (Structure::Struct(shape, _), _) if shape.style == Style::Record => JsonKinds::OBJECT,
            _ => JsonKinds::all(),
        }
    }
}

impl Variants {
    /// Whether the untagged variant at `index` is written as kinds of JSON that no variant tried before it can read.
    pub(crate) fn is_first_of_its_json_kinds(self, index: usize, serde_forms: bool) -> bool {
        let json_kinds = |index: usize, is_read| match (self.enumeration.variants[index].shape, self.fields[index]) {
            (shape, _) if !shape.is_untagged(serde_forms) => JsonKinds::all(),
            (shape, &[only]) if shape.is_newtype || shape.style == Style::Transparent => {
                only().json_kinds(is_read, serde_forms, LONGEST_CHAIN)
            }
            (shape, _) if shape.style == Style::Unit => Description::UNIT.json_kinds(is_read, serde_forms, 0),
            _ => JsonKinds::all(),
        };
        let own = json_kinds(index, false);
        let all = self.enumeration.variants;
        let is_tried_before = |&other: &usize| other < index || !all[other].shape.is_untagged(serde_forms);
        (0..all.len()).filter(is_tried_before).all(|other| !json_kinds(other, true).intersects(own))
    }
}
