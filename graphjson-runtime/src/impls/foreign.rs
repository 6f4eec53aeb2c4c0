//! The pointers in a field of a foreign type, which only its `with` module can tell of.

use std::marker::PhantomData;
use std::mem::needs_drop;

use crate::error::Result;
use crate::marshal::{ListedPointer, MarshalAs, Root, pointers_in, write};
use crate::pointer::Pointer;
use crate::trace::{Guard, Held};
use crate::{Tracer, Writer};

#[doc(hidden)]
pub fn trace_by_module<T>(field: &T, marshal: fn(&T, &mut Writer<'_>) -> Result<()>, tracer: &mut Tracer<'_>) {
    if needs_drop::<T>() {
        trace_written(&|writer| marshal(field, writer), tracer);
    }
}

fn trace_written(value: Root<'_>, tracer: &mut Tracer<'_>) {
    if !tracer.wants_foreign() {
        return;
    }
    let mut pointers = pointers_in(value);
    pointers.sort_by_key(|pointer| pointer.object.address());
    while let Some(address) = pointers.last().map(|last| last.object.address()) {
        let mut same = pointers.split_off(pointers.partition_point(|pointer| pointer.object.address() < address));
        let owned = owned_among(&same);
        tracer.foreign(same.swap_remove(0).object, owned);
    }
}

/// How many of these pointers to one object, in the order in which they were written, are the value's own.
///
/// One that was written while the count was as it is now was lent, not made for the occasion. A
/// temporary is a clone of one that is owned, unless a `Weak` could have given it.
fn owned_among(pointers: &[ListedPointer]) -> usize {
    let lasting = pointers[0].object.strong_count().saturating_sub(pointers.len());
    let lent = pointers.iter().enumerate().filter(|(earlier, pointer)| pointer.strong_count == lasting + earlier);
    let mut locations: Vec<_> = lent.map(|(_, pointer)| pointer.location).collect();
    locations.sort_unstable();
    locations.dedup();
    locations.len().max(usize::from(!pointers[0].has_weak))
}

/// A pointer to an object whose type is only known to be writable.
struct Written<A: ?Sized, P>(P, PhantomData<A>);

pub(super) fn listed<A: MarshalAs<P::Target> + ?Sized + 'static, P: Pointer>(pointer: &P) -> ListedPointer {
    let (strong_count, has_weak) = (pointer.strong_count(), pointer.weak_count() > 0);
    ListedPointer {
        object: Box::new(Written::<A, P>(pointer.clone(), PhantomData)),
        location: std::ptr::from_ref(pointer).addr(),
        strong_count,
        has_weak,
    }
}

impl<A: MarshalAs<P::Target> + ?Sized + 'static, P: Pointer> Held for Written<A, P> {
    fn address(&self) -> usize {
        self.0.address()
    }

    fn strong_count(&self) -> usize {
        self.0.strong_count()
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        match A::WALKS_IF_READABLE {
            Some(walks) => (walks.trace)(&self.0, tracer),
            None => trace_written(&|writer| write::<A, _>(&*self.0, writer), tracer),
        }
    }

    fn take_locks<'v>(&'v self, _: &mut Vec<Guard<'v>>) {}

    fn dismantle(mut self: Box<Self>, tracer: &mut Tracer<'_>) {
        if let (Some(walks), Some(object)) = (A::WALKS_IF_READABLE, self.0.get_mut()) {
            (walks.sever)(object, tracer);
        }
    }
}
