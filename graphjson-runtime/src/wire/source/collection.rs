//! Reads the brackets, keys and markers of sequences and maps, in each of their spellings.

use std::mem;

use super::indirection::Indirection;
use super::state::Source;
use crate::error::{Error, ErrorKind, Result};
use crate::json::Cursor;
use crate::wire::dialect::Marker;
use crate::wire::id::{Id, misplaced_marker};

pub(crate) enum ArrayStart {
    /// The cursor is inside the array.
    Open,
    /// The cursor is inside the top-level array, where a table may follow the elements.
    Root,
    /// The value was a peer's class name with no items, and has been read.
    Empty,
    /// The cursor has moved through a reference or wrapper. Open the array again there.
    Elsewhere(Indirection),
}

pub(crate) enum MapStart {
    Members(Entries),
    Arrays(Arrays),
    Flattened,
    Elsewhere(Indirection),
}

/// A map that is being read from an object's members.
pub(crate) struct Entries {
    is_first: bool,
    /// The object has an id marker that has not been passed yet.
    has_id: bool,
    is_typed: bool,
    has_data: bool,
    /// See [`Source::open_map`].
    takes_text: bool,
}

/// A map that is being read from `@keys` and `@items`.
pub(crate) struct Arrays {
    start: usize,
    keys_at: usize,
    items_at: Option<usize>,
}

impl<'a> Source<'a> {
    /// Whether an array is next that no table can follow.
    #[inline]
    pub(crate) fn at_plain_array(&mut self) -> bool {
        self.scanner.peek() == b'[' && !self.root.is_root_array(self.scanner.position())
    }

    #[inline]
    pub(crate) fn open_plain_array(&mut self) {
        self.scanner.advance(1);
    }

    pub(crate) fn open_array(&mut self) -> Result<ArrayStart> {
        let start = self.offset();
        if self.scanner.eat(b'[') {
            return Ok(if self.root.is_root_array(start) { ArrayStart::Root } else { ArrayStart::Open });
        }
        if self.lenient().typed_collections
            && self.scanner.byte() == b'{'
            && self.head(start)?.items_at.is_none()
            && let Some(entry) = self.index()?.at(start)
            && !entry.has_data
            && ![Marker::Items, Marker::Value].into_iter().any(|marker| entry.markers.has(marker))
        {
            self.scanner.seek(entry.end);
            return Ok(ArrayStart::Empty);
        }
        self.indirection("an array").map(ArrayStart::Elsewhere)
    }

    /// Moves to the next element of an open array, or past its end and returns false.
    #[inline]
    pub(crate) fn next_element(&mut self, is_first: bool) -> Result<bool> {
        self.scanner.next_element(is_first)
    }

    /// Moves into the next map. With `takes_text`, the map can hold any key with a string value, so an `@id` that
    /// nothing refers to may be an entry.
    pub(crate) fn open_map(&mut self, takes_text: bool) -> Result<MapStart> {
        if self.leftovers.is_active() {
            self.leftovers.deactivate();
            return Ok(MapStart::Flattened);
        }
        if self.scanner.peek() != b'{' {
            return Err(self.mismatch("an object"));
        }
        let head = self.head(self.scanner.position())?;
        let is_wrapper =
            head.value_at.is_some() && head.type_name.as_deref().is_none_or(|name| self.settings.is_wrapper_name(name));
        if head.keys_at.is_none() && (is_wrapper || head.reference.is_some() || head.items_at.is_some()) {
            return self.indirection("an object").map(MapStart::Elsewhere);
        }
        let is_id_an_entry = match &head.id {
            Some(id) if takes_text => self.is_unreferenced_name(id)?,
            _ => false,
        };
        if !is_id_an_entry {
            self.define_unclaimed_id(&head)?;
        }
        Ok(match head.keys_at {
            Some(_) if head.value_at.is_some() => return Err(misplaced_marker(head.start)),
            Some(keys_at) => MapStart::Arrays(Arrays { start: head.start, keys_at, items_at: head.items_at }),
            None => MapStart::Members(Entries {
                has_id: head.id.is_some(),
                is_typed: head.type_name.is_some(),
                ..self.open_plain_map(takes_text)
            }),
        })
    }

