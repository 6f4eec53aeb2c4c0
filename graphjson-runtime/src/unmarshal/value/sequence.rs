//! Sequences, and the values that a hand-written impl passes over or looks ahead at.

use super::fields::Slots;
use crate::error::{Error, ErrorKind, Result};
use crate::unmarshal::reader::{Read, Reader};
use crate::wire::source::{ArrayStart, Token};

impl<'a> Reader<'a> {
    /// The kind of the next value, following references.
    ///
    /// ```
    /// use graphjson::{Reader, Result, Token, Unmarshal};
    ///
    /// fn one_or_many(reader: &mut Reader<'_>) -> Result<Vec<String>> {
    ///     match reader.peek()? {
    ///         Token::Array => Vec::unmarshal(reader),
    ///         _ => Ok(vec![String::unmarshal(reader)?]),
    ///     }
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if no value is next, or a reference dangles.
    pub fn peek(&mut self) -> Result<Token> {
        self.source().peek()
    }

    /// Passes over the next value. Objects defined inside it can still be referred to.
    ///
    /// # Errors
    ///
    /// Fails if the value is not JSON.
    pub fn skip(&mut self) -> Result<()> {
        self.source().skip()
    }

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

    /// The fast path of [`Self::sequence`], which is inlined into the caller.
    #[inline(always)]
    pub(crate) fn list(&mut self, mut element: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.source().at_plain_array() || !self.enter() {
            return self.array(&mut element);
        }
        self.source().open_plain_array();
        let outcome = self.elements(element);
        self.leave();
        outcome
    }

    /// Reads the rest of an array that the source has moved into.
    #[inline(always)]
    pub(super) fn elements(&mut self, mut element: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let mut is_first = true;
        while self.source().next_element(is_first)? {
            element(self)?;
            is_first = false;
        }
        Ok(())
    }

    #[inline(never)]
    fn array(&mut self, element: Read<'_, 'a>) -> Result<()> {
        match self.source().open_array()? {
            ArrayStart::Open => self.level(|reader| reader.elements(&mut *element)),
            ArrayStart::Root => self.level(|reader| reader.root_elements(element)),
            ArrayStart::Empty => Ok(()),
            ArrayStart::Elsewhere(indirection) => self.read_behind(indirection, &mut |reader| reader.array(element)),
        }
    }

    fn root_elements(&mut self, element: Read<'_, 'a>) -> Result<()> {
        for count in 0.. {
            let (source, resolver, _) = self.parts();
            if !source.next_root_element(count, resolver.awaited())? {
                break;
            }
            element(self)?;
        }
        Ok(())
    }

    /// Reads an array of exactly one value for each slot.
    pub(crate) fn fixed_sequence(&mut self, slots: Slots<'_, '_>) -> Result<()> {
        self.counted(slots.len(), |reader, position| slots[position].read(reader))
    }

    /// Reads an array of exactly `length` values, calling `element` with the position of each.
    #[inline(always)]
    pub(crate) fn counted(
        &mut self,
        length: usize,
        mut element: impl FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        let at = self.source().offset();
        let mut count = 0;
        self.list(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |reader| {
                count += 1;
                if count <= length { element(reader, count - 1) } else { reader.skip() }
            },
        )?;
        if count == length { Ok(()) } else { Err(wrong_length(length, count, at)) }
    }
}

#[cold]
pub(crate) fn wrong_length(expected: usize, found: usize, at: usize) -> Error {
    Error::at(ErrorKind::InvalidValue, at, format_args!("expected an array of {expected} values, found {found}"))
}
