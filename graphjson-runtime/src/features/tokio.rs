//! tokio's `Mutex` and `RwLock`. Only their `try_` methods are called, so no async runtime is needed.

use std::ops::Deref;

use tokio::sync::{Mutex, RwLock};

use crate::adapt::{CellAccess, InCell, MarshalAs, UnmarshalAs};
use crate::{__delegate, Marshal, Plain, Unmarshal};

macro_rules! lock {
    ($lock:ident, read: $read:ident, write: $write:ident) => {
        impl<T> CellAccess for $lock<T> {
            type Content = T;

            fn wrap(content: T) -> Self {
                Self::new(content)
            }

            fn try_read(lock: &Self) -> Option<impl Deref<Target = T>> {
                lock.$read().ok()
            }

            fn try_change(lock: &Self, change: impl FnOnce(&mut T)) -> bool {
                let Ok(mut content) = lock.$write() else { return false };
                change(&mut content);
                true
            }

            fn try_lock(lock: &Self) -> Option<impl Deref<Target = T>> {
                lock.$write().ok()
            }
        }

        __delegate!(impl[A: MarshalAs<T>, T] MarshalAs<$lock<T>> for $lock<A> => InCell<$lock<T>, A>);
        __delegate!(impl[A: UnmarshalAs<T>, T: 'static] UnmarshalAs<$lock<T>> for $lock<A> => InCell<$lock<T>, A>);
        __delegate!(impl[T: Marshal] Marshal for $lock<T> => InCell<Self>);
        __delegate!(impl[T: Unmarshal] Unmarshal for $lock<T> => InCell<Self>);
        impl<T> Plain for $lock<T> {}
    };
}

lock!(Mutex, read: try_lock, write: try_lock);
lock!(RwLock, read: try_read, write: try_write);
