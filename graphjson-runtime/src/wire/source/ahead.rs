//! Reads the entries of a table ahead of their turn, without an index.
//!
//! Whether the text is JSON, and its ids unique, is settled as ever: in the end, each part of it has been read or
//! else all of it is indexed.

use super::occurrence::Occurrence;

use super::parts::NOWHERE;
use super::parts::Site;
use super::state::Source;
use crate::describe::Description;
use crate::error::Result;
use crate::graph::Key;
use crate::wire::arrangement::Arrangement;

impl Source<'_> {
    /// The offset of the object of `key`, if a search for it can do in place of the index.
    pub(crate) fn scan_ahead(&mut self, key: Key) -> Option<usize> {
        let may_have_table = self.top.arrangement != Arrangement::Whole || self.top.array_at != NOWHERE;
        if self.objects.has_full_index() || !self.standard || !self.settings.rules.native || !may_have_table {
            return None;
        }
        self.objects.scan_for(key, self.scanner.position())
    }

    /// Like [`Self::find`], for an object that is read at once. [`Self::return_to`] has to follow.
    pub(crate) fn go_to(&mut self, key: Key, at: usize) -> Result<Site> {
        if let Some(start) = self.scan_ahead(key) {
            self.resume_at(start);
            if let Occurrence::Definition(_, site) = self.occurrence(Description::OPAQUE)?
                && let Some(forward_scan) = self.objects.forward_scan()
            {
                forward_scan.begin_reading(key);

                return Ok(Site { pointer_depth: 0, ..site });
            }
        }
        self.find(key, at)
    }

    /// Goes on at `resume`, after an object has been read.
    pub(crate) fn return_to(&mut self, resume: usize) {
        if let Some(forward_scan) = self.objects.forward_scan() {
            forward_scan.end_reading(self.scanner.position());
        }
        self.resume_at(resume);
    }

    /// Moves to the rest of the table, past the entries that have been read ahead.
    #[inline]
    pub(super) fn move_to_rest(&mut self) {
        self.scanner.seek(self.top.rest_at);
        let Some(forward_scan) = self.objects.forward_scan().filter(|_| self.top.arrangement != Arrangement::Whole)
        else {
            return;
        };
        let mut entry = self.scanner.cursor();
        while entry.eat(b',')
            && let Some(end) = forward_scan.pass(entry.token_start())
        {
            entry.at = end;
            self.scanner.seek(end);
            self.top.rest_at = end;
            self.top.has_read_entry = true;
        }
    }
}
