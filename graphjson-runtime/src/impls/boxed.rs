//! The pointers that have no identity: `Box`, `Cow` and references.

use std::borrow::Cow;

use crate::depth::with_stack;
use crate::describe::{Description, Structure};
use crate::error::Result;
use crate::marshal::{MapKey, write};
use crate::trace::Guard;
use crate::unmarshal::{Holding, PartVisitor, Target, read};
use crate::{Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

impl<T: Marshal + ?Sized> Marshal for Box<T> {
    const WRITTEN_AS: &'static Description = &Description::around(Structure::Owner(T::WRITTEN_AS));

    #[inline]
    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        write::<T>(self, writer)
    }

    fn map_key(&self) -> Option<MapKey<'_>> {
        T::map_key(self)
    }
}

impl<T: Target + ?Sized> Unmarshal for Box<T> {
    const READ_AS: &'static Description = &Description::around(Structure::Owner(T::TARGET_READ_AS));

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        const {
            let is_supported = matches!(T::HOLDING, Holding::Sized | Holding::Slice | Holding::TraitObject);
            assert!(is_supported, "GraphJson cannot read an unsized cell in a Box; put the Box inside the cell");
        }
        T::unmarshal_boxed(reader)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
        placeholders.behind_pointer::<Self>(T::boxed_placeholder)
    }

    fn absent(placeholders: &mut Placeholders<'_>) -> Option<Self> {
        T::boxed_absent(placeholders)
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| T::trace_target(self, tracer));
    }

    fn sever(&mut self, tracer: &mut Tracer<'_>) {
        tracer.nested(|tracer| T::sever_target(self, tracer));
    }

    fn take_graph_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        T::take_target_locks(self, guards);
    }

    fn refill_graph_cells(&self, reader: &mut Reader<'_>) -> Result<()> {
        T::refill_target(self, reader)
    }

    fn relink(&self, fresh: &mut Self) {
        with_stack(|| T::relink_target(self, fresh));
    }
}

impl<T: ?Sized> Plain for Box<T> {}

macro_rules! borrowed {
    ($($type:ty $(where $bound:path)?),*) => {$(
        impl<T: Marshal + ?Sized $(+ $bound)?> Marshal for $type {
            const WRITTEN_AS: &'static Description = &Description::around(Structure::Owner(T::WRITTEN_AS));

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.through_reference(|writer| write::<T>(self, writer))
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
        read(reader).map(Self::Owned)
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<Self> {
        placeholders.behind_pointer::<Self>(|placeholders| Unmarshal::placeholder(placeholders).map(Self::Owned))
    }

    fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
        if let Self::Owned(value) = self {
            visitor.part(0, value);
        }
    }

    fn visit_graph_parts_mut<'v>(&'v mut self, visitor: &mut impl PartVisitor<'v>) {
        if let Self::Owned(value) = self {
            visitor.part_mut(0, value);
        }
    }
}

impl<T: ToOwned + ?Sized> Plain for Cow<'_, T> {}
