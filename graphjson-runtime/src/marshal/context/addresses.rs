//! A map from addresses to object numbers, kept small because every pointer looks into it.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// Entries keep 32 bits of an address. The rest is its region, of which a process has only a few.
#[derive(Default)]
pub(super) struct Addresses {
    regions: Vec<(u64, Region)>,
}

type Region = HashMap<u32, u32, BuildHasherDefault<Neighbourly>>;

/// Every target follows two counters, so it is aligned to at least four bytes.
fn split(address: usize) -> (u64, u32) {
    let words = address as u64 >> 2;
    (words >> u32::BITS, words as u32)
}

impl Addresses {
    #[inline]
    pub(super) fn get(&self, address: usize) -> Option<u32> {
        let (region, key) = split(address);
        self.regions.iter().find(|(known, _)| *known == region)?.1.get(&key).copied()
    }

    pub(super) fn insert(&mut self, address: usize, object: u32) {
        let (region, key) = split(address);
        match self.regions.iter_mut().find(|(known, _)| *known == region) {
            Some((_, objects)) => drop(objects.insert(key, object)),
            None => self.regions.push((region, HashMap::from_iter([(key, object)]))),
        }
    }
}

/// Scatters pages but keeps the objects of one page near each other. Objects are often met in the
/// order they were allocated, and then most lookups find their part of the table in the cache.
#[derive(Default)]
struct Neighbourly(u64);

impl Hasher for Neighbourly {
    #[inline]
    fn write_u32(&mut self, key: u32) {
        const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
        // The table takes its position from the low bits, and a tag from the top seven.
        const TAG: u64 = 0x7f << 57;
        let position = (u64::from(key >> 10).wrapping_mul(SCATTER) >> 24) + u64::from(key >> 4 & 63);
        self.0 = position | u64::from(key).wrapping_mul(SCATTER) & TAG;
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are u32");
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
