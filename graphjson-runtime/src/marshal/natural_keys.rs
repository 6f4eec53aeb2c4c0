//! The `id` fields by which a dialect refers to objects.

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::hash::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct NaturalKeys {
    /// As JSON, by the id that each stands in for.
    texts: HashMap<u32, String>,
    taken: HashSet<(Scope, String)>,
    /// The keys that look like ids, also those of objects that no pointer leads to.
    numbers: HashSet<u32>,
}

/// The objects among which a key has to be unique.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Type(&'static str),
    Trait(std::any::TypeId),
}

impl NaturalKeys {
    pub(super) fn define(&mut self, id: u32, text: String, scopes: impl Iterator<Item = Scope>) -> Result<()> {
        let key = text.trim_matches('"');
        for scope in scopes {
            if !self.taken.insert((scope, key.to_owned())) {
                let message = format_args!(
                    "an earlier object has the key {} too; give each its own, or share the one object",
                    quoted(key)
                );
                return Err(Error::new(ErrorKind::DuplicateId, message));
            }
        }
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
