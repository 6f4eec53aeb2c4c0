//! Writes JSON text, compact or indented.
//!
//! The hot paths avoid a branch on an optional comma or minus sign. They always write it, and then start the rest at
//! offset 0 or 1, which overwrites it when it is not wanted.

use super::buffer::Buffer;
use super::digits::{LONG_DIGITS, format_moderate_float, long_digits, short_digits};
use super::literal::{BLOCK, KeyLiteral};
use super::scan::copy_if_plain;

/// Deeper containers are written compactly, so that indented output stays linear in size.
const DEEPEST_INDENT: u32 = 64;

pub(crate) struct Emitter {
    buffer: Buffer,
    /// Containers nested this deep or less have an item on each line.
    indented_depth: u32,
    pub(crate) state: EmitterState,
}

/// Where in the nesting of containers the emitter stands.
#[derive(Clone, Copy, Default)]
pub(crate) struct EmitterState {
    depth: u32,
    /// No item has been written to the innermost container.
    first: bool,
}

impl Emitter {
    pub(crate) fn new(pretty: bool) -> Self {
        Self {
            buffer: Buffer::new(),
            indented_depth: if pretty { DEEPEST_INDENT } else { 0 },
            state: EmitterState::default(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.buffer.len()
    }

    #[inline]
    pub(crate) fn text(&mut self) -> &mut String {
        self.buffer.text()
    }

    /// Drops the text so far, but keeps the nesting state.
    pub(crate) fn discard(&mut self) {
        self.buffer.clear();
    }

    pub(crate) fn depth(&self) -> usize {
        self.state.depth as usize
    }

    #[inline]
    pub(crate) fn is_indenting(&self) -> bool {
        self.state.depth <= self.indented_depth
    }

    #[inline]
    pub(crate) fn raw(&mut self, text: &str) {
        self.buffer.push(text);
    }

    #[inline]
    pub(crate) fn open(&mut self, bracket: char) {
        self.buffer.ascii(bracket as u8);
        self.state = EmitterState { depth: self.state.depth + 1, first: true };
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, bracket: char) {
        if self.is_indenting() && !self.state.first {
            self.new_line(self.state.depth - 1);
        }
        self.state = EmitterState { depth: self.state.depth - 1, first: false };
        self.buffer.ascii(bracket as u8);
    }

    #[inline(never)]
    fn new_line(&mut self, depth: u32) {
        let spaces = 2 * depth as usize;
        self.buffer.put::<{ 1 + 2 * DEEPEST_INDENT as usize }>(|room| {
            room[0] = b'\n';
            room[1..][..BLOCK].fill(b' ');
            if spaces > BLOCK {
                room[1..].fill(b' ');
            }
            1 + spaces
        });
    }

    /// Begins an element or a member: writes the comma and the line break, if they are needed.
    #[inline(always)]
    pub(crate) fn item(&mut self) {
        self.comma();
        if self.is_indenting() {
            self.new_line(self.state.depth);
        }
    }

    #[inline]
    fn colon(&mut self) {
        self.buffer.push_start(*b": ", 1 + usize::from(self.is_indenting()));
    }

    pub(crate) fn key(&mut self, key: &str) {
        self.item();
        self.string(key);
        self.colon();
    }

    #[inline(always)]
    pub(crate) fn literal_key(&mut self, key: &KeyLiteral) {
        if self.is_indenting() || key.text.len() > BLOCK {
            return self.slow_literal_key(key);
        }
        let comma = usize::from(!std::mem::take(&mut self.state.first));
        self.buffer.put::<{ 1 + BLOCK }>(|room| {
            room[0] = b',';
            room[comma..][..BLOCK].copy_from_slice(&key.block);
            comma + key.text.len()
        });
    }

    #[inline(always)]
    fn comma(&mut self) {
        if self.state.first { self.state.first = false } else { self.buffer.ascii(b',') }
    }

    /// [`Self::literal_key`] for indented output, or for a key that is longer than a block.
    #[inline(never)]
    fn slow_literal_key(&mut self, key: &KeyLiteral) {
        self.item();
        if key.text.len() <= BLOCK {
            self.buffer.push_start(key.block, key.text.len());
        } else {
            self.raw(key.text);
        }
        self.buffer.push_start(*b" ", usize::from(self.is_indenting()));
    }

    /// Writes the first member of an object, given as compact JSON whose key holds no colon.
    #[inline(always)]
    pub(crate) fn first_member(&mut self, member: &str) {
        if self.is_indenting() {
            return self.indented_member(member);
        }
        self.state.first = false;
        self.raw(member);
    }

    #[inline(never)]
    fn indented_member(&mut self, member: &str) {
        self.item();
        let (key, value) = member.split_once(':').unwrap_or_default();
        self.raw(key);
        self.raw(": ");
        self.raw(value);
    }

    /// Writes `key` with its first character escaped, as in `"\u0024id"`. Some peers then read it as data, not as a
    /// marker.
    pub(crate) fn disguised_key(&mut self, key: &str) {
        let Some(first) = key.bytes().next().filter(u8::is_ascii) else { return self.key(key) };
        self.item();
        self.raw(&format!("\"\\u{first:04x}"));
        self.rest_of_string(&key[1..]);
        self.colon();
    }

    /// Opens an object of one member that stays on one line, such as `{"$date": 0}`. The caller
    /// writes the value and a closing brace.
    pub(crate) fn open_inline(&mut self, key: &str) {
        self.open('{');
        self.string(key);
        self.colon();
        self.state = EmitterState { depth: self.state.depth - 1, first: false };
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: impl itoa::Integer + TryInto<i64>) {
        let Ok(value) = value.try_into() else { return self.raw(itoa::Buffer::new().format(value)) };
        let sign = usize::from(value < 0);
        let magnitude = value.unsigned_abs();
        let Some((digits, count)) = magnitude.try_into().ok().and_then(short_digits) else {
            return self.long_integer(sign, magnitude);
        };
        self.buffer.put::<9>(|room| {
            room[0] = b'-';
            room[sign..][..8].copy_from_slice(&digits);
            sign + count
        });
    }

    #[inline(never)]
    fn long_integer(&mut self, sign: usize, magnitude: u64) {
        self.buffer.put::<{ 1 + LONG_DIGITS }>(|room| {
            room[0] = b'-';
            sign + long_digits(magnitude, room[sign..].first_chunk_mut().expect("a sign is one byte"))
        });
    }

    pub(crate) fn integer_key(&mut self, key: i64) {
        self.item();
        self.buffer.ascii(b'"');
        self.integer(key);
        self.buffer.ascii(b'"');
        self.colon();
    }

    /// Writes a whole object such as `{"@ref":12}` in one step. `start` is the text up to the value. Returns false,
    /// having written nothing, if the output is indented or `value` has more than eight digits.
    #[inline(always)]
    pub(crate) fn short_object(&mut self, start: &[u8; 8], value: u32) -> bool {
        if self.is_indenting() {
            return false;
        }
        let Some((digits, count)) = short_digits(value) else { return false };
        self.buffer.put::<17>(|room| {
            room[..8].copy_from_slice(start);
            room[8..16].copy_from_slice(&digits);
            room[8 + count] = b'}';
            9 + count
        });
        true
    }

    /// Like [`Self::short_object`], with `value` in quotes.
    #[inline]
    pub(crate) fn short_quoted_object(&mut self, start: &[u8; 8], value: u32) -> bool {
        if self.is_indenting() {
            return false;
        }
        let Some((digits, count)) = short_digits(value) else { return false };
        self.buffer.put::<19>(|room| {
            room[..8].copy_from_slice(start);
            room[8] = b'"';
            room[9..17].copy_from_slice(&digits);
            room[9 + count..][..2].copy_from_slice(b"\"}");
            11 + count
        });
        true
    }

    #[inline]
    pub(crate) fn finite_float<F: zmij::Float + Into<f64> + Copy>(&mut self, value: F) {
        self.buffer.put(|room| {
            if size_of::<F>() == size_of::<f64>()
                && let Some(length) = format_moderate_float(value.into(), room)
            {
                return length;
            }
            let mut digits = zmij::Buffer::new();
            let text = digits.format_finite(value);
            // A number is always plain, so this is just a fast copy.
            copy_if_plain(text.as_bytes(), room);
            text.len()
        });
    }

    #[inline]
    pub(crate) fn string(&mut self, text: &str) {
        self.buffer.ascii(b'"');
        self.rest_of_string(text);
    }

    /// Writes `text` and a closing quote.
    #[inline(never)]
    fn rest_of_string(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        while let [special, after @ ..] = &rest[self.buffer.push_plain(rest)..] {
            let (spelling, length) = ESCAPES[usize::from(*special) % ESCAPES.len()];
            self.buffer.push_start(spelling, length.into());
            rest = after;
        }
        self.buffer.ascii(b'"');
    }
}

/// The escape for each ASCII character, and its length.
static ESCAPES: [([u8; 6], u8); 128] = {
    const HEX: &[u8] = b"0123456789abcdef";
    let mut table = [([0; 6], 0); 128];
    let mut byte = 0;
    while byte < table.len() {
        let letter = match byte as u8 {
            b'\n' => b'n',
            b'\t' => b't',
            b'\r' => b'r',
            0x08 => b'b',
            0x0c => b'f',
            itself @ (b'"' | b'\\') => itself,
            _ => b'u',
        };
        table[byte] = ([b'\\', letter, b'0', b'0', HEX[byte >> 4], HEX[byte & 15]], if letter == b'u' { 6 } else { 2 });
        byte += 1;
    }
    table
};
