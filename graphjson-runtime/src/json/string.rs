//! Reads JSON strings. A string without escapes is borrowed from the text.

use std::borrow::Cow;

use super::buffer::Buffer;
use super::cursor::Cursor;
use super::scan::next_special;
use crate::error::{Error, ErrorKind, Result};

/// The byte that each letter after a backslash stands for, or zero. It is a table because a branch would mispredict.
static SIMPLE_ESCAPES: [u8; 256] = {
    let letters = br#""\/ntrbf"#;
    let meanings = b"\"\\/\n\t\r\x08\x0c";
    let mut table = [0; 256];
    let mut position = 0;
    while position < letters.len() {
        table[letters[position] as usize] = meanings[position];
        position += 1;
    }
    table
};

impl<'a> Cursor<'a> {
    /// Reads the string whose opening quote is at the cursor, borrowing it if it has no escapes.
    #[inline]
    pub(crate) fn string(&mut self) -> Result<Cow<'a, str>> {
        match self.plain_string() {
            Some(text) => Ok(Cow::Borrowed(text)),
            None => self.escaped_string().map(Cow::Owned),
        }
    }

    /// Reads the string whose opening quote is at the cursor. If the string has an escape or is invalid, returns `None`
    /// and does not move.
    #[inline]
    pub(crate) fn plain_string(&mut self) -> Option<&'a str> {
        let start = self.at + 1;
        let end = next_special(self.text.as_bytes(), start);
        if self.text.as_bytes().get(end) != Some(&b'"') {
            return None;
        }
        self.at = end + 1;
        self.text.get(start..end)
    }

    #[inline(never)]
    fn escaped_string(&mut self) -> Result<String> {
        self.at += 1;
        let mut text = Buffer::new();
        loop {
            self.at += text.push_plain(self.rest());
            match self.rest() {
                [b'"', ..] => {
                    self.at += 1;
                    return Ok(std::mem::take(text.text()));
                }
                [b'\\', letter, ..] if let byte @ 1.. = SIMPLE_ESCAPES[usize::from(*letter)] => {
                    text.ascii(byte);
                    self.at += 2;
                }
                [b'\\', ..] => text.push(self.unicode_escape()?.encode_utf8(&mut [0; 4])),
                &[control, ..] => {
                    let message = format_args!(
                        "a string holds the control character {:?}; write it as \\u{control:04x}, or close the string",
                        char::from(control)
                    );
                    return Err(Error::at(ErrorKind::Syntax, self.at, message));
                }
                [] => return Err(self.syntax_error("the string's closing quote")),
            }
        }
    }

    /// The end of the escape at the cursor, if it is a valid one.
    #[inline]
    pub(super) fn escape_end(mut self) -> Option<usize> {
        if SIMPLE_ESCAPES[usize::from(*self.rest().get(1)?)] != 0 {
            return Some(self.at + 2);
        }
        self.unicode_escape().ok().map(|_| self.at)
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let start = self.at;
        self.at += 1;
        if !self.eat_exactly("u") {
            return Err(self.syntax_error(r"an escape such as \n or \u00e9 (a backslash itself is \\)"));
        }
        let mut code = self.four_hex_digits()?;
        if (0xD800..0xDC00).contains(&code) {
            if self.eat_exactly("\\u") {
                let low = self.four_hex_digits()?;
                if (0xDC00..0xE000).contains(&low) {
                    code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
                }
            } else if matches!(self.rest(), b"" | b"\\") {
                return Err(self.moved_to(self.text.len()).syntax_error("the second half of a surrogate pair"));
            }
        }
        char::from_u32(code).ok_or_else(|| {
            let message = format_args!("\\u{code:04x} is half of a surrogate pair; add the other half or remove it");
            Error::at(ErrorKind::Syntax, start, message)
        })
    }

    fn four_hex_digits(&mut self) -> Result<u32> {
        let mut code = 0;
        for _ in 0..4 {
            let digit = char::from(self.byte()).to_digit(16);
            code = code * 16 + digit.ok_or_else(|| self.syntax_error("a hexadecimal digit"))?;
            self.at += 1;
        }
        Ok(code)
    }
}
