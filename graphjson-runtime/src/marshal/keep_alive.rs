//! The keep-alive store: a clone of the pointer to each tracked object.
//!
//! The writer knows objects by address. If a temporary `Rc` were dropped, the next allocation could get its address,
//! and two objects would be taken for one. The clone prevents that. It also lets the writer come back to an object
//! later, for the table or for a deferred write.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

/// The pointers of each type and adapter are in one `Vec`. `F` is kept once for each such list.
pub(super) struct KeepAlive<F> {
    /// For each object: its list, and its position there.
    slots: Vec<(u16, u32)>,
    lists: Vec<(Box<dyn Any>, F)>,
    list_of_type: FxHashMap<TypeId, u16>,
}

impl<F: Copy> KeepAlive<F> {
    pub(super) fn new() -> Self {
        Self { slots: Vec::new(), lists: Vec::new(), list_of_type: FxHashMap::default() }
    }

    /// Keeps `pointer` for `object`. The object is either the next in number, or known, and then the pointer is
    /// replaced.
    pub(super) fn put<A: ?Sized + 'static, P: 'static>(&mut self, object: u32, pointer: P, of_type: F) {
        let list = self.list_for(TypeId::of::<(P, PhantomData<A>)>(), || Box::new(Vec::<P>::new()), of_type);
        let pointers: &mut Vec<P> =
            self.lists[usize::from(list)].0.downcast_mut().expect("a list is found by its type");
        let slot = (list, pointers.len() as u32);
        pointers.push(pointer);
        match self.slots.get_mut(object as usize) {
            Some(earlier) => *earlier = slot,
            None => {
                debug_assert_eq!(object as usize, self.slots.len(), "objects are numbered in order");
                self.slots.push(slot);
            }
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
        self.list_of_type.get(&TypeId::of::<(P, PhantomData<A>)>()) == Some(&self.slots[object as usize].0)
    }

    #[inline]
    pub(super) fn of_type(&self, object: u32) -> F {
        self.lists[usize::from(self.slots[object as usize].0)].1
    }

    #[inline]
    pub(super) fn get<P: 'static>(&self, object: u32) -> &P {
        let (list, slot) = self.slots[object as usize];
        &self.lists[usize::from(list)].0.downcast_ref::<Vec<P>>().expect("a list is found by its type")[slot as usize]
    }
}
