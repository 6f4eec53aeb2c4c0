//! Where each object with markers begins and ends. Only documents that need it pay for it.

use crate::error::Result;
use crate::json::{Cursor, Event, Events};
use crate::wire::dialect::{Marker, Markers};
use crate::wire::{Id, IdMap, TopLevel, compact_reference, reference_with_data, repeated_marker};

/// The stretch of text for which the first entry is noted, as a power of two.
const BLOCK_BITS: u32 = 6;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) markers: MarkerSet,
    pub(crate) has_data: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct MarkerSet(u8);

impl MarkerSet {
    pub(crate) fn has(self, marker: Marker) -> bool {
        self.0 & 1 << marker as u8 != 0
    }

    pub(crate) fn with(self, marker: Marker) -> Self {
        Self(self.0 | 1 << marker as u8)
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }
}

#[derive(Default)]
pub(crate) struct Index<'a> {
    /// In the order of the text. An entry's number is its object's key.
    pub(crate) entries: Vec<Entry>,
    first_in_block: Vec<u32>,
    ids: IdMap<'a>,
    pub(crate) top_level: TopLevel<'a>,
}

impl<'a> Index<'a> {
    /// Checks the syntax and the markers of all of `text`.
    pub(crate) fn build(text: &'a str, markers: &Markers) -> Result<Self> {
        let mut index = Self::default();
        let mut events = Events::new(Cursor::new(text));
        let is_array = events.cursor.peek() == b'[';
        let mut open = Vec::new();
        let mut top_level_id = None;
        while let Some(event) = events.next()? {
            let mut wraps = false;
            match event {
                Event::OpenObject
                    if markers.standard
                        && let Some((id, length)) = compact_reference(&text.as_bytes()[events.start..]) =>
                {
                    index.top_level.reference(Id::Number(id));
                    events.leave(events.start + length);
                }
                Event::OpenObject => {
                    open.push(index.entries.len());
                    let markers = MarkerSet::default();
                    index.entries.push(Entry { start: events.start, end: 0, markers, has_data: false });
                }
                Event::Key(key) => {
                    let number = open.last().copied().unwrap_or_default();
                    let id = index.note_key(number, &key, markers.classify(&key), &mut events)?;
                    if events.depth() == 2 && id.is_some() {
                        top_level_id = id;
                    }
                }
                Event::CloseObject => {
                    let markers = index.close(open.pop().unwrap_or_default(), events.cursor.at)?;
                    wraps = markers.has(Marker::Items) || markers.has(Marker::Value);
                }
                _ => {}
            }
            let just_opened_array = events.start + 1 == events.cursor.at && text.as_bytes()[events.start] == b'[';
            if is_array && events.depth() == 1 && !just_opened_array {
                index.top_level.entry(top_level_id.take().as_ref(), wraps);
            }
        }
        events.cursor.finish()?;
        for (number, entry) in index.entries.iter().enumerate() {
            index.first_in_block.resize((entry.start >> BLOCK_BITS) + 1, number as u32);
        }
        Ok(index)
    }

    /// Returns the id, if the key gives one.
    #[inline]
    fn note_key(
        &mut self,
        number: usize,
        key: &str,
        marker: Option<Marker>,
        events: &mut Events<'a>,
    ) -> Result<Option<Id<'a>>> {
        let entry = &mut self.entries[number];
        let Some(marker) = marker else {
            entry.has_data = true;
            return Ok(None);
        };
        if entry.markers.has(marker) {
            return Err(repeated_marker(key, events.start));
        }
        entry.markers = entry.markers.with(marker);
        if !matches!(marker, Marker::Id | Marker::Ref) {
            return Ok(None);
        }
        let id = Id::of(events.value()?, events.start)?;
        if marker == Marker::Ref {
            self.top_level.reference(id);
            return Ok(None);
        }
        if self.ids.get(&id).is_some() {
            return Err(id.repeated(events.start));
        }
        self.ids.insert(id.clone(), number as u32);
        Ok(Some(id))
    }

    #[inline]
    fn close(&mut self, number: usize, end: usize) -> Result<MarkerSet> {
        self.entries[number].end = end;
        let Entry { start, markers, has_data, .. } = self.entries[number];
        let is_reference = markers.has(Marker::Ref);
        if is_reference && (has_data || markers != MarkerSet::default().with(Marker::Ref)) {
            return Err(reference_with_data(start));
        }
        if (is_reference || markers == MarkerSet::default()) && number + 1 == self.entries.len() {
            self.entries.pop();
        }
        Ok(markers)
    }

    /// The key and entry of the object that begins at `offset`.
    #[inline]
    pub(crate) fn at(&self, offset: usize) -> Option<(u32, Entry)> {
        let first = *self.first_in_block.get(offset >> BLOCK_BITS)?;
        let mut later = (first..).zip(self.entries[first as usize..].iter().copied());
        later.find(|(_, entry)| entry.start >= offset).filter(|(_, entry)| entry.start == offset)
    }

    /// The key of the object that the reference at offset `at` names.
    #[inline]
    pub(crate) fn find(&self, id: &Id<'a>, at: usize) -> Result<u32> {
        self.ids.get(id).ok_or_else(|| id.dangling(at))
    }
}
