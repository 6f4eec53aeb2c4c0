//! Reads maps in each of their spellings. The caller reads each key and value.

use std::borrow::Cow;
use std::collections::VecDeque;

use crate::error::{Error, ErrorKind, Result};
use crate::unmarshal::reader::Reader;
use crate::wire::source::{Entries, MapStart};

/// Which half of a map's entry is at the cursor. The keys may all come before the values.
#[derive(Clone, Copy)]
enum Half {
    Key,
    Value,
}

/// Takes a key and its offset, and reads the value.
type ReadMember<'r, 'a> = &'r mut dyn FnMut(&mut Reader<'a>, Cow<'a, str>, usize) -> Result<()>;
type ReadHalf<'r, 'a> = &'r mut dyn FnMut(&mut Reader<'a>, Half) -> Result<()>;

impl<'a> Reader<'a> {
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

    /// Like [`Self::object`], where any member at all is data.
    pub(crate) fn any_object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.paired(true, |reader| reader.source().text(), |reader, key, _| member(reader, &key))
    }

    pub(super) fn keyed(&mut self, member: ReadMember<'_, 'a>) -> Result<()> {
        self.paired(false, |reader| reader.source().text(), member)
    }

    /// Calls `read_key` for each entry, and then `read_value` with that key and its offset.
    pub(super) fn paired<K>(
        &mut self,
        takes_text: bool,
        read_key: impl Fn(&mut Self) -> Result<K>,
        mut read_value: impl FnMut(&mut Self, K, usize) -> Result<()>,
    ) -> Result<()> {
        if self.source().at_plain_map() && self.enter() {
            let entries = &mut self.source().open_plain_map(takes_text);
            let outcome = self.members_in_turn(entries, |reader| {
                let at = reader.source().offset();
                let key = read_key(reader)?;
                reader.source().move_to_value()?;
                read_value(reader, key, at)
            });
            self.leave();
            return outcome;
        }
        // Only keys that come ahead of all the values need the queue.
        let start = self.source().offset();
        let mut next = None;
        let mut later = VecDeque::new();
        let unequal =
            || Error::at(ErrorKind::MalformedMarker, start, "a map needs exactly one item for each of its keys");
        self.entries(takes_text, &mut |reader, half| match half {
            Half::Key => {
                let at = reader.source().offset();
                let key = read_key(reader)?;
                if next.is_none() {
                    next = Some((key, at));
                } else {
                    later.push_back((key, at));
                }
                Ok(())
            }
            Half::Value => {
                let (key, at) = std::mem::replace(&mut next, later.pop_front()).ok_or_else(unequal)?;
                read_value(reader, key, at)
            }
        })?;
        if next.is_none() { Ok(()) } else { Err(unequal()) }
    }

    fn entries(&mut self, takes_text: bool, read: ReadHalf<'_, 'a>) -> Result<()> {
        match self.source().open_map(takes_text)? {
            MapStart::Members(mut entries) => self.level(|reader| {
                reader.members_in_turn(&mut entries, |reader| {
                    read(reader, Half::Key)?;
                    reader.source().move_to_value()?;
                    read(reader, Half::Value)
                })
            }),
            MapStart::Arrays(arrays) => self.level(|reader| {
                reader.source().open_keys(&arrays)?;
                reader.elements(|reader| read(reader, Half::Key))?;
                reader.source().open_items(&arrays)?;
                reader.elements(|reader| read(reader, Half::Value))?;
                reader.source().close_arrays(&arrays)
            }),
            MapStart::Flattened => self.level(|reader| reader.leftover_entries(read)),
            MapStart::Elsewhere(indirection) => {
                self.read_behind(indirection, &mut |reader| reader.entries(takes_text, read))
            }
        }
    }

    #[inline(always)]
    fn members_in_turn(
        &mut self,
        entries: &mut Entries,
        mut member: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while self.source().next_key(entries)? {
            member(self)?;
        }
        Ok(())
    }

    fn leftover_entries(&mut self, read: ReadHalf<'_, 'a>) -> Result<()> {
        for index in 0..self.source().leftovers().members().len() {
            if !self.source().leftovers().members()[index].is_used() {
                self.source().move_to_leftover_key(index);
                read(self, Half::Key)?;
                self.source().take_leftover(index);
                self.source().leftovers().mark_as_rest(index);
                read(self, Half::Value)?;
            }
        }
        Ok(())
    }
}
