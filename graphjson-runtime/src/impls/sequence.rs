//! Lists, slices and arrays.

use std::collections::{LinkedList, VecDeque};
use std::mem;

use crate::depth::with_stack;
use crate::describe::Description;
use crate::error::Result;
use crate::marshal::written_as;
use crate::pointer::Family;
use crate::trace::Guard;
use crate::unmarshal::{FromBox, Holding, PartVisitor, Refills, Target, Want, read_as};
use crate::{Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

pub(super) fn relink_all<'v, 'f, T: Unmarshal>(
    items: impl IntoIterator<Item = &'v T>,
    fresh: impl IntoIterator<Item = &'f mut T>,
) {
    with_stack(|| items.into_iter().zip(fresh).for_each(|(item, fresh)| item.relink(fresh)));
}

impl<T: Marshal> Marshal for [T] {
    const WRITTEN_AS: &'static Description = &Description::slice(T::WRITES_SLICE_AS_BINARY, written_as::<T>);

    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        T::marshal_slice(self, writer)
    }
}

impl<T: Unmarshal> Target for [T] {
    type AsSized = Vec<T>;
    const HOLDING: Holding = Holding::Slice;
    const TARGET_READ_AS: &'static Description = Vec::<T>::READ_AS;

    fn want<F: Family>() -> Want {
        Want::Exactly(FromBox::<F, Self>::KIND)
    }

    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>> {
        T::unmarshal_vec(reader).map(Box::from)
    }

    fn boxed_placeholder(_: &mut Placeholders<'_>) -> Option<Box<Self>> {
        Some(Box::new([]))
    }

    fn trace_target(&self, tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| tracer.items(self));
    }

    fn sever_target(&mut self, tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| tracer.items_mut(self));
    }

    fn take_target_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        with_stack(|| guards.items(self));
    }

    fn refill_target(&self, reader: &mut Reader<'_>) -> Result<()> {
        let mut parts = Refills::default();
        parts.items(self.iter().filter(|_| reader.holds_links(T::READ_AS)));
        reader.refill_parts(Self::TARGET_READ_AS, &mut parts)
    }

    fn relink_target(&self, fresh: &mut Self) {
        relink_all(self, fresh);
    }
}

macro_rules! list {
    ($list:ident, binary: $binary:literal, |$items:ident, $writer:ident| $write:expr, |$reader:ident| $read:expr) => {
        impl<T: Marshal> Marshal for $list<T> {
            const WRITTEN_AS: &'static Description =
                &Description::slice($binary && T::WRITES_SLICE_AS_BINARY, written_as::<T>);

            #[inline]
            fn marshal(&self, $writer: &mut Writer<'_>) -> Result<()> {
                let $items = self;
                $write
            }
        }

        impl<T: Unmarshal> Unmarshal for $list<T> {
            const READ_AS: &'static Description =
                &Description::slice($binary && T::READS_SLICE_AS_BINARY, read_as::<T>);

            #[inline]
            fn unmarshal($reader: &mut Reader<'_>) -> Result<Self> {
                $read
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
                Some(Self::new())
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                visitor.items(self);
            }

            fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
                visitor.items_mut(self);
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                if !T::READ_AS.is_leaf() {
                    tracer.drop_all(mem::take(self));
                }
            }
        }

        impl<T> Plain for $list<T> {}
    };
}

list!(Vec, binary: true, |items, writer| T::marshal_slice(items, writer), |reader| T::unmarshal_vec(reader));
list!(VecDeque, binary: false, |items, writer| writer.sequence(items), |reader| T::unmarshal_vec(reader)
    .map(Self::from));
list!(LinkedList, binary: false, |items, writer| writer.sequence(items), |reader| T::unmarshal_vec(reader)
    .map(Self::from_iter));

impl<T: Marshal, const N: usize> Marshal for [T; N] {
    const WRITTEN_AS: &'static Description = &Description::slice(false, written_as::<T>);

    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.sequence(self)
    }
}

impl<T: Unmarshal, const N: usize> Unmarshal for [T; N] {
    const READ_AS: &'static Description = &Description::slice(false, read_as::<T>);

    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        let at = reader.source().offset();
        T::unmarshal_vec(reader)?.try_into().map_err(|items: Vec<T>| crate::unmarshal::wrong_length(N, items.len(), at))
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
        (0..N).map(|_| T::placeholder(placeholders)).collect::<Option<Vec<T>>>()?.try_into().ok()
    }

    fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
        visitor.items(self);
    }

    fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
        visitor.items_mut(self);
    }
}

impl<T, const N: usize> Plain for [T; N] {}
