//! The top of the document: the root, and the table that may follow it.

use super::occurrence::Occurrence;
use super::parts::NOWHERE;
use super::parts::Site;
use super::state::Source;
use crate::describe::{Description, Form};
use crate::error::Result;
use crate::graph::Key;
use crate::wire::ancestors::Level;
use crate::wire::arrangement::Arrangement;
use crate::wire::settings::Layout;

impl Source<'_> {
    /// Moves to the root.
    pub(crate) fn open_root(&mut self) -> Result<()> {
        self.scanner.seek(0);
        let (start, form, layout) = (self.offset(), self.top.form, self.settings.layout);
        if self.scanner.byte() != b'[' || layout == Some(Layout::DepthFirst) {
            return Ok(());
        }
        let mut first = self.scanner.cursor_at(start + 1);
        let first_has_id = first.peek() == b'{' && self.head(first.at)?.id.is_some();
        self.top.arrangement = match form {
            _ if self.objects.has_full_index() => self.true_arrangement()?,
            Form::Record | Form::Map | Form::Choice if first_has_id => Arrangement::FirstEntry,
            _ if first_has_id && (form != Form::Sequence || layout.is_some()) => self.true_arrangement()?,
            _ => Arrangement::Whole,
        };
        match self.top.arrangement {
            Arrangement::FirstEntry => self.scanner.seek(first.at),
            _ => self.top.array_at = start,
        }
        Ok(())
    }

    /// Moves to the root array's next element, after `count` of them, unless the table begins there.
    /// `awaited` tells which objects have been referred to ahead of their text, if any have.
    #[inline]
    pub(crate) fn next_root_element(&mut self, count: usize, awaited: Option<impl Fn(Key) -> bool>) -> Result<bool> {
        let before = self.scanner.cursor();
        if !self.scanner.next_element(count == 0)? {
            return Ok(false);
        }
        self.top.element_at = self.scanner.token_start();
        let is_told = self.settings.layout == Some(Layout::BreadthFirst);
        let table_begins = match awaited {
            _ if self.objects.has_full_index() => self.true_arrangement()? == Arrangement::Elements { count },
            _ if self.top.element_had_id => false,
            _ if self
                .objects
                .forward_scan()
                .is_some_and(|forward_scan| forward_scan.end_of(self.scanner.position()).is_some()) =>
            {
                true
            }
            None if !is_told => false,
            awaited => match self.id_of_entry()? {
                Some(key) if is_told || awaited.is_some_and(|is_awaited| is_awaited(key)) => true,
                Some(_) => self.true_arrangement()? == Arrangement::Elements { count },
                None => false,
            },
        };
        if table_begins {
            self.top.arrangement = Arrangement::Elements { count };
            self.scanner.seek(before.at);
        }
        Ok(!table_begins)
    }

    fn id_of_entry(&mut self) -> Result<Option<Key>> {
        if self.scanner.byte() != b'{' || self.at_compact_reference() {
            return Ok(None);
        }
        self.key_at_offset(self.scanner.position())
    }

    /// Notes that the root has been read.
    pub(crate) fn close_root(&mut self) {
        (self.top.rest_at, self.surroundings.enclosing) = (self.scanner.position(), Level::UNKNOWN);
    }

    /// Where the object of `key` stands. A table lists its objects in the order in which they are
    /// first referred to, so asking in that order needs no index.
    pub(crate) fn find_awaited(&mut self, key: Key) -> Result<Site> {
        self.move_to_rest();
        let may_be_next =
            !self.objects.has_full_index() && self.top.arrangement != Arrangement::Whole && self.scanner.eat(b',');
        // What was read ahead has referred to objects out of their order.
        if may_be_next
            && self.objects.forward_scan().is_some()
            && self.scan_ahead(key).is_some_and(|start| start > self.offset())
        {
            return self.go_to(key, self.top.rest_at);
        }
        if may_be_next
            && let Occurrence::Definition(Some(next), site) = self.occurrence(Description::OPAQUE)?
            && next == key
        {
            (self.top.rest_at, self.top.has_read_entry) = (NOWHERE, true);
            return Ok(site);
        }
        self.find(key, self.top.rest_at)
    }

    /// Notes that the object last found has been read.
    pub(crate) fn close_awaited(&mut self) {
        if self.top.rest_at == NOWHERE {
            self.top.rest_at = self.scanner.position();
        } else if self.objects.is_reading_ahead() {
            self.return_to(self.top.rest_at);
        }
    }

    /// Checks the rest of the text, and any bet on how it is arranged.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.move_to_rest();
        let has_table = self.top.arrangement != Arrangement::Whole;
        if !self.objects.has_full_index()
            && self.objects.forward_scan().is_none_or(|forward_scan| forward_scan.is_passed())
            && (!has_table || self.top.has_read_entry && self.scanner.eat(b']'))
        {
            return self.scanner.cursor().finish();
        }
        if self.true_arrangement()? == self.top.arrangement { Ok(()) } else { Err(self.abandon_pass()) }
    }
}
