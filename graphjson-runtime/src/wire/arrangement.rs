//! Decides whether a top-level array is a root with its table, or just an array.
//!
//! It has a table if the entries with ids all come last, and the entries before them refer to one of those. The full
//! index and the import of a `Document` both use this rule.

use super::id::Id;
use super::settings::Layout;
use crate::describe::Form;
use crate::hash::HashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arrangement {
    /// The whole document is the root.
    Whole,
    /// The root is an array of the first `count` entries.
    Elements { count: usize },
    /// The root is the first entry, and the table follows.
    FirstEntry,
}

/// Collects what the rule needs, while the entries of a top-level array are parsed.
#[derive(Default)]
pub(crate) struct TopLevel<'a> {
    entries: usize,
    /// How many entries come before the first with an id.
    leading: usize,
    /// An entry without an id follows one with.
    mixed: bool,
    /// The first entry has an id, and `@items` or `@value`.
    first_wraps: bool,
    /// The references in the current entry.
    current: Vec<Id<'a>>,
    /// The references in what would be the root.
    from_root: HashSet<Id<'a>>,
    /// What would be the root refers to an entry of what would be the table.
    linked: bool,
    /// The id of the first entry of what would be the table.
    first_of_table: Option<Id<'a>>,
}

impl<'a> TopLevel<'a> {
    /// Notes a reference anywhere in the current entry.
    #[inline]
    pub(crate) fn reference(&mut self, id: Id<'a>) {
        if self.entries == self.leading {
            self.current.push(id);
        }
    }

    /// Ends an entry. It `wraps` if it has `@items` or `@value`.
    pub(crate) fn entry(&mut self, id: Option<&Id<'a>>, wraps: bool) {
        let in_root = self.entries == 0 || (id.is_none() && self.entries == self.leading);
        match id {
            None if in_root => self.leading += 1,
            None => self.mixed = true,
            Some(_) if in_root => self.first_wraps = wraps,
            Some(id) => {
                self.linked = self.linked || self.from_root.contains(id);
                self.first_of_table.get_or_insert_with(|| id.clone());
            }
        }
        if in_root {
            self.from_root.extend(self.current.drain(..));
        } else {
            self.current.clear();
        }
        self.entries += 1;
    }

    pub(crate) fn first_of_table(&self) -> Option<&Id<'a>> {
        self.first_of_table.as_ref()
    }

    /// `is_linked` says that the root refers to the table by a bare id, which only the Rust types can recognise.
    pub(crate) fn arrangement(&self, root: Form, layout: Option<Layout>, is_linked: bool) -> Arrangement {
        let has_table = match layout {
            Some(Layout::DepthFirst) => false,
            Some(Layout::BreadthFirst) => !self.mixed && self.leading < self.entries,
            None => !self.mixed && (self.linked || is_linked),
        };
        let first_may_be_root = match root {
            Form::Sequence => false,
            Form::PointerToSequence => self.first_wraps,
            _ => true,
        };
        match self.leading {
            _ if !has_table => Arrangement::Whole,
            0 if first_may_be_root || (layout.is_some() && self.first_wraps) => Arrangement::FirstEntry,
            0 => Arrangement::Whole,
            count => Arrangement::Elements { count },
        }
    }
}
