//! The doc comments of derived types, which only a schema needs.
//!
//! Descriptions do not link to the comments, so the linker drops them from a program that never asks for a schema.

use std::collections::BTreeMap;

/// Adds the comments of a type, and of those that it is made of.
#[doc(hidden)]
pub type AddDocs = fn(&mut Docs);

/// A variant's name, a field's key and the comment. The type's own comment has neither a name nor a key: both are
/// empty.
type Comment = (&'static str, &'static str, &'static str);

/// The comments of each type, by its Rust name.
#[derive(Default)]
#[doc(hidden)]
pub struct Docs(BTreeMap<&'static str, &'static [Comment]>);

#[doc(hidden)]
impl Docs {
    pub const NONE: AddDocs = |_| {};

    pub fn add(&mut self, rust_name: &'static str, comments: &'static [Comment], parts: &[AddDocs]) {
        if self.0.insert(rust_name, comments).is_none() {
            for add_docs in parts {
                add_docs(self);
            }
        }
    }

    pub(crate) fn of(&self, rust_name: &str, variant: &str, field: &str) -> Option<&'static str> {
        let comments = self.0.get(rust_name)?;
        let (_, _, text) =
            comments.iter().find(|(of_variant, of_field, _)| *of_variant == variant && *of_field == field)?;
        Some(text)
    }
}
