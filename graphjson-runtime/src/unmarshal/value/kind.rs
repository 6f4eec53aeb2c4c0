//! The few operations on an allocation that need its type.

use std::any::{Any, TypeId, type_name};
use std::marker::PhantomData;

use super::traits::{Target, Unmarshal, read};
use crate::error::Result;
use crate::pointer::{Family, Pointer};
use crate::trace::{Held, Placeholders};
use crate::unmarshal::objects::{Allocation, Give, Store, Traits};
use crate::unmarshal::reader::{Kind, Opened, Reader};
use crate::unmarshal::resolver::Place;

pub(super) struct Typed<P: Pointer> {
    pub(super) built: Vec<P>,
    /// The `Weak`s of the `new_cyclic` calls in progress.
    pub(super) opening: Vec<P::Weak>,
}

impl<P: Pointer<Target: Target>> Typed<P> {
    fn boxed() -> Box<dyn Store> {
        Box::new(Self { built: Vec::new(), opening: Vec::new() })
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
    fn stored<'r>(reader: &'r mut Reader<'_>, place: Place) -> &'r P {
        &Self::of(reader.objects().store_mut(place.pool)).built[place.index as usize]
    }
}

impl<P: Pointer<Target: Target>> Store for Typed<P> {
    fn len(&self) -> u32 {
        self.built.len() as u32
    }

    fn built(&self, index: u32) -> &dyn Any {
        &self.built[index as usize]
    }

    fn held(&self, index: u32) -> &dyn Held {
        &self.built[index as usize]
    }

    fn cloned(&self, index: u32) -> Box<dyn Held> {
        Box::new(self.built[index as usize].clone())
    }

    fn weak_count(&self, index: u32) -> usize {
        self.built[index as usize].weak_count()
    }

    fn downgraded(&self, index: u32, give: Give<'_>) {
        give(&self.built[index as usize].downgrade());
    }

    fn opening(&self, index: u32) -> &dyn Any {
        &self.opening[index as usize]
    }

    fn opening_address(&self, index: u32) -> usize {
        P::weak_address(&self.opening[index as usize])
    }

    fn pop(&mut self, wanted: bool) -> Option<Box<dyn Held>> {
        self.built
            .pop()
            .filter(|pointer| (Pointer::strong_count(pointer) == 1) == wanted)
            .map(|pointer| Box::new(pointer) as _)
    }
}

/// A sized target, which is made in its allocation.
pub(crate) struct InPlace<F, T>(PhantomData<fn(F, T)>);

impl<F: Family, T: Unmarshal> InPlace<F, T> {
    pub(crate) const KIND: &'static dyn Kind = &Self(PhantomData);
}

impl<F: Family, T: Unmarshal> Allocation for InPlace<F, T> {
    fn pointer_type(&self) -> TypeId {
        TypeId::of::<F::Strong<T>>()
    }

    fn traits(&self) -> Traits {
        Traits { name: type_name::<F::Strong<T>>(), core_type: T::core_type(), target: T::READ_AS, is_sized: true }
    }

    fn new_store(&self) -> Box<dyn Store> {
        Typed::<F::Strong<T>>::boxed()
    }

    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32> {
        Some(Typed::push(store, F::new(T::placeholder(placeholders)?)))
    }

    fn placeholder(&self, placeholders: &mut Placeholders<'_>, give: Give<'_>) {
        if let Some(target) = T::placeholder(placeholders) {
            give(&F::new(target));
        }
    }

    fn dead(&self, _: &mut Placeholders<'_>, give: Give<'_>) {
        give(&F::dead::<T>());
    }
}

impl<F: Family, T: Unmarshal> Kind for InPlace<F, T> {
    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32> {
        let pointer = F::new(read::<T>(reader)?);
        Ok(Typed::push(reader.objects().store_mut(pool), pointer))
    }

    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, opened: Opened<'_, 'a>) -> Result<u32> {
        let mut outcome = Ok(());
        let pointer = F::new_cyclic(|weak| {
            let opening = &mut Typed::<F::Strong<T>>::of(reader.objects().store_mut(pool)).opening;
            opening.push(weak.clone());
            let position = opening.len() as u32 - 1;
            let target = opened(reader, position).and_then(|()| read::<T>(reader));
            Typed::<F::Strong<T>>::of(reader.objects().store_mut(pool)).opening.pop();
            target.unwrap_or_else(|error| {
                outcome = Err(error);
                T::placeholder(reader.placeholders()).expect("it had a placeholder a moment ago")
            })
        });
        outcome.map(|()| Typed::push(reader.objects().store_mut(pool), pointer))
    }

    fn fill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        let mut fresh = T::unmarshal(reader)?;
        T::relink(Typed::<F::Strong<T>>::stored(reader, place), &mut fresh);
        Ok(())
    }

    fn refill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        T::refill_graph_cells(&Typed::<F::Strong<T>>::stored(reader, place).clone(), reader)
    }
}

/// A `str` or a slice, which is made in a box and moved to its allocation.
pub(crate) struct FromBox<F, T: ?Sized>(PhantomData<fn(F, &T)>);

impl<F: Family, T: ?Sized + Target> FromBox<F, T> {
    pub(crate) const KIND: &'static dyn Kind = &Self(PhantomData);

    fn empty(placeholders: &mut Placeholders<'_>) -> Option<F::Strong<T>> {
        T::boxed_placeholder(placeholders).map(Pointer::from_box)
    }
}

impl<F: Family, T: ?Sized + Target> Allocation for FromBox<F, T> {
    fn pointer_type(&self) -> TypeId {
        TypeId::of::<F::Strong<T>>()
    }

    fn traits(&self) -> Traits {
        Traits {
            name: type_name::<F::Strong<T>>(),
            core_type: T::core_type(),
            target: T::TARGET_READ_AS,
            is_sized: false,
        }
    }

    fn new_store(&self) -> Box<dyn Store> {
        Typed::<F::Strong<T>>::boxed()
    }

    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32> {
        Some(Typed::push(store, Self::empty(placeholders)?))
    }

    fn placeholder(&self, placeholders: &mut Placeholders<'_>, give: Give<'_>) {
        if let Some(pointer) = Self::empty(placeholders) {
            give(&pointer);
        }
    }

    fn dead(&self, placeholders: &mut Placeholders<'_>, give: Give<'_>) {
        if let Some(weak) = Self::empty(placeholders).map(|pointer| pointer.downgrade()) {
            give(&weak);
        }
    }
}

impl<F: Family, T: ?Sized + Target> Kind for FromBox<F, T> {
    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32> {
        let pointer = F::Strong::<T>::from_box(T::unmarshal_boxed(reader)?);
        Ok(Typed::push(reader.objects().store_mut(pool), pointer))
    }

    /// `new_cyclic` takes only sized targets, so the resolver never asks this of a slice.
    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, _: Opened<'_, 'a>) -> Result<u32> {
        self.build(reader, pool)
    }

    /// Nor this, since a slice is no cell.
    fn fill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        self.refill(reader, place)
    }

    fn refill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        T::refill_target(&Typed::<F::Strong<T>>::stored(reader, place).clone(), reader)
    }
}
