//! The .NET assembly that each type name came with.

use std::sync::Arc;

use crate::hash::HashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Assemblies(HashMap<Arc<str>, Homes>);

#[derive(Clone, Debug)]
struct Homes {
    first: Arc<str>,
    /// By the offset of the object.
    others: HashMap<u32, Arc<str>>,
}

impl Assemblies {
    pub(super) fn note(&mut self, name: Arc<str>, offset: u32, assembly: &str) {
        let homes = self.0.entry(name).or_insert_with(|| Homes { first: assembly.into(), others: HashMap::default() });
        if *homes.first != *assembly {
            homes.others.insert(offset, assembly.into());
        }
    }

    pub(super) fn of(&self, name: &str, offset: u32) -> Option<&str> {
        self.0.get(name).map(|homes| &**homes.others.get(&offset).unwrap_or(&homes.first))
    }
}
