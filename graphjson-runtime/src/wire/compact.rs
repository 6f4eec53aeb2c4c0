//! Recognises references that are spelled exactly as we write them, without parsing them as JSON.
//!
//! Most of a dense graph's text is references, so this is the reader's hottest path. Any other spelling is still read,
//! by the general code.

use super::dialect::Marker;
use super::settings::Settings;
use crate::json::number::short_unsigned;

/// A reference as we write it in one dialect, such as `{"@ref":1}` or `{"$ref":"1"}`.
#[derive(Clone, Copy)]
pub(crate) struct CompactReference {
    pub(super) start: [u8; 8],
    pub(super) is_quoted: bool,
}

impl CompactReference {
    #[inline]
    pub(crate) fn of(settings: &Settings) -> Option<Self> {
        let key = if settings.markers.standard { "@ref" } else { settings.markers.key(Marker::Ref) };
        let &[a, b, c, d] = key.as_bytes() else { return None };
        let is_plain = [a, b, c, d].iter().all(|byte| byte.is_ascii_graphic() && !b"\"\\".contains(byte));
        let is_quoted = settings.rules.references.quoted_ids;
        is_plain.then_some(Self { start: [b'{', b'"', a, b, c, d, b'"', b':'], is_quoted })
    }

    #[inline]
    pub(crate) fn begins(self, text: &[u8]) -> bool {
        text.starts_with(&self.start)
    }

    /// The id and the length of the reference that `text` begins with, if it is spelled exactly so.
    #[inline(always)]
    pub(crate) fn read(self, text: &[u8]) -> Option<(u64, usize)> {
        let rest = text.strip_prefix(&self.start)?;
        if self.is_quoted {
            let word = *rest.strip_prefix(b"\"")?.first_chunk()?;
            let (id, digits) = short_unsigned(word).filter(|&(_, digits)| word[digits..].starts_with(b"\"}"))?;
            return Some((id, self.start.len() + digits + 3));
        }
        let word = *rest.first_chunk()?;
        let (id, digits) = short_unsigned(word).filter(|&(_, digits)| word[digits] == b'}')?;
        Some((id, self.start.len() + digits + 1))
    }
}

/// The id and the length of the plain number that is the element with which `text` begins.
#[inline]
pub(super) fn compact_bare_id(text: &[u8]) -> Option<(u64, usize)> {
    let word = *text.first_chunk()?;
    short_unsigned(word).filter(|&(_, digits)| matches!(word[digits], b',' | b']'))
}
