//! Finds where a container ends by its brackets alone, and remembers enough never to do that twice.

use super::scan::next_special;
use crate::hash::HashMap;

/// A container is noted when finding its end again would mean looking at more bytes than this.
const WORTH_NOTING: usize = 256;

#[derive(Default)]
pub(crate) struct Ends {
    noted: HashMap<usize, usize>,
    /// Nothing at or beyond this offset is noted.
    frontier: usize,
}

impl Ends {
    /// The end of the container whose bracket is at `start`, or `None` if it is not closed. What is
    /// inside is not checked, so the answer means nothing for text that is not JSON.
    pub(crate) fn of(&mut self, text: &[u8], start: usize) -> Option<usize> {
        // Each open container, with the value that `looked_at` had when it began.
        let (mut open, mut looked_at, mut at) = (Vec::new(), 0, start);
        loop {
            let from = at;
            at += text.get(at..)?.iter().position(|&byte| matches!(byte | 0x20, b'{' | b'}') || byte == b'"')?;
            let byte = text[at];
            at = if byte == b'"' { string_end(text, at + 1)? } else { at + 1 };
            looked_at += at - from;
            match byte | 0x20 {
                b'{' if at <= self.frontier
                    && let Some(&end) = self.noted.get(&(at - 1)) =>
                {
                    at = end
                }
                b'{' => open.push((at - 1, looked_at)),
                b'}' => {
                    let (start, before) = open.pop()?;
                    if looked_at - before > WORTH_NOTING {
                        self.noted.insert(start, at);
                        (self.frontier, looked_at) = (self.frontier.max(start + 1), before);
                    }
                }
                _ => {}
            }
            if open.is_empty() {
                return Some(at);
            }
        }
    }
}

#[inline]
fn string_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = next_special(text, at);
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_of_a_deep_nest_is_found_and_few_are_noted() {
        let (levels, opening) = (5000, r#"{"]\"\\":["#);
        let text = opening.repeat(levels) + &"]}".repeat(levels);
        let mut ends = Ends::default();
        for level in 0..levels {
            assert_eq!(ends.of(text.as_bytes(), level * opening.len()), Some(text.len() - 2 * level));
        }
        assert!(ends.noted.len() <= text.len() / WORTH_NOTING);
        assert_eq!(Ends::default().of(&text.as_bytes()[..text.len() - 1], 0), None);
    }
}
