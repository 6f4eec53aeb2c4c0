//! The cells that are set once.

use std::cell::OnceCell;
use std::sync::OnceLock;

use crate::describe::{Description, Structure};
use crate::error::Result;
use crate::marshal::write;
use crate::unmarshal::PartVisitor;
use crate::{Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

macro_rules! once {
    ($($cell:ident),*) => {$(
        impl<T: Marshal> Marshal for $cell<T> {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::OnceCell(T::WRITTEN_AS));

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.optional(self.get(), write)
            }
        }

        impl<T: Unmarshal> Unmarshal for $cell<T> {
            const READ_AS: &'static Description = &Description::around(Structure::OnceCell(T::READ_AS));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                Ok(reader.once_cell::<T>()?.map_or_else(Self::new, Self::from))
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
                Some(Self::new())
            }

            fn absent(_: &mut Placeholders<'_>) -> Option<Self> {
                Some(Self::new())
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                visitor.items(self.get());
            }

            fn trace(&self, tracer: &mut Tracer<'_>) {
                tracer.cell(false, |tracer| {
                    self.visit_graph_parts(tracer);
                    true
                });
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                if !T::READ_AS.is_leaf() {
                    tracer.drop_all(self.take());
                }
            }

            fn refill_graph_cells(&self, reader: &mut Reader<'_>) -> Result<()> {
                if self.get().is_some() { reader.skip() } else { Self::unmarshal(reader).map(|mut fresh| self.relink(&mut fresh)) }
            }

            fn relink(&self, fresh: &mut Self) {
                // If it is set already, it was final then.
                if self.get().is_none() && let Some(content) = fresh.take() {
                    self.get_or_init(|| content);
                }
            }
        }

        impl<T> Plain for $cell<T> {}
    )*};
}

once!(OnceCell, OnceLock);
