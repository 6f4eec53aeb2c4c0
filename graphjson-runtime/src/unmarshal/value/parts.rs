//! The walks over a value that exists, which every composite type gets from listing its parts.

use super::refill::{FreshParts, Refills};
use super::traits::{PartVisitor, SKIPPED, Unmarshal};
use crate::trace::{Guard, Tracer};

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

impl<'v> PartVisitor<'v> for Refills<'v> {
    fn part<T: Unmarshal>(&mut self, position: usize, part: &'v T) {
        if position != SKIPPED {
            self.set(position, Box::new(|reader| part.refill_graph_cells(reader)));
        }
    }
}
