//! The objects that pointers lead to, and what is known of each.

use std::any::{Any, TypeId};
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::Writer;
use super::addresses::Addresses;
use crate::error::Result;

/// Anything that owns a share of an object: an `Rc`, an `Arc`, or a node of a `Document`.
pub(crate) trait Handle: Clone + 'static {
    const IS_TRAIT_OBJECT: bool = false;
    /// Slices of different types can share an allocation, so the address alone does not name one.
    const IS_SLICE: bool = false;

    fn address(&self) -> usize;
    /// Whether no other pointer to the object exists.
    fn is_unique(&self) -> bool;
    fn write_target(&self, writer: &mut Writer<'_>) -> Result<()>;
}

#[derive(Clone, Copy)]
pub(super) struct Object {
    /// Zero until it has one.
    pub(super) id: u32,
    position: u32,
    shelf: u16,
    pub(super) flags: u8,
}

impl Object {
    /// Some pointer to it does not tell its type.
    pub(super) const TYPED: u8 = 1;
    /// Its handle is a trait object, which alone knows the name that it was registered under.
    pub(super) const ERASED: u8 = 1 << 1;
    pub(super) const SCALAR: u8 = 1 << 2;
    pub(super) const ROOT: u8 = 1 << 3;
    /// It was first met as an element of the root.
    pub(super) const ELEMENT: u8 = 1 << 4;
    pub(super) const WRITTEN: u8 = 1 << 5;

    pub(super) fn has(self, any: u8) -> bool {
        self.flags & any != 0
    }
}

/// The handles of one type. Holding them keeps a temporary's address from being used again, which
/// would make two objects one.
struct Shelf {
    handles: Box<dyn Any>,
    write: fn(&mut Writer<'_>, Object) -> Result<()>,
}

#[derive(Default)]
pub(super) struct Objects {
    by_address: Addresses,
    slices: FxHashMap<(usize, TypeId), u32>,
    /// In order of discovery, which makes this the survey's queue too.
    all: Vec<Object>,
    /// A bit for each object, apart from the rest so that the survey finds it in the cache.
    shared: Vec<u64>,
    shelves: Vec<Shelf>,
    shelf_of_type: FxHashMap<TypeId, u16>,
    pub(super) last_id: u32,
    /// The objects of the breadth-first table, in order; `None` when writing depth-first.
    pub(super) table: Option<Vec<u32>>,
    pub(super) root_is_array: bool,
}

impl Objects {
    pub(super) fn count(&self) -> u32 {
        self.all.len() as u32
    }

    #[inline]
    pub(super) fn is_shared(&self, object: u32) -> bool {
        self.shared[object as usize / 64] >> (object % 64) & 1 != 0
    }

    #[inline]
    pub(super) fn mark_shared(&mut self, object: u32) {
        self.shared[object as usize / 64] |= 1 << (object % 64);
    }

    #[inline]
    pub(super) fn find<H: Handle>(&self, handle: &H) -> Option<u32> {
        if H::IS_SLICE {
            self.slices.get(&(handle.address(), TypeId::of::<H>())).copied()
        } else {
            self.by_address.get(handle.address())
        }
    }

    pub(super) fn replace_handle<H: Handle>(&mut self, object: u32, handle: &H) {
        (self[object].shelf, self[object].position) = self.shelve(handle);
    }

    /// Brings what is known of these objects into the cache. In a loop this short the processor waits
    /// for all of them at once, where writing them would wait for each in turn.
    #[inline]
    pub(super) fn warm<H: Handle>(&self, handles: &[H], with_ids: bool) {
        let known = handles.iter().filter_map(|handle| self.by_address.get(handle.address()));
        std::hint::black_box(known.fold(0, |ids, object| ids ^ if with_ids { self[object].id } else { object }));
    }

    #[inline(never)]
    pub(super) fn add<H: Handle>(&mut self, handle: &H) -> u32 {
        let object = self.count();
        let (shelf, position) = self.shelve(handle);
        self.shared.resize(object as usize / 64 + 1, 0);
        self.all.push(Object { id: 0, position, shelf, flags: if H::IS_TRAIT_OBJECT { Object::ERASED } else { 0 } });
        if H::IS_SLICE {
            self.slices.insert((handle.address(), TypeId::of::<H>()), object);
        } else {
            self.by_address.insert(handle.address(), object);
        }
        object
    }

    fn shelve<H: Handle>(&mut self, handle: &H) -> (u16, u32) {
        let shelf = self.shelf_for(TypeId::of::<H>(), || Shelf {
            handles: Box::new(Vec::<H>::new()),
            write: |writer, object| {
                let handle = writer.objects.handles::<H>(object.shelf)[object.position as usize].clone();
                handle.write_target(writer)
            },
        });
        let handles = self.handles::<H>(shelf);
        handles.push(handle.clone());
        (shelf, handles.len() as u32 - 1)
    }

    fn shelf_for(&mut self, handle_type: TypeId, new_shelf: fn() -> Shelf) -> u16 {
        *self.shelf_of_type.entry(handle_type).or_insert_with(|| {
            self.shelves.push(new_shelf());
            u16::try_from(self.shelves.len() - 1).expect("no program has 65,536 pointer types")
        })
    }

    fn handles<H: Handle>(&mut self, shelf: u16) -> &mut Vec<H> {
        self.shelves[usize::from(shelf)].handles.downcast_mut().expect("a shelf is found by its type")
    }
}

impl Writer<'_> {
    #[inline]
    pub(super) fn write_object(&mut self, object: u32) -> Result<()> {
        let object = self.objects[object];
        (self.objects.shelves[usize::from(object.shelf)].write)(self, object)
    }
}

impl Index<u32> for Objects {
    type Output = Object;

    #[inline]
    fn index(&self, object: u32) -> &Object {
        &self.all[object as usize]
    }
}

impl IndexMut<u32> for Objects {
    #[inline]
    fn index_mut(&mut self, object: u32) -> &mut Object {
        &mut self.all[object as usize]
    }
}
