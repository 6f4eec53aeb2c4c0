//! Sequences and maps.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::Unmarshal;
use super::head::Head;
use super::indirect::Read;
use super::plan::Round;
use super::reader::{Pass, Reader};
use super::record::Slots;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::Layout;
use crate::wire::dialect::Marker;

/// Which half of a map's entry is at the cursor. The keys may all come before the values.
#[derive(Clone, Copy)]
pub(super) enum Half {
    Key,
    Value,
}

/// Takes a key and its offset, and reads the value.
type ReadMember<'r, 'a> = &'r mut dyn FnMut(&mut Reader<'a>, Cow<'a, str>, usize) -> Result<()>;
pub(super) type ReadHalf<'r, 'a> = &'r mut dyn FnMut(&mut Reader<'a>, Half) -> Result<()>;

impl<'a> Reader<'a> {
    /// Reads an array, calling `element` to read each of its values.
    ///
    /// ```
    /// use graphjson::{Reader, Result, Unmarshal};
    ///
    /// fn read_sum(reader: &mut Reader<'_>) -> Result<f64> {
    ///     let mut sum = 0.0;
    ///     reader.sequence(|reader| f64::unmarshal(reader).map(|value| sum += value))?;
    ///     Ok(sum)
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if no array is next, and passes on the errors of `element`.
    #[inline]
    pub fn sequence(&mut self, mut element: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.array(&mut element)
    }

    fn array(&mut self, element: Read<'_, 'a>) -> Result<()> {
        if self.cursor.peek() != b'[' {
            return self.unusual_array(element);
        }
        if self.cursor.at == self.root.array_at {
            return self.level(|reader| reader.root_elements(element));
        }
        self.level(|reader| reader.elements(element))
    }

    #[inline]
    fn elements(&mut self, element: Read<'_, 'a>) -> Result<()> {
        self.cursor.at += 1;
        let mut first = true;
        while self.cursor.next_element(first)? {
            element(self)?;
            first = false;
        }
        Ok(())
    }

    #[inline(never)]
    fn unusual_array(&mut self, element: Read<'_, 'a>) -> Result<()> {
        if self.lenient().typed_collections
            && let Some((_, entry)) = self.index.and_then(|index| index.at(self.cursor.at))
            && !entry.has_data
            && ![Marker::Items, Marker::Value].into_iter().any(|marker| entry.markers.has(marker))
        {
            self.cursor.at = entry.end;
            return Ok(());
        }
        self.indirect("an array", &mut |reader| reader.array(element))
    }

    /// Reads a top-level array as far as its table.
    fn root_elements(&mut self, element: Read<'_, 'a>) -> Result<()> {
        let is_told = self.settings.layout == Some(Layout::BreadthFirst);
        self.cursor.at += 1;
        let mut count = 0;
        while count < self.root.elements && self.cursor.next_element(count == 0)? {
            if self.index.is_none() && (is_told || self.objects.waiting > 0) && self.at_entry_with_id()? {
                self.root.at_table = true;
                break;
            }
            element(self)?;
            count += 1;
        }
        Ok(())
    }

    fn at_entry_with_id(&mut self) -> Result<bool> {
        let is_object = self.cursor.peek() == b'{' && !self.cursor.rest().starts_with(b"{\"@ref\"");
        Ok(is_object && self.head(self.cursor.at)?.id.is_some())
    }

    /// Reads an array of exactly one value for each slot.
    pub(crate) fn fixed_sequence(&mut self, slots: Slots<'_, '_>) -> Result<()> {
        let (at, length, mut count) = (self.offset(), slots.len(), 0);
        self.sequence(|reader| {
            count += 1;
            if count <= length { slots[count - 1].read(reader) } else { reader.skip() }
        })?;
        if count == length { Ok(()) } else { Err(wrong_length(length, count, at)) }
    }

    /// Reads a value that is about to be hashed or compared. Gives `None` if it reaches unfinished
    /// objects; its collection is then read again when they are finished.
    #[inline]
    pub(crate) fn key<K: Unmarshal>(&mut self) -> Result<Option<K>> {
        let doubts = self.doubts;
        let key = self.inspect(K::unmarshal)?;
        let usable = self.doubts == doubts
            || match self.pass {
                Pass::Planned(round) => round == Round::Settle || !self.scope.in_cell,
                _ => false,
            };
        Ok(usable.then_some(key))
    }

    /// Reads a set. `insert` tells whether the member was new.
    pub(crate) fn set<T: Unmarshal>(&mut self, mut insert: impl FnMut(T) -> bool) -> Result<()> {
        self.sequence(|reader| {
            let at = reader.offset();
            if reader.key()?.is_none_or(&mut insert) { Ok(()) } else { Err(repeated("set has this member", at)) }
        })
    }

    /// Reads a map in either form. `insert` tells whether the key was new.
    ///
    /// # Errors
    ///
    /// Fails if no map is next, if a key or value cannot be read, or if a key is repeated.
    pub fn map<K: Unmarshal, V: Unmarshal>(&mut self, mut insert: impl FnMut(K, V) -> bool) -> Result<()> {
        self.paired(Self::key, |reader, key, at| {
            let value = V::unmarshal(reader)?;
            if key.is_none_or(|key| insert(key, value)) { Ok(()) } else { Err(repeated("map has this key", at)) }
        })
    }

