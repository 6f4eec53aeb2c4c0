//! A map from addresses to object numbers. Every pointer that is written looks into it.
//!
//! A hash table scatters neighbouring objects, so in a large graph almost every lookup misses the processor's cache.
//! This map is a radix tree over the address, like a page table. Objects that were allocated together have their cells
//! together.
//!
//! An address is divided by the object's size, rounded down to a power of two. Two objects of one size class cannot
//! overlap, so they get different cells, and the cells are dense.

use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashMap;

const CELLS: usize = 64;

/// An address in units of `1 << scale` bytes, where `scale` is the object's size class.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Address {
    step: usize,
    scale: u32,
}

impl Address {
    /// `extent` must not be empty, and must not overlap that of another object.
    #[inline]
    pub(crate) fn of(extent: Range<usize>) -> Self {
        let scale = (extent.end - extent.start).ilog2();
        Self { step: extent.start >> scale, scale }
    }

    /// The key of its directory, its block's cell in that, and its own cell in the block.
    #[inline]
    fn split(self) -> (usize, usize, usize) {
        const { assert!(usize::BITS as usize <= CELLS) };
        let block = self.step / CELLS;
        let cell = self.step % CELLS;
        (block - block % CELLS + self.scale as usize, block % CELLS, cell)
    }
}

/// Each cell has a number, counted from 1.
type Block = [Option<NonZeroU32>; CELLS];

#[derive(Default)]
pub(super) struct Addresses {
    /// By size class and high bits of the address. A directory holds the numbers of blocks, and a block holds the
    /// numbers of objects.
    directories: FxHashMap<usize, Box<Block>>,
    blocks: Vec<Block>,
}

impl Addresses {
    #[inline]
    pub(super) fn get(&self, address: Address) -> Option<u32> {
        let (key, block, cell) = address.split();
        let block = self.directories.get(&key)?[block]?;
        self.blocks[block.get() as usize - 1][cell].map(|number| number.get() - 1)
    }

    pub(super) fn insert(&mut self, address: Address, object: u32) {
        let (key, block, cell) = address.split();
        let directory = self.directories.entry(key).or_insert_with(|| Box::new([None; CELLS]));
        let block = directory[block].get_or_insert_with(|| {
            self.blocks.push([None; CELLS]);
            NonZeroU32::new(self.blocks.len() as u32).expect("there are no more blocks than objects")
        });
        self.blocks[block.get() as usize - 1][cell] = NonZeroU32::MIN.checked_add(object);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_objects_of_any_sizes_are_told_apart() {
        let sizes = (0..5000).map(|number| 8 + number * number % 61 * [0, 1, 8, 500][number / 50 % 4]);
        let packed = sizes.scan(0, |end, size| Some(Address::of(std::mem::replace(end, *end + size)..*end)));
        let mut addresses = Addresses::default();
        for (object, address) in (0..).zip(packed.clone()) {
            assert_eq!(addresses.get(address), None);
            addresses.insert(address, object);
        }
        assert!((0..).zip(packed).all(|(object, address)| addresses.get(address) == Some(object)));
    }
}
