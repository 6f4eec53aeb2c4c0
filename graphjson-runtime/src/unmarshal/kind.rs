//! The few operations on an allocation that need its type. Everything else is compiled once.

use std::any::{Any, TypeId, type_name};
use std::marker::PhantomData;

use super::objects::Place;
use super::{Placeholders, Reader, Target, Tracer, Unmarshal};
use crate::error::Result;
use crate::pointer::{Family, Pointer};
use crate::trace::Held;

/// Called inside `new_cyclic`, before the target is read, with the position of its `Weak`.
pub(super) type Opened<'o, 'a> = &'o mut dyn FnMut(&mut Reader<'a>, u32) -> Result<()>;
/// Receives a pointer whose type the caller checks.
pub(super) type Give<'g> = &'g mut dyn FnMut(&dyn Any);

/// One type of allocation, such as `Rc<Node>` or `Arc<Mutex<Circle>>`.
pub trait Kind: Sync {
    fn pointer_type(&self) -> TypeId;
    fn traits(&self) -> Traits;
    fn new_store(&self) -> Box<dyn Store>;
    /// Reads the target and stores a pointer to it.
    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32>;
    /// Like `build`, with a `Weak` to it available meanwhile. Needs a placeholder to fail with.
    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, opened: Opened<'_, 'a>) -> Result<u32>;
    /// Stores a pointer to a placeholder.
    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32>;
    /// Reads the target again, and moves the contents of its cells into the stored one.
    fn refill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()>;
    fn placeholder(&self, placeholders: &mut Placeholders<'_>, give: Give<'_>);
    fn dead(&self, placeholders: &mut Placeholders<'_>, give: Give<'_>);
}

#[derive(Clone, Copy)]
pub struct Traits {
    pub(super) name: &'static str,
    /// The type inside the pointer and any cells.
    pub(super) core_type: TypeId,
    pub(super) is_cell: bool,
    pub(super) is_sized: bool,
}

/// The pointers of one kind that a read has made.
pub trait Store: Any {
    fn built(&self, index: u32) -> &dyn Any;
    fn opening(&self, index: u32) -> &dyn Any;
    fn downgraded(&self, index: u32, give: Give<'_>);
    fn held(&self, index: u32) -> Box<dyn Held>;
    fn trace(&self, index: u32, tracer: &mut Tracer<'_>);
    fn strong_count(&self, index: u32) -> usize;
    fn pop(&mut self);
}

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
}

impl<P: Pointer<Target: Target>> Store for Typed<P> {
    fn built(&self, index: u32) -> &dyn Any {
        &self.built[index as usize]
    }

    fn opening(&self, index: u32) -> &dyn Any {
        &self.opening[index as usize]
    }

    fn downgraded(&self, index: u32, give: Give<'_>) {
        give(&self.built[index as usize].downgrade());
    }

    fn held(&self, index: u32) -> Box<dyn Held> {
        Box::new(self.built[index as usize].clone())
    }

    fn trace(&self, index: u32, tracer: &mut Tracer<'_>) {
        Held::trace(&self.built[index as usize], tracer);
    }

    fn strong_count(&self, index: u32) -> usize {
        self.built[index as usize].strong_count()
    }

    fn pop(&mut self) {
        self.built.pop();
    }
}

/// A sized target, which is made in its allocation.
pub(crate) struct InPlace<F, T>(PhantomData<fn(F, T)>);

impl<F: Family, T: Unmarshal> InPlace<F, T> {
    pub(crate) const KIND: &'static dyn Kind = &Self(PhantomData);
}

impl<F: Family, T: Unmarshal> Kind for InPlace<F, T> {
    fn pointer_type(&self) -> TypeId {
        TypeId::of::<F::Strong<T>>()
    }

    fn traits(&self) -> Traits {
        Traits {
            name: type_name::<F::Strong<T>>(),
            core_type: T::core_type(),
            is_cell: T::READ_AS.is_cell(),
            is_sized: true,
        }
    }

    fn new_store(&self) -> Box<dyn Store> {
        Typed::<F::Strong<T>>::boxed()
    }

    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32> {
        let pointer = F::new(T::unmarshal(reader)?);
        Ok(Typed::push(reader.objects.store(pool), pointer))
    }

    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, opened: Opened<'_, 'a>) -> Result<u32> {
        let mut outcome = Ok(());
        let pointer = F::new_cyclic(|weak| {
            let opening = &mut Typed::<F::Strong<T>>::of(reader.objects.store(pool)).opening;
            opening.push(weak.clone());
            let position = opening.len() as u32 - 1;
            let target = opened(reader, position).and_then(|()| T::unmarshal(reader));
            Typed::<F::Strong<T>>::of(reader.objects.store(pool)).opening.pop();
            target.unwrap_or_else(|error| {
                outcome = Err(error);
                T::placeholder(&mut Placeholders::new(reader.settings.registry()))
                    .expect("it had a placeholder a moment ago")
            })
        });
        outcome.map(|()| Typed::push(reader.objects.store(pool), pointer))
    }

    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32> {
        Some(Typed::push(store, F::new(T::placeholder(placeholders)?)))
    }

    fn refill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        let mut fresh = T::unmarshal(reader)?;
        T::relink(&Typed::<F::Strong<T>>::of(reader.objects.store(place.pool)).built[place.index as usize], &mut fresh);
        Ok(())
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

/// A `str` or a slice, which is made in a box and moved to its allocation.
pub(crate) struct FromBox<F, T: ?Sized>(PhantomData<fn(F, &T)>);

impl<F: Family, T: ?Sized + Target> FromBox<F, T> {
    pub(crate) const KIND: &'static dyn Kind = &Self(PhantomData);

    fn empty(placeholders: &mut Placeholders<'_>) -> Option<F::Strong<T>> {
        T::boxed_placeholder(placeholders).map(Pointer::from_box)
    }
}

impl<F: Family, T: ?Sized + Target> Kind for FromBox<F, T> {
    fn pointer_type(&self) -> TypeId {
        TypeId::of::<F::Strong<T>>()
    }

    fn traits(&self) -> Traits {
        Traits { name: type_name::<F::Strong<T>>(), core_type: T::core_type(), is_cell: false, is_sized: false }
    }

    fn new_store(&self) -> Box<dyn Store> {
        Typed::<F::Strong<T>>::boxed()
    }

    fn build(&self, reader: &mut Reader<'_>, pool: u16) -> Result<u32> {
        let pointer = F::Strong::<T>::from_box(T::unmarshal_boxed(reader)?);
        Ok(Typed::push(reader.objects.store(pool), pointer))
    }

    /// `new_cyclic` takes only sized targets, so the resolver never asks this of a slice.
    fn build_cyclic<'a>(&self, reader: &mut Reader<'a>, pool: u16, _: Opened<'_, 'a>) -> Result<u32> {
        self.build(reader, pool)
    }

    fn allocate(&self, placeholders: &mut Placeholders<'_>, store: &mut dyn Store) -> Option<u32> {
        Some(Typed::push(store, Self::empty(placeholders)?))
    }

    fn refill(&self, reader: &mut Reader<'_>, place: Place) -> Result<()> {
        let mut fresh = T::unmarshal_boxed(reader)?;
        T::relink_target(
            &Typed::<F::Strong<T>>::of(reader.objects.store(place.pool)).built[place.index as usize],
            &mut fresh,
        );
        Ok(())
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
