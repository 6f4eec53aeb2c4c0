//! Writes JSON text, compact or indented.

use super::literal::{BLOCK, KeyLiteral};
use super::scan::{is_plain, next_special};

/// Deeper containers are written compactly, so that indented output stays linear in size.
const DEEPEST_INDENT: usize = 64;

/// The buffer is a `String` so that no caller has to check its UTF-8 again.
#[derive(Default)]
pub(crate) struct Emitter {
    pub(crate) text: String,
    /// Containers nested this deep or less have an item on each line.
    indented_depth: usize,
    pub(crate) place: Place,
}

/// Where in the nesting of containers the emitter stands.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    depth: usize,
    /// No item has been written to the innermost container.
    first: bool,
}

impl Emitter {
    pub(crate) fn new(pretty: bool) -> Self {
        Self { text: String::new(), indented_depth: if pretty { DEEPEST_INDENT } else { 0 }, place: Place::default() }
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.place = Place::default();
    }

    #[inline]
    pub(crate) fn is_indenting(&self) -> bool {
        self.place.depth <= self.indented_depth
    }

    #[inline]
    pub(crate) fn raw(&mut self, text: &str) {
        self.text.push_str(text);
    }

    #[inline]
    pub(crate) fn open(&mut self, bracket: char) {
        self.text.push(bracket);
        self.place = Place { depth: self.place.depth + 1, first: true };
    }

    #[inline]
    pub(crate) fn close(&mut self, bracket: char) {
        if self.is_indenting() && !self.place.first {
            self.new_line(self.place.depth - 1);
        }
        self.place = Place { depth: self.place.depth - 1, first: false };
        self.text.push(bracket);
    }

    fn new_line(&mut self, depth: usize) {
        const LINE: &str = "\n                                                                                                                                ";
        self.padded(LINE, 1 + 2 * depth);
    }

    /// Appends the first `length` bytes of `text`. Copying a whole block and taking the excess
    /// back is faster than a copy whose length is not known at compile time.
    #[inline]
    fn padded(&mut self, text: &str, length: usize) {
        match text.get(..BLOCK) {
            Some(block) if length <= BLOCK => {
                let end = self.text.len() + length;
                self.text.push_str(block);
                self.text.truncate(end);
            }
            _ => self.text.push_str(&text[..length]),
        }
    }

    /// Begins an element, or a member.
    #[inline]
    pub(crate) fn item(&mut self) {
        if !self.place.first {
            self.text.push(',');
        }
        self.place.first = false;
        if self.is_indenting() {
            self.new_line(self.place.depth);
        }
    }

    #[inline]
    pub(crate) fn colon(&mut self) {
        self.text.push(':');
        if self.is_indenting() {
            self.text.push(' ');
        }
    }

    pub(crate) fn key(&mut self, key: &str) {
        self.item();
        self.string(key);
        self.colon();
    }

    #[inline]
    pub(crate) fn literal_key(&mut self, key: &KeyLiteral) {
        if self.is_indenting() {
            return self.indented_literal_key(key);
        }
        let (literal, length) = key.spelled(self.place.first);
        self.place.first = false;
        self.padded(literal, length);
    }

    fn indented_literal_key(&mut self, key: &KeyLiteral) {
        self.item();
        let (literal, length) = key.spelled(true);
        self.padded(literal, length);
        self.text.push(' ');
    }

    /// Writes a member given as compact JSON whose key holds no colon.
    #[inline]
    pub(crate) fn literal_member(&mut self, member: &str) {
        self.item();
        match self.is_indenting().then(|| member.split_once(':')).flatten() {
            Some((key, value)) => self.text.extend([key, ": ", value]),
            None => self.raw(member),
        }
    }

    /// Writes `key` with its first character as an escape, which some readers take for "not a marker".
    pub(crate) fn disguised_key(&mut self, key: &str) {
        let Some(first) = key.bytes().next().filter(u8::is_ascii) else { return self.key(key) };
        self.item();
        self.raw(&format!("\"\\u{first:04x}"));
        self.escaped(&key[1..]);
        self.text.push('"');
        self.colon();
    }

    /// Opens an object of one member that stays on one line, such as `{"$date": 0}`. The caller
    /// writes the value and a closing brace.
    pub(crate) fn open_inline(&mut self, key: &str) {
        self.text.push('{');
        self.string(key);
        self.text.push(':');
        if self.place.depth < self.indented_depth {
            self.text.push(' ');
        }
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: impl itoa::Integer) {
        self.raw(itoa::Buffer::new().format(value));
    }

    #[inline]
    pub(crate) fn finite_float(&mut self, value: impl zmij::Float) {
        self.raw(zmij::Buffer::new().format_finite(value));
    }

    #[inline]
    pub(crate) fn string(&mut self, text: &str) {
        self.text.reserve(text.len() + 2);
        self.text.push('"');
        if is_plain(text.as_bytes()) {
            self.text.push_str(text);
        } else {
            self.escaped(text);
        }
        self.text.push('"');
    }

    fn escaped(&mut self, text: &str) {
        let mut from = 0;
        loop {
            let special = next_special(text.as_bytes(), from);
            self.text.push_str(&text[from..special]);
            match text.as_bytes().get(special) {
                None => return,
                Some(b'"') => self.raw("\\\""),
                Some(b'\\') => self.raw("\\\\"),
                Some(b'\n') => self.raw("\\n"),
                Some(b'\t') => self.raw("\\t"),
                Some(b'\r') => self.raw("\\r"),
                Some(0x08) => self.raw("\\b"),
                Some(0x0c) => self.raw("\\f"),
                Some(&control) => {
                    self.raw("\\u00");
                    self.text.extend(
                        [control >> 4, control & 15].map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])),
                    );
                }
            }
            from = special + 1;
        }
    }
}