    /// Whether an object is next whose first bytes rule out that it begins with markers.
    #[inline]
    pub(crate) fn at_plain_map(&mut self) -> bool {
        let is_data = self.at_object()
            && match self.scanner.rest() {
                [_, b'"', first, ..] => !matches!(first, b'@' | b'$' | b'\\'),
                rest => rest.starts_with(b"{}"),
            };
        is_data && self.envelopes.is_standard() && !self.objects.has_full_index() && self.wrapper_names.is_empty()
    }

    #[inline]
    pub(crate) fn open_plain_map(&mut self, takes_text: bool) -> Entries {
        self.scanner.advance(1);
        Entries { is_first: true, has_id: false, is_typed: false, has_data: false, takes_text }
    }

    /// Moves to the next key, to be read as a value, or past the map's end and returns false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_key(&mut self, entries: &mut Entries) -> Result<bool> {
        while self.scanner.next_member(mem::take(&mut entries.is_first))? {
            let may_be_marker = !self.envelopes.is_standard()
                || self.envelopes.has_hidden_tags()
                || matches!(self.scanner.rest(), [_, b'@' | b'\\', ..]);
            if !may_be_marker || !self.skip_marker(entries)? {
                self.scanner.set_key_offset(self.scanner.position());
                entries.has_data = true;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Skips the member at the cursor if it is a marker or a hidden tag. Returns false for an entry.
    fn skip_marker(&mut self, entries: &mut Entries) -> Result<bool> {
        let mut value = self.scanner.cursor();
        let is_late = entries.has_data && self.settings.rules.keys.markers_lead;
        match self.settings.markers.of_key(&value.key()?) {
            _ if self.envelopes.is_hidden_tag(self.scanner.position()) => {
                self.scanner.seek(value.at);
                self.skip()?;
            }
            Some(Marker::Id) if is_late => {
                let is_id = match Id::read(&mut value) {
                    Ok(id) if entries.has_id => self.is_referred(&id)?,
                    _ => false,
                };
                if !is_id {
                    return Ok(false);
                }
                self.scanner.seek(value.at);
            }
            Some(_) if is_late => return Ok(false),
            Some(Marker::Id) => {
                if !mem::take(&mut entries.has_id) {
                    self.index()?;
                }
                let id = Id::read(&mut value)?;
                if entries.takes_text && self.is_unreferenced_name(&id)? {
                    return Ok(false);
                }
                self.scanner.seek(value.at);
            }
            Some(Marker::Type)
                if self.lenient().typed_collections
                    && !self.envelopes.keeps_classes()
                    && self.envelopes.is_at_type_name(value) =>
            {
                self.scanner.seek(value.at);
                self.skip()?;
            }
            // A map has no type of its own, so a `@type` in it can only be an entry.
            None | Some(Marker::Type) => return Ok(false),
            Some(Marker::Value) if entries.is_typed => return Ok(false),
            Some(_) => {
                // Building the index restarts the read if the marker is only late.
                self.index()?;
                return Err(misplaced_marker(self.scanner.position()));
            }
        }
        Ok(true)
    }

    /// Whether the next value is the key of an object's member.
    pub(crate) fn is_at_key(&mut self) -> bool {
        !self.leftovers.is_active() && self.offset() == self.scanner.key_offset()
    }

    /// Moves from a key that has been read to its value.
    #[inline]
    pub(crate) fn move_to_value(&mut self) -> Result<()> {
        self.scanner.read(Cursor::colon)
    }

    pub(crate) fn open_keys(&mut self, arrays: &Arrays) -> Result<()> {
        self.scanner.seek(arrays.keys_at);
        self.open_bare_array()
    }

    pub(crate) fn open_items(&mut self, arrays: &Arrays) -> Result<()> {
        match arrays.items_at {
            Some(items_at) => self.scanner.seek(items_at),
            None if self
                .scanner
                .read(|cursor| cursor.next_key(false))?
                .and_then(|key| self.settings.markers.of_key(&key))
                == Some(Marker::Items) => {}
            None => {
                return Err(Error::at(
                    ErrorKind::MalformedMarker,
                    arrays.start,
                    "a map has keys but no items; add them",
                ));
            }
        }
        self.open_bare_array()
    }

    fn open_bare_array(&mut self) -> Result<()> {
        if self.scanner.eat(b'[') { Ok(()) } else { Err(self.mismatch("an array")) }
    }

    pub(crate) fn close_arrays(&mut self, arrays: &Arrays) -> Result<()> {
        self.leave_wrapper(arrays.start)
    }
}
