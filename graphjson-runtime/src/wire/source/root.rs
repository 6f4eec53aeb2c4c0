//! Reads the top of the document: the root, and the table that may follow it.
//!
//! A table lists its objects in the order in which they are first referred to. The resolver asks for cells in that same
//! order, so the table is usually read from front to back with no index. An immutable object cannot wait for its turn.
//! The forward scan finds such an entry, which is then read ahead, and skipped when its turn comes.
//!
//! Invariant: by the end of [`Source::finish`], either every part of the text has been read, or all of it has been
//! indexed. Both ways validate the JSON and find repeated ids.

use super::occurrence::Occurrence;
use super::parts::Site;
use super::state::Source;
use crate::describe::{Description, Form};
use crate::error::Result;
use crate::graph::Key;
use crate::wire::arrangement::Arrangement;
use crate::wire::settings::Layout;

/// The root.
impl Source<'_> {
    /// Moves to the root.
    pub(crate) fn open_root(&mut self) -> Result<()> {
        self.scanner.seek(0);
        let start = self.offset();
        let layout = self.settings.layout;
        if self.scanner.byte() != b'[' || layout == Some(Layout::DepthFirst) {
            return Ok(());
        }

        let mut first = self.scanner.cursor_at(start + 1);
        let first_has_id = first.peek() == b'{' && self.head(first.at)?.id.is_some();
        let arrangement = match self.root.guess(first_has_id, layout) {
            Some(guess) if !self.objects.has_full_index() => guess,
            _ => self.true_arrangement()?,
        };
        self.root.open(start, arrangement);
        if arrangement == Arrangement::FirstEntry {
            self.scanner.seek(first.at);
        }
        Ok(())
    }

    /// The arrangement of the top-level array, as the full index shows it.
    pub(super) fn true_arrangement(&mut self) -> Result<Arrangement> {
        let form = self.root.form();
        let first_of_table = self.index()?.top_level().first_of_table().cloned();
        // A struct or a map is no array, so for such a root an array can only be the root with its table.
        let has_bare_link = self.has_bare_references()
            && first_of_table.is_some_and(|id| {
                matches!(form, Form::Record | Form::Map) || self.root.has_bare_reference_to(self.objects.key_of(&id))
            });
        let layout = self.settings.layout;
        Ok(self.index()?.top_level().arrangement(form, layout, has_bare_link))
    }

    /// Moves to the root array's next element, after `count` of them. Returns false at the end of the array, and where
    /// the table begins.
    ///
    /// `is_awaited` tells which objects have been referred to and not yet read. It is `None` if there are none.
    #[inline]
    pub(crate) fn next_root_element(&mut self, count: usize, is_awaited: Option<impl Fn(Key) -> bool>) -> Result<bool> {
        let before = self.scanner.position();
        if !self.scanner.next_element(count == 0)? {
            return Ok(false);
        }
        self.root.begin_element(self.scanner.token_start());
        if !self.table_begins(count, is_awaited)? {
            return Ok(true);
        }
        self.root.begin_table(count);
        self.scanner.seek(before);
        Ok(false)
    }

    /// Whether the element at the cursor is the first entry of the table.
    #[inline]
    fn table_begins(&mut self, count: usize, is_awaited: Option<impl Fn(Key) -> bool>) -> Result<bool> {
        if self.objects.has_full_index() {
            return Ok(self.true_arrangement()? == Arrangement::Elements { count });
        }
        if self.root.element_had_id() {
            return Ok(false);
        }
        let start = self.scanner.position();
        if self.objects.forward_scan().is_some_and(|scan| scan.end_of(start).is_some()) {
            return Ok(true);
        }

        let is_breadth_first = self.settings.layout == Some(Layout::BreadthFirst);
        let may_be_entry = is_awaited.is_some() || is_breadth_first;
        if !may_be_entry || self.scanner.byte() != b'{' || self.at_compact_reference() {
            return Ok(false);
        }
        match self.key_at_offset(start)? {
            Some(key) if is_breadth_first || is_awaited.is_some_and(|is_awaited| is_awaited(key)) => Ok(true),
            Some(_) => Ok(self.true_arrangement()? == Arrangement::Elements { count }),
            None => Ok(false),
        }
    }

    /// Notes that the root has been read.
    pub(crate) fn close_root(&mut self) {
        self.root.continue_at(self.scanner.position());
        self.pointer_stack.enter_table();
    }

    /// Checks the rest of the text, and the guess about its arrangement.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.move_to_unread_entries();
        let has_read_everything = !self.objects.has_full_index()
            && self.objects.forward_scan().is_none_or(|scan| scan.is_passed())
            && (!self.root.has_table() || (self.root.has_read_entry() && self.scanner.eat(b']')));
        if has_read_everything {
            return self.scanner.cursor().finish();
        }
        if self.true_arrangement()? == self.root.arrangement() { Ok(()) } else { Err(self.abandon_pass()) }
    }
}

