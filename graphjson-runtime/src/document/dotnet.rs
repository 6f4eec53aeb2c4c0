//! Keeps the assembly that each of Json.NET's type names came with, so that it can be written again.
//!
//! For `"$type":"Shop.Order, Shop"`, the node's type name is `Shop.Order` and its assembly is `Shop`.

use std::sync::Arc;

use crate::hash::HashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Assemblies(HashMap<Arc<str>, AssembliesOfType>);

#[derive(Clone, Debug)]
struct AssembliesOfType {
    /// The assembly that the type name first came with.
    first: Arc<str>,
    /// The assembly of each object that names a different one, by the object's offset in the text.
    others: HashMap<u32, Arc<str>>,
}

impl Assemblies {
    /// Records that the object at `offset` has the type `name` from `assembly`.
    pub(super) fn note(&mut self, name: Arc<str>, offset: u32, assembly: &str) {
        let known = self
            .0
            .entry(name)
            .or_insert_with(|| AssembliesOfType { first: assembly.into(), others: HashMap::default() });
        if *known.first != *assembly {
            known.others.insert(offset, assembly.into());
        }
    }

    /// The assembly of the object at `offset`, whose type is `name`.
    pub(super) fn of(&self, name: &str, offset: u32) -> Option<&str> {
        let known = self.0.get(name)?;
        Some(known.others.get(&offset).unwrap_or(&known.first))
    }
}
