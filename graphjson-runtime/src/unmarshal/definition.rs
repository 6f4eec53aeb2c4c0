//! Reads the text of one object: at once, or later if the recursion has gone deep.

use std::mem;

use super::indirect::Read;
use super::objects::{Place, Slot, State};
use super::plan::Step;
use super::reader::{NOWHERE, Pass, Reader, Scope};
use crate::error::Result;

/// Each pointer costs a kilobyte or two of stack. Beyond this many, objects wait in a list instead.
const DEEPEST_RECURSION: u32 = 1 << 12;
/// Deferring needs the index, which doubles the time, so a stream spends more stack before it gives up.
const DEEPEST_STREAMING: u32 = 1 << 17;

/// An object's text, about to be read.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) key: Option<u32>,
    pub(super) pool: u16,
    pub(super) start: usize,
    pub(super) content_at: Option<usize>,
    /// Something inside it may refer to it.
    pub(super) may_recur: bool,
}

pub(super) struct Deferred {
    definition: Definition,
    strong: bool,
    pointer_depth: u32,
}

impl<'a> Reader<'a> {
    /// Reads or defers the object that a pointer has met first, and returns its slot.
    #[inline]
    pub(super) fn meet(&mut self, definition: Definition, strong: bool) -> Result<Slot> {
        if self.scope.recursion >= DEEPEST_RECURSION
            && (self.index.is_some() || self.scope.recursion >= DEEPEST_STREAMING)
            && !self.plan.never_defers
            && let Some(slot) = self.defer(definition, strong)?
        {
            return Ok(slot);
        }
        let slot = self.define(definition, None)?;
        self.note_defined(&definition, slot, strong);
        Ok(slot)
    }

    fn note_defined(&mut self, definition: &Definition, slot: Slot, strong: bool) {
        if !strong {
            self.objects.met_weakly.push(slot.place());
        }
        if let (Pass::Rehearsal, Some(key)) = (self.pass, definition.key) {
            self.plan.note_finished(Step {
                key,
                kind: self.objects.pool(definition.pool).kind,
                start: definition.start,
                content_at: definition.content_at,
                end: self.cursor.at,
                reaches_cycle: slot.state == State::Doubtful,
                met_weakly: !strong,
                needs_opening: false,
            });
        }
    }

    /// Passes over the object for now. A cell can be filled later; anything else needs a plan, which
    /// builds it before its owner. Gives `None` if it has no placeholder to stand in for it.
    #[cold]
    fn defer(&mut self, mut definition: Definition, strong: bool) -> Result<Option<Slot>> {
        let Definition { pool, start, .. } = definition;
        if !self.objects.has_placeholder(pool) {
            return Ok(None);
        }
        self.index()?;
        let key = *definition.key.get_or_insert_with(|| self.objects.new_key());
        if !self.objects.await_cell(key, pool, start) {
            if self.pass != Pass::Rehearsal {
                return Err(self.retry_in(Pass::Rehearsal));
            }
            self.objects.slots[key as usize] = Slot { index: 0, pool, state: State::Open };
        }
        self.cursor = self.skipped(self.cursor.moved_to(start), true)?;
        self.deferred.push(Deferred { definition, strong, pointer_depth: self.scope.pointer_depth });
        self.has_deferred = true;
        Ok(Some(self.objects.slots[key as usize]))
    }

    pub(super) fn define_deferred(&mut self) -> Result<()> {
        while let Some(Deferred { definition, strong, pointer_depth }) = self.deferred.pop() {
            let slot = definition.key.map(|key| &mut self.objects.slots[key as usize]);
            if let Some(slot) = slot.filter(|slot| slot.state == State::Open) {
                *slot = Slot::default();
            }
            self.scope.pointer_depth = pointer_depth;
            let slot = self.define(definition, None)?;
            self.note_defined(&definition, slot, strong);
        }
        Ok(())
    }

    /// Reads an object. `once_open` runs when its `Weak` exists, before its text is read.
    pub(super) fn define(&mut self, definition: Definition, mut once_open: Option<Read<'_, 'a>>) -> Result<Slot> {
        let limits = &self.settings.limits;
        if self.scope.pointer_depth as usize >= limits.pointer_depth {
            return Err(limits.pointer_depth_error().or_at(definition.start));
        }
        let inner = Scope {
            key: definition.key,
            pointer_depth: self.scope.pointer_depth + 1,
            recursion: self.scope.recursion + 1,
            first_copy: if definition.may_recur { self.copies.len() as u32 } else { self.scope.first_copy },
            ..Scope::default()
        };
        let (outer, depth, doubts) = (mem::replace(&mut self.scope, inner), self.depth, self.doubts);
        let mut place = Place::default();
        let mut build = |reader: &mut Self| reader.build(&definition, once_open.take()).map(|built| place = built);
        if self.depth.enter_pointer(limits.nesting) { build(self) } else { self.with_room(&mut build) }?;
        if definition.content_at.is_some() {
            self.leave_wrapper(definition.start)?;
        }
        let slot = Slot::new(place, if self.doubts == doubts { State::Settled } else { State::Doubtful });
        if let Some(key) = definition.key {
            self.objects.slots[key as usize] = slot;
            if self.scope.needs_relinking || self.scope.needs_settling {
                self.plan.note_provisional(key, self.scope);
            }
        }
        (self.scope, self.depth, self.claim.object_at) = (outer, depth, NOWHERE);
        Ok(slot)
    }

    #[inline]
    fn build(&mut self, definition: &Definition, mut once_open: Option<Read<'_, 'a>>) -> Result<Place> {
        let &Definition { key, pool, start, content_at, may_recur } = definition;
        let kind = self.objects.pool(pool).kind;
        let begin = |reader: &mut Self, slot: Slot| {
            if let Some(key) = key {
                reader.objects.slots[key as usize] = slot;
            }
            (reader.cursor.at, reader.claim.object_at) = (content_at.unwrap_or(start), start);
        };
        let slot = key.map(|key| self.objects.slots[key as usize]).unwrap_or_default();
        self.objects.waiting -= usize::from(slot.state == State::Waiting);
        let existing = match slot.state {
            State::Unseen if may_recur => self.objects.allocate_cell(pool, start),
            State::Unseen => None,
            _ => Some(slot.place()),
        };
        if let Some(place) = existing {
            begin(self, Slot::new(place, State::Doubtful));
            return kind.refill(self, place).map(|()| place);
        }
        let index = if may_recur && self.objects.can_open(pool) {
            kind.build_cyclic(self, pool, &mut |reader, index| {
                begin(reader, Slot { index, pool, state: State::OpenWithWeak });
                if let Some(once_open) = &mut once_open {
                    once_open(reader)?;
                    begin(reader, Slot { index, pool, state: State::OpenWithWeak });
                }
                Ok(())
            })?
        } else {
            begin(self, Slot { index: 0, pool, state: State::Open });
            kind.build(self, pool)?
        };
        Ok(self.objects.note_stored(pool, index, start))
    }
}
