//! A pointer to each object that has a number. Holding them keeps a temporary's address from being
//! used again, which would make two objects one.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

/// `F` is kept once for each type of pointer and adapter.
pub(super) struct KeepAlive<F> {
    /// For each object, its shelf and its place there.
    places: Vec<(u16, u32)>,
    lists: Vec<(Box<dyn Any>, F)>,
    list_of_type: FxHashMap<TypeId, u16>,
}

impl<F: Copy> KeepAlive<F> {
    pub(super) fn new() -> Self {
        Self { places: Vec::new(), lists: Vec::new(), list_of_type: FxHashMap::default() }
    }

    /// Keeps `pointer` for `object`, which is the next number or has had another pointer.
    pub(super) fn put<A: ?Sized + 'static, P: 'static>(&mut self, object: u32, pointer: P, of_type: F) {
        let list = self.list_for(TypeId::of::<(P, PhantomData<A>)>(), || Box::new(Vec::<P>::new()), of_type);
        let pointers: &mut Vec<P> =
            self.lists[usize::from(list)].0.downcast_mut().expect("a shelf is found by its type");
        let place = (list, pointers.len() as u32);
        pointers.push(pointer);
        match self.places.get_mut(object as usize) {
            Some(earlier) => *earlier = place,
            None => self.places.push(place),
        }
    }

    fn list_for(&mut self, pointer: TypeId, new_list: fn() -> Box<dyn Any>, of_type: F) -> u16 {
        *self.list_of_type.entry(pointer).or_insert_with(|| {
            self.lists.push((new_list(), of_type));
            u16::try_from(self.lists.len() - 1).expect("no program has 65,536 pointer types")
        })
    }

    /// Whether the pointer that is kept for `object` is a `P` with the adapter `A`.
    pub(super) fn holds<A: ?Sized + 'static, P: 'static>(&self, object: u32) -> bool {
        self.list_of_type.get(&TypeId::of::<(P, PhantomData<A>)>()) == Some(&self.places[object as usize].0)
    }

    #[inline]
    pub(super) fn of_type(&self, object: u32) -> F {
        self.lists[usize::from(self.places[object as usize].0)].1
    }

    #[inline]
    pub(super) fn get<P: 'static>(&self, object: u32) -> &P {
        let (list, place) = self.places[object as usize];
        &self.lists[usize::from(list)].0.downcast_ref::<Vec<P>>().expect("a shelf is found by its type")[place as usize]
    }
}
