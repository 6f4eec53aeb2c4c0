//! Lists, slices and arrays.

use std::collections::{LinkedList, VecDeque};
use std::mem;

use crate::depth::with_stack;
use crate::describe::{Description, Docs, Form, Own, Structure};
use crate::error::Result;
use crate::marshal::{MarshalAs, write_slice, written_as};
use crate::pointer::Family;
use crate::speed::prefetch;
use crate::trace::Guard;
use crate::unmarshal::{
    ExpectedPointer, FromBox, Holding, PartVisitor, Refills, Target, TargetAs, UnmarshalAs, filled, read_as,
    target_items,
};
use crate::wire::Hints;
use crate::{__delegate, Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

/// Relinks each item with the item at the same position of the reread copy.
pub(crate) fn relink_all<'v, 'f, A: UnmarshalAs<T>, T: 'static>(
    items: impl IntoIterator<Item = &'v T>,
    fresh: impl IntoIterator<Item = &'f mut T>,
) {
    with_stack(|| {
        for (item, fresh) in items.into_iter().zip(fresh) {
            A::relink(item, fresh);
        }
    });
}

impl<A: MarshalAs<T>, T> MarshalAs<[T]> for [A] {
    const WRITTEN_AS: &'static Description = &Description::slice(A::WRITES_SLICE_AS_BINARY, written_as::<A, T>);

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    fn marshal(value: &[T], writer: &mut Writer<'_>) -> Result<()> {
        A::marshal_slice(value, writer)
    }
}

impl<A: UnmarshalAs<T>, T: 'static> TargetAs<[T]> for [A] {
    const HOLDING: Holding = Holding::Slice;
    const TARGET_READ_AS: &'static Description = <Vec<A> as UnmarshalAs<Vec<T>>>::READ_AS;

    fn want<F: Family>() -> ExpectedPointer {
        ExpectedPointer::Exactly(FromBox::<F, Self, [T]>::KIND)
    }

    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<[T]>> {
        A::unmarshal_vec(reader).map(Box::from)
    }

    fn boxed_placeholder(_: &mut Placeholders<'_>) -> Option<Box<[T]>> {
        Some(Box::new([]))
    }

    fn boxed_absent(_: &mut Placeholders<'_>) -> Option<Box<[T]>> {
        None
    }

    fn trace_target(items: &[T], tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| tracer.items::<A, T>(items));
    }

    fn sever_target(items: &mut [T], tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| tracer.items_mut::<A, T>(&mut *items));
    }

    fn take_target_locks<'v>(items: &'v [T], guards: &mut Vec<Guard<'v>>) {
        with_stack(|| guards.items::<A, T>(items));
    }

    fn refill_target(items: &[T], reader: &mut Reader<'_>) -> Result<()> {
        let mut parts = Refills::default();
        parts.items::<A, T>(items.iter().filter(|_| reader.has_pointer_in_cell(A::READ_AS)));
        reader.refill_parts(<Self as TargetAs<[T]>>::TARGET_READ_AS, &mut parts)
    }

    fn relink_target(items: &[T], fresh: &mut [T]) {
        relink_all::<A, T>(items, fresh);
    }
}

impl<T: Marshal> Marshal for [T] {
    const WRITTEN_AS: &'static Description = <Vec<T> as Marshal>::WRITTEN_AS;

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        T::add_graph_docs(docs);
    }

    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        T::marshal_slice(self, writer)
    }
}

impl<T: Unmarshal> Target for [T] {
    type AsSized = Vec<T>;

    target_items!(self: [T] => [Own], TargetAs<[T]>);
}

