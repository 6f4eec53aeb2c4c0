//! The buffer of text, its way to the output, and the spelling of markers.
//!
//! The text of a first pass may turn out wrong, so none of it goes to an `io::Write` until the pass has ended. If it
//! grows too long to hold, it is discarded, and a final pass streams the document.

use std::io;

use crate::describe::{Field, Shape};
use crate::error::Result;
use crate::json::{Emitter, EmitterState, KeyLiteral};
use crate::wire::compact::CompactReference;
use crate::wire::dialect::{Marker, NATIVE, ReferenceStyle, TypeStyle, ejson};
use crate::wire::hints::Hints;
use crate::wire::id::UUID_START;
use crate::wire::settings::Settings;

/// How much text is gathered for each write to an `io::Write`.
const CHUNK: usize = 64 << 10;
/// How much text a first pass may hold for an `io::Write`.
const HELD_BACK: usize = 256 << 10;

const ID_KEY: KeyLiteral = KeyLiteral::new("\"@id\":");

pub(crate) struct Sink<'a> {
    pub(super) out: Emitter,
    pub(super) settings: &'a Settings,
    /// Markers and type names can be written as literals.
    standard: bool,
    output: Option<&'a mut dyn io::Write>,
    text_use: TextUse,
    /// The length at which the writer has to call [`Self::flush`].
    full_at: usize,
    /// See [`Self::hold_all`].
    holds_all: bool,
    /// Some text has gone to the output, so the write cannot start again.
    has_sent: bool,
    /// The length of the text that has been sent or discarded.
    dropped_length: usize,
    references: usize,
    /// How a reference begins, in a peer's dialect.
    compact_reference: Option<CompactReference>,
    id_key: &'a str,
}

/// The sink's state before [`Sink::begin_scratch`].
pub(crate) struct Scratch {
    start: usize,
    state: EmitterState,
    text_use: TextUse,
    full_at: usize,
}

/// What becomes of the text.
#[derive(Clone, Copy, PartialEq)]
enum TextUse {
    /// It is a first pass's text, which becomes the document if the pass guesses right.
    Undecided,
    /// It is the document, and can be sent.
    Final,
    /// It is thrown away, so scalars need not be spelled.
    Discarded,

    /// The writer is going to take it back and look at it.
    Scratch,
}

impl<'a> Sink<'a> {
    #[inline(always)]
    pub(crate) fn new(settings: &'a Settings, pretty: bool, output: Option<&'a mut dyn io::Write>) -> Self {
        let standard = settings.is_standard() && settings.rules.native && !settings.uuid_ids;
        let has_objects = !standard && !settings.uuid_ids && settings.rules.references.style == ReferenceStyle::Object;
        let compact_reference = if has_objects { CompactReference::of(settings) } else { None };
        let full_at = if output.is_some() { HELD_BACK } else { usize::MAX };
        Self {
            out: Emitter::new(pretty),
            settings,
            standard,
            output,
            text_use: TextUse::Undecided,
            full_at,
            holds_all: false,
            has_sent: false,
            dropped_length: 0,
            references: 0,
            compact_reference,
            id_key: if standard { "" } else { settings.markers.key(Marker::Id) },
        }
    }

    #[inline]
    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// Begins another pass. Text that `is_final` may go to the output at any time.
    pub(crate) fn restart(&mut self, is_final: bool) {
        self.out.discard();
        self.out.state = EmitterState::default();
        self.text_use = if is_final { TextUse::Final } else { TextUse::Undecided };
        self.full_at = match self.output {
            None => usize::MAX,
            Some(_) if is_final => CHUNK,
            Some(_) => HELD_BACK,
        };
    }

    /// Notes that the text of this pass is of no use.
    pub(crate) fn discard_text(&mut self) {
        if self.text_use != TextUse::Scratch {
            self.text_use = TextUse::Discarded;
            self.full_at = CHUNK;
        }
    }

    /// Begins text that is no part of the document, such as a map key that has to be quoted.
    pub(crate) fn begin_scratch(&mut self) -> Scratch {
        let scratch =
            Scratch { start: self.len(), state: self.out.state, text_use: self.text_use, full_at: self.full_at };
        self.text_use = TextUse::Scratch;
        self.full_at = usize::MAX;
        scratch
    }

