//! Finds where a container ends by its brackets alone, and remembers enough never to do that twice.

use super::scan::punctuation;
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
        // Each open container, with how many bytes had been in noted ones when it began.
        let (mut open, mut spared) = (Vec::new(), 0);
        let (mut next, mut is_in_string, mut escaped) = (start, false, usize::MAX);
        loop {
            let (from, (mut bits, length)) = (next, punctuation(text.get(next..).filter(|rest| !rest.is_empty())?));
            next += length;
            while bits != 0 {
                let at = from + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                match text[at] {
                    _ if at == escaped => {}
                    b'"' => is_in_string = !is_in_string,
                    b'\\' => escaped = at + 1,
                    _ if is_in_string => {}
                    b'{' | b'['
                        if at < self.frontier
                            && let Some(&end) = self.noted.get(&at) =>
                    {
                        if open.is_empty() {
                            return Some(end);
                        }
                        (next, bits, spared) = (end, 0, spared + end - at);
                    }
                    b'{' | b'[' => open.push((at, spared)),
                    _ => {
                        let ((start, before), end) = (open.pop()?, at + 1);
                        if end - start > spared - before + WORTH_NOTING {
                            self.noted.insert(start, end);
                            (self.frontier, spared) = (self.frontier.max(start + 1), before + end - start);
                        }
                        if open.is_empty() {
                            return Some(end);
                        }
                    }
                }
            }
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
