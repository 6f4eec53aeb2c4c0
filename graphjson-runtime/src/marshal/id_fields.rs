//! The values of `id` fields. In Jackson, a reference to an object with such a field is the field's value.

use crate::describe::{Description, Registry};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::hash::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct IdFields {
    /// The JSON text of each value, by the id that it replaces.
    texts: HashMap<u32, String>,
    /// The objects that have each value.
    holders: HashMap<String, Vec<KeyHolder>>,
    /// The values that look like ids, including those of objects that no pointer leads to.
    numbers: HashSet<u32>,
}

/// An object with an `id` field.
#[derive(Clone, Copy)]
pub(super) struct KeyHolder {
    /// The path of its struct or variant.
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
        if let Ok(number) = key.parse() {
            self.numbers.insert(number);
        }
    }

    pub(super) fn numbers(&self) -> &HashSet<u32> {
        &self.numbers
    }

    /// Whether one of the ids up to `last_id` is in the text, and is also the value of some `id` field.
    pub(super) fn clashes_with_ids(&self, last_id: u32) -> bool {
        self.numbers.iter().any(|&number| (1..=last_id).contains(&number) && self.of(number).is_none())
    }

    #[inline]
    pub(super) fn of(&self, id: u32) -> Option<&str> {
        self.texts.get(&id).map(String::as_str)
    }
}
