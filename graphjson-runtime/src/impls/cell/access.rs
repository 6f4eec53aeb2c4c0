//! The trait that makes a type a cell, and the adapter that every such cell goes through.

use std::marker::PhantomData;
use std::mem;
use std::ops::Deref;

use super::wait::acquire;
use crate::describe::{Description, Docs, Own, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::{MarshalAs, write};
use crate::trace::{Guard, Job, Walks};
use crate::unmarshal::{TargetAs, UnmarshalAs, Whole};
use crate::{Placeholders, Reader, Tracer, Writer};

/// Makes `C` a cell: something whose content can be changed through `&C`, and that can therefore close
/// a cycle and be cut by [`release`](crate::release). Use it through [`InCell`].
///
/// Implement it for a cell of your own, or for an empty type that stands for another crate's `C`. No method
/// may block.
///
/// ```
/// use graphjson::GraphJson;
/// use graphjson::adapt::{CellAccess, InCell};
/// use std::{ops::Deref, sync::{Arc, Mutex}};
///
/// #[derive(GraphJson)]
/// #[graphjson(as = "InCell<Self, _>")]
/// struct Shielded<T>(Mutex<T>);
///
/// impl<T> CellAccess for Shielded<T> {
///     type Content = T;
///
///     fn wrap(content: T) -> Self {
///         Self(Mutex::new(content))
///     }
///
///     fn try_read(cell: &Self) -> Option<impl Deref<Target = T>> {
///         cell.0.try_lock().ok()
///     }
///
///     fn try_change(cell: &Self, change: impl FnOnce(&mut T)) -> bool {
///         cell.0.try_lock().map(|mut content| change(&mut content)).is_ok()
///     }
/// }
///
/// #[derive(GraphJson)]
/// struct Node { next: Option<Arc<Shielded<Node>>> }
///
/// let node: Arc<Shielded<Node>> = graphjson::from_str(r#"{"@id":1,"next":{"@ref":1}}"#)?;
/// assert!(Arc::ptr_eq(node.0.lock().unwrap().next.as_ref().unwrap(), &node));
/// graphjson::release(node);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub trait CellAccess<C: ?Sized = Self> {
    /// What the cell holds, and is written as.
    type Content: ?Sized;

    /// Whether other threads can use the cell. If so, the writer waits while it is taken.
    const IS_LOCK: bool = true;

    /// A cell that holds `content`.
    fn wrap(content: Self::Content) -> C
    where
        Self::Content: Sized,
        C: Sized;

    /// The content, unless the cell is taken.
    fn try_read(cell: &C) -> Option<impl Deref<Target = Self::Content>>;

    /// Calls `change` on the content, unless the cell is taken. Returns whether it did.
    fn try_change(cell: &C, change: impl FnOnce(&mut Self::Content)) -> bool;

    /// Like [`Self::try_read`], and keeps readers out too. A lock that admits several should provide it,
    /// so that no thread moves along a cycle while `release` counts its pointers.
    fn try_lock(cell: &C) -> Option<impl Deref<Target = Self::Content>> {
        Self::try_read(cell)
    }

    /// Whether the content may be half changed, which makes writing it an error.
    fn is_poisoned(_cell: &C) -> bool {
        false
    }
}

/// Adapts a cell that `K` gives [access](CellAccess) to, and whose content `A` adapts.
///
/// ```
/// # use graphjson::adapt::InCell;
/// # use std::cell::RefCell;
/// #[derive(graphjson::GraphJson)]
/// struct Counter {
///     #[graphjson(as = "InCell<RefCell<u8>, _>")] // which is what `RefCell<_>` means
///     count: RefCell<u8>,
/// }
/// ```
pub struct InCell<K: ?Sized, A: ?Sized = Own>(PhantomData<fn(&K, &A)>);