    /// Reads an object, calling `member` with each key to read or [`skip`](Self::skip) its value.
    ///
    /// ```
    /// use graphjson::{Reader, Result, Unmarshal};
    ///
    /// fn read_side(reader: &mut Reader<'_>) -> Result<Option<f64>> {
    ///     let mut side = None;
    ///     reader.object(|reader, key| match key {
    ///         "side" => f64::unmarshal(reader).map(|value| side = Some(value)),
    ///         _ => reader.skip(),
    ///     })?;
    ///     Ok(side)
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if no object is next, and passes on the errors of `member`.
    pub fn object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.keyed(&mut |reader, key, _| member(reader, &key))
    }

    pub(super) fn keyed(&mut self, member: ReadMember<'_, 'a>) -> Result<()> {
        self.paired(Self::text, member)
    }

    /// Hands each key, and its offset, to the call that reads its value.
    fn paired<K>(
        &mut self,
        read_key: impl Fn(&mut Self) -> Result<K>,
        mut read_value: impl FnMut(&mut Self, K, usize) -> Result<()>,
    ) -> Result<()> {
        let (start, mut keys) = (self.offset(), VecDeque::new());
        let unequal =
            || Error::at(ErrorKind::MalformedMarker, start, "a map needs exactly one item for each of its keys");
        self.entries(&mut |reader, half| match half {
            Half::Key => {
                let at = reader.offset();
                read_key(reader).map(|key| keys.push_back((key, at)))
            }
            Half::Value => keys.pop_front().ok_or_else(unequal).and_then(|(key, at)| read_value(reader, key, at)),
        })?;
        if keys.is_empty() { Ok(()) } else { Err(unequal()) }
    }

    fn entries(&mut self, read: ReadHalf<'_, 'a>) -> Result<()> {
        if self.leftovers.active {
            return self.level(|reader| reader.flattened_entries(read));
        }
        if self.cursor.peek() != b'{' {
            return Err(self.mismatch("an object"));
        }
        let head = self.head(self.cursor.at)?;
        let is_wrapper =
            head.value_at.is_some() && head.type_name.as_deref().is_none_or(|name| self.is_wrapper_name(name));
        if head.keys_at.is_none() && (is_wrapper || head.reference.is_some() || head.items_at.is_some()) {
            return self.indirect("an object", &mut |reader| reader.entries(read));
        }
        self.admit_id(&head)?;
        self.level(|reader| match head.keys_at {
            Some(keys_at) => reader.two_arrays(&head, keys_at, read),
            None => reader.members_as_entries(&head, read),
        })
    }

    fn members_as_entries(&mut self, head: &Head<'a>, read: ReadHalf<'_, 'a>) -> Result<()> {
        self.cursor.at += 1;
        let mut first = true;
        while self.cursor.next_member(std::mem::take(&mut first))? {
            let mut ahead = self.cursor;
            let may_be_marker = !self.standard || matches!(ahead.rest(), [_, b'@' | b'\\', ..]);
            match if may_be_marker { self.settings.markers.classify(&ahead.key()?) } else { None } {
                Some(Marker::Id) => self.pass_id(ahead)?,
                Some(Marker::Type) if self.lenient().typed_collections => self.cursor = self.skipped(ahead, false)?,
                // A map has no type of its own, so a `@type` in it can only be an entry.
                None | Some(Marker::Type) => self.entry(read)?,
                Some(Marker::Value) if head.type_name.is_some() => self.entry(read)?,
                Some(_) => return Err(misplaced_marker(self.cursor.at)),
            }
        }
        Ok(())
    }

    #[inline]
    fn entry(&mut self, read: ReadHalf<'_, 'a>) -> Result<()> {
        self.key_at = self.cursor.at;
        read(self, Half::Key)?;
        self.cursor.colon()?;
        read(self, Half::Value)
    }

    fn two_arrays(&mut self, head: &Head<'a>, keys_at: usize, read: ReadHalf<'_, 'a>) -> Result<()> {
        self.cursor.at = keys_at;
        self.one_array(Half::Key, read)?;
        match head.items_at {
            Some(items_at) => self.cursor.at = items_at,
            None if self.cursor.next_key(false)?.and_then(|key| self.settings.markers.classify(&key))
                == Some(Marker::Items) => {}
            None => {
                return Err(Error::at(ErrorKind::MalformedMarker, head.start, "a map has keys but no items; add them"));
            }
        }
        self.one_array(Half::Value, read)?;
        if head.value_at.is_some() { Err(misplaced_marker(head.start)) } else { self.leave_wrapper(head.start) }
    }

    fn one_array(&mut self, half: Half, read: ReadHalf<'_, 'a>) -> Result<()> {
        if self.cursor.peek() != b'[' {
            return Err(self.mismatch("an array"));
        }
        self.elements(&mut |reader| read(reader, half))
    }
}

#[cold]
pub(crate) fn wrong_length(expected: usize, found: usize, at: usize) -> Error {
    Error::at(ErrorKind::InvalidValue, at, format_args!("expected an array of {expected} values, found {found}"))
}

#[cold]
fn repeated(what: &str, at: usize) -> Error {
    Error::at(ErrorKind::DuplicateKey, at, format_args!("the {what} already, and one would be lost; remove the repeat"))
}

#[cold]
pub(super) fn misplaced_marker(at: usize) -> Error {
    let message = "this marker cannot stand beside the object's other members; remove it or them";
    Error::at(ErrorKind::MalformedMarker, at, message)
}
