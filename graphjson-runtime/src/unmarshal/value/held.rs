//! A pointer to an object of any readable type, as the collector holds it.

use super::traits::Target;
use crate::pointer::{Family, Pointer, same};
use crate::trace::{Guard, Held, Tracer};

impl<P: Pointer<Target: Target>> Held for P {
    fn address(&self) -> usize {
        Pointer::address(self)
    }

    fn strong_count(&self) -> usize {
        Pointer::strong_count(self)
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        (**self).trace_target(tracer);
    }

    fn take_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        (**self).take_target_locks(guards);
    }

    fn dismantle(self: Box<Self>, tracer: &mut Tracer<'_>) {
        // Only a sized object can be moved out from under its `Weak`s.
        match same::<P, <P::Family as Family>::Strong<<P::Target as Target>::AsSized>>(*self) {
            Ok(sized) => P::Family::into_inner(sized).iter_mut().for_each(|object| object.sever_target(tracer)),
            Err(mut other) => other.get_mut().into_iter().for_each(|object| object.sever_target(tracer)),
        }
    }
}
