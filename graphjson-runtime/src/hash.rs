//! Tables whose keys a document may choose. One random seed serves the process, so an empty one costs nothing.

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
