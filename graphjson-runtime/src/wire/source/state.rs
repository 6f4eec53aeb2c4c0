//! `Source`, and the steps that involve several of its parts.

use super::parts::{
    Entry, Envelopes, FullIndex, Leftovers, ObjectIndex, Parents, PointerStack, RootLayout, Scanner, StackMark,
};
use crate::describe::Form;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Key;
use crate::wire::dialect::ejson::Escaped;
use crate::wire::dialect::jackson::{ScopedIds, WrapperNames};
use crate::wire::dialect::{Leniency, Marker, ReferenceStyle};
use crate::wire::id::Id;
use crate::wire::settings::Settings;

/// Reads one text. Each field is a part with private state.
pub(crate) struct Source<'a> {
    pub(super) scanner: Scanner<'a>,
    pub(super) settings: &'a Settings,
    pub(super) objects: ObjectIndex<'a>,
    /// An assumption was wrong, so this pass has misread the text.
    needs_restart: bool,
    pub(super) envelopes: Envelopes<'a>,
    pub(super) pointer_stack: PointerStack,
    pub(super) leftovers: Leftovers<'a>,

    pub(super) root: RootLayout,
    pub(super) parents: Parents,
    // Only `peers` uses these.
    pub(super) scoped_ids: ScopedIds<'a>,
    pub(super) wrapper_names: WrapperNames<'a>,
    pub(super) escaped: Escaped,
}

/// A place to read a value from again.
pub(crate) struct Bookmark {
    at: usize,
    pointer_stack: StackMark,
    key_at: usize,
    leftovers: Option<Leftovers<'static>>,
}

impl Bookmark {
    /// The offset and the copy number, which together tell this place from every other.
    pub(crate) fn identity(&self) -> (usize, u32) {
        (self.at, self.pointer_stack.copy_number())
    }

    /// Whether a pointer has taken the markers of the object at this place.
    pub(crate) fn is_claimed(&self) -> bool {
        self.pointer_stack.is_claimed(self.at)
    }
}

impl<'a> Source<'a> {
    /// `root` is the form of the type that the whole text is read as.
    #[inline]
    pub(crate) fn new(text: &'a str, settings: &'a Settings, root: Form) -> Self {
        Self {
            scanner: Scanner::new(text),
            settings,
            objects: ObjectIndex::new(text),

            parents: Parents::default(),
            scoped_ids: ScopedIds::new(),
            wrapper_names: WrapperNames::default(),
            escaped: Escaped::default(),

            needs_restart: false,

            envelopes: Envelopes::new(settings),
            pointer_stack: PointerStack::new(),

            leftovers: Leftovers::default(),

            root: RootLayout::new(root),
        }
    }

    /// Goes back to the start for another pass, which has the full index and so assumes nothing. With
    /// `are_copies_counted`, an earlier pass has counted the copies against `max_copied_bytes`.
    pub(crate) fn rewind(&mut self, are_copies_counted: bool) -> Result<()> {
        self.build_index()?;
        self.parents.restart();
        // Without the index, a bare id may have been matched with the wrong object.
        if self.needs_restart {
            self.scoped_ids.forget_objects();
        }
        self.scanner.seek(0);
        self.needs_restart = false;

        self.leftovers = Leftovers::default();
        self.root.restart();
        self.pointer_stack.restart(are_copies_counted);
        Ok(())
    }

    /// Whether the pass has misread the text, so that its result means nothing.
    pub(crate) fn needs_restart(&self) -> bool {
        self.needs_restart
    }

    /// Asks for a restart, and returns the error that unwinds the pass.
    #[cold]
    pub(super) fn abandon_pass(&mut self) -> Error {
        self.needs_restart = true;
        Error::abandoned()
    }

