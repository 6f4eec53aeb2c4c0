//! The trait that makes a type a cell, and the adapter that every such cell goes through.

use std::marker::PhantomData;
use std::mem;
use std::ops::Deref;
use std::time::{Duration, Instant};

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
            // A closure that becomes a function pointer cannot capture `walks`, so each looks it up again.
            trace: |cell, tracer| {
                if let Some(walks) = A::WALKS_IF_READABLE {
                    trace::<K, C>(cell, walks, tracer);
                }
            },
            sever: |cell, tracer| {
                if let Some(walks) = A::WALKS_IF_READABLE {
                    sever::<K, C>(cell, walks, tracer);
                }
            },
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
        reader.refill_cell::<A, T>(false, |fresh| {
            K::try_change(cell, |content| mem::swap(content, fresh));
        })
    }

    #[inline]
    fn relink(cell: &C, fresh: &mut C) {
        K::try_change(fresh, |fresh| {
            K::try_change(cell, |content| mem::swap(content, fresh));
        });
    }
}

pub(super) fn walks_of<A: TargetAs<T>, T: ?Sized + 'static>() -> Walks<T> {
    Walks { trace: A::trace_target, sever: A::sever_target }
}

/// Does the tracer's job on the content of `cell`, unless the cell is taken.
pub(super) fn trace<K: CellAccess<C> + ?Sized, C: ?Sized>(cell: &C, walks: Walks<K::Content>, tracer: &mut Tracer<'_>) {
    // The closure returns whether it got into the cell.
    tracer.cell(K::IS_LOCK, |tracer| match tracer.job() {
        Job::Cut | Job::ClearPointers => K::try_change(cell, |content| (walks.sever)(content, tracer)),
        Job::Locate => {
            let Some(content) = K::try_lock(cell) else { return false };
            (walks.trace)(&content, tracer);
            true
        }
        // The other jobs run user code, which may follow a cycle back to this cell. So they take only a read guard.
        _ => {
            let Some(content) = K::try_read(cell) else { return false };
            (walks.trace)(&content, tracer);
            true
        }
    });
}

pub(super) fn sever<K: CellAccess<C> + ?Sized, C: ?Sized>(cell: &C, walks: Walks<K::Content>, tracer: &mut Tracer<'_>) {
    K::try_change(cell, |content| (walks.sever)(content, tracer));
}

/// Locks `cell`, and adds to `guards` a closure that holds the lock and can trace the content.
pub(super) fn take_lock<'v, K: CellAccess<C, Content: 'static> + ?Sized + 'static, C: ?Sized + 'static>(
    cell: &'v C,
    trace: fn(&K::Content, &mut Tracer<'_>),
    guards: &mut Vec<Guard<'v>>,
) {
    // If locking succeeds a second time, the first guard keeps nobody out. Such a cell is not held, because its
    // pointers would be counted twice.
    if let Some(content) = K::try_lock(cell)
        && K::try_lock(cell).is_none()
    {
        guards.push(Box::new(move |tracer| trace(&content, tracer)));
    }
}

/// Calls `try_lock` until it succeeds or `lock_timeout` has passed. A blocking call would hang if this thread held the
/// lock itself.
fn acquire<G>(writer: &Writer<'_>, try_lock: impl Fn() -> Option<G>) -> Result<G> {
    let mut wait = Wait::default();
    loop {
        match try_lock() {
            Some(guard) => return Ok(guard),
            None => wait.pause(writer)?,
        }
    }
}

#[derive(Default)]
struct Wait {
    since: Option<Instant>,
    tries: u32,
}

impl Wait {
    const TRIES_BETWEEN_SLEEPS: u32 = 64;
    /// `wasm32-unknown-unknown` has no clock, and usually no other thread that could release the lock.
    const CANNOT_WAIT: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

    #[cold]
    fn pause(&mut self, writer: &Writer<'_>) -> Result<()> {
        if Self::CANNOT_WAIT {
            return Err(Error::new(ErrorKind::Borrowed, "a lock is taken; drop its guard before writing"));
        }
        let timeout = writer.settings().limits.lock_timeout;
        if !writer.waits_for_locks() || self.since.get_or_insert_with(Instant::now).elapsed() >= timeout {
            let message = format!(
                "a lock stayed taken for {timeout:?}; drop its guard before writing, or raise Options::lock_timeout"
            );
            return Err(Error::new(ErrorKind::Borrowed, message));
        }
        self.tries += 1;
        if self.tries.is_multiple_of(Self::TRIES_BETWEEN_SLEEPS) {
            std::thread::sleep(Duration::from_micros(100));
        } else {
            std::thread::yield_now();
        }
        Ok(())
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
