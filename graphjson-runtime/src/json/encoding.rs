//! Turns bytes into text, in whichever Unicode encoding they were saved.

use std::borrow::Cow;

use super::locate::Lines;
use crate::error::{Error, ErrorKind, Result};

/// A byte that valid UTF-8 never has. It marks where the input could not be decoded.
const NEVER_UTF8: u8 = 0xFF;

pub(crate) fn without_byte_order_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// The function in a variant reads one code unit, in the byte order of the input.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    /// Detects the encoding by its byte-order mark. Without a mark, the zero bytes tell it, because JSON begins with an
    /// ASCII character.
    pub(super) fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => Self::Utf32(u32::from_be_bytes),
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        }
    }

    /// Appends `bytes` to `text` as UTF-8. Invalid input stays invalid, so that [`Self::check`] reports it later.
    pub(super) fn transcode(self, bytes: &[u8], text: &mut Vec<u8>) {
        let mut push = |character: Option<char>| match character {
            Some(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => text.push(NEVER_UTF8),
        };
        let rest = match self {
            Self::Utf8 => return text.extend_from_slice(bytes),
            Self::Utf16(unit) => {
                let (units, rest) = bytes.as_chunks();
                for character in char::decode_utf16(units.iter().copied().map(unit)) {
                    push(character.ok());
                }
                rest
            }
            Self::Utf32(unit) => {
                let (units, rest) = bytes.as_chunks();
                for &each in units {
                    push(char::from_u32(unit(each)));
                }
                rest
            }
        };
        if !rest.is_empty() {
            text.push(NEVER_UTF8);
        }
    }

    /// Validates `text`, which was transcoded from this encoding. The error names the original encoding.
    pub(super) fn check(self, text: &[u8]) -> Result<&str> {
        simdutf8::basic::from_utf8(text).map_err(|_| {
            let bits = match self {
                Self::Utf8 => 8,
                Self::Utf16(_) => 16,
                Self::Utf32(_) => 32,
            };
            let valid = without_byte_order_mark(text.utf8_chunks().next().map_or("", |chunk| chunk.valid()));
            let message = format_args!(
                "invalid UTF-{bits}: the input is damaged or in a legacy code page; save it again as UTF-8"
            );
            Error::new(ErrorKind::Encoding, message).with_position(Lines::new(valid).position(valid.len()))
        })
    }

    /// How many of these bytes can be decoded before more arrive.
    pub(super) fn whole_length(self, bytes: &[u8]) -> usize {
        match self {
            Self::Utf8 => bytes.len(),
            Self::Utf16(unit) => {
                let units = bytes.as_chunks().0;
                let ends_in_high_surrogate = units.last().is_some_and(|&last| (0xD800..0xDC00).contains(&unit(last)));
                2 * (units.len() - usize::from(ends_in_high_surrogate))
            }
            Self::Utf32(_) => bytes.len() / 4 * 4,
        }
    }
}

/// Decodes a whole input. UTF-8 is borrowed. A byte-order mark is kept.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let encoding = Encoding::of(bytes);
    if matches!(encoding, Encoding::Utf8) {
        return encoding.check(bytes).map(Cow::Borrowed);
    }
    let mut text = Vec::new();
    encoding.transcode(bytes, &mut text);
    String::from_utf8(text).or_else(|fault| encoding.check(fault.as_bytes()).map(str::to_owned)).map(Cow::Owned)
}
