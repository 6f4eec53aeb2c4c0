//! `Cell`. It never lends out its content, so we look inside by swapping a placeholder in for a moment.

use std::cell::Cell;

use crate::describe::{Description, Docs, Own, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::{MarshalAs, write};
use crate::trace::Job;
use crate::unmarshal::{TargetAs, UnmarshalAs, Whole};
use crate::{__delegate, Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

/// The content of a `Cell`, which holds a placeholder until this guard is dropped.
struct SwappedOut<'c, T> {
    cell: &'c Cell<T>,
    content: Cell<T>,
}

impl<'c, T> SwappedOut<'c, T> {
    /// Returns `None`, and leaves the cell alone, if there is no placeholder.
    fn new(cell: &'c Cell<T>, placeholder: Option<T>) -> Option<Self> {
        Some(Self { cell, content: Cell::new(cell.replace(placeholder?)) })
    }
}

impl<T> Drop for SwappedOut<'_, T> {
    fn drop(&mut self) {
        self.cell.swap(&self.content);
    }
}

impl<A: MarshalAs<T> + UnmarshalAs<T>, T: 'static> MarshalAs<Cell<T>> for Cell<A> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Cell(A::WRITTEN_AS));

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    fn marshal(cell: &Cell<T>, writer: &mut Writer<'_>) -> Result<()> {
        let mut placeholders = Placeholders::new(writer.settings().registry());
        writer.lent(std::ptr::from_ref(cell).addr(), |writer| {
            let mut swapped = SwappedOut::new(cell, A::placeholder(&mut placeholders)).ok_or_else(no_placeholder)?;
            write::<A, T>(swapped.content.get_mut(), writer)
        })
    }
}

#[cold]
fn no_placeholder() -> Error {
    let message = "a Cell can be written only if its content has a placeholder; \
                   add #[graphjson(placeholder = \"function\")] to the fields that have none, or use a RefCell";
    Error::new(ErrorKind::NoPlaceholder, message)
}

/// If `T` has no placeholder, a walk cannot see the content, and treats the cell like one that is taken.
impl<A: UnmarshalAs<T>, T: 'static> UnmarshalAs<Cell<T>> for Cell<A> {
    const READ_AS: &'static Description = &Description::around(Structure::Cell(A::READ_AS));

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Cell<T>> {
        reader.cell::<A, T>(true).map(Cell::new)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Cell<T>> {
        A::placeholder(placeholders).map(Cell::new)
    }

    fn absent(placeholders: &mut Placeholders<'_>) -> Option<Cell<T>> {
        A::absent(placeholders).map(Cell::new)
    }

    fn trace(cell: &Cell<T>, tracer: &mut Tracer<'_>) {
        if const { A::READ_AS.is_leaf() } {
            return;
        }
        let swapped = SwappedOut::new(cell, A::placeholder(tracer.placeholders()));
        tracer.cell(false, |tracer| {
            let Some(mut swapped) = swapped else { return false };
            match tracer.job() {
                Job::Cut | Job::ClearPointers => Self::sever(&mut swapped.content, tracer),
                _ => A::trace(swapped.content.get_mut(), tracer),
            }
            true
        });
    }

    fn sever(cell: &mut Cell<T>, tracer: &mut Tracer<'_>) {
        Whole::<A>::sever_target(cell.get_mut(), tracer);
    }

    fn refill_graph_cells(cell: &Cell<T>, reader: &mut Reader<'_>) -> Result<()> {
        reader.refill_cell::<A, T>(true, |content| cell.swap(Cell::from_mut(content)))
    }

    fn relink(cell: &Cell<T>, fresh: &mut Cell<T>) {
        cell.swap(fresh);
    }
}

__delegate!(impl[T: Marshal + Unmarshal] Marshal for Cell<T> => Cell<Own>);
__delegate!(impl[T: Unmarshal] Unmarshal for Cell<T> => Cell<Own>);
impl<T> Plain for Cell<T> {}
