//! The pointers that have no identity: `Box`, `Cow` and references.

use std::borrow::Cow;
use std::marker::PhantomData;

use crate::depth::with_stack;
use crate::describe::{Description, Docs, Own, Structure};
use crate::error::Result;
use crate::marshal::{MapKey, MarshalAs, write};
use crate::trace::Guard;
use crate::unmarshal::{Holding, PartVisitor, Target, TargetAs, UnmarshalAs, Whole, read};
use crate::{__delegate, Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

impl<A: MarshalAs<T> + ?Sized, T: ?Sized> MarshalAs<Box<T>> for Box<A> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Owner(A::WRITTEN_AS));

    #[inline]
    fn add_graph_docs(docs: &mut Docs) {
        A::add_graph_docs(docs);
    }

    #[inline]
    fn marshal(value: &Box<T>, writer: &mut Writer<'_>) -> Result<()> {
        write::<A, T>(value, writer)
    }

    fn map_key(value: &Box<T>) -> Option<MapKey<'_>> {
        A::map_key(value)
    }
}

/// The adapter that reads a `Box`. `A` reads the target, which may be unsized.
pub struct Boxed<A: ?Sized>(PhantomData<A>);

impl<A: TargetAs<T> + ?Sized, T: ?Sized + 'static> UnmarshalAs<Box<T>> for Boxed<A> {
    const READ_AS: &'static Description = &Description::around(Structure::Owner(A::TARGET_READ_AS));

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Box<T>> {
        const {
            let is_supported = matches!(A::HOLDING, Holding::Sized | Holding::Slice | Holding::TraitObject);
            assert!(is_supported, "GraphJson cannot read an unsized cell in a Box; put the Box inside the cell");
        }
        A::unmarshal_boxed(reader)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<T>> {
        placeholders.behind_pointer::<Box<T>>(A::boxed_placeholder)
    }

    fn absent(placeholders: &mut Placeholders<'_>) -> Option<Box<T>> {
        A::boxed_absent(placeholders)
    }

    fn trace(value: &Box<T>, tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| A::trace_target(value, tracer));
    }

    fn sever(value: &mut Box<T>, tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| A::sever_target(value, tracer));
    }

    fn take_graph_locks<'v>(value: &'v Box<T>, guards: &mut Vec<Guard<'v>>) {
        A::take_target_locks(value, guards);
    }

    fn refill_graph_cells(value: &Box<T>, reader: &mut Reader<'_>) -> Result<()> {
        A::refill_target(value, reader)
    }

    fn relink(value: &Box<T>, fresh: &mut Box<T>) {
        with_stack(|| A::relink_target(value, fresh));
    }
}

__delegate!(impl[A: UnmarshalAs<T>, T: 'static] UnmarshalAs<Box<T>> for Box<A> => Boxed<Whole<A>>);
__delegate!(impl[A: UnmarshalAs<T>, T: 'static] UnmarshalAs<Box<[T]>> for Box<[A]> => Boxed<[A]>);
__delegate!(impl[T: Marshal + ?Sized] Marshal for Box<T> => Box<Own>);
__delegate!(impl[T: Target + ?Sized] Unmarshal for Box<T> => Boxed<Own>);
impl<T: ?Sized> Plain for Box<T> {}

macro_rules! borrowed {
    ($($type:ty $(where $bound:path)?),*) => {$(
        impl<T: Marshal + ?Sized $(+ $bound)?> Marshal for $type {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Owner(T::WRITTEN_AS));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                T::add_graph_docs(docs);
            }

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.through_reference(|writer| write::<Own, T>(self, writer))
            }

            fn map_key(&self) -> Option<MapKey<'_>> {
                T::map_key(self)
            }
        }
    )*};
}

borrowed!(&T, &mut T, Cow<'_, T> where ToOwned);

impl<T: ToOwned<Owned: Unmarshal> + ?Sized> Unmarshal for Cow<'static, T> {
    const READ_AS: &'static Description = &Description::around(Structure::Owner(T::Owned::READ_AS));

    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        read::<Own, _>(reader).map(Self::Owned)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
        placeholders.behind_pointer::<Self>(|placeholders| Unmarshal::placeholder(placeholders).map(Self::Owned))
    }

    fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
        if let Self::Owned(value) = self {
            visitor.part::<Own, _>(0, value);
        }
    }

    fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
        if let Self::Owned(value) = self {
            visitor.part_mut::<Own, _>(0, value);
        }
    }
}

impl<T: ToOwned + ?Sized> Plain for Cow<'_, T> {}
