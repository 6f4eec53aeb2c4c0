//! The writer's state, and the steps that every kind of value shares.

use std::collections::HashSet;
use std::io;

use super::holes::Holes;
use super::objects::Objects;
use crate::depth::Depth;
use crate::error::{Error, ErrorKind, Result};
use crate::json::{Emitter, KeyLiteral, Place};
use crate::wire::dialect::Marker;
use crate::wire::{Hints, Settings};

/// How much text is gathered for each write to an `io::Write`.
const CHUNK: usize = 64 << 10;
/// A document up to this size is written to an `io::Write` without a survey first.
const SMALL_DOCUMENT: usize = 256 << 10;

const ID_KEY: KeyLiteral = KeyLiteral::new("\"@id\":");

/// Writes one document. [`Marshal`](trait@crate::Marshal) implementations are handed one.
pub struct Writer<'a> {
    pub(super) out: Emitter,
    pub(super) settings: &'a Settings,
    /// Markers and type names can be written as literals.
    pub(super) standard: bool,
    pub(super) stage: Stage,
    pub(super) next: Pending,
    pub(super) depth: Depth,
    pub(super) pointer_depth: usize,
    pub(super) objects: Objects,
    pub(super) holes: Holes,
    /// The value is reached through a Rust reference, so a pointer's counts say nothing of sharing.
    pub(super) aliased: bool,
    /// The addresses of the `inline` pointers that are being written.
    pub(super) inlined: Vec<usize>,
    /// Goes with [`Pending::RENAMED`] or [`Pending::FLATTEN`].
    pub(super) next_name: &'static str,
    /// The keys of the innermost object that has flattened fields.
    pub(super) flattened_keys: Option<HashSet<String>>,
    pub(super) output: Option<&'a mut dyn io::Write>,
    spill_at: usize,
    /// Some text has left the buffer for the output.
    pub(super) spilled: bool,
    pub(super) needs_survey: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Writes on the bet that nothing is shared.
    Direct,
    /// Visits each object once, from a queue, and keeps no text.
    Survey,
    /// Like a survey but by recursion, so that an error collects its path while it unwinds.
    Diagnosis,
    /// Writes breadth-first, on the bet that every object belongs in the table, except the root and
    /// those of its elements that have one owner.
    Hopeful,
    Final,
}

/// What the pointers and options around the next value ask of it. A container takes it all; a
/// scalar takes nothing, and whoever set a part clears it afterwards.
#[derive(Clone, Copy, Default)]
pub(super) struct Pending {
    /// The id to carry, from 1.
    pub(super) id: u32,
    /// The pointers without an id around it, each of which would claim an inner pointer's marker.
    pub(super) pointers: u32,
    /// The `Some`s around it, each of which would claim a `null`.
    pub(super) somes: u32,
    pub(super) flags: u32,
}

impl Pending {
    /// Its position does not tell its type.
    pub(super) const TYPED: u32 = 1;
    /// A wrapper has named its type already.
    pub(super) const UNTYPED: u32 = 1 << 1;
    /// It goes by the name it was registered under.
    pub(super) const RENAMED: u32 = 1 << 2;
    /// Its members join the enclosing object.
    pub(super) const FLATTEN: u32 = 1 << 3;
    /// It is the root of a breadth-first document.
    pub(super) const ROOT: u32 = 1 << 4;
    /// It is that root, and no pointer has claimed to be so yet.
    pub(super) const ROOT_POINTER: u32 = 1 << 5;
    /// It is an element of that root.
    pub(super) const ELEMENT: u32 = 1 << 6;
    /// Pointers in it are written by value.
    pub(super) const INLINE: u32 = 1 << 7;
    /// It is the target of a pointer.
    pub(super) const POINTEE: u32 = 1 << 8;

