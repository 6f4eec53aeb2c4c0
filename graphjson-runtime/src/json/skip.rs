//! Passes over a value that nobody wants, as fast as its syntax can be checked.
//!
//! It takes only what is ordinary. For the rest, and for every error, there is [`Events`](super::Events).

use super::cursor::Cursor;
use super::scan::{after_white_space, next_special};

impl<'a> Cursor<'a> {
    /// The end of the members from the cursor on that are ordinary and unwanted, if there are any. `is_unwanted` is shown
    /// each key, and the offset after its colon.
    #[inline]
    pub(crate) fn end_of_unwanted_members(
        self,
        mut is_unwanted: impl FnMut(&'a str, usize) -> bool,
        is_suspect: impl Fn(u8) -> bool,
    ) -> Option<usize> {
        let (text, mut at, mut passed) = (self.text.as_bytes(), self.at, None);
        while let Some((key_end, value_at)) = key_at(text, at)
            && is_unwanted(&self.text[at + 1..key_end], value_at)
            && let Some(end) = self.moved_to(value_at).end_of_ordinary_value(&is_suspect)
        {
            passed = Some(end);
            if text.get(end) != Some(&b',') {
                break;
            }
            at = after_white_space(text, end + 1);
        }
        passed
    }

    /// The end of the next value, if it is JSON, nests less than 64 deep, and has no key with an escape or whose
    /// first byte `is_suspect`.
    #[inline(always)]
    pub(crate) fn end_of_ordinary_value(self, is_suspect: impl Fn(u8) -> bool) -> Option<usize> {
        let (text, mut at) = (self.text.as_bytes(), self.at);
        // Below a leading 1, a bit for each open container, which is set for an object.
        let mut open = 1u64;
        loop {
            at = after_white_space(text, at);
            let mut is_whole = true;
            at = match *text.get(at)? {
                b'"' => string_end(self, at)?,
                bracket @ (b'{' | b'[') => {
                    let inside = after_white_space(text, at + 1);
                    // In ASCII, each closing bracket comes two after its opening one.
                    is_whole = *text.get(inside)? == bracket + 2;
                    if !is_whole {
                        open = open.checked_mul(2)? | u64::from(bracket == b'{');
                    }
                    inside + usize::from(is_whole)
                }
                b't' => text[at..].starts_with(b"true").then_some(at + 4)?,
                b'f' => text[at..].starts_with(b"false").then_some(at + 5)?,
                b'n' => text[at..].starts_with(b"null").then_some(at + 4)?,
                _ => self.moved_to(at).number_end()?,
            };
            while is_whole {
                if open == 1 {
                    return Some(at);
                }
                at = after_white_space(text, at) + 1;
                match (*text.get(at - 1)?, open & 1) {
                    (b',', _) => is_whole = false,
                    (b']', 0) | (b'}', 1) => open /= 2,
                    _ => return None,
                }
            }
            if open & 1 == 1 {
                at = after_white_space(text, at);
                at = key_at(text, at).filter(|_| !is_suspect(text[at + 1]))?.1;
            }
        }
    }
}

/// The offsets of the closing quote and after the colon, if a key without escapes is at `at`.
#[inline(always)]
fn key_at(text: &[u8], at: usize) -> Option<(usize, usize)> {
    let end = (*text.get(at)? == b'"').then(|| next_special(text, at + 1))?;
    match text.get(end..)? {
        [b'"', b':', b' ', ..] | [b'"', b' ', b':', ..] => Some((end, end + 3)),
        [b'"', b':', ..] => Some((end, end + 2)),
        _ => None,
    }
}

#[inline(always)]
fn string_end(cursor: Cursor<'_>, start: usize) -> Option<usize> {
    let (text, mut at) = (cursor.text.as_bytes(), start + 1);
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
