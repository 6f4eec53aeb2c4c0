//! A position in JSON text, and the punctuation between values.

use std::borrow::Cow;

use super::literal::{BLOCK, KeyLiteral};
use super::scan::after_white_space;
use crate::error::Result;

/// A byte offset in a text. To look ahead, read from a copy.
///
/// Each `eat` method moves past its token and returns true if the token is next, and otherwise returns false. A `first`
/// parameter says that the cursor is just inside the opening bracket, where no comma is expected.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub(crate) text: &'a str,
    pub(crate) at: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub(crate) fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// The byte at the cursor, or 0 at the end.
    #[inline]
    pub(crate) fn byte(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// Skips white space and returns the byte after it, or 0 at the end.
    #[inline]
    pub(crate) fn peek(&mut self) -> u8 {
        match self.byte() {
            byte @ b'!'.. => byte,
            _ => self.skip_white_space(),
        }
    }

    #[inline(never)]
    fn skip_white_space(&mut self) -> u8 {
        self.at = after_white_space(self.text.as_bytes(), self.at);
        self.byte()
    }

    /// The offset of the next token.
    #[inline]
    pub(crate) fn token_start(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// Skips white space, and then `byte` if it is next.
    #[inline]
    pub(crate) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    /// Skips `literal` if it is right at the cursor, with no white space before it.
    #[inline(always)]
    pub(crate) fn eat_exactly(&mut self, literal: &str) -> bool {
        let found = self.rest().starts_with(literal.as_bytes());
        if found {
            self.at += literal.len();
        }
        found
    }

    /// Skips a key and its colon if they are right at the cursor, spelled exactly as in `key`.
    #[inline]
    pub(crate) fn eat_key(&mut self, key: &KeyLiteral) -> bool {
        let length = key.text.len();
        let found = match self.rest().first_chunk() {
            Some(&next) if length <= BLOCK => {
                // Compare a whole block. The first differing byte must lie beyond the key.
                let difference = u128::from_le_bytes(next) ^ u128::from_le_bytes(key.block);
                difference.trailing_zeros() as usize >= 8 * length
            }
            _ => self.rest().starts_with(key.text.as_bytes()),
        };
        if found {
            self.at += length;
        }
        found
    }

    /// Skips white space and `byte`. `expected` is what the error calls the byte if it is not there.
    #[inline]
    pub(crate) fn expect(&mut self, byte: u8, expected: &str) -> Result<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.syntax_error(expected)) }
    }

    /// Moves to the next item of a container, or past its `close` and returns false.
    #[inline(always)]
    fn next_item(&mut self, first: bool, close: u8, expected: &str) -> Result<bool> {
        let next = self.peek();
        if next != close && first {
            return Ok(true);
        }
        if next != close && next != b',' {
            return Err(self.syntax_error(expected));
        }
        self.at += 1;
        Ok(next != close)
    }

    /// Moves to the next element of an array, or past its end and returns false.
    #[inline(always)]
    pub(crate) fn next_element(&mut self, first: bool) -> Result<bool> {
        self.next_item(first, b']', "`,` or `]`")
    }

    /// Moves to the opening quote of an object's next key, or past its end and returns false.
    #[inline(always)]
    pub(crate) fn next_member(&mut self, first: bool) -> Result<bool> {
        let more = self.next_item(first, b'}', "`,` or `}`")?;
        if more && self.peek() != b'"' {
            return Err(self.syntax_error("a key"));
        }
        Ok(more)
    }

    /// Reads the key at the cursor and its colon.
    #[inline]
    pub(crate) fn key(&mut self) -> Result<Cow<'a, str>> {
        let key = self.string()?;
        self.colon()?;
        Ok(key)
    }

    #[inline]
    pub(crate) fn colon(&mut self) -> Result<()> {
        self.expect(b':', "`:`")
    }

    /// Reads an object's next key and colon, or moves past its end and returns `None`.
    #[inline]
    pub(crate) fn next_key(&mut self, first: bool) -> Result<Option<Cow<'a, str>>> {
        if self.next_member(first)? { self.key().map(Some) } else { Ok(None) }
    }

    /// If the next value is an object with members, returns its first key and a cursor at that key's value.
    pub(crate) fn first_member(mut self) -> Result<Option<(Cow<'a, str>, Self)>> {
        if !self.eat(b'{') {
            return Ok(None);
        }
        Ok(self.next_key(true)?.map(|key| (key, self)))
    }

    #[inline]
    pub(crate) fn eat_null(&mut self) -> bool {
        self.peek() == b'n' && self.eat_exactly("null")
    }

    #[inline]
    pub(crate) fn eat_boolean(&mut self) -> Option<bool> {
        match self.peek() {
            b't' => self.eat_exactly("true").then_some(true),
            b'f' => self.eat_exactly("false").then_some(false),
            _ => None,
        }
    }

    /// Checks that only white space remains.
    pub(crate) fn finish(&mut self) -> Result<()> {
        if self.token_start() < self.text.len() {
            return Err(self.syntax_error("the end of the document"));
        }
        Ok(())
    }
}
