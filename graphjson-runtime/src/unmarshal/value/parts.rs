//! The visitors of a value's parts. A composite type only lists its parts, and gets tracing, severing, locking,
//! relinking and refilling from these.

use super::refill::{FreshParts, Refills};
use super::traits::{PartVisitor, SKIPPED, UnmarshalAs};
use crate::trace::{Guard, Tracer};

impl<'v> PartVisitor<'v> for Tracer<'_> {
    fn part<A: UnmarshalAs<T>, T: 'static>(&mut self, _: usize, part: &'v T) {
        A::trace(part, self);
    }

    fn part_mut<A: UnmarshalAs<T>, T: 'static>(&mut self, _: usize, part: &'v mut T) {
        A::sever(part, self);
    }

    fn tracing(&mut self, work: impl FnOnce(&mut Tracer<'_>)) {
        work(self);
    }
}

impl Tracer<'_> {
    /// Drops the items of a collection, severing them first where dropping alone could do harm.
    pub(crate) fn drop_all<A: UnmarshalAs<T>, T: 'static>(&mut self, items: impl IntoIterator<Item = T>) {
        if self.is_thorough() && !A::READ_AS.is_pointer() {
            let mut items = items.into_iter();
            self.attempt(|tracer| {
                tracer.nested(|tracer| {
                    for mut item in &mut items {
                        A::sever(&mut item, tracer)
                    }
                })
            });
        }
    }
}

impl<'v> PartVisitor<'v> for Vec<Guard<'v>> {
    fn part<A: UnmarshalAs<T>, T: 'static>(&mut self, _: usize, part: &'v T) {
        A::take_graph_locks(part, self);
    }
}

impl<'v> PartVisitor<'v> for FreshParts<'v> {
    fn part<A: UnmarshalAs<T>, T: 'static>(&mut self, position: usize, part: &'v T) {
        if position != SKIPPED
            && let Some(fresh) = self.0.pop_front().and_then(|fresh| fresh.downcast_mut())
        {
            A::relink(part, fresh);
        }
    }

    fn part_mut<A: UnmarshalAs<T>, T: 'static>(&mut self, position: usize, part: &'v mut T) {
        // A skipped field of the fresh value holds only its default.
        if position != SKIPPED {
            self.0.push_back(part);
        }
    }
}

impl<'v> PartVisitor<'v> for Refills<'v> {
    fn part<A: UnmarshalAs<T>, T: 'static>(&mut self, position: usize, part: &'v T) {
        if position != SKIPPED {
            self.set(position, Box::new(|reader| A::refill_graph_cells(part, reader)));
        }
    }
}
