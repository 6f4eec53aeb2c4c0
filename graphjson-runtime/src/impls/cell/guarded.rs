//! `RefCell`, `Mutex` and `RwLock`: the cells that hand out guards. They can also hold a trait object.

use std::any::TypeId;
use std::cell::RefCell;
use std::ops::Deref;
use std::sync::{Mutex, RwLock, TryLockError};

use super::access::{CellAccess, InCell, sever, take_lock, trace, walks_of};
use crate::describe::{Description, Own, Structure};
use crate::error::Result;
use crate::marshal::MarshalAs;
use crate::pointer::{Family, same};
use crate::trace::Guard;
use crate::unmarshal::{ExpectedPointer, Holding, Target, TargetAs, UnmarshalAs, Whole};
use crate::{__delegate, Marshal, Placeholders, Reader, Tracer, Unmarshal};

/// Implements the traits for `$cell`. `$read` and `$write` try to get a shared and an exclusive guard from the cell
/// `$own`.
macro_rules! guarded {
    ($cell:ident, is_lock: $is_lock:literal,
     |$own:ident| read: $read:expr, write: $write:expr $(, is_poisoned: $is_poisoned:expr)?) => {
        impl<T: ?Sized> CellAccess for $cell<T> {
            type Content = T;
            const IS_LOCK: bool = $is_lock;

            #[inline]
            fn wrap(content: T) -> Self
            where
                T: Sized,
            {
                Self::new(content)
            }

            #[inline]
            fn try_read($own: &Self) -> Option<impl Deref<Target = T>> {
                $read
            }

            #[inline]
            fn try_change($own: &Self, change: impl FnOnce(&mut T)) -> bool {
                let Some(mut content) = $write else { return false };
                change(&mut content);
                true
            }

            fn try_lock($own: &Self) -> Option<impl Deref<Target = T>> {
                $write
            }

            $(fn is_poisoned($own: &Self) -> bool {
                $is_poisoned
            })?
        }

        __delegate!(impl[A: MarshalAs<T> + ?Sized, T: ?Sized] MarshalAs<$cell<T>> for $cell<A> => InCell<$cell<T>, A>);
        __delegate!(impl[A: UnmarshalAs<T>, T: 'static] UnmarshalAs<$cell<T>> for $cell<A> => InCell<$cell<T>, A>);
        __delegate!(impl[T: Marshal + ?Sized] Marshal for $cell<T> => InCell<Self>);
        __delegate!(impl[T: Unmarshal] Unmarshal for $cell<T> => InCell<Self>);

        impl<T: Target + ?Sized> Target for $cell<T> {
            type AsSized = $cell<T::AsSized>;
            const HOLDING: Holding = T::HOLDING.in_cell($is_lock);
            const TARGET_READ_AS: &'static Description = &Description::around(Structure::Cell(T::TARGET_READ_AS));

            fn core_type() -> TypeId {
                T::core_type()
            }

            #[inline]
            fn want<F: Family>() -> ExpectedPointer {
                match T::HOLDING {
                    Holding::Sized => <Whole<Own> as TargetAs<Self::AsSized>>::want::<F>(),
                    _ => ExpectedPointer::implementor::<F, Self>(),
                }
            }

            fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>> {
                let sized = <Self::AsSized as Unmarshal>::unmarshal(reader)?;
                Ok(same(Box::new(sized)).ok().expect("a Box takes only a sized cell"))
            }

            fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
                same(Box::new(<Self::AsSized as Unmarshal>::placeholder(placeholders)?)).ok()
            }

            fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
                same(Box::new(<Self::AsSized as Unmarshal>::absent(placeholders)?)).ok()
            }

            fn trace_target(&self, tracer: &mut Tracer<'_>) {
                trace::<Self, Self>(self, walks_of::<Own, T>(), tracer);
            }

            fn sever_target(&mut self, tracer: &mut Tracer<'_>) {
                sever::<Self, Self>(self, walks_of::<Own, T>(), tracer);
            }

            fn take_target_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
                take_lock::<Self, Self>(self, T::trace_target, guards);
            }

            fn refill_target(&self, reader: &mut Reader<'_>) -> Result<()> {
                // This is called only for the target of a `Box`, and a cell in a `Box` is always sized.
                let mut fresh = Self::unmarshal_boxed(reader)?;
                self.relink_target(&mut fresh);
                reader.discard(fresh, |old, tracer| old.sever_target(tracer));
                Ok(())
            }

            fn relink_target(&self, fresh: &mut Self) {
                Self::try_change(fresh, |fresh| {
                    Self::try_change(self, |content| content.swap_target(fresh));
                });
            }
        }
    };
}

/// The guard, whether or not the lock is poisoned. `None` if the lock is taken.
fn even_poisoned<G>(attempt: Result<G, TryLockError<G>>) -> Option<G> {
    match attempt {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

guarded!(RefCell, is_lock: false, |cell| read: cell.try_borrow().ok(), write: cell.try_borrow_mut().ok());
guarded!(Mutex, is_lock: true,
    |lock| read: even_poisoned(lock.try_lock()),
    write: even_poisoned(lock.try_lock()),
    is_poisoned: lock.is_poisoned());
guarded!(RwLock, is_lock: true,
    |lock| read: even_poisoned(lock.try_read()),
    write: even_poisoned(lock.try_write()),
    is_poisoned: lock.is_poisoned());

#[cfg(feature = "parking_lot")]
mod parking {
    use parking_lot::{Mutex, RwLock};

    use super::*;

    guarded!(Mutex, is_lock: true, |lock| read: lock.try_lock(), write: lock.try_lock());
    guarded!(RwLock, is_lock: true, |lock| read: lock.try_read(), write: lock.try_write());
}
