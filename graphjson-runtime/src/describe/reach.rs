//! Whether a document may hold pointers or `parent` fields, judging by the type of its root.
//!
//! The writer plans its first pass by the answer. Unlike the search in `contents`, this one looks behind pointers and
//! trait objects, and follows only what is written.

use std::sync::{PoisonError, RwLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Description, Link, Structure};

#[derive(Clone, Copy, Default)]
pub(crate) struct Reach {
    pub(crate) may_have_pointers: bool,
    pub(crate) may_have_parents: bool,
}

/// A cache of the answers, by the address of the root's description.
#[derive(Default)]
pub(super) struct Reaches(RwLock<FxHashMap<usize, Reach>>);

/// A clone starts empty. A registry is cloned in order to add types to it, which may change the answers.
impl Clone for Reaches {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Returns the descriptions for writing of all the types that are registered for a trait object.
pub(super) type FindImplementors<'r> = &'r dyn Fn(std::any::TypeId) -> Vec<&'static Description>;

impl Reaches {
    pub(super) fn of(&self, root: &'static Description, implementors: FindImplementors<'_>) -> Reach {
        let address = std::ptr::from_ref(root).addr();
        if let Some(&reach) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&address) {
            return reach;
        }
        let reach = search(root, implementors);
        self.0.write().unwrap_or_else(PoisonError::into_inner).insert(address, reach);
        reach
    }
}

fn search(root: &'static Description, implementors: FindImplementors<'_>) -> Reach {
    let mut reach = Reach::default();
    let mut seen = FxHashSet::default();
    let mut waiting = vec![root];
    while let Some(description) = waiting.pop() {
        if !seen.insert(std::ptr::from_ref(description)) {
            continue;
        }
        let mut add = |links: &[Link]| waiting.extend(links.iter().map(|link| link()));
        match description.structure {
            Structure::Scalar | Structure::External(_) => {}
            // A `Document` is data, and its nodes are written as pointers.
            Structure::Data => reach.may_have_pointers = true,
            Structure::Opaque | Structure::Module { .. } => {
                return Reach { may_have_pointers: true, may_have_parents: true };
            }
            Structure::Strong(target) | Structure::Weak(target) => {
                reach.may_have_pointers = true;
                waiting.push(target);
            }
            Structure::Optional(content)
            | Structure::Owner(content)
            | Structure::Cell(content)
            | Structure::OnceCell(content)
            | Structure::Custom(_, content)
            | Structure::Validated(content) => waiting.push(content),
            Structure::Sequence(item)
            | Structure::Array(item, _)
            | Structure::Set(item)
            | Structure::Transparent(item)
            | Structure::Converted { other: item, .. } => add(&[item]),
            Structure::Map(key, value) => add(&[key, value]),
            Structure::Tuple(parts) => add(parts),
            Structure::Struct(shape, fields) => {
                reach.may_have_parents |= shape.has_parent;
                add(fields);
            }
            Structure::Enum(variants) => {
                for (variant, fields) in variants.enumeration.variants.iter().zip(variants.fields) {
                    reach.may_have_parents |= variant.shape.has_parent;
                    add(fields);
                }
            }
            Structure::TraitObject(trait_object) => waiting.extend(implementors(trait_object())),
        }
    }
    reach
}
