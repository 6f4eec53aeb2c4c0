//! A pointer to an object of any readable type, as the collector holds it.

use super::target::TargetAs;
use crate::pointer::Pointer;
use crate::trace::{Guard, Held, Tracer};

/// What can be done with the target of a `P`, as one adapter sees it.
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