    fn build_index(&mut self) -> Result<&FullIndex<'a>> {
        let index = self.objects.build_full_index(self.settings)?;
        self.scanner.mark_all_validated();
        Ok(index)
    }

    /// The full index, built at the first need. Fails, to restart the read, if the index shows that the text breaks an
    /// assumption.
    #[inline]
    pub(super) fn index(&mut self) -> Result<&FullIndex<'a>> {
        if !self.objects.has_full_index() && self.build_index()?.breaks_assumptions() {
            return Err(self.abandon_pass());
        }
        Ok(self.objects.full_index().expect("it has just been built"))
    }

    /// The object that the reference at offset `at` names.
    pub(super) fn referent(&mut self, key: Key, at: usize) -> Result<Entry> {
        self.index()?;
        self.objects.locate(key, at, |start| self.scanner.end_of_container(start))
    }

    /// Notes that the object at `start` has the id of `key`.
    #[inline]
    pub(super) fn define(&mut self, key: Key, start: usize) -> Result<()> {
        self.root.note_id(start);
        if self.external(key).is_some() {
            let message = "an external has this object's id for its name; rename one of them";
            return Err(Error::at(ErrorKind::DuplicateId, start, message));
        }
        if self.objects.define(key) {
            self.index()?;
        }
        self.objects.check_unique(key)
    }

    /// The number of the external that has the id of `key`.
    #[inline]
    pub(crate) fn external(&self, key: Key) -> Option<usize> {
        self.settings.externals.as_ref().and_then(|_| self.settings.external(&self.objects.keys().id(key)?))
    }

    /// Whether `id` is text that nothing refers to. We write only numbers as ids, so a map may take such an `@id` for
    /// an entry.
    pub(super) fn is_unreferenced_name(&mut self, id: &Id<'a>) -> Result<bool> {
        Ok(id.is_name() && self.settings.rules.native && !self.is_referred(id)?)
    }

    pub(super) fn is_referred(&mut self, id: &Id<'a>) -> Result<bool> {
        let key = self.objects.key_of(id);
        Ok(self.index()?.is_referred(key))
    }

    #[inline]
    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    #[inline]
    pub(crate) fn parents(&mut self) -> &mut Parents {
        &mut self.parents
    }

    #[inline]
    pub(crate) fn lenient(&self) -> &'a Leniency {
        self.settings.lenient
    }

    /// Whether a reference is just the id, as in Jackson.
    #[inline]
    pub(crate) fn has_bare_references(&self) -> bool {
        self.settings.rules.references.style == ReferenceStyle::BareId
    }

    /// The offset of the next value.
    #[inline]
    pub(crate) fn offset(&mut self) -> usize {
        self.scanner.token_start()
    }

    /// Validates and indexes the text. After this, an error in a probe can only mean that the value does not fit.
    pub(crate) fn validate_whole_text(&mut self) -> Result<()> {
        self.index().map(drop)
    }

    /// The whole text, once it is known to be valid and to have unique ids.
    pub(crate) fn whole_text(&mut self) -> Result<&'a str> {
        self.index()?;
        self.objects.check_all_unique()?;
        Ok(self.scanner.text())
    }

    pub(crate) fn bookmark(&mut self) -> Bookmark {
        let leftovers = self.leftovers.is_active().then(|| self.leftovers.detached());
        Bookmark {
            at: self.offset(),
            pointer_stack: self.pointer_stack.mark(),
            key_at: self.scanner.key_offset(),
            leftovers,
        }
    }

    pub(crate) fn go_back(&mut self, bookmark: Bookmark) {
        self.scanner.seek(bookmark.at);
        self.scanner.set_key_offset(bookmark.key_at);
        self.pointer_stack.go_back(bookmark.pointer_stack);
        match bookmark.leftovers {
            Some(leftovers) => self.leftovers = leftovers,
            None => self.leftovers.deactivate(),
        }
    }

    /// Moves past the next value, and validates it. The objects that are defined inside it can still be referred to.
    pub(crate) fn skip(&mut self) -> Result<()> {
        self.scanner.peek();
        if self.parents.take_implied().is_some() {
            return Ok(());
        }
        if !self.scanner.needs_validation() {
            return self.skip_by_brackets();
        }
        let markers = &self.settings.markers;
        if let Some(end) = self.scanner.cursor().end_of_ordinary_value(|first| markers.may_begin_with(first)) {
            self.scanner.skip_validated(end);
            return Ok(());
        }
        if self.scanner.skip_unless_key(|key| matches!(markers.of_key(key), Some(Marker::Id | Marker::Ref)))? {
            return Ok(());
        }
        // A skipped id may be referred to or repeated elsewhere, and only the full index would notice.
        self.index()?;
        self.skip_by_brackets()
    }

    /// Moves past the definition at the cursor, which is read at another time.
    pub(crate) fn skip_definition(&mut self) -> Result<()> {
        // The cursor has jumped ahead. Coming back to this definition would count the text before it as validated.
        if self.objects.is_reading_ahead() {
            self.index()?;
        }
        self.scanner.postpone_validation();
        self.skip_by_brackets()
    }

    /// Goes on at an offset that [`Self::offset`] gave.
    #[inline]
    pub(crate) fn resume_at(&mut self, offset: usize) {
        // After a jump ahead, the text that was jumped over has not been validated.
        if self.objects.forward_scan().is_some() {
            self.scanner.forget_validation_from(offset);
        }
        self.scanner.seek(offset);
    }

    fn skip_by_brackets(&mut self) -> Result<()> {
        self.scanner.skip_by_brackets(|start| Some(self.objects.entry_at(start)?.end))
    }

    /// The error for a value of the wrong form at the cursor.
    #[cold]
    pub(crate) fn mismatch(&self, expected: &str) -> Error {
        self.scanner.mismatch(expected)
    }
}
