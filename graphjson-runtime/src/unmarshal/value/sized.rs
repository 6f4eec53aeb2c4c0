//! Makes every sized readable type a [`Target`], so that it can stand behind a pointer.

use std::marker::PhantomData;

use super::kind::InPlace;
use super::target::{TargetAs, TargetOps, target_items};
use super::traits::{Holding, Plain, Target, Unmarshal, UnmarshalAs, read};
use crate::describe::{Description, Own};
use crate::error::Result;
use crate::pointer::{Family, Pointer, same};
use crate::trace::{Guard, Placeholders, Tracer};
use crate::unmarshal::reader::{ExpectedPointer, Reader};

/// A sized target, which the adapter `A` reads.
pub struct Whole<A>(PhantomData<A>);

impl<A: UnmarshalAs<T>, T: 'static> TargetAs<T> for Whole<A> {
    const HOLDING: Holding = Holding::Sized;
    const TARGET_READ_AS: &'static Description = A::READ_AS;

    #[inline]
    fn want<F: Family>() -> ExpectedPointer {
        ExpectedPointer::Exactly(const { &InPlace::<F, A, T>::new(TargetOps::of::<Self>()) })
    }

    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<T>> {
        read::<A, T>(reader).map(Box::new)
    }

    fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<T>> {
        A::placeholder(placeholders).map(Box::new)
    }

    fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<T>> {
        A::absent(placeholders).map(Box::new)
    }

    fn trace_target(target: &T, tracer: &mut Tracer<'_>) {
        A::trace(target, tracer);
    }

    fn sever_target(target: &mut T, tracer: &mut Tracer<'_>) {
        // Severing part by part keeps the value's other data, which its `Drop` code may need.
        if !tracer.attempt(|tracer| A::sever(target, tracer)) {
            tracer.replace(target, A::placeholder);
        }
    }

    fn take_target_locks<'v>(target: &'v T, guards: &mut Vec<Guard<'v>>) {
        A::take_graph_locks(target, guards);
    }

    fn refill_target(target: &T, reader: &mut Reader<'_>) -> Result<()> {
        A::refill_graph_cells(target, reader)
    }

    fn relink_target(target: &T, fresh: &mut T) {
        A::relink(target, fresh);
    }

    fn dismantle<P: Pointer<Target = T>>(pointer: P, tracer: &mut Tracer<'_>) {
        if let Some(mut target) = same(pointer).ok().and_then(P::Family::into_inner::<T>) {
            Self::sever_target(&mut target, tracer);
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Unmarshal + Plain> Target for T {
    type AsSized = T;

    target_items!(self: T => Whole<Own>, TargetAs<T>);

    fn swap_target(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
    }
}
