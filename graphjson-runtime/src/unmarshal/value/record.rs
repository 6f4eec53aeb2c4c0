//! Reads structs and variants with named fields. Derived code calls [`Reader::record`].

use std::borrow::Cow;

use super::fields::{FieldSlot, Slots, field_index};
use crate::describe::Shape;
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::speed::unrolled;
use crate::unmarshal::reader::Reader;
use crate::wire::source::{Leftover, Member, NextField, OpenRecord, wrong_case};

/// What has been read of a struct so far.
#[derive(Default)]
struct RecordProgress<'a> {
    filled: usize,
    is_wrapper: bool,
    /// Unknown members that matter later: all of them if the struct flattens or denies them, and
    /// otherwise those that differ from a field only in case.
    unknown: Vec<Leftover<'a>>,
}

impl<'a> Reader<'a> {
    /// Reads a struct or variant with named fields. Afterwards every slot without a default is filled.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record<const N: usize>(&mut self, shape: &Shape, slots: [&mut dyn FieldSlot; N]) -> Result<()> {
        let Some(mut members) = self.open_plain_record(shape) else { return self.shaped(shape, &mut { slots }) };
        let mut filled = 0;
        let outcome = unrolled::<N>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |index| {
                if !self.source().eat_field(shape, index, &mut members) {
                    return Ok(());
                }
                filled += 1;
                slots[index].read(self)
            },
        );
        self.leave();
        outcome?;
        if filled == N && self.source().eat_end() {
            return Ok(());
        }
        self.other_fields(shape, &mut { slots }, members, filled)
    }

    #[inline(always)]
    fn open_plain_record(&mut self, shape: &Shape) -> Option<OpenRecord> {
        if shape.tagging.is_some()
            || self.source().settings().serde_forms
            || !self.source().at_object()
            || !self.enter()
        {
            return None;
        }
        Some(self.source().open_record(shape))
    }

    /// Like [`Self::record`], past any tag.
    pub(super) fn fields(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        if !self.source().at_object() {
            return self.record_elsewhere(shape, slots);
        }
        let members = self.source().open_record(shape);
        self.other_fields(shape, slots, members, 0)
    }

    /// Reads the rest of an open object, in any order.
    #[inline(never)]
    fn other_fields(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        mut members: OpenRecord,
        filled: usize,
    ) -> Result<()> {
        let mut progress = RecordProgress { filled, ..RecordProgress::default() };
        self.level(|reader| reader.members(shape, slots, &mut members, &mut progress))?;
        match progress {
            RecordProgress { is_wrapper: true, .. } => self.wrapped_record(shape, slots, &members),
            _ if progress.filled == slots.len() && progress.unknown.is_empty() => Ok(()),
            _ => self.finish_record(shape, slots, members.start(), progress),
        }
    }

    #[inline]
    fn members(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        members: &mut OpenRecord,
        progress: &mut RecordProgress<'a>,
    ) -> Result<()> {
        loop {
            match self.source().next_field(shape, members)? {
                NextField::Field(index) => {
                    slots[index].read(self)?;
                    progress.filled += 1;
                }
                NextField::Other if self.other_member(shape, slots, members, progress)? => {}
                NextField::Other | NextField::End => return Ok(()),
            }
        }
    }

    /// Returns whether more members may follow.
    #[inline(never)]
    fn other_member(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        members: &mut OpenRecord,
        progress: &mut RecordProgress<'a>,
    ) -> Result<bool> {
        match self.source().other_member(shape, members)? {
            Member::Marker => {}
            Member::Data(key, key_at) => self.data_member(shape, slots, progress, key, key_at)?,
            Member::Wrapper => progress.is_wrapper = true,
        }
        Ok(!progress.is_wrapper)
    }

    fn data_member(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        progress: &mut RecordProgress<'a>,
        key: Cow<'a, str>,
        key_at: usize,
    ) -> Result<()> {
        if let Some(index) = field_index(shape, &key) {
            progress.filled += 1;
            return slots[index].read(self);
        }
        let matters = shape.flattens
            || shape.denies_unknown_fields
            || shape.fields.iter().any(|field| field.is_in_any_case(&key));
        let leftover = self.source().skip_unknown_member(shape, key, key_at)?;
        if matters {
            progress.unknown.push(leftover);
        }
        Ok(())
    }

    /// Reads a struct that is no object at the cursor: it is flattened, in a Jackson wrapper, or a bare id.
    #[cold]
    fn record_elsewhere(&mut self, shape: &Shape, slots: Slots<'_, '_>) -> Result<()> {
        if self.source().is_flattening() {
            return self.level(|reader| reader.flattened_record(shape, slots));
        }
        let source = self.source();
        let indirection = match source.type_wrapper_of(shape) {
            Some(wrapper) => source.unwrap_type(wrapper),
            None => source.copy_by_bare_id(&[*shape])?.ok_or_else(|| source.no_record(shape))?,
        };
        self.read_behind(indirection, &mut |reader| reader.fields(shape, slots))
    }

    #[cold]
    fn wrapped_record(&mut self, shape: &Shape, slots: Slots<'_, '_>, members: &OpenRecord) -> Result<()> {
        if let Some(indirection) = self.source().unwrap_record(shape, members)? {
            return self.read_behind(indirection, &mut |reader| reader.fields(shape, slots));
        }
        let mut progress = RecordProgress::default();
        self.keyed(&mut |reader, key, key_at| reader.data_member(shape, slots, &mut progress, key, key_at))?;
        self.finish_record(shape, slots, members.start(), progress)
    }

    /// Deals with what is left at the closing brace: flattened fields, unknown members, parents and missing fields.
    #[inline(never)]
    fn finish_record(
        &mut self,
        shape: &Shape,
        slots: Slots<'_, '_>,
        start: usize,
        mut progress: RecordProgress<'a>,
    ) -> Result<()> {
        if shape.flattens {
            self.read_flattened(shape, slots, start, &mut progress.unknown)?;
            progress.unknown.retain(Leftover::is_unknown);
            for member in &progress.unknown {
                self.source().check_not_miscased_marker(&member.key, member.key_at)?;
            }
        }
        if shape.denies_unknown_fields
            && let Some(unknown) = progress.unknown.first()
        {
            if let Some(field) = shape.fields.iter().find(|field| field.is_in_any_case(&unknown.key)) {
                return Err(wrong_case(&unknown.key, field.name, unknown.key_at));
            }
            let known = nearest(&unknown.key, shape.fields.iter().map(|field| field.name));
            let message = format_args!("unknown field {}; the nearest known are {known}", quoted(&unknown.key));
            return Err(Error::at(ErrorKind::UnknownField, unknown.key_at, message));
        }
        if shape.has_parent && !self.probing().is_active {
            self.restore_parents(shape, slots, start)?;
        }
        self.fill_missing(shape, slots, start, &progress.unknown)
    }

    fn restore_parents(&mut self, shape: &Shape, slots: Slots<'_, '_>, start: usize) -> Result<()> {
        let end = self.source().offset();
        for (field, slot) in shape.fields.iter().zip(slots).filter(|(field, slot)| field.is_parent && !slot.is_filled())
        {
            if self.source().imply_parent(start, field.name, slot.description())? {
                slot.read(self)?;
            }
        }
        self.source().resume_at(end);
        Ok(())
    }
}
