//! Cuts a stream of bytes into JSON documents, by counting brackets and quotes.
//!
//! The reader needs a whole document in memory, but a stream such as `{"a":1} [2] 3` may arrive in any pieces and may
//! never end. Bytes go from `input` to `undecoded`, and from there as UTF-8 to `text`. A [`Scan`] runs over `text`
//! until it finds the end of a document. It keeps its state between pieces, so it need not start again after a read.
//!
//! # Invariants
//!
//! - `input` is read only while the end of the current document is unknown, so a complete document never waits for the
//!   next one.
//! - Syntax and encoding are checked later, one document at a time, so a bad document does not spoil the following
//!   ones. The exception is damage that hides where the next document starts, which ends the stream.

use std::io::{self, Read};

use super::encoding::Encoding;
use super::scan::next_special;
use crate::error::{Error, ErrorKind, Result};

const CHUNK: usize = 64 << 10;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(crate) struct Documents<'a> {
    input: Box<dyn Read + 'a>,
    chunk: Vec<u8>,
    /// Bytes that cannot be decoded yet: the encoding is still unknown, or they are part of a character.
    undecoded: Vec<u8>,
    encoding: Option<Encoding>,
    /// The decoded input, as unchecked UTF-8. The first `consumed` bytes are no longer needed.
    text: Vec<u8>,
    consumed: usize,
    /// The line and column of the first byte that is not consumed.
    position: (usize, usize),
    /// The last consumed byte was a carriage return, so a line feed after it starts no further line.
    is_after_return: bool,
    /// The scan of a document that was too long. That document has to be skipped before the next one is read.
    unfinished: Option<Scan>,
    has_ended: bool,
    /// The input failed, or the start of the next document is unknown. No more documents are returned.
    is_lost: bool,
}

impl<'a> Documents<'a> {
    pub(crate) fn new(input: Box<dyn Read + 'a>) -> Self {
        Self {
            input,
            chunk: vec![0; CHUNK],
            undecoded: Vec::new(),
            encoding: None,
            text: Vec::new(),
            consumed: 0,
            position: (1, 1),
            is_after_return: false,
            unfinished: None,
            has_ended: false,
            is_lost: false,
        }
    }

    /// Calls `read` with the next document, which may have at most `limit` bytes. Returns `None` at the end of the
    /// stream. An error's line and column count from the start of the stream.
    pub(crate) fn next<T>(&mut self, limit: u64, read: impl FnOnce(&str) -> Result<T>) -> Option<Result<T>> {
        let length = match self.find(limit) {
            Ok(length) => length?,
            Err(error) => return Some(Err(error.with_position(self.position))),
        };
        let (line, column) = self.position;
        let value = self.encoding.unwrap_or(Encoding::Utf8).check(&self.text[self.consumed..][..length]).and_then(read);
        self.consume(length);
        Some(value.map_err(|error| match (error.line(), error.column()) {
            (0, _) => error.with_position((line, column)),
            (1, own) => error.with_position((line, column + own - 1)),
            (own_line, own) => error.with_position((line + own_line - 1, own)),
        }))
    }

