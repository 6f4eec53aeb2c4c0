//! One pointer to each object found so far, numbered in the order of discovery.

use rustc_hash::FxHashMap;

pub(super) struct HeldObjects<P> {
    held: Vec<Option<P>>,
    by_address: FxHashMap<usize, u32>,
}

impl<P> Default for HeldObjects<P> {
    fn default() -> Self {
        Self { held: Vec::new(), by_address: FxHashMap::default() }
    }
}

impl<P> HeldObjects<P> {
    pub(super) fn len(&self) -> u32 {
        self.held.len() as u32
    }

    pub(super) fn find(&self, address: usize) -> Option<u32> {
        self.by_address.get(&address).copied()
    }

    /// The number of the object at `address`, which is held from now on.
    pub(super) fn number(&mut self, address: usize, hold: impl FnOnce() -> P) -> u32 {
        *self.by_address.entry(address).or_insert_with(|| {
            self.held.push(Some(hold()));
            self.held.len() as u32 - 1
        })
    }

    /// The pointer to an object. It is `None` while the object is being traced, and after the pointer has been given
    /// up.
    pub(super) fn slot(&mut self, number: u32) -> &mut Option<P> {
        &mut self.held[number as usize]
    }

    /// Notes that the object at `address` is gone, so that another may come to have that address.
    pub(super) fn forget(&mut self, address: usize) {
        self.by_address.remove(&address);
    }
}
