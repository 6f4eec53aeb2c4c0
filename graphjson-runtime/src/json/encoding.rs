//! Turns bytes into text, in whichever Unicode encoding they were saved.

use std::borrow::Cow;

use super::Lines;
use crate::error::{Error, ErrorKind, Result};

pub(crate) fn without_byte_order_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    /// JSON begins with an ASCII character, so zero bytes tell the encoding where no mark does.
    pub(super) fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => Self::Utf32(u32::from_be_bytes),
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Result<Cow<'_, str>> {
        match self {
            Self::Utf32(unit) => utf32(bytes, unit),
            Self::Utf16(unit) => utf16(bytes, unit),
            Self::Utf8 => simdutf8::basic::from_utf8(bytes).map(Cow::Borrowed).map_err(|_| {
                let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                invalid("UTF-8", valid)
            }),
        }
    }

    /// How many of these bytes can be decoded before more arrive.
    pub(super) fn whole_length(self, bytes: &[u8]) -> usize {
        match self {
            Self::Utf8 => bytes.len(),
            Self::Utf16(unit) => {
                let units = bytes.as_chunks().0;
                2 * (units.len()
                    - usize::from(units.last().is_some_and(|&last| (0xD800..0xDC00).contains(&unit(last)))))
            }
            Self::Utf32(_) => bytes.len() / 4 * 4,
        }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    Encoding::of(bytes).decode(bytes)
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