impl<K: CellAccess<C> + ?Sized, A: MarshalAs<K::Content> + ?Sized, C: ?Sized> MarshalAs<C> for InCell<K, A> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Cell(A::WRITTEN_AS));
    const WALKS_IF_READABLE: Option<Walks<C>> = match A::WALKS_IF_READABLE {
        None => None,
        Some(_) => Some(Walks {
            trace: |cell, tracer| A::WALKS_IF_READABLE.into_iter().for_each(|walks| trace::<K, C>(cell, walks, tracer)),
            sever: |cell, tracer| A::WALKS_IF_READABLE.into_iter().for_each(|walks| sever::<K, C>(cell, walks, tracer)),
        }),
    };

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    #[inline]
    fn marshal(cell: &C, writer: &mut Writer<'_>) -> Result<()> {
        if const { !K::IS_LOCK } {
            return write::<A, _>(&*K::try_read(cell).ok_or_else(borrowed)?, writer);
        }
        writer.locked(|writer| {
            let content = acquire(writer, || K::try_read(cell))?;
            if K::is_poisoned(cell) { Err(poisoned()) } else { write::<A, _>(&*content, writer) }
        })
    }
}

impl<K, A, C: 'static, T: 'static> UnmarshalAs<C> for InCell<K, A>
where
    K: CellAccess<C, Content = T> + 'static,
    A: UnmarshalAs<T>,
{
    const READ_AS: &'static Description = &Description::around(Structure::Cell(A::READ_AS));

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<C> {
        reader.cell::<A, T>(false).map(K::wrap)
    }

    #[inline]
    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<C> {
        A::placeholder(placeholders).map(K::wrap)
    }

    fn absent(placeholders: &mut Placeholders<'_>) -> Option<C> {
        A::absent(placeholders).map(K::wrap)
    }

    fn trace(cell: &C, tracer: &mut Tracer<'_>) {
        trace::<K, C>(cell, walks_of::<Whole<A>, T>(), tracer);
    }

    fn sever(cell: &mut C, tracer: &mut Tracer<'_>) {
        sever::<K, C>(cell, walks_of::<Whole<A>, T>(), tracer);
    }

    fn take_graph_locks<'v>(cell: &'v C, guards: &mut Vec<Guard<'v>>) {
        take_lock::<K, C>(cell, A::trace, guards);
    }

    fn refill_graph_cells(cell: &C, reader: &mut Reader<'_>) -> Result<()> {
        reader.refill_cell::<A, T>(false, |fresh| _ = K::try_change(cell, |content| mem::swap(content, fresh)))
    }

    #[inline]
    fn relink(cell: &C, fresh: &mut C) {
        K::try_change(fresh, |fresh| _ = K::try_change(cell, |content| mem::swap(content, fresh)));
    }
}

pub(super) fn walks_of<A: TargetAs<T>, T: ?Sized + 'static>() -> Walks<T> {
    Walks { trace: A::trace_target, sever: A::sever_target }
}

pub(super) fn trace<K: CellAccess<C> + ?Sized, C: ?Sized>(cell: &C, walks: Walks<K::Content>, tracer: &mut Tracer<'_>) {
    tracer.cell(K::IS_LOCK, |tracer| match tracer.job() {
        Job::Cut | Job::ClearPointers => K::try_change(cell, |content| (walks.sever)(content, tracer)),
        Job::Locate => K::try_lock(cell).map(|content| (walks.trace)(&content, tracer)).is_some(),
        // User code runs in these, and may follow a cycle back to this cell.
        _ => K::try_read(cell).map(|content| (walks.trace)(&content, tracer)).is_some(),
    });
}

pub(super) fn sever<K: CellAccess<C> + ?Sized, C: ?Sized>(cell: &C, walks: Walks<K::Content>, tracer: &mut Tracer<'_>) {
    K::try_change(cell, |content| (walks.sever)(content, tracer));
}

pub(super) fn take_lock<'v, K: CellAccess<C, Content: 'static> + ?Sized + 'static, C: ?Sized + 'static>(
    cell: &'v C,
    trace: fn(&K::Content, &mut Tracer<'_>),
    guards: &mut Vec<Guard<'v>>,
) {
    // A guard that keeps nobody out is no lock, and its pointers would be counted twice.
    if let Some(content) = K::try_lock(cell).filter(|_| K::try_lock(cell).is_none()) {
        guards.push(Box::new(move |tracer| trace(&content, tracer)));
    }
}

#[cold]
fn borrowed() -> Error {
    Error::new(ErrorKind::Borrowed, "a RefCell is mutably borrowed; end that borrow before writing")
}

#[cold]
fn poisoned() -> Error {
    let message = "a lock is poisoned, so its value may be half changed; check the value and call clear_poison";
    Error::new(ErrorKind::Poisoned, message)
}
