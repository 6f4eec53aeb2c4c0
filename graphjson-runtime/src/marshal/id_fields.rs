//! The `id` fields by which a dialect refers to objects.

use crate::describe::{Description, Registry};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::hash::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct IdFields {
    /// As JSON, by the id that each stands in for.
    texts: HashMap<u32, String>,
    holders: HashMap<String, Vec<KeyHolder>>,
    /// The keys that look like ids, also those of objects that no pointer leads to.
    numbers: HashSet<u32>,
}

/// An object that has a key.
#[derive(Clone, Copy)]
pub(super) struct KeyHolder {
    /// Of its struct or variant.
    pub(super) path: &'static str,
    /// What its pointer leads to, which may be an enum or a trait.
    pub(super) target: &'static Description,
}

impl KeyHolder {
    /// Whether the reader could take `other` for what this one's pointer leads to.
    fn admits(self, other: Self, registry: &Registry) -> bool {
        self.path == other.path || self.target.records(registry).iter().any(|shape| shape.tag.path() == other.path)
    }
}

impl IdFields {
    pub(super) fn define(&mut self, id: u32, text: String, holder: KeyHolder, registry: &Registry) -> Result<()> {
        let key = text.trim_matches('"');
        let holders = self.holders.entry(key.to_owned()).or_default();
        if holders.iter().any(|&earlier| earlier.admits(holder, registry) || holder.admits(earlier, registry)) {
            let message = format_args!(
                "an earlier object has the key {} too; give each its own, or share the one object",
                quoted(key)
            );
            return Err(Error::new(ErrorKind::DuplicateId, message));
        }
        holders.push(holder);
        self.note_number(key);
        self.texts.insert(id, text);
        Ok(())
    }

    pub(super) fn note_number(&mut self, key: &str) {
        self.numbers.extend(key.parse::<u32>());
    }

    pub(super) fn numbers(&self) -> &HashSet<u32> {
        &self.numbers
    }

    /// Whether one of the ids up to `last_id` stands in the text, and is some object's key too.
    pub(super) fn clashes_with_ids(&self, last_id: u32) -> bool {
        self.numbers.iter().any(|&number| (1..=last_id).contains(&number) && self.of(number).is_none())
    }

    #[inline]
    pub(super) fn of(&self, id: u32) -> Option<&str> {
        self.texts.get(&id).map(String::as_str)
    }
}