/// Implements the traits for a list. `binary` says whether a list of `u8` is written as binary data. `heap` is the
/// memory to prefetch before writing.
macro_rules! list {
    ($list:ident, binary: $binary:literal,
     |$items:ident, $writer:ident| $write:expr, |$reader:ident| $read:expr $(, heap: $heap:expr)?) => {
        impl<A: MarshalAs<T>, T> MarshalAs<$list<T>> for $list<A> {
            const WRITTEN_AS: &'static Description =
                &Description::slice($binary && A::WRITES_SLICE_AS_BINARY, written_as::<A, T>);

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            $(#[inline]
            fn prefetch_graph_part($items: &$list<T>) {
                prefetch($heap);
            })?

            #[inline]
            fn marshal(value: &$list<T>, $writer: &mut Writer<'_>) -> Result<()> {
                let $items = value;
                $write
            }
        }

        impl<A: UnmarshalAs<T>, T: 'static> UnmarshalAs<$list<T>> for $list<A> {
            const READ_AS: &'static Description =
                &Description::slice($binary && A::READS_SLICE_AS_BINARY, read_as::<A, T>);

            #[inline]
            fn unmarshal($reader: &mut Reader<'_>) -> Result<$list<T>> {
                $read
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<$list<T>> {
                Some($list::new())
            }

            fn visit_graph_parts<'v>(value: &'v $list<T>, visitor: &mut impl PartVisitor<'v>) {
                visitor.items::<A, T>(value);
            }

            fn visit_graph_parts_mut<'v>(value: &'v mut $list<T>, visitor: &mut impl PartVisitor<'v>) {
                visitor.items_mut::<A, T>(value);
            }

            fn sever(value: &mut $list<T>, tracer: &mut Tracer<'_>) {
                if !A::READ_AS.is_leaf() {
                    tracer.drop_all::<A, T>(mem::take(value));
                }
            }
        }

        own_impls!($list);
    };
}

// `tests/ui/adapter_does_not_fit.stderr` quotes the next line, so the two have to change together.
list!(Vec, binary: true, |items, writer| A::marshal_slice(items, writer), |reader| A::unmarshal_vec(reader), heap: items);
list!(VecDeque, binary: false,
    |items, writer| writer.hinted_sequence::<A, T>(Hints::NONE, items.iter()),
    |reader| A::unmarshal_vec(reader).map(VecDeque::from));
list!(LinkedList, binary: false,
    |items, writer| writer.hinted_sequence::<A, T>(Hints::NONE, items.iter()),
    |reader| A::unmarshal_vec(reader).map(LinkedList::from_iter));

impl<A: MarshalAs<T>, T, const N: usize> MarshalAs<[T; N]> for [A; N] {
    const WRITTEN_AS: &'static Description = &Description::new(Form::Sequence, Structure::Array(written_as::<A, T>, N));

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    #[inline]
    fn marshal(value: &[T; N], writer: &mut Writer<'_>) -> Result<()> {
        write_slice::<A, T>(value, writer)
    }
}

impl<A: UnmarshalAs<T>, T: 'static, const N: usize> UnmarshalAs<[T; N]> for [A; N] {
    const READ_AS: &'static Description = &Description::new(Form::Sequence, Structure::Array(read_as::<A, T>, N));

    fn unmarshal(reader: &mut Reader<'_>) -> Result<[T; N]> {
        // Read a short array of scalars in place, to save allocating a `Vec`.
        if const { N <= 16 && A::READ_AS.is_scalar() && !A::READS_SLICE_AS_BINARY } {
            let mut items = [const { None }; N];
            reader.counted(N, |reader, position| {
                items[position] = Some(A::unmarshal(reader)?);
                Ok(())
            })?;
            return Ok(items.map(filled));
        }
        let at = reader.source().offset();
        A::unmarshal_vec(reader)?.try_into().map_err(|items: Vec<T>| crate::unmarshal::wrong_length(N, items.len(), at))
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<[T; N]> {
        (0..N).map(|_| A::placeholder(placeholders)).collect::<Option<Vec<T>>>()?.try_into().ok()
    }

    fn visit_graph_parts<'v>(value: &'v [T; N], visitor: &mut impl PartVisitor<'v>) {
        visitor.items::<A, T>(value);
    }

    fn visit_graph_parts_mut<'v>(value: &'v mut [T; N], visitor: &mut impl PartVisitor<'v>) {
        visitor.items_mut::<A, T>(value);
    }
}

__delegate!(impl[T: Marshal, const N: usize] Marshal for [T; N] => [Own; N]);
__delegate!(impl[T: Unmarshal, const N: usize] Unmarshal for [T; N] => [Own; N]);
impl<T, const N: usize> Plain for [T; N] {}
