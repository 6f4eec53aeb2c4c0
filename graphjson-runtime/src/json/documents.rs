//! Cuts a stream of bytes into documents, by their brackets and quotes.

use std::io::{self, Read};

use super::encoding::Encoding;
use super::scan::next_special;
use crate::error::{Error, ErrorKind, Result};

const CHUNK: usize = 64 << 10;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(crate) struct Documents<'a> {
    input: Box<dyn Read + 'a>,
    chunk: Vec<u8>,
    /// What has been read and cannot be decoded yet.
    undecoded: Vec<u8>,
    encoding: Option<Encoding>,
    /// UTF-8, of which the first `passed` bytes are done with.
    text: Vec<u8>,
    passed: usize,
    /// The line and column after those, and whether they end in a carriage return.
    position: (usize, usize),
    is_after_return: bool,
    /// A document that was too long, and whose rest has still to be passed.
    unfinished: Option<Scan>,
    has_ended: bool,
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
            passed: 0,
            position: (1, 1),
            is_after_return: false,
            unfinished: None,
            has_ended: false,
            is_lost: false,
        }
    }

    /// Calls `read` with the next document, and places any error in the whole input. No more input is asked for than
    /// it takes to see the document's end.
    pub(crate) fn next<T>(&mut self, limit: u64, read: impl FnOnce(&str) -> Result<T>) -> Option<Result<T>> {
        let length = match self.find(limit) {
            Ok(length) => length?,
            Err(error) => return Some(Err(error.with_position(self.position))),
        };
        let (line, column) = self.position;
        let value = self.encoding.unwrap_or(Encoding::Utf8).check(&self.text[self.passed..][..length]).and_then(read);
        self.pass(length);
        Some(value.map_err(|error| match (error.line(), error.column()) {
            (0, _) => error.with_position((line, column)),
            (1, own) => error.with_position((line, column + own - 1)),
            (own_line, own) => error.with_position((line + own_line - 1, own)),
        }))
    }

    /// Moves to the next document, and returns its length.
    fn find(&mut self, limit: u64) -> Result<Option<usize>> {
        while let Some(mut scan) = self.unfinished.take() {
            let end = scan.end_in(&self.text[self.passed..]);
            self.pass(end.unwrap_or(self.text.len() - self.passed));
            self.is_lost = scan.is_lost;
            self.unfinished = (end.is_none() && self.fill()?).then_some(scan);
        }
        if self.is_lost || !self.pass_space()? {
            return Ok(None);
        }
        let (mut scan, mut length) = (Scan::default(), 0);
        loop {
            let rest = &self.text[self.passed + length..];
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

    /// Returns whether anything follows. Files that were joined may each have a byte-order mark.
    fn pass_space(&mut self) -> Result<bool> {
        loop {
            self.pass(self.text[self.passed..].iter().take_while(|&&byte| is_space(byte)).count());
            let rest = &self.text[self.passed..];
            if rest.starts_with(BYTE_ORDER_MARK) {
                self.passed += BYTE_ORDER_MARK.len();
            } else if !BYTE_ORDER_MARK.starts_with(rest) || !self.fill()? {
                return Ok(self.passed < self.text.len());
            }
        }
    }

    fn pass(&mut self, length: usize) {
        for &byte in &self.text[self.passed..][..length] {
            match byte {
                b'\n' if self.is_after_return => {}
                b'\n' | b'\r' => self.position = (self.position.0 + 1, 1),
                _ => self.position.1 += usize::from(byte & 0xC0 != 0x80),
            }
            self.is_after_return = byte == b'\r';
        }
        self.passed += length;
    }

    /// Reads once, and returns whether the input may go on.
    fn fill(&mut self) -> Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        self.text.drain(..std::mem::take(&mut self.passed));
        self.read_chunk().inspect_err(|_| self.is_lost = true).map(|()| true)
    }

    fn read_chunk(&mut self) -> Result<()> {
        let count = match self.input.read(&mut self.chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            outcome => outcome?,
        };
        self.has_ended = count == 0;
        self.undecoded.extend_from_slice(&self.chunk[..count]);
        if self.encoding.is_none()
            && (self.has_ended || matches!(self.undecoded[..], [1..0xFE, 1..=255, ..] | [_, _, _, _, ..]))
        {
            self.encoding = Some(Encoding::of(&self.undecoded));
        }
        let Some(encoding) = self.encoding else { return Ok(()) };
        let length = if self.has_ended { self.undecoded.len() } else { encoding.whole_length(&self.undecoded) };
        // It is checked a document at a time, so that a fault costs only its own.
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
    is_escaped: bool,
    is_after_value: bool,
    /// The text is broken in a way that leaves the start of the next document unknown.
    is_lost: bool,
}

impl Scan {
    /// Goes on through `bytes`, and returns how many belong to the document if it ends there.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            if self.in_string && !self.is_escaped {
                at = next_special(bytes, at);
            }
            let byte = *bytes.get(at)?;
            let is_word = !is_space(byte) && !b"{}[]\",:".contains(&byte);
            if self.depth == 0 && self.is_after_value && !is_word {
                return Some(at);
            }
            at += 1;
            match byte {
                _ if std::mem::take(&mut self.is_escaped) => {}
                b'\\' if self.in_string => self.is_escaped = true,
                b'"' if self.in_string => (self.in_string, self.is_after_value) = (false, true),
                // A line that was cut short must not swallow all that follow.
                b'\n' if self.in_string => self.is_lost = true,
                _ if self.in_string || is_space(byte) => continue,
                b'{' | b'[' | b'"' if self.is_after_value => self.is_lost = true,
                b'"' => self.in_string = true,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => (self.depth, self.is_after_value) = (self.depth.saturating_sub(1), true),
                _ => self.is_after_value = is_word,
            }
            if self.is_lost || self.depth == 0 && !self.in_string && !is_word {
                return Some(at);
            }
        }
    }
}
