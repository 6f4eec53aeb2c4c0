//! The names of the objects that stand outside a document.

use std::any::TypeId;

use crate::hash::HashMap;

/// The name, address and type of each external. It holds no pointers, so the settings stay `Send` and `Sync`.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExternalNames {
    entries: Vec<External>,
    by_name: HashMap<String, usize>,
    by_address: HashMap<usize, Vec<usize>>,
}

#[derive(Clone, Debug)]
pub(crate) struct External {
    pub(crate) name: String,
    pub(crate) address: usize,
    pub(crate) pointer_type: TypeId,
    pub(crate) type_name: &'static str,
}

impl ExternalNames {
    /// Adds an external or replaces the one with the same name, and returns its number.
    pub(crate) fn insert(&mut self, entry: External) -> usize {
        let number = *self.by_name.entry(entry.name.clone()).or_insert(self.entries.len());
        self.by_address.entry(entry.address).or_default().push(number);
        if number < self.entries.len() {
            self.entries[number] = entry;
        } else {
            self.entries.push(entry);
        }
        number
    }

    pub(crate) fn entries(&self) -> &[External] {
        &self.entries
    }

    pub(crate) fn named(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The externals at `address`, oldest first.
    pub(crate) fn at(&self, address: usize) -> impl Iterator<Item = &External> + Clone {
        let numbers = self.by_address.get(&address).into_iter().flatten();
        numbers.map(|&number| &self.entries[number]).filter(move |entry| entry.address == address)
    }
}
