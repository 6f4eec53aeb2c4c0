//! A string builder that is fast for pieces of a few bytes.
//!
//! Without `unsafe`, a `String` takes only validated text, and checks a character boundary at every cut. A `Vec<u8>`
//! would have to be validated whole, and slowly, at the end. So small pieces go to a block of plain bytes. A full block
//! is validated with vector instructions while it is still in the cache, and is appended to the string.
//!
//! The content is `text` followed by `block[..used]`. Callers must add only bytes that together make valid UTF-8.

use super::scan::{STRETCH, copy_while_plain};

const CAPACITY: usize = 1024;

pub(super) struct Buffer {
    text: String,
    block: [u8; CAPACITY],
    used: usize,
}

impl Buffer {
    pub(super) fn new() -> Self {
        Self { text: String::new(), block: [0; CAPACITY], used: 0 }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.text.len() + self.used
    }

    /// All the text so far.
    #[inline]
    pub(super) fn text(&mut self) -> &mut String {
        if self.used > 0 {
            self.flush();
        }
        &mut self.text
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.used = 0;
    }

    /// Moves the block's bytes to `text`.
    #[inline(never)]
    fn flush(&mut self) {
        // If the block ends in the middle of a character, that character stays behind to wait for its other bytes.
        let gathered = &self.block[..self.used];
        let last = gathered.iter().rposition(|&byte| byte & 0xC0 != 0x80).unwrap_or(0);
        let is_cut = gathered.get(last).is_some_and(|lead| last + lead.leading_ones() as usize > self.used);
        let whole = if is_cut { last } else { self.used };
        self.text.push_str(simdutf8::basic::from_utf8(&gathered[..whole]).expect("only text is committed"));
        self.block.copy_within(whole..self.used, 0);
        self.used -= whole;
    }

    /// Appends `bytes` up to the first quote, backslash or control character. Returns how many bytes it appended.
    #[inline]
    pub(super) fn push_plain(&mut self, bytes: &[u8]) -> usize {
        let mut copied = 0;
        loop {
            let plain = self.put(|room| copy_while_plain(&bytes[copied..], room));
            copied += plain;
            if plain < STRETCH {
                return copied;
            }
        }
    }

    /// Lets `fill` write to the next `N` bytes. `fill` returns how many of them to keep, and so does this method.
    #[inline(always)]
    pub(super) fn put<const N: usize>(&mut self, fill: impl FnOnce(&mut [u8; N]) -> usize) -> usize {
        const { assert!(N <= CAPACITY / 2) };
        if self.used > CAPACITY - N {
            self.flush();
        }
        let start = self.used;
        let length = fill(self.block[start..].first_chunk_mut().expect("there is room for N"));
        debug_assert!(length <= N);
        self.used = start + length;
        length
    }

    /// Appends the first `length` bytes of `block`. It copies all `N`, because a copy of fixed size is faster.
    #[inline(always)]
    pub(super) fn push_start<const N: usize>(&mut self, block: [u8; N], length: usize) {
        self.put(|room| {
            *room = block;
            length
        });
    }

    #[inline]
    pub(super) fn ascii(&mut self, byte: u8) {
        self.push_start([byte], 1);
    }

    #[inline]
    pub(super) fn push(&mut self, piece: &str) {
        match self.block.get_mut(self.used..).and_then(|free| free.get_mut(..piece.len())) {
            Some(room) => {
                room.copy_from_slice(piece.as_bytes());
                self.used += piece.len();
            }
            None => self.push_large(piece),
        }
    }

    #[inline(never)]
    fn push_large(&mut self, piece: &str) {
        self.text().push_str(piece);
    }
}
