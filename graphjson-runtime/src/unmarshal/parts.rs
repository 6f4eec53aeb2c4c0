//! The walks over a value that exists, which every composite type gets from listing its parts.

use std::any::Any;
use std::collections::VecDeque;

use super::Unmarshal;
use crate::trace::{Guard, Tracer};

/// The position of a field that no document holds.
pub const SKIPPED: usize = usize::MAX;

/// Is shown the parts of a value, each with its position among those that are stored.
#[doc(hidden)]
pub trait PartVisitor<'v>: Sized {
    fn part<T: Unmarshal>(&mut self, _position: usize, _part: &'v T) {}

    fn part_mut<T: Unmarshal>(&mut self, _position: usize, _part: &'v mut T) {}

    /// Runs `work` if this is a tracer.
    fn tracing(&mut self, _work: impl FnOnce(&mut Tracer<'_>)) {}

    fn items<T: Unmarshal>(&mut self, items: impl IntoIterator<Item = &'v T>) {
        if !T::READ_AS.is_leaf() {
            items.into_iter().enumerate().for_each(|(position, item)| self.part(position, item));
        }
    }

    fn items_mut<T: Unmarshal>(&mut self, items: impl IntoIterator<Item = &'v mut T>) {
        if !T::READ_AS.is_leaf() {
            items.into_iter().enumerate().for_each(|(position, item)| self.part_mut(position, item));
        }
    }
}

impl<'v> PartVisitor<'v> for Tracer<'_> {
    fn part<T: Unmarshal>(&mut self, _: usize, part: &'v T) {
        part.trace(self);
    }

    fn part_mut<T: Unmarshal>(&mut self, _: usize, part: &'v mut T) {
        part.sever(self);
    }

    fn tracing(&mut self, work: impl FnOnce(&mut Tracer<'_>)) {
        work(self);
    }
}

impl Tracer<'_> {
    /// Drops the items of a collection, severing them first where dropping alone could do harm.
    pub(crate) fn drop_all<T: Unmarshal>(&mut self, items: impl IntoIterator<Item = T>) {
        if self.is_thorough() && !T::READ_AS.is_pointer() {
            self.attempt(|tracer| tracer.nested(|tracer| items.into_iter().for_each(|mut item| item.sever(tracer))));
        }
    }
}

impl<'v> PartVisitor<'v> for Vec<Guard<'v>> {
    fn part<T: Unmarshal>(&mut self, _: usize, part: &'v T) {
        part.take_graph_locks(self);
    }
}

/// Takes the parts of a fresh value, and then relinks those of an older one with them.
#[derive(Default)]
pub(super) struct FreshParts<'v>(VecDeque<&'v mut dyn Any>);

impl<'v> PartVisitor<'v> for FreshParts<'v> {
    fn part<T: Unmarshal>(&mut self, position: usize, part: &'v T) {
        if position != SKIPPED
            && let Some(fresh) = self.0.pop_front().and_then(|fresh| fresh.downcast_mut())
        {
            part.relink(fresh);
        }
    }

    fn part_mut<T: Unmarshal>(&mut self, position: usize, part: &'v mut T) {
        // A skipped field of the fresh value holds only its default.
        if position != SKIPPED {
            self.0.push_back(part);
        }
    }
}
