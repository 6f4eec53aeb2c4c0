//! An index of every object that has markers: where it begins and ends, and where its late markers are.
//!
//! The reader needs it to follow a reference to an arbitrary place, and to read an object whose markers come after
//! data. Building it parses the whole text once more, so it is built only on demand.
//!
//! ```text
//! {"a":{"@id":1,"x":2},"b":{"x":3,"@id":2},"c":{"@ref":1}}
//! ```
//!
//! Here `a` and `b` get an [`Entry`] each. The id of `b` is late, so its offset is noted, and `breaks_assumptions` is
//! set. The reference needs no entry.
//!
//! Invariants, once it is built:
//!
//! - The text is valid JSON. No object repeats a marker, and no reference has other members.
//! - No id is defined twice, with two exceptions: Jackson's scoped ids, and text ids that nothing refers to.
//! - The entries are sorted by `start`, and every object with a marker other than `@ref` has one.

use std::num::NonZeroU32;

use super::key_table::KeyTable;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{ByKey, Key};
use crate::hash::HashMap;
use crate::json::{Cursor, Event, Events};
use crate::wire::arrangement::TopLevel;
use crate::wire::compact::CompactReference;
use crate::wire::dialect::{Marker, ReferenceStyle, Rules};
use crate::wire::id::{Id, reference_with_data, repeated_marker};
use crate::wire::settings::Settings;

/// The text is cut into blocks of `1 << BLOCK_BITS` bytes, so that an offset leads to its entry in a few steps.
const BLOCK_BITS: u32 = 6;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) markers: MarkerSet,
    /// The markers that follow data or content, which a look at the object's start would miss.
    late: MarkerSet,
    pub(crate) has_data: bool,
    /// While the index is built: a further marker of this object would be late.
    is_past_head: bool,
}

impl Entry {
    pub(crate) fn unmarked(start: usize, end: usize) -> Self {
        Self { start, end, markers: MarkerSet::NONE, late: MarkerSet::NONE, has_data: false, is_past_head: false }
    }

