//! The implementations of [`PointerKind`] and [`Store`], which are compiled for each type of pointer.

use std::any::{Any, TypeId, type_name};
use std::marker::PhantomData;

use super::target::{TargetAs, TargetOps};
use super::traits::{UnmarshalAs, read};
use crate::error::Result;
use crate::pointer::{Family, Pointer};
use crate::trace::{Held, Placeholders, Tracer};
use crate::unmarshal::objects::{Allocation, Receive, Store, TypeInfo};
use crate::unmarshal::reader::{Opened, PointerKind, Reader};
use crate::unmarshal::resolver::Stored;

pub(super) struct TypedStore<P: Pointer> {
    pub(super) built: Vec<P>,
    /// The `Weak`s of the `new_cyclic` calls in progress.
    pub(super) opening: Vec<P::Weak>,
    ops: &'static TargetOps<P>,
}

impl<P: Pointer> TypedStore<P> {
    fn boxed(ops: &'static TargetOps<P>) -> Box<dyn Store> {
        Box::new(Self { built: Vec::new(), opening: Vec::new(), ops })
    }

    #[inline]
    fn of(store: &mut dyn Store) -> &mut Self {
        (store as &mut dyn Any).downcast_mut().expect("a pool is found by its pointer type")
    }

    #[inline]
    fn push(store: &mut dyn Store, pointer: P) -> u32 {
        let built = &mut Self::of(store).built;
        built.push(pointer);
        built.len() as u32 - 1
    }

    #[inline]
    fn stored<'r>(reader: &'r mut Reader<'_>, stored: Stored) -> &'r P {
        &Self::of(reader.objects().store_mut(stored.pool)).built[stored.index as usize]
    }
}

impl<P: Pointer> Store for TypedStore<P> {
    fn len(&self) -> u32 {
        self.built.len() as u32
    }

    fn built(&self, index: u32) -> &dyn Any {
        &self.built[index as usize]
    }

    fn address(&self, index: u32) -> usize {
        self.built[index as usize].address()
    }

    fn strong_count(&self, index: u32) -> usize {
        self.built[index as usize].strong_count()
    }

    fn trace(&self, index: u32, tracer: &mut Tracer<'_>) {
        (self.ops.trace)(&self.built[index as usize], tracer);
    }

    fn cloned(&self, index: u32) -> Box<dyn Held> {
        self.ops.hold(self.built[index as usize].clone())
    }

    fn weak_count(&self, index: u32) -> usize {
        self.built[index as usize].weak_count()
    }

    fn downgraded(&self, index: u32, receive: Receive<'_>) {
        receive(&self.built[index as usize].downgrade());
    }

    fn opening(&self, index: u32) -> &dyn Any {
        &self.opening[index as usize]
    }

    fn opening_address(&self, index: u32) -> usize {
        P::weak_address(&self.opening[index as usize])
    }

    fn pop(&mut self, if_last: bool) -> Option<Box<dyn Held>> {
        self.built
            .pop()
            .filter(|pointer| (Pointer::strong_count(pointer) == 1) == if_last)
            .map(|pointer| self.ops.hold(pointer))
    }
}

/// A sized target, which is made in its allocation.
pub(super) struct InPlace<F: Family, A, T: 'static>(&'static TargetOps<F::Strong<T>>, PhantomData<fn(A)>);

impl<F: Family, A: UnmarshalAs<T>, T: 'static> InPlace<F, A, T> {
    pub(super) const fn new(ops: &'static TargetOps<F::Strong<T>>) -> Self {
        Self(ops, PhantomData)
    }
}

impl<F: Family, A: UnmarshalAs<T>, T: 'static> Allocation for InPlace<F, A, T> {
    fn id(&self) -> TypeId {
        TypeId::of::<Self>()
    }

    fn type_info(&self) -> TypeInfo {
        TypeInfo { name: type_name::<F::Strong<T>>(), core_type: A::core_type(), target: A::READ_AS, is_sized: true }
    }

    fn new_store(&self) -> Box<dyn Store> {
        TypedStore::<F::Strong<T>>::boxed(self.0)
    }

    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32> {
        Some(TypedStore::push(store, F::new(A::placeholder(placeholders)?)))
    }

    fn placeholder(&self, placeholders: &mut Placeholders<'_>, receive: Receive<'_>) {
        if let Some(target) = A::placeholder(placeholders) {
            receive(&F::new(target));
        }
    }

    fn dead(&self, _: &mut Placeholders<'_>, receive: Receive<'_>) {
        receive(&F::dead::<T>());
    }
}

