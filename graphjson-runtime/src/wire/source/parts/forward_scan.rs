//! Finds later definitions by searching the text for `"@id":`, which is much faster than parsing it.
//!
//! A hit counts only if it follows an opening brace, with at most a `@type` in between, and if its id is a small
//! number. No JSON string can hold such text, because its quotes would be escaped. Any other object takes the full
//! index.
//!
//! A hit does not show how deep its object is. An object that is read ahead has to turn up later as an entry of the
//! table, or else the reader builds the full index after all.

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
    /// In the order of the text: where each object begins, and where it ends. The end is 0 until the object has been
    /// read.
    found_objects: Vec<(usize, usize)>,
    /// Each object's position in `found_objects`, from 1.
    by_key: ByKey<Option<NonZeroU32>>,
    /// The positions of the objects that are being read ahead.
    open: Vec<usize>,
    /// How many of `found_objects` lie before the cursor's place in the table.
    behind: usize,
    /// How many objects have been read ahead, and have not yet turned up in the table.
    unpassed: usize,
}

impl ForwardScan {
    pub(crate) fn new(from: usize) -> Self {
        Self {
            finder: Finder::new(ID_KEY),
            searched_to: from,
            found_objects: Vec::new(),
            by_key: ByKey::default(),
            open: Vec::new(),
            behind: 0,
            unpassed: 0,
        }
    }

    /// Where the object of `key` begins. The search goes on only as far as that.
    pub(crate) fn find(&mut self, key: Key, text: &str, keys: &KeyTable<'_>) -> Option<usize> {
        while self.position(key).is_none() {
            let key_at = self.searched_to + self.finder.find(&text.as_bytes()[self.searched_to..])?;
            self.searched_to = key_at + ID_KEY.len();
            if let Some((start, id)) = object_around(text, key_at)
                && let Some(found) = keys.numbered(id)
            {
                self.found_objects.push((start, 0));
                *self.by_key.entry(found) = NonZeroU32::new(self.found_objects.len().try_into().ok()?);
            }
        }
        self.position(key).map(|position| self.found_objects[position].0)
    }

    fn position(&self, key: Key) -> Option<usize> {
        self.by_key.get(key).map(|position| position.get() as usize - 1)
    }

    pub(crate) fn begin_reading(&mut self, key: Key) {
        if let Some(position) = self.position(key) {
            self.open.push(position);
        }
        self.unpassed += 1;
    }

    pub(crate) fn end_reading(&mut self, end: usize) {
        if let Some(position) = self.open.pop() {
            self.found_objects[position].1 = end;
        }
    }

    pub(crate) fn is_reading(&self) -> bool {
        !self.open.is_empty()
    }

    /// The end of the object at `start`, if it has been read ahead. `start` must not decrease from call to call.
    pub(crate) fn end_of(&mut self, start: usize) -> Option<usize> {
        self.behind += self.found_objects[self.behind..].iter().take_while(|&&(other, _)| other < start).count();
        let &(next, end) = self.found_objects.get(self.behind)?;
        (next == start && end != 0).then_some(end)
    }

    /// Like [`Self::end_of`], and it counts the object as found in the table.
    pub(crate) fn pass(&mut self, start: usize) -> Option<usize> {
        let end = self.end_of(start)?;
        self.unpassed -= 1;
        Some(end)
    }

    /// Whether every object that was read ahead has turned up in the table.
    pub(crate) fn is_passed(&self) -> bool {
        self.unpassed == 0
    }
}

/// The offset and the id of the object that has its id key at `key_at`, if only a type comes before that key.
fn object_around(text: &str, key_at: usize) -> Option<(usize, u64)> {
    let from = key_at.saturating_sub(LONGEST_HEAD);
    let start = from + memchr::memrchr(b'{', &text.as_bytes()[from..key_at])?;
    let mut head = Cursor::new(text).moved_to(start + 1);
    let has_type = head.token_start() != key_at && head.eat_exactly("\"@type\":");
    if has_type && !(head.peek() == b'"' && head.plain_string().is_some() && head.eat(b',')) {
        return None;
    }
    let is_first = head.token_start() == key_at && head.eat_exactly(ID_KEY) && head.peek() != 0;
    if is_first { Some((start, head.plain_unsigned()?)) } else { None }
}
