//! A map from addresses to object numbers, which every pointer looks into.
//!
//! It is laid out like the heap itself, with a cell for each place where an object might be. So a lookup misses the
//! cache at most once, with no branch to wait for that, and objects that were allocated together have their cells together.

use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxHashMap;

const CELLS: usize = 64;

/// Where an object is, in steps so long that no two objects of its size can share one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Address {
    step: usize,
    scale: u32,
}

impl Address {
    /// No two objects' extents overlap.
    #[inline]
    pub(crate) fn of(extent: Range<usize>) -> Self {
        let scale = (extent.end - extent.start).ilog2();
        Self { step: extent.start >> scale, scale }
    }

    /// The key of its directory, its block's cell in that, and its own cell in the block.
    #[inline]
    fn split(self) -> (usize, usize, usize) {
        const { assert!(usize::BITS as usize <= CELLS) };
        let (block, cell) = (self.step / CELLS, self.step % CELLS);
        (block - block % CELLS + self.scale as usize, block % CELLS, cell)
    }
}

/// Each cell has a number, counted from 1.
type Block = [Option<NonZeroU32>; CELLS];

#[derive(Default)]
pub(super) struct Addresses {
    /// A directory has the numbers of blocks, and those have the numbers of objects.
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
