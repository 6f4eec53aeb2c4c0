//! Skips a value that the reader does not need, while checking its syntax.
//!
//! This is a fast path for *ordinary* values: valid JSON that nests less than 64 deep, with no escape in a key and at
//! most one space before a colon. For anything else it returns `None`, and the caller falls back on
//! [`Events`](super::Events), which also produces the errors.

use super::cursor::Cursor;
use super::scan::{after_white_space, next_special};

impl<'a> Cursor<'a> {
    /// Skips members from the key at the cursor on, while they are unwanted and ordinary. Returns the offset after the
    /// last skipped value, or `None` if no member was skipped.
    ///
    /// `is_unwanted` gets each key and an offset between its colon and its value. `is_suspect` is as for
    /// [`Self::end_of_ordinary_value`].
    #[inline]
    pub(crate) fn end_of_unwanted_members(
        self,
        mut is_unwanted: impl FnMut(&'a str, usize) -> bool,
        is_suspect: impl Fn(u8) -> bool,
    ) -> Option<usize> {
        let text = self.text.as_bytes();
        let mut at = self.at;
        let mut skipped_to = None;
        while let Some((key_end, value_at)) = key_at(text, at)
            && is_unwanted(&self.text[at + 1..key_end], value_at)
            && let Some(end) = self.moved_to(value_at).end_of_ordinary_value(&is_suspect)
        {
            skipped_to = Some(end);
            if text.get(end) != Some(&b',') {
                break;
            }
            at = after_white_space(text, end + 1);
        }
        skipped_to
    }

    /// The offset after the next value, if the value is ordinary. `is_suspect` gets the first byte of each key inside
    /// the value, and returns true to give up, as the caller does for a key that could be a marker.
    #[inline(always)]
    pub(crate) fn end_of_ordinary_value(self, is_suspect: impl Fn(u8) -> bool) -> Option<usize> {
        let text = self.text.as_bytes();
        let mut at = self.at;
        // A stack of bits below a leading 1. Each open container has one: 1 for an object, 0 for an array.
        let mut open = 1u64;
        loop {
            at = after_white_space(text, at);
            // False if this step only opens a container.
            let mut is_complete = true;
            at = match *text.get(at)? {
                b'"' => string_end(self, at)?,
                bracket @ (b'{' | b'[') => {
                    let inside = after_white_space(text, at + 1);
                    // In ASCII, each closing bracket comes two after its opening one.
                    is_complete = *text.get(inside)? == bracket + 2;
                    if !is_complete {
                        open = open.checked_mul(2)? | u64::from(bracket == b'{');
                    }
                    inside + usize::from(is_complete)
                }
                b't' => text[at..].starts_with(b"true").then_some(at + 4)?,
                b'f' => text[at..].starts_with(b"false").then_some(at + 5)?,
                b'n' => text[at..].starts_with(b"null").then_some(at + 4)?,
                _ => self.moved_to(at).number_end()?,
            };
            // After a complete value, close containers until a comma announces another item.
            while is_complete {
                if open == 1 {
                    return Some(at);
                }
                at = after_white_space(text, at) + 1;
                match (*text.get(at - 1)?, open & 1) {
                    (b',', _) => is_complete = false,
                    (b']', 0) | (b'}', 1) => open /= 2,
                    _ => return None,
                }
            }
            if open & 1 == 1 {
                at = after_white_space(text, at);
                let (_, value_at) = key_at(text, at)?;
                if is_suspect(text[at + 1]) {
                    return None;
                }
                at = value_at;
            }
        }
    }
}

/// If a key without escapes is at `at`, returns the offset of its closing quote and an offset after its colon.
#[inline(always)]
fn key_at(text: &[u8], at: usize) -> Option<(usize, usize)> {
    if *text.get(at)? != b'"' {
        return None;
    }
    let end = next_special(text, at + 1);
    match text.get(end..)? {
        [b'"', b':', b' ', ..] | [b'"', b' ', b':', ..] => Some((end, end + 3)),
        [b'"', b':', ..] => Some((end, end + 2)),
        _ => None,
    }
}

/// The offset after the string that opens at `start`, if the string is valid.
#[inline(always)]
fn string_end(cursor: Cursor<'_>, start: usize) -> Option<usize> {
    let text = cursor.text.as_bytes();
    let mut at = start + 1;
    loop {
        at = next_special(text, at);
        at = match text.get(at..)? {
            [b'"', ..] => return Some(at + 1),
            [b'\\', ..] => cursor.moved_to(at).escape_end()?,
            _ => return None,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::super::events::Events;
    use super::*;

    fn end_by_events(text: &str) -> Option<usize> {
        let mut events = Events::new(Cursor::new(text));
        while events.next().ok()?.is_some() {}
        Some(events.cursor.at)
    }

    #[test]
    fn it_accepts_nothing_that_the_events_refuse() {
        let sample = "{\"a\": [1.5e-3,-0,true, {},[ ]],\n \"b\":{\"c\":null,\"d\":\"\\n\\ud83d\\ude00\"},\"e\":false}";
        assert_eq!(Cursor::new(sample).end_of_ordinary_value(|_| false), Some(sample.len()));
        assert_eq!(Cursor::new(sample).end_of_ordinary_value(|first| first == b'd'), None);
        for position in 0..sample.len() {
            for replacement in (0..128).map(|byte| char::from(byte).to_string()).chain([String::new()]) {
                let text = [&sample[..position], &replacement, &sample[position + 1..]].concat();
                let end = Cursor::new(&text).end_of_ordinary_value(|_| false);
                assert!(end.is_none() || end == end_by_events(&text), "{text}");
            }
        }
    }
}