impl<F: Family, A: UnmarshalAs<T>, T: 'static> PointerKind for InPlace<F, A, T> {
    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32> {
        let pointer = F::new(read::<A, T>(reader)?);
        Ok(TypedStore::push(reader.objects().store_mut(pool), pointer))
    }

    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, opened: Opened<'_, 'a>) -> Result<u32> {
        let mut outcome = Ok(());
        let pointer = F::new_cyclic(|weak| {
            let opening = &mut TypedStore::<F::Strong<T>>::of(reader.objects().store_mut(pool)).opening;
            opening.push(weak.clone());
            let position = opening.len() as u32 - 1;
            let target = opened(reader, position).and_then(|()| read::<A, T>(reader));
            TypedStore::<F::Strong<T>>::of(reader.objects().store_mut(pool)).opening.pop();
            // `new_cyclic` cannot fail, so after an error the closure returns a placeholder.
            target.unwrap_or_else(|error| {
                outcome = Err(error);
                A::placeholder(reader.placeholders()).expect("it had a placeholder a moment ago")
            })
        });
        outcome?;
        Ok(TypedStore::push(reader.objects().store_mut(pool), pointer))
    }

    fn fill(&self, reader: &mut Reader<'_>, stored: Stored) -> Result<()> {
        let mut fresh = A::unmarshal(reader)?;
        A::relink(TypedStore::<F::Strong<T>>::stored(reader, stored), &mut fresh);
        Ok(())
    }

    fn refill(&self, reader: &mut Reader<'_>, stored: Stored) -> Result<()> {
        A::refill_graph_cells(&TypedStore::<F::Strong<T>>::stored(reader, stored).clone(), reader)
    }
}

/// A `str` or a slice, which is made in a box and moved to its allocation.
pub(crate) struct FromBox<F, A: ?Sized, T: ?Sized>(PhantomData<fn(F, &A, &T)>);

impl<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static> FromBox<F, A, T> {
    pub(crate) const KIND: &'static dyn PointerKind = &Self(PhantomData);

    fn empty(placeholders: &mut Placeholders<'_>) -> Option<F::Strong<T>> {
        A::boxed_placeholder(placeholders).map(Pointer::from_box)
    }
}

impl<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static> Allocation for FromBox<F, A, T> {
    fn id(&self) -> TypeId {
        TypeId::of::<Self>()
    }

    fn type_info(&self) -> TypeInfo {
        TypeInfo {
            name: type_name::<F::Strong<T>>(),
            core_type: TypeId::of::<T>(),
            target: A::TARGET_READ_AS,
            is_sized: false,
        }
    }

    fn new_store(&self) -> Box<dyn Store> {
        TypedStore::<F::Strong<T>>::boxed(TargetOps::of::<A>())
    }

    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32> {
        Some(TypedStore::push(store, Self::empty(placeholders)?))
    }

    fn placeholder(&self, placeholders: &mut Placeholders<'_>, receive: Receive<'_>) {
        if let Some(pointer) = Self::empty(placeholders) {
            receive(&pointer);
        }
    }

    fn dead(&self, placeholders: &mut Placeholders<'_>, receive: Receive<'_>) {
        if let Some(weak) = Self::empty(placeholders).map(|pointer| pointer.downgrade()) {
            receive(&weak);
        }
    }
}

impl<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static> PointerKind for FromBox<F, A, T> {
    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32> {
        let pointer = F::Strong::<T>::from_box(A::unmarshal_boxed(reader)?);
        Ok(TypedStore::push(reader.objects().store_mut(pool), pointer))
    }

    /// `new_cyclic` takes only sized targets, so the resolver never asks this of a slice.
    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, _: Opened<'_, 'a>) -> Result<u32> {
        self.build(reader, pool)
    }

    /// A slice is no cell, so the resolver never asks for this either.
    fn fill(&self, reader: &mut Reader<'_>, stored: Stored) -> Result<()> {
        self.refill(reader, stored)
    }

    fn refill(&self, reader: &mut Reader<'_>, stored: Stored) -> Result<()> {
        A::refill_target(&TypedStore::<F::Strong<T>>::stored(reader, stored).clone(), reader)
    }
}
