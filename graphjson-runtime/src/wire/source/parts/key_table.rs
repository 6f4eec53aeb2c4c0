//! Gives each id of one document its key.

use crate::graph::{Key, Series};
use crate::hash::HashMap;
use crate::wire::id::Id;

/// An id up to the text's length over this is its own key, so the tables stay in proportion to the text.
const BYTES_PER_NUMBER: usize = 16;
const ALWAYS_NUMBERED: usize = 1024;

pub(crate) struct KeyTable<'a> {
    numbered_below: u64,
    /// Hashed with a seed, since the document chooses them.
    named: HashMap<Id<'a>, Key>,
    names: Vec<Option<Id<'a>>>,
}

impl<'a> KeyTable<'a> {
    pub(crate) fn new(text: &str) -> Self {
        let numbered_below = (ALWAYS_NUMBERED + text.len() / BYTES_PER_NUMBER).min(Key::LIMIT) as u64;
        Self { numbered_below, named: HashMap::default(), names: Vec::new() }
    }

    #[inline]
    pub(crate) fn numbered(&self, id: u64) -> Option<Key> {
        (id < self.numbered_below).then(|| Key::new(Series::Numbered, id as usize))
    }

    #[inline]
    pub(crate) fn of_number(&mut self, id: u64) -> Key {
        self.numbered(id).unwrap_or_else(|| self.of_name(&Id::Number(id)))
    }

    pub(crate) fn of(&mut self, id: &Id<'a>) -> Key {
        match *id {
            Id::Number(number) => self.of_number(number),
            Id::Text(_) => self.of_name(id),
        }
    }

    #[inline(never)]
    fn of_name(&mut self, id: &Id<'a>) -> Key {
        *self.named.entry(id.clone()).or_insert_with(|| {
            self.names.push(Some(id.clone()));
            Key::new(Series::Named, self.names.len() - 1)
        })
    }

    /// A key for an object that its id, if it has one, does not tell from all others.
    pub(crate) fn fresh(&mut self, id: Option<Id<'a>>) -> Key {
        self.names.push(id);
        Key::new(Series::Named, self.names.len() - 1)
    }

    pub(crate) fn id(&self, key: Key) -> Option<Id<'a>> {
        let number = key.number_in(Series::Numbered).map(|number| Id::Number(number as u64));
        number.or_else(|| self.names[key.number_in(Series::Named)?].clone())
    }
}
