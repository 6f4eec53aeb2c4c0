//! The values that the reader might take for another variant or type, and their offsets in the text.
//!
//! Only the finished text can tell how such a value reads back, because that depends on what its pointers lead to.
//! Deferred writes move text about, so an offset cannot be noted at once. Instead a mark with the value's number goes
//! into the text, and the marks are taken out at the end.

use crate::describe::{Ambiguity, Location};

/// JSON allows this character nowhere, not even inside a string.
const DELIMITER: char = '\u{1}';

#[derive(Default)]
pub(super) struct Ambiguities(Vec<Option<Ambiguity>>);

impl Ambiguities {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the ambiguity's number, and the mark to write before its value.
    pub(super) fn add(&mut self, ambiguity: Ambiguity) -> (usize, String) {
        let number = self.0.len();
        self.0.push(Some(ambiguity));
        (number, format!("{DELIMITER}{number}{DELIMITER}"))
    }

    pub(super) fn set_location(&mut self, number: usize, location: Location) {
        if let Some(ambiguity) = &mut self.0[number] {
            ambiguity.location = location;
        }
    }

    /// Takes the marks out of `text`. Returns the ambiguities that they stood for, in order, each with its offset.
    pub(super) fn take_from(&mut self, text: &mut String) -> Vec<(usize, Ambiguity)> {
        let mut clean = String::with_capacity(text.len());
        let mut ambiguities = Vec::new();
        for (position, piece) in text.split(DELIMITER).enumerate() {
            if position % 2 == 0 {
                clean.push_str(piece);
            } else if let Some(ambiguity) = piece.parse().ok().and_then(|number: usize| self.0.get_mut(number)?.take())
            {
                ambiguities.push((clean.len(), ambiguity));
            }
        }
        *text = clean;
        ambiguities
    }
}