/// The entries of the table.
impl Source<'_> {
    /// Finds the definition of an object that references have been waiting for. [`Self::close_awaited`] has to follow.
    pub(crate) fn find_awaited(&mut self, key: Key) -> Result<Site> {
        self.move_to_unread_entries();
        let has_next_entry = !self.objects.has_full_index() && self.root.has_table() && self.scanner.eat(b',');
        if has_next_entry {
            // An entry that was read ahead has referred to other objects out of their order.
            if self.objects.forward_scan().is_some() && self.scan_ahead(key).is_some_and(|start| start > self.offset())
            {
                return self.jump_to(key, self.root.rest_offset());
            }
            if let Occurrence::Definition(Some(next), site) = self.occurrence(Description::OPAQUE)?
                && next == key
            {
                self.root.begin_entry();
                return Ok(site);
            }
        }
        self.find(key, self.root.rest_offset())
    }

    /// Notes that the object from [`Self::find_awaited`] has been read.
    pub(crate) fn close_awaited(&mut self) {
        if self.root.awaits_end() {
            self.root.continue_at(self.scanner.position());
        } else if self.objects.is_reading_ahead() {
            self.jump_back(self.root.rest_offset());
        }
    }

    /// Moves to the rest of the table, past the entries that have been read ahead.
    #[inline]
    fn move_to_unread_entries(&mut self) {
        self.scanner.seek(self.root.rest_offset());
        if !self.root.has_table() {
            return;
        }
        let Some(scan) = self.objects.forward_scan() else { return };
        let mut next = self.scanner.cursor();
        while next.eat(b',')
            && let Some(end) = scan.pass(next.token_start())
        {
            next.at = end;
            self.scanner.seek(end);
            self.root.begin_entry();
            self.root.continue_at(end);
        }
    }

    /// The offset of the definition of `key`, if the forward scan applies to this text and finds it.
    pub(crate) fn scan_ahead(&mut self, key: Key) -> Option<usize> {
        let applies = !self.objects.has_full_index()
            && self.envelopes.is_standard()
            && self.settings.rules.native
            && self.root.may_have_table();
        if applies { self.objects.scan_for(key, self.scanner.position()) } else { None }
    }

    /// Like [`Self::find`], for an object that is read at once. [`Self::jump_back`] has to follow.
    pub(crate) fn jump_to(&mut self, key: Key, at: usize) -> Result<Site> {
        if let Some(start) = self.scan_ahead(key) {
            self.resume_at(start);
            if let Occurrence::Definition(_, site) = self.occurrence(Description::OPAQUE)?
                && let Some(scan) = self.objects.forward_scan()
            {
                scan.begin_reading(key);
                return Ok(site.in_table());
            }
        }
        self.find(key, at)
    }

    /// Goes on at the offset `resume`, after the object from [`Self::jump_to`] has been read.
    pub(crate) fn jump_back(&mut self, resume: usize) {
        if let Some(scan) = self.objects.forward_scan() {
            scan.end_reading(self.scanner.position());
        }
        self.resume_at(resume);
    }
}
