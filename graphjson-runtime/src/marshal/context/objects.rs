//! The objects that pointers lead to, and what is known of each.

use std::any::TypeId;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::addresses::{Address, Addresses};

/// What tells one object from every other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Identity {
    Address(Address),
    /// Pointers of different types can share an allocation and still need separate text, as `Rc<str>` and `Rc<[u8]>`
    /// do.
    AddressAndType(usize, TypeId),
}

/// What the counts of a pointer say about the other pointers to its object.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sharing {
    /// There are no others.
    Unique,
    /// There are others, but probably none of them is going to be written.
    LikelyUnique,
    /// Another one is probably going to be written.
    LikelyShared,
    /// The object has to have an id, whatever else is written.
    NeedsId,
}

/// When an object gets an id.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IdNeed {
    /// The object cannot have one, so each further pointer gets a copy.
    Never,
    /// The object is a scalar. It gets an id and goes to the table only when it is shared.
    Scalar,
    /// The object gets an id when it is shared, and stays out of the table even then.
    InPlace,
    /// The object gets an id when it is shared. Breadth-first, it always goes to the table, with an id.
    WhenNeeded,
    Always,
}

#[derive(Clone, Copy)]
pub(super) struct Object {
    /// Zero until it has one.
    pub(super) id: u32,
    flags: ObjectFlags,
}

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(super) struct ObjectFlags: u16 {
        /// Some pointer to the object does not tell its type, so its text needs a `@type`.
        const NEEDS_TYPE_NAME = 1;
        /// The object has been met as a trait object. Only that pointer knows the name that it was registered under.
        const TRAIT_OBJECT = 1 << 1;
        /// The object is a scalar, which goes to the table only if it is shared.
        const SCALAR = 1 << 2;
        /// Its pointer counts suggest that the object is going to be met again.
        const LIKELY_SHARED = 1 << 3;
        /// The object was first met as the root.
        const ROOT = 1 << 4;
        /// The object was first met as an element of the root array.
        const ELEMENT = 1 << 5;
        /// This pass has written the object's definition, or has begun to.
        const WRITTEN = 1 << 6;
        /// The dialect cannot give the object an id.
        const NO_ID = 1 << 7;
        /// The dialect wants an id on the object, even if nothing refers to it.
        const ALWAYS_ID = 1 << 8;
        /// The object never goes to the table, unless it is an element of the root array.
        const IN_PLACE = 1 << 9;
    }
}

impl Object {
    #[inline]
    pub(super) fn has(self, any: ObjectFlags) -> bool {
        self.flags.intersects(any)
    }

    #[inline]
    pub(super) fn set(&mut self, flags: ObjectFlags) {
        self.flags |= flags;
    }
}

#[derive(Default)]
pub(super) struct Objects {
    by_address: Addresses,
    by_address_and_type: FxHashMap<(usize, TypeId), u32>,
    /// In order of discovery.
    all: Vec<Object>,
    /// A bit for each object. It is kept apart from `all`, so that it stays in the processor's cache.
    shared: Vec<u64>,
}

impl Objects {
    #[inline]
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

    #[inline(always)]
    pub(super) fn find(&self, identity: Identity) -> Option<u32> {
        match identity {
            Identity::Address(address) => self.by_address.get(address),
            Identity::AddressAndType(address, pointer) => self.by_address_and_type.get(&(address, pointer)).copied(),
        }
    }

    pub(super) fn add(&mut self, identity: Identity, flags: ObjectFlags) -> u32 {
        let object = self.count();
        self.shared.resize(object as usize / 64 + 1, 0);
        self.all.push(Object { id: 0, flags });
        match identity {
            Identity::Address(address) => self.by_address.insert(address, object),
            Identity::AddressAndType(address, pointer) => {
                self.by_address_and_type.insert((address, pointer), object);
            }
        }
        object
    }

    /// Forgets what was written, and keeps what was learned.
    pub(super) fn forget_written(&mut self) {
        for object in &mut self.all {
            object.id = 0;
            object.flags -= ObjectFlags::WRITTEN;
        }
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
