//! Cells and locks. They are invisible in a document, and they are where cycles are cut and closed.

mod attempt;
mod once;

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::mem;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError, RwLock};

use attempt::{Attempt, acquire};

use crate::describe::{Description, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::write;
use crate::pointer::{Family, same};
use crate::trace::{Guard, Job, Walks};
use crate::unmarshal::{Holding, InPlace, Target, Want};
use crate::{Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

#[cold]
fn borrowed() -> Error {
    Error::new(ErrorKind::Borrowed, "a RefCell is mutably borrowed; end that borrow before writing")
}

/// Returns whether there was a guard.
fn trace_guarded<T: ?Sized>(
    guard: Option<impl DerefMut<Target = T>>,
    walks: Walks<T>,
    tracer: &mut Tracer<'_>,
) -> bool {
    let Some(mut content) = guard else { return false };
    match tracer.job() {
        Job::Cut | Job::Disarm => (walks.sever)(&mut content, tracer),
        _ => (walks.trace)(&content, tracer),
    }
    true
}

/// A cell that hands out guards.
trait Guarded<T: ?Sized> {
    const IS_LOCK: bool;

    fn shared(&self) -> Attempt<impl Deref<Target = T>>;
    fn exclusive(&self) -> Attempt<impl DerefMut<Target = T>>;
    fn owned(&mut self) -> &mut T;

    fn trace_by(&self, walks: Walks<T>, tracer: &mut Tracer<'_>) {
        tracer.cell(Self::IS_LOCK, |tracer| match tracer.job() {
            Job::Locate | Job::Cut | Job::Disarm => trace_guarded(self.exclusive().even_poisoned(), walks, tracer),
            // User code runs in these, and may follow a cycle back to this cell.
            _ => self.shared().even_poisoned().map(|content| (walks.trace)(&content, tracer)).is_some(),
        });
    }
}

const fn walks_through<C: Guarded<T> + ?Sized, T: Marshal + ?Sized>() -> Option<Walks<C>> {
    if T::WALKS_IF_READABLE.is_none() {
        return None;
    }
    Some(Walks {
        trace: |cell, tracer| T::WALKS_IF_READABLE.into_iter().for_each(|walks| cell.trace_by(walks, tracer)),
        sever: |cell, tracer| T::WALKS_IF_READABLE.into_iter().for_each(|walks| (walks.sever)(cell.owned(), tracer)),
    })
}

/// Implements `Unmarshal` for a cell whose `Target` methods do the work.
macro_rules! unmarshal_cell {
    ($cell:ident, hides: $hides:literal, |$own:ident| $get_mut:expr $(, $take_locks:ident)?) => {
        impl<T: Unmarshal> Unmarshal for $cell<T> {
            const READ_AS: &'static Description = &Description::around(Structure::Cell(T::READ_AS));

            #[inline]
            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                reader.cell($hides).map(Self::new)
            }

            fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                T::placeholder(placeholders).map(Self::new)
            }

            fn absent(placeholders: &mut Placeholders<'_>) -> Option<Self> {
                T::absent(placeholders).map(Self::new)
            }

            fn trace(&self, tracer: &mut Tracer<'_>) {
                self.trace_content(tracer);
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                let $own = self;
                $get_mut.sever_target(tracer);
            }

            $(fn take_graph_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
                self.$take_locks(guards);
            })?

            fn refill_graph_cells(&self, reader: &mut Reader<'_>) -> Result<()> {
                reader.refill_cell($hides, |content| self.swap_content(content))
            }

            fn relink(&self, $own: &mut Self) {
                self.swap_content($get_mut);
            }
        }
    };
}

trait Interior<T: ?Sized> {
    fn trace_content(&self, tracer: &mut Tracer<'_>);
    fn swap_content(&self, other: &mut T)
    where
        T: Sized;
}

/// Implements the traits for a cell that hands out guards, and can hold a trait object.
macro_rules! guarded {
    ($cell:ident, atomic: $atomic:literal, |$own:ident| read: $read:expr, write: $write:expr, get_mut: $get_mut:expr) => {
        impl<T: ?Sized> Guarded<T> for $cell<T> {
            const IS_LOCK: bool = $atomic;

            #[inline]
            fn shared(&self) -> Attempt<impl Deref<Target = T>> {
                let $own = self;
                Attempt::from($read)
            }

            fn exclusive(&self) -> Attempt<impl DerefMut<Target = T>> {
                let $own = self;
                Attempt::from($write)
            }

            fn owned(&mut self) -> &mut T {
                let $own = self;
                $get_mut
            }
        }

        impl<T: Target + ?Sized> Interior<T> for $cell<T> {
            fn trace_content(&self, tracer: &mut Tracer<'_>) {
                self.trace_by(Walks::OF_TARGET, tracer);
            }

            fn swap_content(&self, other: &mut T)
            where
                T: Sized,
            {
                if let Some(mut content) = self.exclusive().even_poisoned() {
                    mem::swap(&mut *content, other);
                }
            }
        }

        impl<T: Target + ?Sized> Target for $cell<T> {
            type AsSized = $cell<T::AsSized>;
            const HOLDING: Holding = T::HOLDING.in_cell($atomic);
            const TARGET_READ_AS: &'static Description = &Description::around(Structure::Cell(T::TARGET_READ_AS));

            fn core_type() -> TypeId {
                T::core_type()
            }

            #[inline]
            fn want<F: Family>() -> Want {
                match T::HOLDING {
                    Holding::Sized => Want::Exactly(InPlace::<F, Self::AsSized>::KIND),
                    _ => Want::implementor::<F, Self>(),
                }
            }

            fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>> {
                Ok(same(Box::new(Self::AsSized::unmarshal(reader)?)).ok().expect("a Box takes only a sized cell"))
            }

            fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
                same(Box::new(Self::AsSized::placeholder(placeholders)?)).ok()
            }

            fn boxed_absent(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
                same(Box::new(Self::AsSized::absent(placeholders)?)).ok()
            }

            fn trace_target(&self, tracer: &mut Tracer<'_>) {
                self.trace_content(tracer);
            }

            fn sever_target(&mut self, tracer: &mut Tracer<'_>) {
                self.owned().sever_target(tracer);
            }

            fn take_target_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
                if let Some(content) = self.exclusive().even_poisoned() {
                    guards.push(Box::new(move |tracer| content.trace_target(tracer)));
                }
            }

            fn refill_target(&self, reader: &mut Reader<'_>) -> Result<()> {
                // Only a `Box` asks, and that takes only a sized cell.
                let mut fresh = Self::unmarshal_boxed(reader)?;
                self.relink_target(&mut fresh);
                reader.discard(fresh, |old, tracer| old.sever_target(tracer));
                Ok(())
            }

            fn relink_target(&self, fresh: &mut Self) {
                if let Some(mut content) = self.exclusive().even_poisoned() {
                    content.swap_target(fresh.owned());
                }
            }
        }

