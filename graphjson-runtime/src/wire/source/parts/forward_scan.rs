//! The objects that a search for their ids has found further on in the text.
//!
//! In JSON, no string can hold `{"@id":`, so the search finds only real objects.

use std::num::NonZeroU32;

use memchr::memmem::Finder;

use super::key_table::KeyTable;
use crate::graph::{ByKey, Key};
use crate::json::Cursor;

const ID_KEY: &str = "\"@id\":";
/// How far before its id an object may begin.
const LONGEST_HEAD: usize = 512;

pub(crate) struct ForwardScan {
    finder: Finder<'static>,
    searched_to: usize,
    /// In the order of the text: where each object begins, and where it ends if it has been read, or else 0.
    found_objects: Vec<(usize, usize)>,
    /// The place of each among those, from 1.
    by_key: ByKey<Option<NonZeroU32>>,
    /// The places of those that are being read.
    open: Vec<usize>,
    /// How many of the sighted lie behind, and how many that have been read are yet to be passed.
    behind: usize,
    unpassed: usize,
}

impl ForwardScan {
    pub(crate) fn new(from: usize) -> Self {
        let (found_objects, by_key, open) = Default::default();
        Self { finder: Finder::new(ID_KEY), searched_to: from, found_objects, by_key, open, behind: 0, unpassed: 0 }
    }

    /// Where the object of `key` begins. The search goes on only as far as that.
    pub(crate) fn find(&mut self, key: Key, text: &str, keys: &KeyTable<'_>) -> Option<usize> {
        while self.place(key).is_none() {
            let key_at = self.searched_to + self.finder.find(&text.as_bytes()[self.searched_to..])?;
            self.searched_to = key_at + ID_KEY.len();
            if let Some((start, id)) = object_around(text, key_at)
                && let Some(found) = keys.numbered(id)
            {
                self.found_objects.push((start, 0));
                *self.by_key.entry(found) = NonZeroU32::new(self.found_objects.len().try_into().ok()?);
            }
        }
        self.place(key).map(|place| self.found_objects[place].0)
    }

    fn place(&self, key: Key) -> Option<usize> {
        self.by_key.get(key).map(|place| place.get() as usize - 1)
    }

    pub(crate) fn begin_reading(&mut self, key: Key) {
        self.open.extend(self.place(key));
        self.unpassed += 1;
    }

    pub(crate) fn end_reading(&mut self, end: usize) {
        self.open.pop().inspect(|&place| self.found_objects[place].1 = end);
    }

    pub(crate) fn is_reading(&self) -> bool {
        !self.open.is_empty()
    }

    /// The end of the object at `start`, if that has been read. Each `start` lies after the one before.
    pub(crate) fn end_of(&mut self, start: usize) -> Option<usize> {
        self.behind +=
            self.found_objects[self.behind..].iter().take_while(|found_objects| found_objects.0 < start).count();
        self.found_objects
            .get(self.behind)
            .filter(|found_objects| found_objects.0 == start && found_objects.1 != 0)
            .map(|found_objects| found_objects.1)
    }

    /// Like [`Self::end_of`], for an entry of the table.
    pub(crate) fn pass(&mut self, start: usize) -> Option<usize> {
        self.end_of(start).inspect(|_| self.unpassed -= 1)
    }

    /// Whether all that has been read has turned out to be entries of the table.
    pub(crate) fn is_passed(&self) -> bool {
        self.unpassed == 0
    }
}

/// The offset and the id of the object in which the id's key at `key_at` follows nothing but a type.
fn object_around(text: &str, key_at: usize) -> Option<(usize, u64)> {
    let from = key_at.saturating_sub(LONGEST_HEAD);
    let start = from + memchr::memrchr(b'{', &text.as_bytes()[from..key_at])?;
    let mut head = Cursor::new(text).moved_to(start + 1);
    let has_type = head.token_start() != key_at && head.eat_exactly("\"@type\":");
    if has_type && !(head.peek() == b'"' && head.plain_string().is_some() && head.eat(b',')) {
        return None;
    }
    let is_first = head.token_start() == key_at && head.eat_exactly(ID_KEY) && head.peek() != 0;
    Some((start, head.plain_unsigned().filter(|_| is_first)?))
}
