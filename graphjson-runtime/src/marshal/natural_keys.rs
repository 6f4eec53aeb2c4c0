//! The `id` fields by which a dialect refers to objects.

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::hash::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct NaturalKeys {
    /// As JSON, by the id that each stands in for.
    texts: HashMap<u32, String>,
    taken: HashSet<(Scope, String)>,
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
        self.numbers.extend(key.parse::<u32>());
        self.texts.insert(id, text);
        Ok(())
    }

    /// Whether a reference to `id` is spelled like one to another object, of which one has a key and one has none.
    pub(super) fn is_ambiguous(&self, id: u32, last_id: u32) -> bool {
        match self.of(id) {
            Some(key) => key
                .trim_matches('"')
                .parse()
                .is_ok_and(|other| (1..=last_id).contains(&other) && self.of(other).is_none()),
            None => self.numbers.contains(&id),
        }
    }

    #[inline]
    pub(super) fn of(&self, id: u32) -> Option<&str> {
        self.texts.get(&id).map(String::as_str)
    }
}
