//! Reads strings.

use std::borrow::Cow;

use super::Cursor;
use super::scan::next_special;
use crate::error::{Error, ErrorKind, Result};

impl<'a> Cursor<'a> {
    /// Reads the string whose opening quote is at the cursor, borrowing it if it has no escapes.
    #[inline]
    pub(crate) fn string(&mut self) -> Result<Cow<'a, str>> {
        match self.plain_string() {
            Some(text) => Ok(Cow::Borrowed(text)),
            None => self.escaped_string().map(Cow::Owned),
        }
    }

    /// Reads the string whose opening quote is at the cursor, unless it has escapes or faults.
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

    fn escaped_string(&mut self) -> Result<String> {
        self.at += 1;
        let mut text = String::with_capacity(self.escaped_length());
        loop {
            let end = next_special(self.text.as_bytes(), self.at);
            text.push_str(&self.text[self.at..end]);
            self.at = end;
            match self.rest().first() {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(text);
                }
                Some(b'\\') => text.push(self.escape()?),
                Some(&control) => {
                    let message = format_args!(
                        "a string holds the control character {:?}; write it as \\u{control:04x}, or close the string",
                        char::from(control)
                    );
                    return Err(Error::at(ErrorKind::Syntax, self.at, message));
                }
                None => return Err(self.syntax_error("the string's closing quote")),
            }
        }
    }

    /// The distance to the closing quote, which bounds the unescaped length: one allocation serves.
    fn escaped_length(&self) -> usize {
        let rest = self.rest();
        let is_escaped = |quote: usize| rest[..quote].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
        memchr::memchr_iter(b'"', rest).find(|&quote| !is_escaped(quote)).unwrap_or(0)
    }

    #[inline]
    fn escape(&mut self) -> Result<char> {
        self.at += 1;
        let character = match self.byte() {
            byte @ (b'"' | b'\\' | b'/') => char::from(byte),
            b'n' => '\n',
            b't' => '\t',
            b'r' => '\r',
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'u' => return self.unicode_escape(),
            _ => return Err(self.syntax_error(r"an escape such as \n or \u00e9 (a backslash itself is \\)")),
        };
        self.at += 1;
        Ok(character)
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let start = self.at - 1;
        self.at += 1;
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
