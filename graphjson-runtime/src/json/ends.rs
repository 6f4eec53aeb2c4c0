//! Finds where an array or object ends, by its brackets alone.
//!
//! The reader sometimes needs the end of a container before it reads the content. If it asks at every level of a deep
//! nest, scanning each time takes quadratic time. Caching the end of every container would fix that, but would take
//! more memory than the text. So only the containers that are expensive to scan again are cached, and a scan jumps over
//! those.
//!
//! Take 1,000 `[` followed by 1,000 `]`. The first scan reads it all. The innermost 128 arrays have at most 256 bytes
//! and are not cached. The 129th has 258 bytes and is cached. The 130th then costs only 2 bytes, since a scan jumps
//! over the 129th, and the next to be cached is the 258th. In all, 7 of the 1,000 are cached.
//!
//! # Invariants
//!
//! - Once a container has been scanned, finding its end again, or the end of any container inside it, looks at no more
//!   than [`WORTH_CACHING`] bytes outside cached containers.
//! - Each cached container has more than that many bytes of its own, which bounds the size of the cache.
//! - One `Ends` is used with one text.

use super::scan::punctuation;
use crate::hash::HashMap;

/// A container is cached when finding its end again would mean looking at more bytes than this.
const WORTH_CACHING: usize = 256;

#[derive(Default)]
pub(crate) struct Ends {
    /// From the offset of an opening bracket to the offset after its closing bracket.
    cached: HashMap<usize, usize>,
    /// No cached container starts at or after this offset, so a scan of new text needs no lookups.
    frontier: usize,
}

impl Ends {
    /// The offset after the container that opens at `start`, or `None` if it is not closed. The content is not checked,
    /// so the answer means nothing for text that is not JSON.
    pub(crate) fn of(&mut self, text: &[u8], start: usize) -> Option<usize> {
        // How many of the bytes since `start` are inside cached containers.
        let mut covered = 0;
        // The offset of each open container, and what `covered` was when it opened.
        let mut open = Vec::new();
        let mut next = start;
        let mut is_in_string = false;
        // The offset of the byte after the latest backslash.
        let mut escaped = usize::MAX;
        loop {
            if next >= text.len() {
                return None;
            }
            let from = next;
            let (mut bits, length) = punctuation(&text[from..]);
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
                            && let Some(&end) = self.cached.get(&at) =>
                    {
                        if open.is_empty() {
                            return Some(end);
                        }
                        // Jump over the container, and drop the rest of this block.
                        next = end;
                        bits = 0;
                        covered += end - at;
                    }
                    b'{' | b'[' => open.push((at, covered)),
                    _ => {
                        let (opened_at, covered_before) = open.pop()?;
                        let end = at + 1;
                        let size = end - opened_at;
                        let covered_inside = covered - covered_before;
                        debug_assert!(covered_inside < size);
                        if size > covered_inside + WORTH_CACHING {
                            self.cached.insert(opened_at, end);
                            self.frontier = self.frontier.max(opened_at + 1);
                            covered = covered_before + size;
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
    fn every_level_of_a_deep_nest_is_found_and_few_are_cached() {
        let levels = 5000;
        let opening = r#"{"]\"\\":["#;
        let text = opening.repeat(levels) + &"]}".repeat(levels);
        let mut ends = Ends::default();
        for level in 0..levels {
            assert_eq!(ends.of(text.as_bytes(), level * opening.len()), Some(text.len() - 2 * level));
        }
        assert!(ends.cached.len() <= text.len() / WORTH_CACHING);
        assert_eq!(Ends::default().of(&text.as_bytes()[..text.len() - 1], 0), None);
    }
}