    /// A place for [`Self::go_back`]. It is valid until the next flush.
    pub(crate) fn mark(&self) -> (usize, EmitterState) {
        (self.len(), self.out.state)
    }

    pub(crate) fn go_back(&mut self, (start, state): (usize, EmitterState)) {
        self.out.text().truncate(start);
        self.out.state = state;
    }

    /// Removes and returns the text since [`Self::begin_scratch`].
    pub(crate) fn end_scratch(&mut self, scratch: Scratch) -> String {
        self.out.state = scratch.state;
        self.text_use = scratch.text_use;
        self.full_at = scratch.full_at;
        self.take_from(scratch.start)
    }

    /// From now on, sends nothing to the output. The text has to be checked first, or is not the document.
    pub(crate) fn hold_all(&mut self) {
        self.holds_all = true;
    }

    #[inline]
    pub(crate) fn is_discarding(&self) -> bool {
        self.text_use == TextUse::Discarded
    }

    pub(crate) fn has_sent(&self) -> bool {
        self.has_sent
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.out.len() >= self.full_at
    }

    /// Makes room in the buffer. Without `is_complete`, a deferred write still has its place in the text, which then
    /// has to stay.
    pub(crate) fn flush(&mut self, is_complete: bool) -> Result<()> {
        match (self.text_use, &mut self.output) {
            (TextUse::Undecided | TextUse::Final, _) if self.holds_all => {
                self.full_at = usize::MAX;
                return Ok(());
            }
            (TextUse::Undecided, _) => self.discard_text(),
            (TextUse::Final, Some(output)) if is_complete => {
                self.has_sent = true;
                output.write_all(self.out.text().as_bytes())?;
            }
            _ => {}
        }
        if is_complete {
            self.dropped_length += self.out.len();
            self.out.discard();
        }
        Ok(())
    }

    /// Sends the rest to the output, or returns all the text if there is none.
    pub(crate) fn finish(&mut self) -> Result<String> {
        if let Some(output) = &mut self.output {
            output.write_all(self.out.text().as_bytes())?;
            // Dropping a `BufWriter` would swallow the error of its last write.
            output.flush()?;
        }
        Ok(std::mem::take(self.out.text()))
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.out.len()
    }

    /// How many arrays and objects are open.
    pub(crate) fn depth(&self) -> usize {
        self.out.depth()
    }

    /// The length of all text so far, flushed or not. Only the difference between two calls means anything.
    pub(crate) fn total(&self) -> usize {
        self.dropped_length + self.len()
    }

    /// How many references have been written in a peer's dialect. Only the difference between two calls means anything.
    pub(crate) fn references(&self) -> usize {
        self.references
    }

    /// Takes back the text from `start` on.
    pub(crate) fn take_from(&mut self, start: usize) -> String {
        self.out.text().split_off(start)
    }

    #[inline]
    pub(crate) fn open_array(&mut self) {
        self.out.open('[');
    }

    #[inline]
    pub(crate) fn element(&mut self) {
        self.out.item();
    }

    #[inline]
    pub(crate) fn close_array(&mut self) {
        self.out.close(']');
    }

    /// Opens an object and writes its markers. An `id` counts from 1, and 0 is none.
    pub(crate) fn open_object(&mut self, id: u32, type_name: Option<&str>, hints: Hints) {
        self.out.open('{');
        let id_first = self.settings.rules.references.id_before_type;
        self.id_member(if id_first { id } else { 0 });
        if let Some(name) = type_name {
            match self.settings.rules.types.style {
                TypeStyle::Serde => self.key(NATIVE.markers[0].0),
                _ => self.marker(Marker::Type),
            }
            self.type_name(name);
        }
        self.id_member(if id_first { 0 } else { id });
        if hints != Hints::NONE {
            self.marker(Marker::Hints);
            self.out.integer(hints.pack(0));
        }
    }