    pub(super) fn has(self, any: u32) -> bool {
        self.flags & any != 0
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(settings: &'a Settings, pretty: bool, output: Option<&'a mut dyn io::Write>) -> Self {
        Self {
            out: Emitter::new(pretty),
            settings,
            standard: settings.is_standard() && settings.rules.native,
            stage: Stage::Direct,
            next: Pending::default(),
            depth: Depth::new(settings.limits.nesting),
            pointer_depth: 0,
            objects: Objects::default(),
            holes: Holes::default(),
            aliased: false,
            inlined: Vec::new(),
            next_name: "",
            flattened_keys: None,
            spill_at: if output.is_some() { SMALL_DOCUMENT } else { usize::MAX },
            output,
            spilled: false,
            needs_survey: false,
        }
    }

    /// Goes back to the start of the document, keeping what is known of the objects.
    pub(super) fn restart(&mut self, stage: Stage) {
        self.out.discard();
        self.out.place = Place::default();
        self.stage = stage;
        self.next = Pending::default();
        self.depth = Depth::new(self.settings.limits.nesting);
        self.pointer_depth = 0;
        self.holes = Holes::default();
        self.aliased = false;
        self.inlined.clear();
        self.flattened_keys = None;
        self.needs_survey = false;
        self.spill_at = match (stage, &self.output) {
            (Stage::Survey | Stage::Diagnosis, _) | (Stage::Final, Some(_)) => CHUNK,
            (_, Some(_)) => SMALL_DOCUMENT,
            (_, None) => usize::MAX,
        };
    }

    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// Whether the text is thrown away, so that there is no need to make it.
    #[inline]
    pub(super) fn is_dry(&self) -> bool {
        matches!(self.stage, Stage::Survey | Stage::Diagnosis)
    }

    /// Gives up a bet. The error never reaches a user.
    #[cold]
    pub(super) fn ask_for_survey(&mut self) -> Error {
        self.needs_survey = true;
        Error::new(ErrorKind::Custom, "")
    }

    /// Called between items, where the text so far is settled.
    #[inline]
    pub(super) fn spill_if_full(&mut self) -> Result<()> {
        if self.out.len() < self.spill_at { Ok(()) } else { self.spill() }
    }

    #[cold]
    pub(super) fn spill(&mut self) -> Result<()> {
        match (self.stage, &mut self.output) {
            (Stage::Direct | Stage::Hopeful, _) => return Err(self.ask_for_survey()),
            (Stage::Final, _) if self.holes.any_open() => return Ok(()),
            (Stage::Final, Some(output)) => {
                self.spilled = true;
                output.write_all(self.out.text().as_bytes())?;
            }
            _ => {}
        }
        self.out.discard();
        Ok(())
    }

    /// Writes something that counts as one level of nesting.
    #[doc(hidden)]
    #[inline]
    pub fn nested(&mut self, mut write: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let written = if self.depth.enter() { write(self) } else { self.with_room(&mut write) };
        self.depth.leave();
        written
    }

    #[inline(never)]
    pub(super) fn with_room(&mut self, write: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.settings.limits.check(self.depth)?;
        Depth::with_stack(self, |writer| &mut writer.depth, write)
    }

    pub(super) fn with_flags(&mut self, flags: u32, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.next.flags |= flags;
        let written = write(self);
        self.next.flags &= !flags;
        written
    }

    pub(super) fn marker(&mut self, marker: Marker) {
        self.out.key(self.settings.markers.key(marker));
    }

    pub(super) fn id_value(&mut self, id: u32) {
        let references = &self.settings.rules.references;
        let quote = if references.quoted_ids { "\"" } else { "" };
        self.out.raw(quote);
        self.out.integer(id - 1 + references.first_id);
        self.out.raw(quote);
    }

    #[inline]
    pub(super) fn id_member(&mut self, id: u32) {
        if id != 0 {
            self.given_id_member(id);
        }
    }

    fn given_id_member(&mut self, id: u32) {
        if self.standard {
            self.out.literal_key(&ID_KEY);
            self.out.integer(id);
        } else {
            self.marker(Marker::Id);
            self.id_value(id);
        }
    }

    /// Opens an object and writes its markers.
    pub(super) fn open_object(&mut self, pending: Pending, type_name: Option<&str>, hints: Hints) {
        self.out.open('{');
        let id_first = self.settings.rules.references.id_before_type;
        self.id_member(if id_first { pending.id } else { 0 });
        if let Some(name) = type_name {
            self.marker(Marker::Type);
            self.out.string(name);
        }
        self.id_member(if id_first { 0 } else { pending.id });
        let hints = self.captured(pending, hints);
        if hints != Hints::NONE {
            self.marker(Marker::Hints);
            self.out.integer(hints.pack(0));
        }
    }

    /// The hints to write, which are none unless a `Document` is going to read them.
    pub(super) fn captured(&self, pending: Pending, hints: Hints) -> Hints {
        (hints | Hints::POINTER.when(pending.has(Pending::POINTEE))).when(self.settings.capture.is_some())
    }

    /// Writes `{"@type":…,"@id":…,"@value":…}`, with whichever markers apply.
    pub(crate) fn boxed(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        write: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let pending = self.take_pending()?;
        self.open_object(pending, type_name, hints);
        self.marker(Marker::Value);
        write(self)?;
        self.out.close('}');
        Ok(())
    }

    /// Takes what is pending, for a value that cannot be flattened.
    #[inline]
    pub(super) fn take_pending(&mut self) -> Result<Pending> {
        let pending = std::mem::take(&mut self.next);
        if pending.has(Pending::FLATTEN) { Err(cannot_flatten()) } else { Ok(pending) }
    }
}

#[cold]
pub(super) fn cannot_flatten() -> Error {
    let message = "only a struct, an enum or a map with plain keys can be flattened; remove `flatten` from this field";
    Error::new(ErrorKind::Inexpressible, message)
}
