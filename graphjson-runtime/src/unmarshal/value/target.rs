//! Whatever can stand behind a pointer or in a box, including unsized types, as an adapter sees it.

use super::traits::{Holding, Target};
use crate::describe::{Description, Own};
use crate::error::Result;
use crate::pointer::{Family, Pointer, same};
use crate::trace::{Guard, Held, Placeholders, Tracer};
use crate::unmarshal::reader::{ExpectedPointer, Reader};

/// [`Target`] for an adapter, as `UnmarshalAs` is `Unmarshal` for an adapter.
#[doc(hidden)]
pub trait TargetAs<T: ?Sized + 'static>: 'static {
    const HOLDING: Holding;
    const TARGET_READ_AS: &'static Description;

    fn want<F: Family>() -> ExpectedPointer;
    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<T>>;
    fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<T>>;
    fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<T>>;
    fn trace_target(target: &T, tracer: &mut Tracer<'_>);
    fn sever_target(target: &mut T, tracer: &mut Tracer<'_>);
    fn take_target_locks<'v>(target: &'v T, guards: &mut Vec<Guard<'v>>);
    fn refill_target(target: &T, reader: &mut Reader<'_>) -> Result<()>;
    fn relink_target(target: &T, fresh: &mut T);

    /// Drops the pointer. If it is the last one, it severs the target first.
    fn dismantle<P: Pointer<Target = T>>(mut pointer: P, tracer: &mut Tracer<'_>) {
        if let Some(target) = pointer.get_mut() {
            Self::sever_target(target, tracer);
        }
    }
}

/// The items that [`Target`] and [`TargetAs`] share, each passed on to `$to`.
macro_rules! target_items {
    ($this:tt: $target:ty => $to:ty, $trait:path) => {
        const HOLDING: Holding = <$to as $trait>::HOLDING;
        const TARGET_READ_AS: &'static Description = <$to as $trait>::TARGET_READ_AS;

        #[inline]
        fn want<F: Family>() -> ExpectedPointer {
            <$to as $trait>::want::<F>()
        }

        fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<$target>> {
            <$to as $trait>::unmarshal_boxed(reader)
        }

        fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<$target>> {
            <$to as $trait>::boxed_placeholder(placeholders)
        }

        fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<$target>> {
            <$to as $trait>::boxed_absent(placeholders)
        }

        fn trace_target($this: &$target, tracer: &mut Tracer<'_>) {
            <$to as $trait>::trace_target($this, tracer);
        }

        fn sever_target($this: &mut $target, tracer: &mut Tracer<'_>) {
            <$to as $trait>::sever_target($this, tracer);
        }

        fn take_target_locks<'v>($this: &'v $target, guards: &mut Vec<Guard<'v>>) {
            <$to as $trait>::take_target_locks($this, guards);
        }

        fn refill_target($this: &$target, reader: &mut Reader<'_>) -> Result<()> {
            <$to as $trait>::refill_target($this, reader)
        }

        fn relink_target($this: &$target, fresh: &mut $target) {
            <$to as $trait>::relink_target($this, fresh);
        }
    };
}
pub(crate) use target_items;

impl<T: Target + ?Sized> TargetAs<T> for Own {
    target_items!(target: T => T, Target);

    fn dismantle<P: Pointer<Target = T>>(pointer: P, tracer: &mut Tracer<'_>) {
        // Only a sized object can be moved out from under its `Weak`s.
        match same::<P, <P::Family as Family>::Strong<T::AsSized>>(pointer) {
            Ok(sized) => {
                if let Some(mut object) = P::Family::into_inner(sized) {
                    object.sever_target(tracer);
                }
            }
            Err(mut other) => {
                if let Some(object) = other.get_mut() {
                    object.sever_target(tracer);
                }
            }
        }
    }
}

/// What the collector can do with the target of a `P`, through one adapter.
pub(crate) struct TargetOps<P: Pointer> {
    pub(super) trace: fn(&P::Target, &mut Tracer<'_>),
    take_locks: for<'v> fn(&'v P::Target, &mut Vec<Guard<'v>>),
    dismantle: fn(P, &mut Tracer<'_>),
}

impl<P: Pointer> TargetOps<P> {
    pub(crate) const fn of<A: TargetAs<P::Target> + ?Sized>() -> &'static Self {
        const { &Self { trace: A::trace_target, take_locks: A::take_target_locks, dismantle: A::dismantle } }
    }

    pub(crate) fn hold(&'static self, pointer: P) -> Box<dyn Held> {
        Box::new(HeldPointer(pointer, self))
    }
}

struct HeldPointer<P: Pointer>(P, &'static TargetOps<P>);

impl<P: Pointer> Held for HeldPointer<P> {
    fn address(&self) -> usize {
        self.0.address()
    }

    fn strong_count(&self) -> usize {
        self.0.strong_count()
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        (self.1.trace)(&self.0, tracer);
    }

    fn take_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        (self.1.take_locks)(&self.0, guards);
    }

    fn dismantle(self: Box<Self>, tracer: &mut Tracer<'_>) {
        (self.1.dismantle)(self.0, tracer);
    }
}
