//! Finds the pointers in a field whose type has no `Unmarshal` impl, and so cannot be traced.
//!
//! The field's `with` module can still write it. So the field is written without keeping the text, and the writer lists
//! each pointer that it is given.

use std::marker::PhantomData;
use std::mem::needs_drop;

use crate::error::Result;
use crate::marshal::{ListedPointer, MarshalAs, Root, pointers_in, write};
use crate::pointer::Pointer;
use crate::trace::{Guard, Held};
use crate::{Tracer, Writer};

#[doc(hidden)]
pub fn trace_by_module<T>(field: &T, marshal: fn(&T, &mut Writer<'_>) -> Result<()>, tracer: &mut Tracer<'_>) {
    // A type without drop code cannot own an `Rc` or an `Arc`.
    if needs_drop::<T>() {
        trace_by_writing(&|writer| marshal(field, writer), tracer);
    }
}

fn trace_by_writing(value: Root<'_>, tracer: &mut Tracer<'_>) {
    if !tracer.wants_foreign() {
        return;
    }
    let mut pointers = pointers_in(value);
    pointers.sort_by_key(|pointer| pointer.object.address());
    while let Some(address) = pointers.last().map(|last| last.object.address()) {
        let mut to_one_object =
            pointers.split_off(pointers.partition_point(|pointer| pointer.object.address() < address));
        let owned = count_owned(&to_one_object);
        tracer.foreign(to_one_object.swap_remove(0).object, owned);
    }
}

/// How many of `pointers` the written value owns. They all lead to one object, and are in the order of writing.
///
/// The module may pass the writer a pointer that the value owns, or a temporary clone. A temporary raises the strong
/// count while it is being written. So a pointer is owned if the count at that time was the count that remains now,
/// plus one for each earlier entry of the list, since every entry holds a clone.
///
/// If all were temporaries, the value still owns the pointer that they were cloned from, unless they could have come
/// from upgrading a `Weak`.
fn count_owned(pointers: &[ListedPointer]) -> usize {
    let count_without_list = pointers[0].object.strong_count().saturating_sub(pointers.len());
    let mut locations = Vec::new();
    for (earlier_entries, pointer) in pointers.iter().enumerate() {
        if pointer.strong_count == count_without_list + earlier_entries {
            locations.push(pointer.location);
        }
    }
    // One pointer may have been written several times.
    locations.sort_unstable();
    locations.dedup();
    locations.len().max(usize::from(!pointers[0].has_weak))
}

/// Keeps an object alive for a walk, when all that is known about its type is that the adapter `A` can write it.
struct WriteOnlyPointer<A: ?Sized, P>(P, PhantomData<A>);

/// The writer's list entry for `pointer`. The counts are taken before the entry's own clone is made.
pub(super) fn listed<A: MarshalAs<P::Target> + ?Sized + 'static, P: Pointer>(pointer: &P) -> ListedPointer {
    let strong_count = pointer.strong_count();
    let has_weak = pointer.weak_count() > 0;
    ListedPointer {
        object: Box::new(WriteOnlyPointer::<A, P>(pointer.clone(), PhantomData)),
        location: std::ptr::from_ref(pointer).addr(),
        strong_count,
        has_weak,
    }
}

impl<A: MarshalAs<P::Target> + ?Sized + 'static, P: Pointer> Held for WriteOnlyPointer<A, P> {
    fn address(&self) -> usize {
        self.0.address()
    }

    fn strong_count(&self) -> usize {
        self.0.strong_count()
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        match A::WALKS_IF_READABLE {
            Some(walks) => (walks.trace)(&self.0, tracer),
            None => trace_by_writing(&|writer| write::<A, _>(&*self.0, writer), tracer),
        }
    }

    fn take_locks<'v>(&'v self, _: &mut Vec<Guard<'v>>) {}

    fn dismantle(mut self: Box<Self>, tracer: &mut Tracer<'_>) {
        if let (Some(walks), Some(object)) = (A::WALKS_IF_READABLE, self.0.get_mut()) {
            (walks.sever)(object, tracer);
        }
    }
}
