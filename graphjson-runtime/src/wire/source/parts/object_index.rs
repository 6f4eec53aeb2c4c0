//! Which ids the text defines, and where.
//!
//! The reader meets `{"@ref":7}` and needs the object with that id. Indexing every document first would be the obvious
//! way, but it reads the text twice, and most documents never need it. So there are three stages, each entered only
//! when the one before does not suffice:
//!
//! | Stage | Knows | Suffices for |
//! | --- | --- | --- |
//! | a flag for each id | which ids have been read | references to earlier objects, and a table that is read in order |
//! | the [`ForwardScan`] | where later objects begin | jumping ahead in a breadth-first table |
//! | the [`FullIndex`] | every object with a marker | everything else |
//!
//! In `[{"@id":1,"a":{"@ref":3}},{"@id":2},{"@id":3}]`, reading `a` as an immutable `Rc` needs object 3 at once. The
//! forward scan finds it. If object 3 stood inside a skipped field instead, the full index would be built.
//!
//! Invariants:
//!
//! - An id has one [`Key`] for the whole read, in every pass.
//! - Once the full index exists it is never dropped, and the two earlier stages are empty.

use std::mem;

use super::forward_scan::ForwardScan;
use super::full_index::{Entry, FullIndex};
use super::key_table::KeyTable;
use crate::error::Result;
use crate::graph::{ByKey, Key};
use crate::hash::HashMap;
use crate::wire::id::Id;
use crate::wire::settings::Settings;

pub(crate) struct ObjectIndex<'a> {
    text: &'a str,
    keys: KeyTable<'a>,
    is_defined: ByKey<bool>,
    forward_scan: Option<Box<ForwardScan>>,
    full: Option<Box<FullIndex<'a>>>,
    /// The offsets of the objects that have an `id` field in place of an id marker.
    unmarked: HashMap<Key, usize>,
}

impl<'a> ObjectIndex<'a> {
    #[inline]
    pub(crate) fn new(text: &'a str) -> Self {
        Self {
            text,
            keys: KeyTable::new(text),
            is_defined: ByKey::default(),
            forward_scan: None,
            full: None,
            unmarked: HashMap::default(),
        }
    }

    #[inline]
    pub(crate) fn keys(&self) -> &KeyTable<'a> {
        &self.keys
    }

    #[inline]
    pub(crate) fn key_of(&mut self, id: &Id<'a>) -> Key {
        self.keys.of(id)
    }

    #[inline]
    pub(crate) fn key_of_number(&mut self, id: u64) -> Key {
        self.keys.of_number(id)
    }

    /// A new key for an object that has no id.
    pub(crate) fn key_without_id(&mut self) -> Key {
        self.keys.fresh(None)
    }

    /// A new key for the object at `start`, whose `id` field has the value `id`.
    pub(crate) fn define_unmarked(&mut self, start: usize, id: Id<'a>) -> Key {
        let key = self.keys.fresh(Some(id));
        self.unmarked.insert(key, start);
        key
    }

    /// Notes that the id of `key` has been read. Returns true if the id may be repeated, which only the full index can
    /// tell from one definition that is read twice.
    #[inline]
    #[must_use]
    pub(crate) fn define(&mut self, key: Key) -> bool {
        self.full.is_none() && mem::replace(self.is_defined.entry(key), true)
    }

    /// Fails if the full index has found two objects with the id of `key`.
    #[inline]
    pub(crate) fn check_unique(&self, key: Key) -> Result<()> {
        self.full.as_ref().map_or(Ok(()), |full| full.check_unique(&self.keys, key))
    }

    pub(crate) fn check_all_unique(&self) -> Result<()> {
        self.full.as_ref().map_or(Ok(()), |full| full.check_all_unique(&self.keys, |_| true))
    }

    /// The object that the reference at offset `at` names. `end_of` finds the end of the object at an offset.
    pub(crate) fn locate(&self, key: Key, at: usize, end_of: impl FnOnce(usize) -> Option<usize>) -> Result<Entry> {
        debug_assert!(self.has_full_index(), "only the full index can tell that a reference dangles");
        if let Some(&start) = self.unmarked.get(&key) {
            let end = end_of(start).unwrap_or(start);
            return Ok(self.entry_at(start).unwrap_or(Entry::unmarked(start, end)));
        }
        self.check_unique(key)?;
        let entry = self.full.as_ref().and_then(|full| full.of(key));
        entry.ok_or_else(|| self.keys.id(key).expect("a reference has an id").dangling(at))
    }
}

