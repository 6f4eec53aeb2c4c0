//! The untagged values that the reader might take for something else.
//!
//! Only the whole text can tell, since what fits depends on what pointers lead to. So it is written once more, with
//! the number of each such value spelled in white space before it, where it survives all moving of text.

use crate::describe::Choice;

#[derive(Default)]
pub(super) enum Choices {
    #[default]
    Unproven,
    Noting(Vec<Choice>),
    Proven,
}

pub(super) fn mark(number: usize) -> String {
    format!("{number:b}\n").replace('0', " ").replace('1', "\t")
}

/// The offset after each mark in a compact text, and its number.
pub(super) fn marks(text: &str) -> impl Iterator<Item = (usize, usize)> {
    text.match_indices('\n').map(|(end, _)| {
        let bits = text[..end].bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t'));
        (end + 1, bits.zip(0..).map(|(byte, place)| usize::from(byte == b'\t') << place).sum())
    })
}