    pub(crate) fn has_late_markers(self) -> bool {
        self.late != MarkerSet::NONE
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct MarkerSet(u8);

impl MarkerSet {
    pub(crate) const NONE: Self = Self(0);

    pub(crate) fn has(self, marker: Marker) -> bool {
        self.0 & 1 << marker as u8 != 0
    }

    pub(crate) fn with(self, marker: Marker) -> Self {
        Self(self.0 | 1 << marker as u8)
    }
}

#[derive(Default)]
pub(crate) struct FullIndex<'a> {
    /// In the order of the text.
    entries: Vec<Entry>,
    /// For each block, the first entry that starts in it or after it.
    first_in_block: Vec<u32>,
    /// Each id's position in `entries`, from 1.
    by_key: ByKey<Option<NonZeroU32>>,
    /// The offset of each late marker's value, by the start of its object and the marker.
    late: HashMap<(usize, u8), usize>,
    /// Whether anything refers to the id. It is kept only for ids that could also be data.
    referred: ByKey<bool>,
    /// The offset of the second definition of each text id. That is an error only if the id is used as one.
    repeated_names: HashMap<Key, usize>,
    /// Jackson's ids may repeat. By the key of an id: the keys that were made for its later definitions.
    duplicate_ids: HashMap<Key, Vec<Key>>,
    /// The same keys, by the offset of the definition.
    duplicate_id_at: HashMap<usize, Key>,
    /// Some marker is late or some id is repeated, so a pass without this index may have misread the text.
    breaks_assumptions: bool,
    top_level: TopLevel<'a>,
}

impl<'a> FullIndex<'a> {
    /// Checks the syntax and the markers of all of `text`.
    pub(crate) fn build(text: &'a str, settings: &Settings, keys: &mut KeyTable<'a>) -> Result<Self> {
        let mut index = Self::default();
        let mut events = Events::new(Cursor::new(text));
        index.walk(&mut events, settings, keys).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEnd if events.depth() >= settings.limits.pointer_depth => too_deep(settings, text),
            _ => error,
        })?;
        index.check_all_unique(keys, |key| index.is_referred(key))?;
        debug_assert!(index.entries.is_sorted_by_key(|entry| entry.start));
        debug_assert!(index.entries.iter().all(|entry| entry.start < entry.end), "every object has been closed");
        for (number, entry) in index.entries.iter().enumerate() {
            index.first_in_block.resize((entry.start >> BLOCK_BITS) + 1, number as u32);
        }
        Ok(index)
    }

    fn walk(&mut self, events: &mut Events<'a>, settings: &Settings, keys: &mut KeyTable<'a>) -> Result<()> {
        let text = events.cursor.text.as_bytes();
        let markers = &settings.markers;
        let is_array = events.cursor.peek() == b'[';
        // In such a dialect a late id counts only if something refers to it, so every reference has to be noted.
        let markers_lead = settings.rules.keys.markers_lead;
        let compact = if markers_lead { None } else { CompactReference::of(settings) };
        let mut open = Vec::new();
        let mut top_level_id = None;
        while let Some(event) = events.next()? {
            let mut wraps = false;
            match event {
                Event::OpenObject
                    if let Some((id, length)) = compact.and_then(|compact| compact.read(&text[events.start..])) =>
                {
                    self.top_level.reference(Id::Number(id));
                    events.leave(events.start + length);
                }
                Event::OpenObject => {
                    open.push(self.entries.len());
                    self.entries.push(Entry::unmarked(events.start, 0));
                }
                Event::Key(key) => {
                    let number = open.last().copied().unwrap_or_default();
                    let entry = self.entries[number];
                    let mut may_be_late = |marker| {
                        matches!(marker, Marker::Id | Marker::Type)
                            && !entry.markers.has(marker)
                            && events.cursor.peek() == b'"'
                    };
                    let is_late = markers_lead && entry.has_data;
                    let Some(marker) = markers.of_key(&key).filter(|&marker| !is_late || may_be_late(marker)) else {
                        self.entries[number].has_data = true;
                        self.entries[number].is_past_head = true;
                        continue;
                    };
                    self.note_marker(number, &key, marker, events)?;
                    let id = self.note_id(number, marker, events, keys, settings.rules)?;
                    if events.depth() == 2 && id.is_some() {
                        top_level_id = id;
                    }
                }
                Event::CloseObject => {
                    let markers = self.close(open.pop().unwrap_or_default(), events.cursor.at)?;
                    wraps = markers.has(Marker::Items) || markers.has(Marker::Value);
                }
                _ => {}
            }
            let just_opened_array = events.start + 1 == events.cursor.at && text[events.start] == b'[';
            if is_array && events.depth() == 1 && !just_opened_array {
                self.top_level.entry(top_level_id.take().as_ref(), wraps);
            }
        }
        events.cursor.finish()
    }

    #[inline]
    fn note_marker(&mut self, number: usize, key: &str, marker: Marker, events: &mut Events<'a>) -> Result<()> {
        let entry = &mut self.entries[number];
        if entry.markers.has(marker) {
            return Err(repeated_marker(key, events.start));
        }
        if entry.is_past_head {
            // We write `@items` after `@keys` ourselves, and the reader expects that.
            self.breaks_assumptions |= marker != Marker::Items || !entry.markers.has(Marker::Keys);
            self.late.insert((entry.start, marker as u8), events.cursor.token_start());
            entry.late = entry.late.with(marker);
        }
        entry.markers = entry.markers.with(marker);
        entry.is_past_head |= match marker {
            Marker::Id | Marker::Ref => false,
            Marker::Type => events.cursor.peek() != b'"',
            _ => true,
        };
        Ok(())
    }

    /// Reads the value of an id or reference marker. Returns the id if the marker defines one.
    #[inline]
    fn note_id(
        &mut self,
        number: usize,
        marker: Marker,
        events: &mut Events<'a>,
        keys: &mut KeyTable<'a>,
        rules: &Rules,
    ) -> Result<Option<Id<'a>>> {
        if !matches!(marker, Marker::Id | Marker::Ref) {
            return Ok(None);
        }
        let id = Id::of(events.value()?, events.start)?;
        if marker == Marker::Ref {
            if rules.keys.markers_lead || id.is_name() {
                *self.referred.entry(keys.of(&id)) = true;
            }
            self.top_level.reference(id);
            return Ok(None);
        }
        let mut key = keys.of(&id);
        if rules.references.style == ReferenceStyle::BareId && self.by_key.get(key).is_some() {
            let own = keys.fresh(Some(id.clone()));
            self.duplicate_ids.entry(key).or_default().push(own);
            self.duplicate_id_at.insert(self.entries[number].start, own);
            self.breaks_assumptions = true;
            key = own;
        }
        match std::mem::replace(self.by_key.entry(key), NonZeroU32::MIN.checked_add(number as u32)) {
            Some(_) if id.is_name() => {
                self.repeated_names.entry(key).or_insert(events.start);
            }
            Some(_) => return Err(id.repeated(events.start)),
            None => {}
        }
        Ok(Some(id))
    }

    /// Ends the entry `number`, and returns its markers. An entry that nothing needs is dropped if it is the last.
    #[inline]
    fn close(&mut self, number: usize, end: usize) -> Result<MarkerSet> {
        self.entries[number].end = end;
        let Entry { start, markers, has_data, .. } = self.entries[number];
        let is_reference = markers.has(Marker::Ref);
        if is_reference && (has_data || markers != MarkerSet::NONE.with(Marker::Ref)) {
            return Err(reference_with_data(start));
        }
        if (is_reference || markers == MarkerSet::NONE) && number + 1 == self.entries.len() {
            self.entries.pop();
        }
        Ok(markers)
    }

    /// The entry of the object that begins at `offset`.
    #[inline]
    pub(crate) fn at(&self, offset: usize) -> Option<Entry> {
        let first = *self.first_in_block.get(offset >> BLOCK_BITS)?;
        let mut later = self.entries[first as usize..].iter().copied();
        later.find(|entry| entry.start >= offset).filter(|entry| entry.start == offset)
    }

    #[inline]
    pub(crate) fn of(&self, key: Key) -> Option<Entry> {
        self.by_key.get(key).map(|number| self.entries[number.get() as usize - 1])
    }

    /// Where the value of a late marker stands.
    pub(crate) fn late_marker(&self, entry: Entry, marker: Marker) -> Option<usize> {
        entry.late.has(marker).then(|| self.late[&(entry.start, marker as u8)])
    }

    pub(crate) fn has_duplicate_ids(&self) -> bool {
        !self.duplicate_ids.is_empty()
    }

    pub(crate) fn duplicate_ids(&self, key: Key) -> &[Key] {
        self.duplicate_ids.get(&key).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn duplicate_id_at(&self, start: usize) -> Option<Key> {
        self.duplicate_id_at.get(&start).copied()
    }

    pub(crate) fn is_referred(&self, key: Key) -> bool {
        self.referred.get(key)
    }

    /// Checks that only one object has the id of `key`.
    #[inline]
    pub(crate) fn check_unique(&self, keys: &KeyTable<'_>, key: Key) -> Result<()> {
        if self.repeated_names.is_empty() {
            return Ok(());
        }
        match self.repeated_names.get(&key) {
            Some(&at) => keys.id(key).map_or(Ok(()), |id| Err(id.repeated(at))),
            None => Ok(()),
        }
    }

    /// Checks that no text id is repeated for which `is_id` is true.
    pub(crate) fn check_all_unique(&self, keys: &KeyTable<'_>, is_id: impl Fn(Key) -> bool) -> Result<()> {
        let first = self.repeated_names.iter().filter(|&(&key, _)| is_id(key)).min_by_key(|&(_, at)| at);
        first.map_or(Ok(()), |(&key, _)| self.check_unique(keys, key))
    }

    pub(crate) fn breaks_assumptions(&self) -> bool {
        self.breaks_assumptions
    }

    pub(crate) fn top_level(&self) -> &TopLevel<'a> {
        &self.top_level
    }
}

/// The error for a text that ends with too many brackets open. Reading it in order would have met this limit first.
#[cold]
fn too_deep(settings: &Settings, text: &str) -> Error {
    settings.limits.pointer_depth_error().with_advice("the input also ends before they are closed").or_at(text.len())
}