/// The forward scan.
impl ObjectIndex<'_> {
    /// Searches for the definition of `key`, and returns its offset. The first search begins at the offset `from`.
    pub(crate) fn scan_for(&mut self, key: Key, from: usize) -> Option<usize> {
        debug_assert!(!self.has_full_index(), "the full index replaces the forward scan");
        self.forward_scan.get_or_insert_with(|| Box::new(ForwardScan::new(from))).find(key, self.text, &self.keys)
    }

    #[inline]
    pub(crate) fn forward_scan(&mut self) -> Option<&mut ForwardScan> {
        self.forward_scan.as_deref_mut()
    }

    /// Whether the cursor is inside an object that the forward scan has jumped to.
    pub(crate) fn is_reading_ahead(&self) -> bool {
        self.forward_scan.as_ref().is_some_and(|scan| scan.is_reading())
    }
}

/// The full index.
impl<'a> ObjectIndex<'a> {
    #[inline]
    pub(crate) fn has_full_index(&self) -> bool {
        self.full.is_some()
    }

    #[inline]
    pub(crate) fn full_index(&self) -> Option<&FullIndex<'a>> {
        self.full.as_deref()
    }

    /// Validates and indexes the whole text, unless that has been done.
    pub(crate) fn build_full_index(&mut self, settings: &Settings) -> Result<&FullIndex<'a>> {
        let full = match self.full.take() {
            Some(full) => full,
            None => Box::new(FullIndex::build(self.text, settings, &mut self.keys)?),
        };
        self.is_defined = ByKey::default();
        self.forward_scan = None;
        Ok(self.full.insert(full))
    }

    /// The entry of the object at `start`, if there is a full index and the object has markers.
    #[inline]
    pub(crate) fn entry_at(&self, start: usize) -> Option<Entry> {
        self.full.as_ref()?.at(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    const TABLE: &str = r#"[{"@id":1,"a":{"@ref":3}},{"@id":2},{"@type":"T","@id":3}]"#;

    fn indexed(text: &str) -> Result<ObjectIndex<'_>> {
        let mut objects = ObjectIndex::new(text);
        objects.build_full_index(&Settings::new())?;
        Ok(objects)
    }

    #[test]
    fn a_number_and_its_text_are_one_id() {
        let mut objects = ObjectIndex::new("");
        assert_eq!(objects.key_of(&Id::from_text("7".into())), objects.key_of_number(7));
        assert_eq!(objects.key_of_number(u64::MAX), objects.key_of_number(u64::MAX));
        assert_ne!(objects.key_without_id(), objects.key_without_id());
    }

    #[test]
    fn a_second_definition_asks_for_the_full_index() {
        let mut objects = ObjectIndex::new(TABLE);
        let key = objects.key_of_number(1);
        assert!(!objects.define(key));
        assert!(objects.define(key));
        objects.build_full_index(&Settings::new()).unwrap();
        assert!(!objects.define(key));
    }

    #[test]
    fn the_forward_scan_and_the_full_index_find_the_same_object() {
        let mut objects = ObjectIndex::new(TABLE);
        let key = objects.key_of_number(3);
        let start = objects.scan_for(key, 0).unwrap();
        assert_eq!(Some(start), TABLE.find(r#"{"@type""#));

        objects.build_full_index(&Settings::new()).unwrap();
        let entry = objects.locate(key, 0, |_| None).unwrap();
        assert_eq!((entry.start, entry.end), (start, TABLE.len() - 1));
        assert!(objects.forward_scan().is_none());
    }

    #[test]
    fn dangling_and_repeated_ids_are_errors() {
        let mut objects = indexed(TABLE).unwrap();
        let missing = objects.key_of_number(4);
        assert_eq!(objects.locate(missing, 0, |_| None).err().unwrap().kind(), ErrorKind::DanglingReference);
        assert_eq!(indexed(r#"[{"@id":1},{"@id":1}]"#).err().unwrap().kind(), ErrorKind::DuplicateId);
    }

    #[test]
    fn a_marker_after_data_breaks_the_assumptions() {
        let breaks = |text| indexed(text).unwrap().full_index().unwrap().breaks_assumptions();
        assert!(!breaks(TABLE));
        assert!(breaks(r#"{"a":1,"@id":1}"#));
    }
}
