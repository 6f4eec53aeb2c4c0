//! Doc comments, which only a schema needs.
//!
//! No description leads to them, so the linker drops them from a program that never asks for one.

use std::collections::BTreeMap;

/// Adds the comments of a type, and of those that it is made of.
#[doc(hidden)]
pub type AddDocs = fn(&mut Docs);

/// The name of a variant and that of a field, either of which may be empty, and the comment.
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
            parts.iter().for_each(|add| add(self));
        }
    }

    pub(crate) fn of(&self, rust_name: &str, variant: &str, field: &str) -> Option<&'static str> {
        self.0
            .get(rust_name)?
            .iter()
            .find(|comment| (comment.0, comment.1) == (variant, field))
            .map(|comment| comment.2)
    }
}
