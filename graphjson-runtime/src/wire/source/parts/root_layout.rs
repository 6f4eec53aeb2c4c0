//! Whether a top-level array is a plain list, or a root followed by its table, and how far it has been read.
//!
//! A breadth-first document is an array, and so is a depth-first `Vec`. Nothing in the text says which it is:
//!
//! ```text
//! [{"@id":1,"next":{"@ref":2}},{"@id":2}]    the root is the first entry, and the table follows
//! [{"@ref":1},{"@ref":1},{"@id":1}]          the root is the first two elements, and the table follows
//! [{"@id":1},{"@ref":1}]                     the whole array is the root
//! ```
//!
//! The true [`Arrangement`] takes the full index. So the reader guesses from the root's type and the first entry, and
//! checks the guess at the end. A wrong guess restarts the read, with the index.

use super::scanner::NOWHERE;
use crate::describe::Form;
use crate::graph::{ByKey, Key};
use crate::wire::arrangement::Arrangement;
use crate::wire::settings::Layout;

pub(crate) struct RootLayout {
    /// The form of the root's Rust type.
    form: Form,
    arrangement: Arrangement,
    /// The offset of the array, if the root is its first elements and a table may follow them.
    array_at: usize,
    /// The offset of the latest of those elements.
    element_at: usize,
    /// Some element had an id. The elements before a table have none, so no table follows.
    element_had_id: bool,
    /// Where the unread part of the table begins. It is [`NOWHERE`] until the root has been read, and while an entry is
    /// read in its turn.
    rest_at: usize,
    has_read_entry: bool,
    /// The bare ids that were read in what would be the root. The index cannot tell a bare id from a number.
    bare_references: ByKey<bool>,
}

impl RootLayout {
    #[inline]
    pub(crate) fn new(form: Form) -> Self {
        Self {
            form,
            arrangement: Arrangement::Whole,
            array_at: NOWHERE,
            element_at: NOWHERE,
            element_had_id: false,
            rest_at: NOWHERE,
            has_read_entry: false,
            bare_references: ByKey::default(),
        }
    }

    /// Forgets the pass, and keeps the bare ids that it has found.
    pub(crate) fn restart(&mut self) {
        *self = Self { bare_references: std::mem::take(&mut self.bare_references), ..Self::new(self.form) };
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    /// The likely arrangement of a top-level array, or `None` if it takes the full index to tell.
    pub(crate) fn guess(&self, first_has_id: bool, layout: Option<Layout>) -> Option<Arrangement> {
        match self.form {
            _ if !first_has_id => Some(Arrangement::Whole),
            Form::Record | Form::Map | Form::Choice => Some(Arrangement::FirstEntry),
            Form::Sequence if layout.is_none() => Some(Arrangement::Whole),
            _ => None,
        }
    }

    /// Begins the top-level array at `start`.
    pub(crate) fn open(&mut self, start: usize, arrangement: Arrangement) {
        self.arrangement = arrangement;
        if arrangement != Arrangement::FirstEntry {
            self.array_at = start;
        }
    }

    pub(crate) fn arrangement(&self) -> Arrangement {
        self.arrangement
    }

    #[inline]
    pub(crate) fn has_table(&self) -> bool {
        self.arrangement != Arrangement::Whole
    }

    pub(crate) fn may_have_table(&self) -> bool {
        self.has_table() || self.array_at != NOWHERE
    }
}

/// The elements of a root that is an array.
impl RootLayout {
    #[inline]
    pub(crate) fn is_root_array(&self, offset: usize) -> bool {
        offset == self.array_at
    }

    #[inline]
    pub(crate) fn is_root_element(&self, offset: usize) -> bool {
        offset == self.element_at
    }

    #[inline]
    pub(crate) fn begin_element(&mut self, offset: usize) {
        debug_assert!(self.array_at < offset, "an element is inside the root array");
        self.element_at = offset;
    }

    /// Notes that the object at `start` has an id.
    #[inline]
    pub(crate) fn note_id(&mut self, start: usize) {
        self.element_had_id |= self.is_root_element(start);
    }

    #[inline]
    pub(crate) fn element_had_id(&self) -> bool {
        self.element_had_id
    }

    /// Notes that the table begins after `count` elements.
    pub(crate) fn begin_table(&mut self, count: usize) {
        self.arrangement = Arrangement::Elements { count };
    }

    #[inline]
    pub(crate) fn note_bare_reference(&mut self, key: Key) {
        let may_be_in_root =
            (self.array_at != NOWHERE && !self.element_had_id) || self.arrangement == Arrangement::FirstEntry;
        if may_be_in_root {
            *self.bare_references.entry(key) = true;
        }
    }

    pub(crate) fn has_bare_reference_to(&self, key: Key) -> bool {
        self.bare_references.get(key)
    }
}

/// The table.
impl RootLayout {
    #[inline]
    pub(crate) fn rest_offset(&self) -> usize {
        self.rest_at
    }

    /// Notes that the root or the next entry has been read, and ends at `end`.
    #[inline]
    pub(crate) fn continue_at(&mut self, end: usize) {
        self.rest_at = end;
    }

    /// Notes that the next entry is being read. [`Self::continue_at`] has to follow.
    #[inline]
    pub(crate) fn begin_entry(&mut self) {
        debug_assert!(self.has_table());
        self.rest_at = NOWHERE;
        self.has_read_entry = true;
    }

    #[inline]
    pub(crate) fn awaits_end(&self) -> bool {
        self.rest_at == NOWHERE
    }

    pub(crate) fn has_read_entry(&self) -> bool {
        self.has_read_entry
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Series;

    #[test]
    fn the_root_type_settles_most_guesses() {
        let guess = |form, first_has_id, layout| RootLayout::new(form).guess(first_has_id, layout);
        assert_eq!(guess(Form::Record, true, None), Some(Arrangement::FirstEntry));
        assert_eq!(guess(Form::Sequence, true, None), Some(Arrangement::Whole));
        assert_eq!(guess(Form::Unknown, false, None), Some(Arrangement::Whole));
        assert_eq!(guess(Form::Unknown, true, None), None);
        assert_eq!(guess(Form::Sequence, true, Some(Layout::BreadthFirst)), None);
    }

    #[test]
    fn only_an_id_on_an_element_itself_rules_a_table_out() {
        let mut root = RootLayout::new(Form::Sequence);
        root.open(0, Arrangement::Whole);
        root.begin_element(1);
        root.note_id(5);
        assert!(!root.element_had_id());
        root.note_id(1);
        assert!(root.element_had_id());
    }

    #[test]
    fn a_restart_forgets_the_table_and_keeps_the_bare_references() {
        let key = Key::new(Series::Numbered, 1);
        let mut root = RootLayout::new(Form::Sequence);
        root.open(0, Arrangement::Whole);
        root.note_bare_reference(key);
        root.begin_table(2);
        assert!(root.has_table());

        root.restart();
        assert!(!root.may_have_table());
        assert!(root.has_bare_reference_to(key));
    }
}
