//! Hash tables for keys that come from a document, which an attacker could choose to make collide.
//!
//! The hasher has a random seed. The whole process shares that seed, so creating an empty table costs nothing.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::fast::{FoldHasher, RandomState};

pub(crate) type HashMap<K, V> = std::collections::HashMap<K, V, Seeded>;
pub(crate) type HashSet<T> = std::collections::HashSet<T, Seeded>;

#[derive(Clone, Copy, Default)]
pub(crate) struct Seeded;

impl BuildHasher for Seeded {
    type Hasher = FoldHasher<'static>;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        STATE.build_hasher()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_begin_with_zero_do_not_collide() {
        let hashes: std::collections::BTreeSet<_> =
            (0..1000u64).map(|number| Seeded.hash_one((0u64, number))).collect();
        assert_eq!(hashes.len(), 1000);
    }
}
