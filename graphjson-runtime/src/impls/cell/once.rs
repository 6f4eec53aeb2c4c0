//! `OnceCell` and `OnceLock`, which are written like an `Option`. A shared one can be filled but never emptied.

use std::cell::OnceCell;
use std::sync::OnceLock;

use crate::describe::{Description, Docs, Own, Structure};
use crate::error::Result;
use crate::marshal::{MarshalAs, write};
use crate::unmarshal::{PartVisitor, UnmarshalAs};
use crate::{Placeholders, Reader, Tracer, Writer};

macro_rules! once {
    ($($cell:ident),*) => {$(
        impl<A: MarshalAs<T>, T> MarshalAs<$cell<T>> for $cell<A> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::OnceCell(A::WRITTEN_AS));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            fn marshal(value: &$cell<T>, writer: &mut Writer<'_>) -> Result<()> {
                writer.optional(value.get(), write::<A, T>)
            }
        }

        impl<A: UnmarshalAs<T>, T: 'static> UnmarshalAs<$cell<T>> for $cell<A> {
            const READ_AS: &'static Description = &Description::around(Structure::OnceCell(A::READ_AS));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$cell<T>> {
                Ok(reader.once_cell::<Option<A>, T>()?.map_or_else($cell::new, $cell::from))
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<$cell<T>> {
                Some($cell::new())
            }

            fn absent(_: &mut Placeholders<'_>) -> Option<$cell<T>> {
                Some($cell::new())
            }

            fn visit_graph_parts<'v>(value: &'v $cell<T>, visitor: &mut impl PartVisitor<'v>) {
                visitor.items::<A, T>(value.get());
            }

            fn trace(value: &$cell<T>, tracer: &mut Tracer<'_>) {
                tracer.cell(false, |tracer| {
                    Self::visit_graph_parts(value, tracer);
                    true
                });
            }

            fn sever(value: &mut $cell<T>, tracer: &mut Tracer<'_>) {
                if !A::READ_AS.is_leaf() {
                    tracer.drop_all::<A, T>(value.take());
                }
            }

            fn refill_graph_cells(value: &$cell<T>, reader: &mut Reader<'_>) -> Result<()> {
                if value.get().is_some() {
                    return reader.skip();
                }
                let mut fresh = Self::unmarshal(reader)?;
                Self::relink(value, &mut fresh);
                Ok(())
            }

            fn relink(value: &$cell<T>, fresh: &mut $cell<T>) {
                // The reader sets a once-cell only to its final content, so one that is set needs nothing more.
                if value.get().is_none() && let Some(content) = fresh.take() {
                    value.get_or_init(|| content);
                }
            }
        }

        own_impls!($cell);
    )*};
}

once!(OnceCell, OnceLock);