    fn type_name(&mut self, name: &str) {
        let markers = &self.settings.markers;
        // Under a plain word, the name may have come from a string member, which has to stay a string.
        let is_integer = || {
            !markers.is_type_word(markers.key(Marker::Type))
                && name.parse::<i32>().is_ok_and(|number| number.to_string() == name)
        };
        if self.settings.rules.types.style == TypeStyle::Discriminator && is_integer() {
            self.out.raw(name);
        } else {
            self.out.string(name);
        }
    }

    /// Opens `{"$type":…,"$value":…}`, whose value comes next.
    pub(crate) fn open_custom(&mut self, name: &str) {
        self.out.open('{');
        self.out.key(ejson::TYPE);
        self.out.string(name);
        self.out.key(ejson::VALUE);
    }

    /// Whether markers and keys have their default spelling, so that [`Self::open_record`] and [`Self::field`] can copy
    /// them.
    #[inline]
    pub(crate) fn takes_literals(&self) -> bool {
        self.standard
    }

    #[inline(always)]
    pub(crate) fn open_record(&mut self, id: u32, named: Option<&Shape>) {
        self.out.open('{');
        if let Some(shape) = named {
            self.out.first_member(shape.tag.member());
        }
        self.id_member(id);
    }

    #[inline(always)]
    pub(crate) fn field(&mut self, field: &Field) {
        self.out.literal_key(&field.key);
    }

    #[inline]
    pub(crate) fn key(&mut self, key: &str) {
        self.out.key(key);
    }

    #[inline]
    pub(crate) fn integer_key(&mut self, key: i64) {
        self.out.integer_key(key);
    }

    /// Writes `key` with its first character escaped, so that the peer takes it for data.
    pub(crate) fn disguised_key(&mut self, key: &str) {
        self.out.disguised_key(key);
    }

    pub(crate) fn marker(&mut self, marker: Marker) {
        self.out.key(self.settings.markers.key(marker));
    }

    #[inline]
    pub(crate) fn close_object(&mut self) {
        self.out.close('}');
    }

    #[inline]
    fn id_member(&mut self, id: u32) {
        if id != 0 {
            self.given_id_member(id);
        }
    }

    #[inline(never)]
    fn given_id_member(&mut self, id: u32) {
        if self.standard {
            self.out.literal_key(&ID_KEY);
            self.out.integer(id);
        } else {
            self.out.key(self.id_key);
            self.id_value(id);
        }
    }

    fn id_value(&mut self, id: u32) {
        if self.settings.uuid_ids {
            return self.out.raw(&format!("\"{UUID_START}{id:012x}\""));
        }
        let references = &self.settings.rules.references;
        let number = id - 1 + references.first_id;
        if !references.quoted_ids {
            return self.out.integer(number);
        }
        self.out.raw("\"");
        self.out.integer(number);
        self.out.raw("\"");
    }

    /// Opens an object that holds one value, which comes next.
    pub(crate) fn open_wrapper(&mut self, id: u32, type_name: Option<&str>, hints: Hints) {
        self.open_object(id, type_name, hints);
        self.marker(Marker::Value);
    }

    #[inline]
    pub(crate) fn reference(&mut self, id: u32) {
        if !self.standard || !self.out.short_object(b"{\"@ref\":", id) {
            self.general_reference(id);
        }
    }

    pub(crate) fn named_reference(&mut self, name: &str) {
        self.out.open_inline(self.settings.markers.key(Marker::Ref));
        self.out.string(name);
        self.out.raw("}");
    }

    #[inline(never)]
    fn general_reference(&mut self, id: u32) {
        self.references += 1;
        let number = id - 1 + self.settings.rules.references.first_id;
        let is_written = self.compact_reference.is_some_and(|CompactReference { start, is_quoted }| {
            if is_quoted { self.out.short_quoted_object(&start, number) } else { self.out.short_object(&start, number) }
        });
        if is_written {
            return;
        }
        if self.settings.rules.references.style == ReferenceStyle::BareId {
            return self.id_value(id);
        }
        self.out.open_inline(self.settings.markers.key(Marker::Ref));
        self.id_value(id);
        self.out.raw("}");
    }
}
