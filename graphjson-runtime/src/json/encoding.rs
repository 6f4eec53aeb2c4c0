//! Turns bytes into text, in whichever Unicode encoding they were saved.

use std::borrow::Cow;

use super::Lines;
use crate::error::{Error, ErrorKind, Result};

pub(crate) fn without_byte_order_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// JSON begins with an ASCII character, so zero bytes tell the encoding where no mark does.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => simdutf8::basic::from_utf8(bytes).map(Cow::Borrowed).map_err(|_| {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            invalid("UTF-8", valid)
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, str>> {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-16", char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'_, str>> {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-32", units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(encoding: &str, characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<Cow<'static, str>> {
    let mut text = String::new();
    for character in characters {
        text.push(character.ok_or_else(|| invalid(encoding, &text))?);
    }
    if rest.is_empty() { Ok(Cow::Owned(text)) } else { Err(invalid(encoding, &text)) }
}

fn invalid(encoding: &str, valid: &str) -> Error {
    let valid = without_byte_order_mark(valid);
    let message =
        format_args!("invalid {encoding}: the input is damaged or in a legacy code page; save it again as UTF-8");
    Error::new(ErrorKind::Encoding, message).with_position(Lines::new(valid).position(valid.len()))
}
