//! Turns the ids of one document into [`Key`]s, which are dense enough to index a `Vec`.

use crate::graph::{Key, Series};
use crate::hash::HashMap;
use crate::wire::id::Id;

/// A numeric id is its own key if it is below the text's length divided by this. So a document cannot make a table
/// large by using one large id.
const BYTES_PER_NUMBER: usize = 16;
const ALWAYS_NUMBERED: usize = 1024;

pub(crate) struct KeyTable<'a> {
    numbered_below: u64,
    /// All other ids. The table has a random seed, since the document chooses the ids.
    named: HashMap<Id<'a>, Key>,
    /// The id of each key of [`Series::Named`], for messages.
    names: Vec<Option<Id<'a>>>,
}

impl<'a> KeyTable<'a> {
    pub(crate) fn new(text: &str) -> Self {
        let numbered_below = (ALWAYS_NUMBERED + text.len() / BYTES_PER_NUMBER).min(Key::LIMIT) as u64;
        Self { numbered_below, named: HashMap::default(), names: Vec::new() }
    }

    /// The key of `id`, if it is small enough to be its own key.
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

    /// A new key, for an object that has no id or shares its id with another object.
    pub(crate) fn fresh(&mut self, id: Option<Id<'a>>) -> Key {
        self.names.push(id);
        Key::new(Series::Named, self.names.len() - 1)
    }

    pub(crate) fn id(&self, key: Key) -> Option<Id<'a>> {
        let number = key.number_in(Series::Numbered).map(|number| Id::Number(number as u64));
        number.or_else(|| self.names[key.number_in(Series::Named)?].clone())
    }
}
