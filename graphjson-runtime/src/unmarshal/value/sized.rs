//! Every readable type can stand behind a pointer.

use super::kind::InPlace;
use super::traits::{Holding, Plain, Target, Unmarshal, read};
use crate::describe::Description;
use crate::error::Result;
use crate::pointer::Family;
use crate::trace::{Guard, Placeholders, Tracer};
use crate::unmarshal::reader::{Reader, Want};

#[diagnostic::do_not_recommend]
impl<T: Unmarshal + Plain> Target for T {
    type AsSized = T;
    const HOLDING: Holding = Holding::Sized;
    const TARGET_READ_AS: &'static Description = T::READ_AS;

    #[inline]
    fn want<F: Family>() -> Want {
        Want::Exactly(InPlace::<F, T>::KIND)
    }

    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>> {
        read(reader).map(Box::new)
    }

    fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
        T::placeholder(placeholders).map(Box::new)
    }

    fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
        T::absent(placeholders).map(Box::new)
    }

    fn trace_target(&self, tracer: &mut Tracer<'_>) {
        self.trace(tracer);
    }

    fn sever_target(&mut self, tracer: &mut Tracer<'_>) {
        // Part by part keeps its data.
        if !tracer.attempt(|tracer| self.sever(tracer)) {
            tracer.replace(self, T::placeholder);
        }
    }

    fn take_target_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        self.take_graph_locks(guards);
    }

    fn refill_target(&self, reader: &mut Reader<'_>) -> Result<()> {
        self.refill_graph_cells(reader)
    }

    fn relink_target(&self, fresh: &mut Self) {
        self.relink(fresh);
    }

    fn swap_target(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
    }
}