        unmarshal_cell!($cell, hides: false, |cell| cell.owned(), take_target_locks);
    };
}

macro_rules! lock {
    ($lock:ident, |$own:ident| read: $read:expr, write: $write:expr, get_mut: $get_mut:expr) => {
        impl<T: Marshal + ?Sized> Marshal for $lock<T> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Cell(T::WRITTEN_AS));
            const WALKS_IF_READABLE: Option<Walks<Self>> = walks_through();

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.locked(|writer| write(&*acquire(writer, || self.shared())?, writer))
            }
        }

        guarded!($lock, atomic: true, |$own| read: $read, write: $write, get_mut: $get_mut);
    };
}

impl<T: Marshal + ?Sized> Marshal for RefCell<T> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Cell(T::WRITTEN_AS));
    const WALKS_IF_READABLE: Option<Walks<Self>> = walks_through();

    #[inline]
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        write::<T>(&*self.try_borrow().map_err(|_| borrowed())?, writer)
    }
}

guarded!(RefCell, atomic: false, |cell| read: cell.try_borrow().ok(), write: cell.try_borrow_mut().ok(), get_mut: cell.get_mut());
lock!(Mutex, |lock| read: lock.try_lock(), write: lock.try_lock(), get_mut: lock.get_mut().unwrap_or_else(PoisonError::into_inner));
lock!(RwLock, |lock| read: lock.try_read(), write: lock.try_write(), get_mut: lock.get_mut().unwrap_or_else(PoisonError::into_inner));

#[cfg(feature = "parking_lot")]
mod parking {
    use parking_lot::{Mutex, RwLock};

    use super::*;

    lock!(Mutex, |lock| read: lock.try_lock(), write: lock.try_lock(), get_mut: lock.get_mut());
    lock!(RwLock, |lock| read: lock.try_read(), write: lock.try_write(), get_mut: lock.get_mut());
}

/// The content of a `Cell`, swapped out for a placeholder until this is dropped.
struct Lent<'c, T> {
    cell: &'c Cell<T>,
    content: Cell<T>,
}

impl<'c, T: Unmarshal> Lent<'c, T> {
    fn new(cell: &'c Cell<T>, placeholders: &mut Placeholders<'_>) -> Option<Self> {
        Some(Self { cell, content: Cell::new(cell.replace(T::placeholder(placeholders)?)) })
    }
}

impl<T> Drop for Lent<'_, T> {
    fn drop(&mut self) {
        self.cell.swap(&self.content);
    }
}

/// A `Cell` cannot be looked into, so writing one needs a placeholder to swap in, and `Unmarshal`.
impl<T: Marshal + Unmarshal> Marshal for Cell<T> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Cell(T::WRITTEN_AS));

    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        let mut placeholders = Placeholders::new(writer.settings().registry());
        writer.lent(std::ptr::from_ref(self).addr(), |writer| match Lent::new(self, &mut placeholders) {
            Some(mut lent) => write(lent.content.get_mut(), writer),
            None => {
                let message = "a Cell can be written only if its content has a placeholder; add #[graphjson(placeholder = \"function\")] to the fields that have none, or use a RefCell";
                Err(Error::new(ErrorKind::NoPlaceholder, message))
            }
        })
    }
}

impl<T: Unmarshal> Interior<T> for Cell<T> {
    fn trace_content(&self, tracer: &mut Tracer<'_>) {
        if !T::READ_AS.is_leaf() {
            let mut lent = Lent::new(self, tracer.placeholders());
            tracer.cell(false, |tracer| {
                trace_guarded(lent.as_mut().map(|lent| lent.content.get_mut()), Walks::OF_TARGET, tracer)
            });
        }
    }

    fn swap_content(&self, other: &mut T) {
        self.swap(Cell::from_mut(other));
    }
}

// Without a placeholder to swap in, it cannot be looked into.
unmarshal_cell!(Cell, hides: true, |cell| cell.get_mut());

impl<T> Plain for Cell<T> {}