    /// Moves to the next document, and returns its length.
    fn find(&mut self, limit: u64) -> Result<Option<usize>> {
        while let Some(mut scan) = self.unfinished.take() {
            let end = scan.end_in(&self.text[self.consumed..]);
            self.consume(end.unwrap_or(self.text.len() - self.consumed));
            self.is_lost = scan.is_lost;
            if end.is_none() && self.fill()? {
                self.unfinished = Some(scan);
            }
        }
        if self.is_lost || !self.skip_space()? {
            return Ok(None);
        }
        let mut scan = Scan::default();
        let mut length = 0;
        loop {
            let rest = &self.text[self.consumed + length..];
            let end = scan.end_in(rest);
            length += end.unwrap_or(rest.len());
            if length as u64 > limit {
                self.unfinished = Some(Scan::default());
                let message =
                    format_args!("this document is longer than {limit} bytes; raise Options::max_input_bytes");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            if end.is_some() || !self.fill()? {
                self.is_lost = scan.is_lost;
                return Ok(Some(length));
            }
        }
    }

    /// Skips white space and byte-order marks, and returns whether anything follows. A stream of files that were joined
    /// may have a mark before each document.
    fn skip_space(&mut self) -> Result<bool> {
        loop {
            self.consume(self.text[self.consumed..].iter().take_while(|&&byte| is_space(byte)).count());
            let rest = &self.text[self.consumed..];
            if rest.starts_with(BYTE_ORDER_MARK) {
                self.consumed += BYTE_ORDER_MARK.len();
            } else if !BYTE_ORDER_MARK.starts_with(rest) || !self.fill()? {
                return Ok(self.consumed < self.text.len());
            }
        }
    }

    fn consume(&mut self, length: usize) {
        for &byte in &self.text[self.consumed..][..length] {
            match byte {
                b'\n' if self.is_after_return => {}
                b'\n' | b'\r' => self.position = (self.position.0 + 1, 1),
                _ => self.position.1 += usize::from(byte & 0xC0 != 0x80),
            }
            self.is_after_return = byte == b'\r';
        }
        self.consumed += length;
    }

    /// Drops the consumed text and reads once more. Returns false if the input had already ended.
    fn fill(&mut self) -> Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        self.text.drain(..std::mem::take(&mut self.consumed));
        if let Err(error) = self.read_chunk() {
            self.is_lost = true;
            return Err(error);
        }
        Ok(true)
    }

    fn read_chunk(&mut self) -> Result<()> {
        let count = match self.input.read(&mut self.chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            outcome => outcome?,
        };
        self.has_ended = count == 0;
        self.undecoded.extend_from_slice(&self.chunk[..count]);
        // Four bytes tell any encoding. Two are enough for UTF-8, if they rule out a zero and a UTF-16 mark.
        let shows_encoding = matches!(self.undecoded[..], [1..0xFE, 1..=255, ..] | [_, _, _, _, ..]);
        if self.encoding.is_none() && (self.has_ended || shows_encoding) {
            self.encoding = Some(Encoding::of(&self.undecoded));
        }
        let Some(encoding) = self.encoding else { return Ok(()) };
        let length = if self.has_ended { self.undecoded.len() } else { encoding.whole_length(&self.undecoded) };
        // Invalid bytes are reported later, so that they fail only the document that they are in.
        encoding.transcode(&self.undecoded[..length], &mut self.text);
        self.undecoded.drain(..length);
        Ok(())
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// How far the search for one document's end has got.
#[derive(Clone, Copy, Default)]
struct Scan {
    depth: usize,
    in_string: bool,
    /// The previous byte was a backslash that escapes the next one.
    is_escaped: bool,
    /// A value, or part of a number or word, has been seen since the last comma, colon or opening bracket.
    is_after_value: bool,
    /// The text is broken in a way that leaves the start of the next document unknown.
    is_lost: bool,
}

impl Scan {
    /// Scans the next piece of the document. If the document ends in `bytes`, returns how many of them belong to it.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            if self.in_string && !self.is_escaped {
                at = next_special(bytes, at);
            }
            let byte = *bytes.get(at)?;
            // Part of a number, or of a word such as `true`.
            let is_word = !is_space(byte) && !b"{}[]\",:".contains(&byte);
            if self.depth == 0 && self.is_after_value && !is_word {
                return Some(at);
            }
            at += 1;
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' if self.in_string => self.is_escaped = true,
                b'"' if self.in_string => {
                    self.in_string = false;
                    self.is_after_value = true;
                }
                // A string that is not closed on its line must not swallow all the following lines.
                b'\n' if self.in_string => self.is_lost = true,
                _ if self.in_string || is_space(byte) => continue,
                b'{' | b'[' | b'"' if self.is_after_value => self.is_lost = true,
                b'"' => self.in_string = true,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => {
                    self.depth = self.depth.saturating_sub(1);
                    self.is_after_value = true;
                }
                _ => self.is_after_value = is_word,
            }
            if self.is_lost || (self.depth == 0 && !self.in_string && !is_word) {
                return Some(at);
            }
        }
    }
}
